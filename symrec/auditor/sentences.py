"""The sentences of a manuscript, with the place of each formula in one."""

from dataclasses import dataclass, field

from symrec.auditor import cues
from symrec.auditor.cues import FORMULA
from symrec.tex.document import Document, Formula, Prose, Scope

_ASIDES = ("footnote", "caption", "marginnote")


@dataclass
class Sentence:
    """Its text has a placeholder for each formula."""

    number: int
    file: str
    line: int
    scopes: tuple[Scope, ...]
    paragraph: int
    text: str = ""
    formulas: list[Formula] = field(default_factory=list)
    previous: "Sentence | None" = field(default=None, repr=False)
    end_line: int = 0


def read_sentences(document: Document) -> tuple[list[Sentence], list[tuple[Formula, Sentence, int]]]:
    """The sentences, and each formula with its place in one. A footnote does not break its sentence."""
    found: list[Sentence] = []
    placed = []
    current: dict[int | None, Sentence] = {}
    ended: set[int] = set()

    def sentence_for(item: Prose | Formula, file: str, line: int) -> Sentence:
        flow = next((scope.id for scope in reversed(item.scopes) if scope.kind in _ASIDES), None)
        last = current.get(flow)
        if last is None or last.number in ended or last.scopes != item.scopes or _starts_afresh(last, item):
            current[flow] = Sentence(len(found), file, line, item.scopes, item.paragraph, previous=last)
            found.append(current[flow])
        current[flow].end_line = line
        return current[flow]

    for item in document.items:
        if isinstance(item, Prose):
            line = item.line
            for n, piece in enumerate(pieces := cues.sentences(item.text)):
                if piece.strip() or (not n and current):
                    sentence = sentence_for(
                        item, item.file, line + piece[: len(piece) - len(piece.lstrip())].count("\n")
                    )
                    sentence.text += piece
                    if n < len(pieces) - 1:
                        ended.add(sentence.number)
                line += piece.count("\n")
        elif item.tokens:
            sentence = sentence_for(item, item.tokens[0].file, item.tokens[0].line)
            placed.append((item, sentence, len(sentence.text)))
            sentence.text += FORMULA
            sentence.formulas.append(item)
            sentence.end_line = item.tokens[-1].line
            if _ends_sentence(item):
                ended.add(sentence.number)
    return [sentence for sentence in found if sentence.text.strip()], placed


def _starts_afresh(last: Sentence, item: Prose | Formula) -> bool:
    """Authors leave blank lines round a display, so only a capital letter after one starts a sentence."""
    if not isinstance(item, Prose):
        return False
    after_display = last.text.rstrip().endswith(FORMULA) and last.formulas[-1].display
    return (
        (after_display or item.paragraph != last.paragraph)
        and item.text.lstrip()[:1].isupper()
        and (after_display or not last.text.rstrip().endswith(FORMULA))
    )


def _ends_sentence(formula: Formula) -> bool:
    marks = [
        t.text
        for t in formula.tokens[-8:]
        if t.text not in (" ", "\\\\", "}") and not t.text.startswith("\\end")
    ]
    return marks[-1:] == ["."] and marks[-2:-1] not in (["\\right"], ["."])
