"""From what a user hands to ``check`` to the claims that the prover is asked."""
