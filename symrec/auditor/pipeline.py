"""The audit of one manuscript, from its document to its entries."""

import re
import sys
import textwrap
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from symrec.auditor import trial
from symrec.auditor.anchors import fingerprint
from symrec.auditor.cues import FORMULA
from symrec.auditor.dismissals import Item, dismiss_by_comment, dismiss_by_file
from symrec.auditor.dispatch import Dispatcher, Progress
from symrec.auditor.entries import Reporter
from symrec.auditor.guidance import Guidance, declared_notation, follow_comment, follow_file
from symrec.auditor.hearing import Clerk
from symrec.auditor.library import Library
from symrec.auditor.notation_file import FORMAT, NotationFile
from symrec.auditor.novelty import near_edits
from symrec.auditor.pointers import Reader
from symrec.auditor.preloading import preloading
from symrec.auditor.refinements import refined
from symrec.auditor.sentences import Sentence, read_sentences
from symrec.auditor.sequels import with_sequels
from symrec.auditor.statements import read_statements
from symrec.cache import Cache
from symrec.errors import InputError
from symrec.outcomes import Audit, Entry
from symrec.tex.document import Comment, Document
from symrec.tex.notation import Notation
from symrec.tex.references import reference_slips
from symrec.verdicts import Status

_LONGEST_SOURCE = 600


def audit_document(
    document: Document,
    learnt: Notation,
    file: NotationFile,
    library: Library | None,
    *,
    comments: bool,
    cache: bool,
    seconds: float,
    progress: Progress | None,
) -> Audit:
    guidance = Guidance()
    learnt = learnt if comments else replace(learnt, variables=frozenset())
    reader = Reader(declared_notation(learnt, file, guidance), library, file.symbols)
    with preloading(file, reader):
        sentences, placed = read_sentences(document)
        statements = with_sequels(refined(read_statements(placed, reader.notation)), sentences)
    follow_file(file, document, statements, reader, guidance)
    orders = list(_orders(document.comments if comments else (), guidance))
    for comment, verb, text in orders:
        if verb == "assume":
            follow_comment(comment, text, document, statements, reader, guidance)
    with Dispatcher(cache=cache, seconds=seconds, progress=progress) as ask:
        first = near_edits(document.main, statements, Cache("edits", enabled=cache))
        outcome = trial.run(document, statements, Clerk(guidance, reader, seconds), ask, first)

    items = [
        Item(entry, (statement.index, 1), statement.scopes, statement)
        for statement, entry in Reporter(document, outcome, guidance, reader).entries()
    ]
    others = [*_reference_slips(document), *_errata(file, library, document, sentences, guidance)]
    items = _merged(items, others, sentences)
    for comment, verb, text in orders:
        if verb == "dismiss":
            dismiss_by_comment(comment, text, items, guidance)
    for dismissal in file.dismissals:
        dismiss_by_file(dismissal, file.name, document, items, reader, guidance)
    return Audit(
        document.main,
        tuple(item.entry for item in items),
        document.title,
        file.name or None,
        tuple(dict.fromkeys(guidance.declarations)),
        (*document.warnings, *guidance.warnings),
    )


def _orders(comments: tuple[Comment, ...], guidance: Guidance) -> Iterator[tuple[Comment, str, str]]:
    """Each well-formed comment with its verb and the rest. A mistake in one is a warning: a referee cannot mend it."""
    split = [(comment, *" ".join(comment.text.split()).partition(" ")[::2]) for comment in comments]
    orders = [(comment, verb.rstrip(":").lower(), text) for comment, verb, text in split]
    for comment, verb, text in orders:
        if verb == "format" and text != str(FORMAT):
            guidance.warnings.append(
                f"{comment.file}:{comment.line}: the `% symrec:` comments have format {text or 'nothing'}, and this "
                f"symrec reads format {FORMAT}, so all are ignored. Upgrade symrec."
            )
            return
    for comment, verb, text in orders:
        if verb == "dismiss":
            yield comment, verb, text or "No reason is given."
        elif verb == "assume" and text:
            yield comment, verb, text
        elif verb != "format":
            guidance.warnings.append(
                f"{comment.file}:{comment.line}: `% symrec: {comment.text.strip()}` is ignored. "
                "Write `assume FORMULA` or `dismiss REASON`."
            )


