"""What the commands return and the reports show. It is plain data, and formulas in it are LaTeX."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from symrec.verdicts import Status, Verdict

Grade = Literal["false statement", "gap in a proof", "typo"]
"""How much an erratum matters, gravest first."""


class _Displayed:
    """Shows as typeset mathematics in Jupyter."""

    def _repr_html_(self) -> str:
        from symrec.report.notebook import notebook_html

        return notebook_html(self)  # type: ignore[arg-type]

    def _repr_latex_(self) -> str:
        from symrec.report.notebook import notebook_latex

        return notebook_latex(self)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Check(_Displayed):
    """The answer to one claim."""

    verdict: Verdict
    read_as: str
    reason: str
    given: tuple[str, ...] = ()
    provided: tuple[str, ...] = ()
    rests_on: tuple[str, ...] = ()
    counterexample: Mapping[str, str] | None = None
    """Each variable, as LaTeX, with its exact value, as in ``{"x": "3/4"}``."""
    sides: tuple[str, str] | None = None
    """Both sides at the counterexample."""
    holds: Literal["sometimes", "never"] | None = None
    example: Mapping[str, str] | None = None
    holds_when: str | None = None

    def __bool__(self) -> bool:
        """Whether it is proved, so that ``assert check(...)`` can fail."""
        return self.verdict == Verdict.PROVED


@dataclass(frozen=True)
class Entry(_Displayed):
    """One relation of a manuscript, or one slip that is not algebra."""

    file: str
    line: int
    end_line: int
    source: str
    status: Status
    read_as: str = ""
    reason: str = ""
    provided: tuple[str, ...] = ()
    rests_on: tuple[str, ...] = ()
    counterexample: Mapping[str, str] | None = None
    repair: str | None = None
    sides: tuple[str, str] | None = None
    place: str = ""
    """Where a reader of the PDF finds it, as in ``Lemma 4, equation (7)``."""
    printed: str = ""
    """The formula with the author's macros expanded, for typesetting. Empty if the entry is not a formula."""
    hint: str = ""
    """For an unchecked entry, the declaration that would help."""
    dismissed: str = ""
    """Why the author's comment or notation file sets this finding aside."""
    grade: Grade | None = None
    """That of the erratum which a notation file ties to this place."""

    @property
    def is_finding(self) -> bool:
        return self.status in (Status.REFUTED, Status.SUSPECT) and not self.dismissed


@dataclass(frozen=True)
class Declaration:
    """Something that the audit took on the word of a comment or a notation file."""

    kind: Literal["assume", "dismiss", "declare"]
    text: str
    file: str
    line: int | None = None


@dataclass(frozen=True)
class Audit(_Displayed):
    """The audit of one manuscript."""

    manuscript: str
    entries: tuple[Entry, ...]
    title: str = ""
    notation: str | None = None
    declarations: tuple[Declaration, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def findings(self) -> tuple[Entry, ...]:
        return tuple(entry for entry in self.entries if entry.is_finding)


@dataclass(frozen=True)
class ProofStep:
    statement: str
    verdict: Verdict
    method: str


@dataclass(frozen=True)
class Defined:
    """A name that a proof file gives to a statement. It is true where its meaning is defined and true."""

    name: str
    """With its parameters."""
    meaning: str


@dataclass(frozen=True)
class Erratum:
    """What is wrong with a printed statement, and how much it matters."""

    grade: Grade
    explanation: str
    consequence: str
    """Whether a conclusion of the paper changes."""
    corrected_by: str | None = None
    """The id of the result that proves the corrected statement."""


@dataclass(frozen=True)
class Result(_Displayed):
    """One statement of a proof file."""

    id: str
    title: str
    statement: str
    verdict: Verdict
    expected: Verdict
    """The verdict that the proof file records."""
    place: str = ""
    reason: str = ""
    rests_on: tuple[str, ...] = ()
    """The classical theorems and assumed steps under it, however far down."""
    uses: tuple[str, ...] = ()
    """The ids of the results that its proof cites."""
    steps: tuple[ProofStep, ...] = field(default=(), repr=False)
    counterexample: Mapping[str, str] | None = None
    erratum: Erratum | None = None
    given: tuple[str, ...] = ()
    claim: str = ""
    """With ``given``, the statement in parts. Empty if it has none."""
    sides: tuple[str, str] | None = None
    """Both sides of the claim at the counterexample."""
    file: str = ""
    line: int | None = None
    """With ``file``, where a proof file of the user's states it."""
    definitions: tuple[Defined, ...] = field(default=(), repr=False)
    """Those that its statement needs, each after the ones that it uses."""

    @property
    def as_recorded(self) -> bool:
        return self.verdict == self.expected


@dataclass(frozen=True)
class Verification(_Displayed):
    """The results of some proof files. Iterate over it, or index it by id."""

    results: tuple[Result, ...]

    @property
    def ok(self) -> bool:
        return all(result.as_recorded for result in self.results)

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __bool__(self) -> bool:
        return self.ok

    def __contains__(self, item: object) -> bool:
        return any(item in (result.id, result) for result in self.results)

    def __getitem__(self, id: str) -> Result:
        return {result.id: result for result in self.results}[id]
