r"""TeX's conditionals, LaTeX's tests, and the other expandable commands such as ``\csname``."""

import operator
import re
from collections.abc import Callable

from symrec.tex.document import Token
from symrec.tex.reader.counters import STYLES
from symrec.tex.reader.expansion import Action, Expander
from symrec.tex.reader.macros import NO_VALUE, TRUE, Macro
from symrec.tex.reader.scanning import placed, spelling
from symrec.tex.reader.stream import END_OF_FILE, text_of

_COMPARISONS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_UNDECIDED = "it depends on a TeX conditional that symrec cannot decide"


def _is_conditional(tex: Expander, name: str) -> bool:
    meaning = tex.meanings.table.get(name, name)
    return isinstance(meaning, str) and (
        meaning in _TESTS or meaning == "\\ifcase" or meaning.startswith("\\if@")
    )


def _skip_branch(tex: Expander, token: Token, stops: tuple[str, ...], *, certain: bool = True) -> str:
    r"""Skip to the matching ``\fi`` or one of ``stops``, and say which. If none comes, nothing goes."""
    pending = tex.stream.pending
    depth = 0
    for at in tex.stream.ahead():
        text, file, _, start, _ = pending[at]
        if text[0] != "\\":
            continue
        if depth == 0 and (text == "\\fi" or text in stops):
            if certain and file == token.file and start > token.start:
                tex.skipped.append((file, token.start, start))
            del pending[at:]
            return text
        if text == "\\fi":
            depth -= 1
        elif _is_conditional(tex, text) and not (at + 1 < len(pending) and pending[at + 1].text == "\\newif"):
            depth += 1
    tex.refuse(token, f"{token.text} is a TeX conditional, and has no \\fi")
    if not (tex.in_package or tex.in_math):
        tex.warn(token, f"{token.text} has no \\fi, so it was ignored")
    return "\\fi"


def _conditional(tex: Expander, token: Token) -> None:
    holds = _TESTS[token.text](tex)
    if holds is None:
        tex.refuse(token, _UNDECIDED)
    elif not holds:
        _skip_branch(tex, token, ("\\else",))


def _else(tex: Expander, token: Token) -> None:
    # The conditional may be a package's, which we never saw. Then its first branch was read on a guess.
    _skip_branch(tex, token, (), certain=False)


def _case(tex: Expander, token: Token) -> None:
    number = _integer(tex)
    if number is None:
        tex.refuse(token, _UNDECIDED)
    while number and _skip_branch(tex, token, ("\\or", "\\else")) == "\\or":
        number -= 1


def _integer(tex: Expander) -> int | None:
    stream = tex.stream
    stream.skip_spaces()
    if stream.peek()[0] == "\\":
        operand = [stream.take()]
        if operand[0].text == "\\value":
            return tex.counters.values[stream.name()]
        digits = tex.text(operand)
    else:
        digits = ""
        while len(digits) < 10 and stream.peek()[0] in "-0123456789":
            digits += stream.take().text
    stream.skip_spaces()
    return int(digits) if re.fullmatch("-?[0-9]{1,10}", digits) else None


def _compare_numbers(tex: Expander) -> bool | None:
    left = _integer(tex)
    if tex.stream.peek() not in _COMPARISONS:
        return None
    compare = _COMPARISONS[tex.stream.take().text]
    right = _integer(tex)
    return None if left is None or right is None else bool(compare(left, right))


def _same_meaning(tex: Expander) -> bool:
    def meaning(name: str) -> object:
        found = tex.meanings.table.get(name, name)
        if isinstance(found, Macro):
            return found.parameters, found.body
        return None if found[0] == "\\" and (found == "\\relax" or name not in tex.meanings.table) else found

    first, second = tex.stream.take().text, tex.stream.take().text
    if first == "\\relax" != second:  # the idiom \ifx\relax#1\relax, with an argument that is not empty
        return False
    return meaning(first) == meaning(second)


def _same_character(tex: Expander) -> bool:
    found: list[str] = []
    while len(found) < 2 and tex.stream.peek() != END_OF_FILE:
        token = tex.stream.take()
        if token.text in ("\\else", "\\fi"):
            tex.stream.pending.append(token)
            return False
        if token.text[0] != "\\" or not isinstance(tex.meanings.table.get(token.text), Macro):
            found.append(token.text[0])
        else:
            tex.expand(token)
    return len(found) == 2 and found[0] == found[1]


_TESTS: dict[str, Callable[[Expander], bool | None]] = {
    "\\iftrue": lambda tex: True,
    "\\iffalse": lambda tex: False,
    "\\ifmmode": lambda tex: tex.in_math,
    "\\ifdefined": lambda tex: tex.stream.take().text in tex.meanings.table,
    "\\ifcsname": lambda tex: "\\" + tex.text(tex.stream.until("\\endcsname") or []) in tex.meanings.table,
    "\\ifx": _same_meaning,
    "\\if": _same_character,
    "\\ifnum": _compare_numbers,
    "\\ifodd": lambda tex: None if (number := _integer(tex)) is None else number % 2 == 1,
    **dict.fromkeys(("\\ifpdf", "\\ifPDFTeX", "\\ifhmode"), lambda tex: True),
    **dict.fromkeys(("\\ifxetex", "\\ifluatex", "\\ifXeTeX", "\\ifLuaTeX", "\\ifvmode"), lambda tex: False),
    **dict.fromkeys(("\\ifdim", "\\ifcat", "\\ifinner", "\\ifvoid", "\\ifeof"), lambda tex: None),
}


