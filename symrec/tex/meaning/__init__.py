"""From a syntax tree to what it means: a settled tree, its SymPy expression and its LaTeX."""
