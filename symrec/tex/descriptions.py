"""What the prose says that a name is, as in "the matrices $A$ and $B$" and "$v$ is a concave function"."""

import re
from collections.abc import Iterator

from symrec.tex.document import Document, Formula

_MARK = "\0"
_LIST = rf"{_MARK}(?:(?:, ?(?:and )?| and | or ){_MARK})*"
_LINKS = "of|in|on|for|to|from|by|with|at|under|that|which|and|or|is|are|not|the|an?|if|whose|where|when"
_ADJECTIVE = rf"(?:(?!(?:{_LINKS})\b)[\w{_MARK}()'-]+,? (?:and )?)"
_VERB = r"(?:is|are|be|denotes?|represents?|stands? for|as)"
_SUBJECT = re.compile(
    rf"(?<![\w{_MARK}])(?<!of )(?<!in )({_LIST})"
    rf"(?:,? {_VERB}(?: both| each)?(?: an?| the| two| any| some)?|, (?:an?|the))"
    rf" {_ADJECTIVE}{{0,6}}$"
)
_APPOSITION = re.compile(rf"(?:,? (?:(?:is |are )?(?:denoted|written)(?: by| as)?|called|say))?,? ({_LIST})")
_NEW_CLAUSE = re.compile(r",.* (?:is|are|denotes?|has|and)\b")
_PART = re.compile(
    r" (?:entry|entries|elements?|norm|determinant|size|dimension|value|parameter|coefficient)"
)
_REACH = 160


def _noun(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(words.split())})s?\b", re.I)


MATRIX = _noun("matrix matrices Jacobian Hessian")
FUNCTION = _noun("function mapping")
QUANTITY = _noun(
    "probability profit payoff inflation effort share fraction proportion frequency prior belief error "
    "residual rate elasticity endowment eccentricity efficiency education expenditure earning variable parameter"
)
_BASE = re.compile(
    r"\b(?:log(?:arithm)?s?\b[^.;]{0,40}?\bbase[ -](2|10|two|ten)\b"
    r"|base[ -](2|10|two|ten) log|(common|binary) logarithm)",
    re.I,
)


class Descriptions:
    def __init__(self, document: Document) -> None:
        self.formulas: dict[int, Formula] = {}
        """By their places in the text."""
        pieces, length = [], 0
        for item in document.items:
            if isinstance(item, Formula):
                self.formulas[length] = item
            piece = (
                _MARK if isinstance(item, Formula) else re.sub(r"[\s~\0]{2,}|[^\S ]|[~\0]", " ", item.text)
            )
            pieces.append(piece)
            length += len(piece)
        self.text = "".join(pieces)

    def said_to_be(self, noun: re.Pattern[str]) -> Iterator[tuple[Formula, str]]:
        """Each formula that the noun describes, with the words just after the noun."""
        text = self.text
        for found in noun.finditer(text):
            start, end = found.span()
            after = text[end : end + 20]
            if _PART.match(after):
                continue
            named = _APPOSITION.match(text, end)
            if (
                named
                and text[end] == ","
                and _NEW_CLAUSE.fullmatch(text, end, text.find(" ", named.end() + 1))
            ):
                named = None
            subject = _SUBJECT.search(text, max(start - _REACH, 0), start)
            for listed in filter(None, (named, subject)):
                yield from (
                    (self.formulas[at], after) for at in range(*listed.span(1)) if at in self.formulas
                )

    def base_of_logarithms(self) -> str:
        """``2`` or ``10``, if the text names just that one."""
        spelt = {"two": "2", "binary": "2", "ten": "10", "common": "10"}
        text = self.text if "log" in self.text or "Log" in self.text else ""
        bases = {spelt.get(word := "".join(groups).lower(), word) for groups in _BASE.findall(text)}
        return bases.pop() if len(bases) == 1 and "natural log" not in text.lower() else ""
