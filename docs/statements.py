"""Write statements.md, beside this file, from the results of ``symrec verify``."""

from collections.abc import Iterable
from pathlib import Path

import symrec
from symrec.outcomes import Result

INTRODUCTION = """\
# The statements of the paper

`python docs/statements.py` writes this page from the results of `symrec verify`. `symrec verify ID --steps` shows
the exact statement and the proof of one result. [The model](model.md) says how the paper's words are read.
"""


def _table(heading: str, columns: list[str], rows: Iterable[list[str]]) -> str:
    lines = [columns, ["---"] * len(columns), *rows]
    body = "".join("| " + " | ".join(cell.replace("|", r"\|") for cell in line) + " |\n" for line in lines)
    return f"\n## {heading}\n\n{body}"


def _row(result: Result) -> list[str]:
    return [f"`{result.id}`", result.place, result.title, str(result.verdict)]


def page(results: Iterable[Result]) -> str:
    placed = [result for result in results if result.place]
    numbered = [result for result in placed if result.id == result.place.lower().replace(" ", "-")]
    beyond = [result for result in placed if result.place == "beyond the paper"]
    errata = [
        [
            *_row(result),
            f"**{flaw.grade.capitalize()}.** {flaw.explanation} {flaw.consequence}",
            f"`{flaw.corrected_by}`" if flaw.corrected_by else "",
        ]
        for result in placed
        if (flaw := result.erratum)
    ]
    others = [result for result in placed if not (result.erratum or result in numbered + beyond)]
    columns = ["Id", "Place", "Statement", "Verdict"]
    return (
        INTRODUCTION
        + _table(
            "Lemmas and theorems",
            [*columns, "Rests on"],
            ([*_row(result), ", ".join(result.rests_on)] for result in numbered),
        )
        + _table("Errata and gaps", [*columns, "Finding", "Corrected in"], errata)
        + _table("Other statements", columns, map(_row, others))
        + _table("Beyond the paper", columns, map(_row, beyond))
    )


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(page(symrec.verify()), encoding="utf-8")
