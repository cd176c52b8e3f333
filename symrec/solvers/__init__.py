"""Exact procedures, numeric checks and the search for counterexamples."""
