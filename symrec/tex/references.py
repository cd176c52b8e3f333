"""Slips in cross-references: a label that is missing or defined twice, or is not what the text calls it."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import groupby

from symrec.tex.document import Document, Label, Reference


@dataclass(frozen=True)
class Slip:
    file: str
    line: int
    end_line: int
    source: str
    reason: str
    repair: str | None = None
    place: str = ""


_KINDS = {
    word: words.split()[0]
    for words in (
        "lemma lem lemmata",
        "theorem thm",
        "proposition prop",
        "corollary cor corollaries",
        "definition def",
        "assumption",
        "remark",
        "example",
        "conjecture",
        "equation eq eqn inequality inequalities",
        "figure fig",
        "table tab",
        "section sec sect subsection chapter appendix",
        "algorithm",
    )
    for word in words.split()
}
_RESULTS = ("lemma", "theorem", "proposition", "corollary")
# A numbered formula may well be a definition or an example, and be cited as one.
_MAY_BE_A_FORMULA = ("definition", "assumption", "example", "conjecture", "algorithm", "remark")
_FORMULA_WORDS = re.compile(
    r"(?:constraint|condition|identity|formula|expression|bound|relation)s?", re.IGNORECASE
)
_LEAD = re.compile(r"(?:(?P<earlier>\S+) )?\b(?P<word>[A-Za-z]+)(?P<stop>\.?) ?(?P<bracket>\(?)$")
_LIST_GOES_ON = re.compile(r"\\ref\{[^}]*\}\)?(?:,? (?:and|or|to) |, | ?[-\u2013]+ ?)(\(?)$")
_OTHER_LABELS = re.compile(r"(?:label|name)\s*=\s*\{?([^,\]{}\n]+)|(\\[A-Za-z]*|[}\]])\*?\{([^{}\n]+)(?=\})")
_DEFINES_NO_LABEL = re.compile(r"ref|cite|section|chapter|text|emph|begin|end|math|index|caption|mbox")
_AUTOMATIC = ("LastPage", "TotPages", "FirstPage", "lastpage", "firstpage")
_SUGGESTIONS = 20


@dataclass(frozen=True)
class _Citation:
    """A reference, with what the words before it say that it is."""

    reference: Reference
    called: str
    word: str
    bracketed: bool


def reference_slips(document: Document) -> list[Slip]:
    labels: dict[str, list[Label]] = {}
    for label in document.labels:
        same = labels.setdefault(label.name, [])
        if not same or all(
            (other.file, other.start) != (label.file, label.start) for other in (same[0], same[-1])
        ):
            same.append(label)
    targets = {name: found[0] for name, found in labels.items() if len(found) == 1}
    slips = [
        *_undefined(document, labels),
        *_defined_twice(document, labels),
        *_unnumbered(document, targets),
        *_miscalled(document, targets),
    ]
    order = {file: at for at, file in enumerate(document.files)}
    return sorted(dict.fromkeys(slips), key=lambda slip: (order[slip.file], slip.line))


def _typed(document: Document, at: Reference | Label) -> str:
    return document.files[at.file][at.start : at.end]


def _slip(
    document: Document, at: Reference | Label, source: str, reason: str, repair: str | None = None
) -> Slip:
    place = document.place(at.scopes) if isinstance(at, Reference) else ""
    return Slip(at.file, at.line, at.line + _typed(document, at).count("\n"), source, reason, repair, place)


def _live_text(document: Document) -> str:
    pieces = []
    for file, text in document.files.items():
        position = 0
        for _, start, end in sorted(span for span in document.skipped if span[0] == file):
            pieces.append(text[position:start])
            position = max(position, end)
        pieces.append(text[position:])
    return re.sub(r"(?<!\\)%.*", "", "\n".join(pieces))


def _undefined(document: Document, labels: dict[str, list[Label]]) -> Iterator[Slip]:
    missing = [r for r in document.references if r.label not in labels and r.label not in _AUTOMATIC]
    if not missing or not document.complete:
        return
    text = _live_text(document)
    if re.search(r"\\\w*external\w*document|\\usepackage\{xr", text):
        return
    # Packages make labels in their own ways, so a name that could be one is never accused.
    possible = {
        (option or argument).strip()
        for option, command, argument in _OTHER_LABELS.findall(text)
        if not _DEFINES_NO_LABEL.search(command) and not _is_referring_macro(document, command)
    }
    for count, reference in enumerate(missing):
        name = reference.label
        if (
            not name
            or "#" in name
            or name in possible
            or ("tcbtheorem" in text and name.partition(":")[2] in possible)
        ):
            continue
        source = _typed(document, reference)
        close = get_close_matches(name, labels, 1, 0.8) if count < _SUGGESTIONS and len(name) < 200 else []
        repair = source.replace(name, close[0]) if close and name in source else None
        yield _slip(document, reference, source, f"no label is named '{name}', so this prints as ??", repair)


def _is_referring_macro(document: Document, command: str) -> bool:
    return any("ref" in name for name in getattr(document.macros.get(command), "commands", ()))


def _defined_twice(document: Document, labels: dict[str, list[Label]]) -> Iterator[Slip]:
    """A second definition matters only if the label is used: each use then gets the later number."""
    used = {reference.label for reference in document.references}
    for name, (first, *others) in labels.items():
        for label in others if name in used else ():
            if (label.kind, label.number, label.scope) != (first.kind, first.number, first.scope):
                reason = (
                    f"the label '{name}' is already defined at {first.file}:{first.line}, "
                    "so every reference to it prints the later number"
                )
                yield _slip(document, label, _typed(document, label), reason)


def _unnumbered(document: Document, targets: dict[str, Label]) -> Iterator[Slip]:
    if any("autonum" in text for text in document.files.values()):
        return
    for reference in document.references:
        label = targets.get(reference.label)
        if label and label.unnumbered and "page" not in reference.command:
            reason = f"'{label.name}' labels a formula that has no number ({label.file}:{label.line})"
            yield _slip(document, reference, _typed(document, reference), reason)


def _citations(document: Document) -> Iterator[_Citation]:
    listed: _Citation | None = None
    for reference in document.references:
        if reference.command not in ("\\ref", "\\eqref"):
            continue
        opened = reference.before.endswith("(") and reference.after == ")"
        bracketed = opened or reference.command == "\\eqref"
        if listed and _LIST_GOES_ON.search(reference.before):
            yield _Citation(reference, listed.called, "", bracketed)
            continue
        lead = _LEAD.search(reference.before)
        word = lead["word"] if lead else ""
        called = _KINDS.get(word.lower()) or _KINDS.get(word.lower().removesuffix("s"), "")
        if lead and not _names_it(lead, called, bracketed):
            called = word = ""
        if not called and not _FORMULA_WORDS.fullmatch(word):
            word = ""
        citation = _Citation(reference, called, word + (lead["stop"] if lead and word else ""), bracketed)
        listed = citation if called and word.lower().endswith(("s", "ata")) else None
        yield citation


def _names_it(lead: re.Match[str], called: str, bracketed: bool) -> bool:
    """Whether the word goes with the number: "Lemma 2", but not "this lemma. 2" or "Bayes' theorem 2"."""
    word, earlier = lead["word"], lead["earlier"] or ""
    if (lead["stop"] and len(word) > 4 and word.lower() != "eqns") or (lead["bracket"] and not bracketed):
        return False
    possessive = earlier.endswith(("'s", "'", "\u2019s")) or earlier.lower() in (
        "the",
        "this",
        "that",
        "our",
        "a",
    )
    return bracketed or called == "equation" or word[0].isupper() or not possessive


def _contradicts(citation: _Citation, kind: str, brackets_mean_equations: bool) -> bool:
    called = citation.called
    if kind not in _KINDS or called == kind:
        return False
    if citation.bracketed:
        if kind == "equation":
            return False
        if called == "equation":
            return kind not in _MAY_BE_A_FORMULA
        as_formula = bool(_FORMULA_WORDS.fullmatch(citation.word)) or (brackets_mean_equations and not called)
        return kind in _RESULTS and as_formula
    if citation.word.lower().startswith("appendix") and kind != "equation":
        return False
    if "equation" in (kind, called) and (called in _MAY_BE_A_FORMULA or kind in _MAY_BE_A_FORMULA):
        return False
    return bool(called)


def _miscalled(document: Document, targets: dict[str, Label]) -> Iterator[Slip]:
    citations = [
        (c, targets[c.reference.label]) for c in _citations(document) if c.reference.label in targets
    ]
    # Some authors put every reference in brackets. Then brackets say nothing about what is meant.
    habit = Counter(label.kind == "equation" for c, label in citations if c.bracketed and label.kind)
    only_equations = habit[True] >= 4 * habit[False]
    wrong = [
        (citation, label)
        for citation, label in citations
        if _contradicts(
            citation,
            label.kind,
            only_equations or (citation.reference.command == "\\eqref" and habit[False] < 3),
        )
    ]
    for _, group in groupby(wrong, lambda pair: pair[0].reference.paragraph):
        neighbours = list(group)
        for citation, label in neighbours:
            yield _miscalled_slip(document, citation, label, neighbours[:20])


def _miscalled_slip(
    document: Document, citation: _Citation, label: Label, neighbours: list[tuple[_Citation, Label]]
) -> Slip:
    reference, meant = citation.reference, citation.called or "equation"
    text, typed = document.files[reference.file], _typed(document, reference)
    word = rf"{re.escape(citation.word)}(?:[ ~]|\\ )*" if citation.word else ""
    lead = re.search(rf"(?:{word})?\(?$", text[max(reference.start - 40, 0) : reference.start])
    source = (
        (lead[0] if lead else "")
        + typed
        + ")" * (bool(lead and lead[0].endswith("(")) and citation.bracketed)
    )
    if label.kind == "equation":
        actual = f"equation ({label.number})" if label.number else "an equation"
    else:
        actual = f"{label.kind.capitalize()} {label.number}" if label.number else _with_article(label.kind)
    reason = f"this cites {_with_article(meant)}, but '{label.name}' labels {actual}"
    swapped = [
        other for c, other in neighbours if other.kind == meant and (c.called or "equation") == label.kind
    ]
    if swapped and label.name in typed:
        repair = source.replace(typed, typed.replace(f"{{{label.name}}}", f"{{{swapped[0].name}}}"))
        reason += f"; it seems to be swapped with '{swapped[0].name}'"
    elif label.kind == "equation":
        repair = f"equation~(\\ref{{{label.name}}})"
    else:
        repair = f"{label.kind.capitalize()}~\\ref{{{label.name}}}"
    return _slip(document, reference, source, reason, repair)


def _with_article(kind: str) -> str:
    return f"{'an' if kind[0] in 'aeiou' else 'a'} {kind}"
