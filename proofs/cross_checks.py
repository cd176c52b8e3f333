"""The derived formulas against the independent numeric model, which solves the chain and the Bellman equations."""

from typing import Any

from symrec import derive
from symrec.proof import Evidence, computation

ANY_GROUP = [
    "beta",
    "share",
    "feasibility",
    "value",
    "cooperation-constraint",
    "defection-constraint",
    "k-tilde",
    "d",
    "d-at-one",
    "stability",
    "limit-share",
]
PAIRS = ["d-zero", "mutant-shares", "mutant-shares-lenient"]


def compare(id: str, model: str, names: list[str], **primitives: Any) -> None:
    statement = r"\left| \text{derived} - \text{numeric} \right| < 10^{-50}"

    @computation(id, f"The closed forms agree with the numeric model, {model}", statement=statement)
    def agreement() -> Evidence:
        count = sum(derive(name, **primitives).cross_check() for name in names)
        return Evidence(
            "supported",
            f"{count} values of {', '.join(names)} agree to 50 digits, at seeded points and near the edges.",
        )


compare("cross-check", "as in the paper", ANY_GROUP + PAIRS)
compare(
    "cross-check-variants",
    "for any group size, reward and noise on D",
    ANY_GROUP,
    n="n",
    reward="R",
    defect_noise="eta",
)
