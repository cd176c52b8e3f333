"""Everything that a proof file needs, besides SymPy. The manual is docs/proofs.md."""

from symrec.logic.statements import Approach, Definition, ForSome
from symrec.logic.substitution import substitute
from symrec.logic.theorems import (
    Archimedes,
    Continuity,
    ImplicitFunction,
    Induction,
    IntermediateValue,
    LastTerm,
    LeastUpperBound,
    MeanValue,
    MonotoneConvergence,
    Recursion,
)
from symrec.outcomes import Erratum
from symrec.proof.results import Evidence, computation, refutation, theorem, unsettled
from symrec.proof.script import Proof
from symrec.terms import Exists, ForAll, Supremum, function, integer, real

__all__ = [
    "Approach",
    "Archimedes",
    "Continuity",
    "Definition",
    "Erratum",
    "Evidence",
    "Exists",
    "ForAll",
    "ForSome",
    "ImplicitFunction",
    "Induction",
    "IntermediateValue",
    "LastTerm",
    "LeastUpperBound",
    "MeanValue",
    "MonotoneConvergence",
    "Proof",
    "Recursion",
    "Supremum",
    "computation",
    "function",
    "integer",
    "real",
    "refutation",
    "substitute",
    "theorem",
    "unsettled",
]
