"""Find the dollar sign that has no partner, so that it does not turn the rest of its paragraph inside out."""

import re

from symrec.tex.document import Token
from symrec.tex.reader.scanning import PARAGRAPH
from symrec.tex.reader.stream import END_OF_FILE

_WORD = re.compile(r"\b(?:[A-Za-z]{3,}|is|if|of|so|to|we|or|in|be|by|as|at|on)\b")
_MATH_MARKS = frozenset("=<>^_+")


def stray_dollar(pending: list[Token]) -> tuple[Token, Token | None]:
    """The token that ends the coming paragraph, and the paragraph's unpaired ``$``, if it has one.

    The next token is a ``$``. The stray one is that whose removal leaves the fewest words in formulas and the
    fewest mathematical signs in the text.
    """
    dollars: list[int] = []
    end = len(pending) - 1
    while end > 0 and (text := pending[end].text) != PARAGRAPH and text != END_OF_FILE:
        if text == "$":
            if dollars and dollars[-1] == end + 1:
                dollars.pop()
            else:
                dollars.append(end)
        end -= 1
    if len(dollars) % 2 == 0:
        return pending[end], None
    stretches = [pending[low + 1 : high] for high, low in zip(dollars, [*dollars[1:], end], strict=True)]
    wordiness = [_wordiness(stretch) for stretch in stretches]
    # With the stray sign at index 0, the odd stretches are formulas. Moving it on by two swaps one pair.
    cost = best_cost = best = 0
    for at in range(2, len(dollars), 2):
        cost += wordiness[at - 2] - wordiness[at - 1]
        if cost < best_cost:
            best_cost, best = cost, at
    return pending[end], pending[dollars[best]]


def _wordiness(stretch: list[Token]) -> int:
    words = sum(len(_WORD.findall(token.text)) for token in stretch if token.text[0] != "\\")
    spaces = sum(token.text == " " for token in (stretch[:1] + stretch[-1:]))
    return 2 * words + spaces - sum(token.text in _MATH_MARKS for token in stretch)
