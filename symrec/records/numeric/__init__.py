"""The records model in numbers: certified equilibria, dynamics, and an independent check of the proofs."""