def _is_set(tex: Expander, name: str) -> bool | None:
    meaning = tex.meanings.table.get("\\if" + name)
    return meaning == "\\iftrue" if meaning in ("\\iftrue", "\\iffalse") else None


def _ifthen_test(tex: Expander) -> bool | None:
    test = "".join(token.text for token in tex.expanded(tex.stream.argument())).strip()
    if found := re.fullmatch(r"\\equal\{([^{}]*)\}\{([^{}]*)\}", test):
        return found[1] == found[2]
    if found := re.fullmatch(r"\\isempty\{(.*)\}", test):
        return not found[1]
    if found := re.fullmatch(r"\\boolean\{(\w+)\}", test):
        return _is_set(tex, found[1])
    if found := re.fullmatch(r"(-?[0-9]{1,10}) ?([<=>]) ?(-?[0-9]{1,10})", test):
        return bool(_COMPARISONS[found[2]](int(found[1]), int(found[3])))
    return None


def _file_exists(tex: Expander) -> bool:
    try:
        return tex.find([tex.text(tex.stream.argument())]) is not None
    except ValueError:
        return False


def _choice(test: Callable[[Expander], bool | None], branches: str = "TF") -> Action:
    """A LaTeX test, whose branches are arguments."""

    def choose(tex: Expander, token: Token) -> None:
        holds = test(tex)
        if holds is None:
            tex.refuse(token, _UNDECIDED)
        taken = {branch: tex.stream.argument() for branch in branches}.get("F" if holds is False else "T", [])
        if tex.afford(token, len(taken)):
            tex.stream.push(taken)

    return choose


def _look_ahead(tex: Expander, token: Token) -> None:
    wanted = "*" if token.text == "\\@ifstar" else tex.stream.name().replace("\\bgroup", "{")
    yes, no = tex.stream.argument(), tex.stream.argument()
    found = tex.stream.accept(wanted) if token.text == "\\@ifstar" else tex.stream.comes(wanted)
    tex.stream.push(yes if found else no)


def _expand_after(tex: Expander, token: Token) -> None:
    held = [tex.stream.take()]
    while tex.stream.peek() == "\\expandafter":
        tex.stream.take()
        held.append(tex.stream.take())
    if tex.stream.peek() != END_OF_FILE and (kept := tex.expand(tex.stream.take())):
        held.append(kept)
    tex.stream.push([token for token in held if token.text != END_OF_FILE])


def _csname(tex: Expander, token: Token) -> None:
    if name := tex.text(tex.stream.until("\\endcsname", long=False) or []):
        tex.stream.push(placed(["\\" + name], token))


def _environment(tex: Expander, token: Token) -> None:
    r"""A ``\begin`` or ``\end`` whose name comes from a macro. Plain TeX's ``\end`` has none."""
    if tex.stream.comes("{"):
        tex.stream.push(placed([f"{token.text}{{{tex.text(tex.stream.argument())}}}"], token))
    elif token.text == "\\end":
        tex.stream.push(placed(["\\bye"], token))


def _counter_value(tex: Expander, token: Token) -> None:
    tex.stream.push(placed(list(STYLES[token.text](tex.counters.values[tex.stream.name()])), token))


def _detokenize(tex: Expander, token: Token) -> None:
    tex.stream.push(placed(list("".join(spelling(tex.stream.argument())).replace("\\", "/")), token))


def _advance(tex: Expander, token: Token) -> None:
    """Plain TeX's way to count equations. We keep no registers, so such a number is left blank."""
    tex.stream.drop("m")
    if tex.stream.accept("b"):
        tex.stream.accept("y")
    _integer(tex)


def _nothing(tex: Expander, token: Token) -> None:
    pass


_XPARSE_TESTS: dict[str, Callable[[Expander], bool | None]] = {
    "NoValue": lambda tex: tex.stream.name() == NO_VALUE,
    "Value": lambda tex: tex.stream.name() != NO_VALUE,
    "Boolean": lambda tex: tex.stream.name() == TRUE,
    "Blank": lambda tex: not tex.stream.name(),
}

CONDITIONALS: dict[str, Action] = {
    **dict.fromkeys(_TESTS, _conditional),
    "\\ifcase": _case,
    "\\else": _else,
    "\\or": _else,
    **dict.fromkeys(("\\fi", "\\protect", "\\long", "\\noexpand", "\\xspace", "\\ignorespaces"), _nothing),
    **{
        f"\\If{name}{branches}": _choice(test, branches)
        for name, test in _XPARSE_TESTS.items()
        for branches in ("TF", "T", "F")
    },
    "\\ifthenelse": _choice(_ifthen_test),
    **dict.fromkeys(("\\ifstrempty", "\\ifblank"), _choice(_XPARSE_TESTS["Blank"])),
    **dict.fromkeys(("\\iftoggle", "\\ifbool"), _choice(lambda tex: _is_set(tex, tex.stream.name()))),
    "\\ifstrequal": _choice(lambda tex: text_of(tex.stream.argument()) == text_of(tex.stream.argument())),
    "\\@ifundefined": _choice(lambda tex: "\\" + tex.stream.name() not in tex.meanings.table),
    "\\@ifpackageloaded": _choice(lambda tex: tex.stream.name() in tex.packages),
    "\\IfFileExists": _choice(_file_exists),
    "\\@ifstar": _look_ahead,
    "\\@ifnextchar": _look_ahead,
    "\\expandafter": _expand_after,
    "\\csname": _csname,
    "\\advance": _advance,
    "\\detokenize": _detokenize,
    "\\begin": _environment,
    "\\end": _environment,
    **dict.fromkeys(STYLES, _counter_value),
}
