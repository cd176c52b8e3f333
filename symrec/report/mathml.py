"""Formulas as MathML, which browsers typeset with no script and no network."""

import re
import unicodedata
from difflib import SequenceMatcher
from functools import lru_cache
from html import escape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from symrec.report import math_commands as known
from symrec.report.plain import plain
from symrec.report.safe_math import join, safe_math

_TAGS = frozenset(
    {"mrow", "mi", "mn", "mo", "mtext", "mspace", "mfrac", "msqrt", "mroot", "mstyle", "mtable", "mtr", "mtd"}
    | {"msub", "msup", "msubsup", "munder", "mover", "munderover"}
)
_ATTRIBUTES = frozenset(
    {
        "stretchy",
        "fence",
        "form",
        "accent",
        "mathvariant",
        "width",
        "linethickness",
        "minsize",
        "maxsize",
        "columnalign",
    }
)
_FUNCTIONS = {name[1:] for name in known.FUNCTIONS}
_LIMITS = {name[1:] for name in known.LIMIT_FUNCTIONS} | {"lim\u2006sup", "lim\u2006inf"}
_NOT_OPERATORS = "∞∂∇∅∀∃⊤¬"
_BARS = {"\xaf", "\u2015", "\u203e"}
_ACCENTS = {"^": "\u02c6", "~": "\u02dc"}
_SIGN = re.compile("((?:[=(,[{\u2264\u2265\u2248\u2192]|&[lg]t;)</mo>)<mo>(?=[\u2212+\xb1]<)")
_LEAF = re.compile(r"<(m[ino]|mtext)\b[^>]*>[^<]+")
_MOST_MARKS = 8
"""More than one small edit would need. The rest would be terms that only moved."""
_SHORT = 40
"""A line may break at a sign once the piece before it has this many characters, and sooner between clauses."""


@lru_cache(maxsize=4096)
def mathml(source: str, *, display: bool = False) -> str:
    """HTML for a formula. Browsers do not break lines in MathML, so it is several elements in a row."""
    texts: list[str] = []

    def hold(text: str) -> str:
        texts.append(plain(text))
        return f"\\text{{T{len(texts) - 1}}}"

    atoms = safe_math(source, hold)
    style = ' displaystyle="true"' if display else ""
    try:
        if atoms:
            trees = (convert_to_element(piece, display="block") for piece in _pieces(atoms))
            return "<wbr>".join(f"<math{style}>{_markup(tree[0], texts)}</math>" for tree in trees)
    except Exception:  # the converter's errors share no base class, and the source is a fair stand-in
        pass
    return f"<code>{escape(plain(source))}</code>"


def with_changes_marked(markup: str, *originals: str) -> str:
    """Highlight the symbols in which a formula differs from the nearest of some others, if they are few."""
    leaves = list(_LEAF.finditer(markup))
    after = [leaf[0].rpartition(">")[2] for leaf in leaves]
    if len(after) > 600:
        return markup
    matchers = (
        SequenceMatcher(None, [leaf[0].rpartition(">")[2] for leaf in _LEAF.finditer(original)], after, False)
        for original in originals
    )
    edits = max(matchers, key=SequenceMatcher.ratio).get_opcodes()
    changed = [at for edit, _, _, first, last in edits if edit != "equal" for at in range(first, last)]
    for at in reversed(changed) if len(changed) <= min(len(after) / 2, _MOST_MARKS) else ():
        end = leaves[at].end(1)
        markup = f'{markup[:end]} class="changed"{markup[end:]}'
    return markup


def _may_break(previous: str, atom: str, size: int) -> bool:
    if previous in known.RELATIONS or previous in (":", "(", "["):
        return False
    if atom in ("\\land", "\\lor") or atom.startswith("\\Long") or previous == "\\quad":
        return size > 0
    if atom in known.RELATIONS:
        return size > _SHORT / 2
    return size > _SHORT and (atom in known.OPERATORS or previous == ",")


def _pieces(atoms: list[str]) -> list[str]:
    pieces: list[list[str]] = [[]]
    size = 0
    for atom in atoms:
        previous = pieces[-1][-1] if pieces[-1] else ":"
        if _may_break(previous, atom, size):
            pieces.append(["{}"])
            size = 0
        pieces[-1].append(atom)
        size += len(atom)
    return [join(piece) for piece in pieces]


def _characters(element: Element) -> str:
    return re.sub(r"&#x([0-9A-Fa-f]+);", lambda found: chr(int(found[1], 16)), element.text or "")


def _markup(element: Element, texts: list[str]) -> str:
    """The converter's tree, with only known tags and attributes, and mended where browsers need it."""
    tag = element.tag if element.tag in _TAGS else "mrow"
    text = _characters(element)
    attributes = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    if tag == "mtext" and re.fullmatch(r"T\d+", text):
        text = texts[int(text[1:])].replace(" ", "\xa0")
    elif tag in ("mi", "mo") and (text in _FUNCTIONS or (len(text) > 1 and text[0].isalpha())):
        tag, attributes = "mo", {"lspace": "0.1em", "rspace": "0.15em"}
    elif text == "/" or (text in ("|", "\u2016", ".") and attributes.get("fence") != "true"):
        tag, attributes = "mo", {"lspace": "0", "rspace": "0", "stretchy": "false"}
    elif tag == "msup" and {_characters(leaf) for leaf in element[1].iter()} - {""} == {"\u2032"}:
        tag = "mrow"  # the font's prime is raised already
    elif tag in ("mi", "mo") and len(text) == 1 and unicodedata.category(text) == "Sm":
        tag = "mi" if text in _NOT_OPERATORS else "mo"
    elif text == ":":
        tag, attributes = "mo", {"lspace": "0.25em", "rspace": "0.25em"}
    elif tag == "mi" and len(text) == 1 and "\u0391" <= text <= "\u03a9":
        attributes["mathvariant"] = "normal"
    elif tag == "msub" and _characters(element[0]) in _LIMITS:
        name = f'<mo movablelimits="true" lspace="0" rspace="0.15em">{_characters(element[0])}</mo>'
        return f"<munder>{name}{_markup(element[1], texts)}</munder>"
    elif tag == "mover" and _characters(element[1]) in _BARS:
        # Chromium draws a bar through its letter in some fonts, or nowhere.
        return f'<mrow class="overline">{_markup(element[0], texts)}</mrow>'
    elif tag == "mover" and (accent := _ACCENTS.get(_characters(element[1]))):
        return f'<mover>{_markup(element[0], texts)}<mtext class="accent">{accent}</mtext></mover>'
    elif tag == "mrow" and not len(element):
        tag = "mi"
    inside = escape(text) + "".join(_markup(child, texts) for child in element)
    inside = _SIGN.sub(r'\1<mo form="prefix">', inside.replace(">:</mo><mo>=<", ">:=<"))
    opening = "".join(f' {name}="{escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{opening}>{inside}</{tag}>"
