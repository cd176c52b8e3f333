"""From tokens to a syntax tree of what is printed. Nothing here knows a manuscript's notation."""
