"""The letters of the model."""

from symrec.terms import function, integer, real

gamma, epsilon, mu, g, l = map(real, ["gamma", "epsilon", "mu", "g", "l"])
k, K, t = map(integer, "kKt")

share = function(r"\mu_{#1}")
value = function("V_{#1}")
share_at = function(r"\mu_{#1}^{#2}")
"""The share with a record, in a period."""
cumulative_at = function("x_{#1}^{#2}")
"""The share with a record or a better one, in a period."""
cooperators_at = function(r"\mu^{C,#1}")

# Names for the parts of a closed form, which keep a derivation short.
beta, stay = real("beta"), real("s")

# A share delta of mutants plays GrimK'. A superscript is a population, and a subscript a threshold.
delta, K_mutant = real("delta"), integer("K'")
MUTANT_SHARES = tuple(map(real, [r"\mu^{K}_{K}", r"\mu^{K}_{K'}", r"\mu^{K'}_{K}", r"\mu^{K'}_{K'}"]))

PAPER_NAMES = {"mu": r"\mu^{C}"}
"""Where the paper's notation differs from a symbol's name."""
