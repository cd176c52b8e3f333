"""From a manuscript to expressions with source positions, and from expressions to LaTeX."""