def _reference_slips(document: Document) -> Iterator[Entry]:
    for slip in reference_slips(document):
        yield Entry(
            slip.file,
            slip.line,
            slip.end_line,
            slip.source,
            Status.SUSPECT,
            reason=slip.reason,
            repair=slip.repair,
            place=slip.place,
        )


def _errata(
    file: NotationFile,
    library: Library | None,
    document: Document,
    sentences: list[Sentence],
    guidance: Guidance,
) -> Iterator[Entry]:
    """What the model knows to be wrong, at each passage that still reads as it did."""
    if not file.errata:
        return
    if library is None:
        raise InputError(f"{file.name}: [[erratum]] needs a model, and the file names none")
    by_print = {fingerprint(sentence): sentence for sentence in reversed(sentences)}
    standing = [mark for mark in file.errata if all(key in by_print for key in mark.sentences)]
    for mark in (mark for mark in file.errata if mark not in standing):
        guidance.warnings.append(
            f"{file.name}: the passage of [[erratum]] `{mark.result}` has changed or is missing, so it is not shown"
        )
    known = library.errata([mark.result for mark in standing])
    for mark in standing:
        sentence, erratum = by_print[mark.sentences[0]], known[mark.result]
        first = _first_line(sentence, document)
        yield Entry(
            sentence.file,
            first,
            max(sentence.end_line, first),
            _as_typed(sentence, document),
            erratum.status,
            reason=erratum.reason,
            rests_on=(f"`{mark.result}` of `symrec verify`",),
            counterexample=erratum.counterexample,
            place=document.place(sentence.scopes),
            grade=erratum.grade,
        )


def _first_line(sentence: Sentence, document: Document) -> int:
    """Prose does not keep its line breaks, so the sentence's first words are looked up in the file."""
    words = re.findall(r"[A-Za-z]+", sentence.text.partition(FORMULA)[0])[:4]
    below = "\n".join(document.files[sentence.file].split("\n")[sentence.line - 1 : sentence.line + 40])
    found = re.search(r"\W+".join(words), below)
    return sentence.line + (below.count("\n", 0, found.start()) if found else 0)


def _as_typed(sentence: Sentence, document: Document) -> str:
    formulas = iter(sentence.formulas)
    text = re.sub(FORMULA, lambda _: f"${document.locate(next(formulas).tokens)[3]}$", sentence.text)
    return textwrap.shorten(text, _LONGEST_SOURCE, placeholder=" ...")


def _is_overruled(item: Item, erratum: Entry) -> bool:
    entry = item.entry
    within = entry.file == erratum.file and erratum.line <= entry.line <= erratum.end_line
    shown = item.statement is not None and item.statement.formula.display
    return within and shown and not entry.is_finding and erratum.status is Status.REFUTED


def _merged(items: list[Item], others: list[Entry], sentences: list[Sentence]) -> list[Item]:
    """Put the entries that are not formulas among those that are, by the sentence that they stand in."""
    starts: dict[str, list[Sentence]] = {}
    for sentence in sentences:
        starts.setdefault(sentence.file, []).append(sentence)
    for entry in others:
        if entry.grade:
            # An erratum on a display overrules its agreement with the notation file.
            items = [item for item in items if not _is_overruled(item, entry)]
    numbers = list(accumulate((item.statement.sentence.number for item in items if item.statement), max))
    for entry in others:
        in_file = starts.get(entry.file, [])
        around = (
            in_file[max(bisect_right(in_file, entry.line, key=lambda s: s.line) - 1, 0)] if in_file else None
        )
        position = bisect_left(numbers, around.number) if around else len(numbers)
        following = items[position].order[0] if position < len(numbers) else sys.maxsize
        items.append(Item(entry, (following, 0, entry.line), around.scopes if around else ()))
    return sorted(items, key=lambda item: item.order)
