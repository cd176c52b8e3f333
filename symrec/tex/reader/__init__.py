"""A reader of LaTeX documents that expands macros and keeps positions. It never runs TeX."""
