"""From SymPy expressions to text. The entry points are in :mod:`symrec.tex.printer`."""
