"""From a path to a Document, and from a string of LaTeX to a Formula."""

import os
import posixpath
import re
from bisect import bisect_right
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from itertools import accumulate
from pathlib import Path

from symrec.errors import InputError
from symrec.tex.document import Comment, Document, Formula, Token
from symrec.tex.reader import limits
from symrec.tex.reader.conditionals import CONDITIONALS
from symrec.tex.reader.definitions import DEFINITIONS
from symrec.tex.reader.expansion import Expander
from symrec.tex.reader.inputs import INPUTS, read_definitions
from symrec.tex.reader.macros import Macro, Meaning
from symrec.tex.reader.math_mode import END_OF_MATH, MathReader
from symrec.tex.reader.outline import Outline
from symrec.tex.reader.prelude import PRELUDE
from symrec.tex.reader.scanning import placed, scan
from symrec.tex.reader.sources import Archive, open_source
from symrec.tex.reader.text_mode import TextReader
from symrec.tex.reader.vocabulary import MATH_ENVIRONMENTS

_ACTIONS = CONDITIONALS | DEFINITIONS | INPUTS
_DELIMITED = re.compile(rf"\s*(?:\\[(\[]|\\begin\s*\{{(?:{'|'.join(sorted(MATH_ENVIRONMENTS))})\*?\}})")
_CUT_SHORT = re.compile(r"(?<!\\)%(?![^\n]*(?:\n|\b[A-Za-z]{3}))")


@cache
def _standard_meanings() -> Mapping[str, Meaning]:
    tex = Expander(Archive({}), {}, _ACTIONS)
    read_definitions(tex, scan(PRELUDE, "<prelude>", at_is_letter=True)[0])
    return {
        name: replace(meaning, standard=True) if isinstance(meaning, Macro) else meaning
        for name, meaning in tex.meanings.table.items()
    }


def read_manuscript(path: str | os.PathLike[str]) -> Document:
    """Read a .tex file, a folder, or a .zip, .tar.gz or .gz archive."""
    source = open_source(path)
    text = source.read(source.main) or ""
    tex = Expander(source, _standard_meanings(), _ACTIONS)
    tex.open(source.main, text, package=source.main.endswith((".sty", ".cls")))
    reader = TextReader(tex)
    reader.read()
    if tex.stream.is_exhausted:
        tex.warnings["Arguments are nested or left open past the limit, so some long ones were not read."] = (
            None
        )
        tex.complete = False
    for name in sorted(source.doubtful & tex.files.keys()):
        tex.warnings[f"{name} was read as Windows-1252, which looks wrong. Save it as UTF-8."] = None
    scopes, items, references = reader.outline.finish()
    return Document(
        main=source.main,
        files=tex.files,
        items=items,
        title=reader.structure.title,
        comments=_live_comments(tex),
        warnings=tuple(tex.warnings),
        complete=tex.complete and reader.structure.is_whole,
        labels=tuple(reader.outline.labels),
        references=references,
        scopes=scopes,
        missing=tuple(tex.missing),
        skipped=tuple(tex.skipped),
        macros=tex.meanings.table,
    )


def _live_comments(tex: Expander) -> tuple[Comment, ...]:
    """The ``% symrec:`` comments, but for those in text that is switched off."""
    spans = sorted(tex.skipped)
    reach = list(accumulate(((file, end) for file, _, end in spans), max))

    def is_live(file: str, offset: int) -> bool:
        at = bisect_right(spans, (file, offset, offset))
        return at == 0 or reach[at - 1] <= (file, offset)

    return tuple(comment for position, comment in tex.comments.items() if is_live(*position))


def manuscript_files(path: str | os.PathLike[str]) -> list[Path]:
    """The files on disk that the manuscript is read from, and those that it inputs in vain."""
    source, document = open_source(path), read_manuscript(path)
    files = (source.path(name) for name in (*document.files, *document.missing))
    return [file for file in files if file] or [Path(path)]


def path_beside(path: str | os.PathLike[str], suffix: str) -> Path | None:
    """Where ``read_beside`` looks. ``None`` for an archive."""
    source = open_source(path)
    return source.path(posixpath.splitext(source.main)[0] + suffix)


def read_beside(path: str | os.PathLike[str], suffix: str) -> tuple[str, str] | None:
    """The name and text of the file that has the main file's stem and this suffix, if there is one."""
    source = open_source(path)
    name = posixpath.splitext(source.main)[0] + suffix
    text = source.read(name)
    return None if text is None else (name, text)


def tokenize_formula(text: str, document: Document | None = None) -> Formula:
    """One formula, with or without its delimiters. If it cannot be read, its ``refused`` says why."""
    start = Token(" ", "", 1, 0, 0)
    if len(text) > 10 * limits.FORMULA_TOKENS:
        return Formula(
            (), False, refused=f"it is past the limit of {limits.FORMULA_TOKENS:,} symbols in a formula"
        )
    if _CUT_SHORT.search(text.rstrip().removesuffix("%")) or re.search(r"\d%\s*$", text):
        return Formula((), False, refused="% begins a comment in LaTeX; write \\% for per cent")
    tex = Expander(
        Archive({}), document.macros if document and document.macros else _standard_meanings(), _ACTIONS
    )
    try:
        tex.open("", text)
    except InputError as error:
        return Formula((), False, refused=str(error))
    if _DELIMITED.match(text) or _has_outer_dollar(tex.stream.pending):
        return _join(TextReader(tex), start)
    tex.stream.pending.insert(1, start._replace(text=END_OF_MATH))
    formula = MathReader(tex, Outline(), start, END_OF_MATH).read()
    if formula.refused.endswith("never closed"):
        return replace(formula, refused=f"{tex.stream.peek()} cannot stand inside a formula")
    return formula


def _has_outer_dollar(pending: list[Token]) -> bool:
    depth = 0
    for token in reversed(pending):
        depth += {"{": 1, "}": -1}.get(token.text, 0)
        if token.text == "$" and depth == 0:
            return True
    return False


def _join(reader: TextReader, start: Token) -> Formula:
    r"""Formulas with words between them, as one formula with the words in ``\text``."""
    reader.read()
    items = reader.outline.finish()[1]
    formulas = [item for item in items if isinstance(item, Formula)]
    if refused := next((formula for formula in formulas if formula.refused), None):
        return refused
    if len(items) == len(formulas) == 1:
        return formulas[0]
    tokens: list[Token] = []
    for item, before in zip(items, (None, *items), strict=False):
        at = tokens[-1] if tokens else start
        if isinstance(item, Formula):
            tokens += [*placed([",", "\\quad"] if isinstance(before, Formula) else [], at), *item.tokens]
        elif item.text.strip() in (".", ",", ";"):
            tokens += placed([item.text.strip()], at)
        else:
            tokens += placed(["\\text", "{", *item.text.replace("\\", ""), "}"], at)
    return Formula(tuple(tokens), any(formula.display for formula in formulas))
