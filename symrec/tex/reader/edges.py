"""Mend an inline formula whose ``$`` is not where the printed formula ends."""

import re
from dataclasses import replace

from symrec.tex.document import Formula
from symrec.tex.reader.outline import Outline
from symrec.tex.reader.scanning import PARAGRAPH, placed
from symrec.tex.reader.stream import Stream

_ASIDE = 40
"""The most tokens in a remark between parentheses."""
_DIGITS = re.compile(r"(,\d{3})+(?!\d)|[./]\d+")
_PER_CENT = re.compile(r"(?:[ ~]|\\[, ])?(?:\\%|per ?cent\b)")
_SCALE = re.compile(r"[ ~](thousand|million|billion|trillion)\b")


def share_parentheses(formula: Formula, stream: Stream, outline: Outline) -> Formula:
    """A parenthesis prints the same on either side of a ``$``, so its partner may be among the words."""
    tokens, texts = formula.tokens, [token.text for token in formula.tokens]
    excess = texts.count("(") + texts.count("[") - texts.count(")") - texts.count("]")
    if excess == -1 and outline.parentheses:
        end = len(texts) - 1 - (texts[-1] in ".,;")
        if texts[end] == ")" and texts[end - 1] != "\\right":
            stream.push(list(tokens[end:]))
            return replace(formula, tokens=tokens[:end])
    if excess == 1 and not outline.parentheses:
        coming = (token.text for token in stream.pending[:-_ASIDE:-1])
        closed = next((text for text in coming if text in ("(", ")", PARAGRAPH)), "") == ")"
        if closed and texts[0] == "(":
            outline.write("(", tokens[0])
            return replace(formula, tokens=tokens[1:])
        if stream.peek() == ")":
            return replace(formula, tokens=(*tokens, stream.take()))
    return formula


def with_rest_of_number(formula: Formula, stream: Stream) -> Formula:
    r"""The last number of ``$x = 10$,000``, ``$x = 5$\%`` and ``$x = 3$ million`` goes on among the words."""
    if not (formula.tokens and formula.tokens[-1].text.isdigit()):
        return formula
    tokens = list(formula.tokens)
    if digits := _DIGITS.match(_ahead(stream)):
        tokens += [stream.take() for _ in digits[0]]
    if _PER_CENT.match(_ahead(stream)):
        tokens += placed(["\\%"], tokens[-1])
    elif scale := _SCALE.match(_ahead(stream)):
        tokens += placed(["\\text", "{", " ", *scale[1], "}"], tokens[-1])
    return replace(formula, tokens=tuple(tokens))


def _ahead(stream: Stream) -> str:
    return "".join(token.text[:30] for token in stream.pending[:-4:-1])
