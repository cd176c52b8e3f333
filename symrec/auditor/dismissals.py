"""Set aside the findings that a comment or a notation file dismisses. They stay in the report."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sympy import Expr

from symrec.auditor.anchors import Region
from symrec.auditor.guidance import Guidance
from symrec.auditor.notation_file import Dismissal
from symrec.auditor.pointers import Reader
from symrec.auditor.shapes import same_form
from symrec.auditor.statements import Statement, goal_of
from symrec.errors import InputError
from symrec.outcomes import Declaration, Entry
from symrec.tex.document import Comment, Document, Scope
from symrec.verdicts import Status

_SETTLED = (Status.PROVED, Status.DEFINITION, Status.CONDITION)


@dataclass
class Item:
    """An entry, and where it stands in the manuscript."""

    entry: Entry
    order: tuple[int, ...]
    scopes: Sequence[Scope] = ()
    statement: Statement | None = None


def _set_aside(items: list[Item], reason: str) -> bool:
    open_ = [item for item in items if item.entry.status not in _SETTLED]
    for item in open_:
        item.entry = replace(item.entry, dismissed=reason)
    return bool(open_)


def dismiss_by_comment(comment: Comment, reason: str, items: list[Item], guidance: Guidance) -> None:
    """A comment at the end of a line means that line. One on its own means the formula that comes next."""
    here = [item for item in items if item.entry.file == comment.file]
    meant = [item for item in here if item.entry.line <= comment.line <= item.entry.end_line]
    if comment.alone and not meant:
        later = [item for item in here if item.entry.line > comment.line]
        first = min(later, key=lambda item: item.entry.line, default=None)
        meant = [
            item
            for item in later
            if first and (item.entry.line == first.entry.line or _in_same_formula(item, first, comment))
        ]
    elif not meant:
        meant = [
            item
            for item in here
            if item.statement
            and 0 < item.statement.formula.tokens[0].line - comment.line <= 1
            and item.statement.formula.display
        ]
    guidance.declarations.append(Declaration("dismiss", reason, comment.file, comment.line))
    if not _set_aside(meant, reason):
        guidance.warnings.append(
            f"{comment.file}:{comment.line}: `dismiss` matches no finding and no unchecked step"
        )


def _in_same_formula(item: Item, first: Item, comment: Comment) -> bool:
    if (
        item.statement is None
        or first.statement is None
        or item.statement.formula is not first.statement.formula
    ):
        return False
    return item.statement.formula.tokens[0].line >= comment.line


def dismiss_by_file(
    dismissal: Dismissal, name: str, document: Document, items: list[Item], reader: Reader, guidance: Guidance
) -> None:
    region = Region(document, dismissal.at, dismissal.inside)
    meant = [
        item for item in items if region.holds(item.scopes, item.statement.labels if item.statement else ())
    ]
    if dismissal.formula:
        meant = [item for item in meant if _prints(item, dismissal.formula, reader)]
    target = " at ".join(filter(None, (f"`{dismissal.formula}`" * bool(dismissal.formula), dismissal.at)))
    guidance.declarations.append(Declaration("dismiss", f"{target}: {dismissal.reason}", name))
    if not _set_aside(meant, dismissal.reason):
        guidance.warnings.append(f"{name}: [[dismiss]] of {target} matches no finding and no unchecked step")


def _prints(item: Item, formula: str, reader: Reader) -> bool:
    if "".join(formula.split()) in ("".join(item.entry.source.split()), "".join(item.entry.printed.split())):
        return True
    try:
        reading = reader.read(formula)
    except InputError:
        return False
    if item.statement is None or isinstance(reading.relation, Expr):
        return False
    return any(same_form(one, other) for one in goal_of(reading).parts for other in item.statement.parts)
