"""The commands that define other commands, environments, theorems and counters."""

import re

from symrec.tex.document import Token
from symrec.tex.reader.expansion import Action, Expander
from symrec.tex.reader.macros import MANDATORY, NO_VALUE, OPTIONAL, STAR, Macro, Meaning, Parameter, template
from symrec.tex.reader.scanning import PARAGRAPH, placed, spell, spelling
from symrec.tex.reader.stream import END_OF_FILE, Stream, text_of
from symrec.tex.reader.vocabulary import (
    DISPLAY_MARKS,
    MATH_SHIFTS,
    SIZED_BRACKETS,
    STANDARD_MATH,
    keeps_its_meaning,
)


def _define(tex: Expander, name: str, meaning: Meaning, *, everywhere: bool = False) -> None:
    everywhere, tex.everywhere = everywhere or tex.everywhere, False
    if len(name) > 1 and name[0] == "\\" and name != END_OF_FILE and _changes_meaning(tex, name, meaning):
        tex.meanings.define(name, meaning, everywhere=everywhere)


def _changes_meaning(tex: Expander, name: str, meaning: Meaning) -> bool:
    """Whether to follow a definition. One that only restyles a standard command would hide what it means."""
    opaque = isinstance(meaning, Macro) and tex.is_opaque(meaning)
    if name in MATH_SHIFTS:
        # Some authors make brackets of these, and some make every display a numbered equation.
        uses = meaning.commands - MATH_SHIFTS if isinstance(meaning, Macro) else frozenset()
        return bool(uses & SIZED_BRACKETS or (uses & DISPLAY_MARKS and not tex.in_package)) and not opaque
    if name in STANDARD_MATH:
        return not (tex.in_package or opaque)
    return not keeps_its_meaning(name) and not (tex.in_package and name in tex.actions)


def _is_taken(tex: Expander, name: str) -> bool:
    meaning = tex.meanings.table.get(name)
    return meaning is not None and not (isinstance(meaning, Macro) and meaning.standard)


def _body(stream: Stream) -> tuple[str | int, ...]:
    return template(spelling(stream.argument()))


def _latex_parameters(stream: Stream) -> tuple[Parameter, ...]:
    count = text_of(stream.optional() or [])
    default = stream.optional()
    parameters = [MANDATORY] * (int(count) if re.fullmatch("[0-9]", count) else 0)
    if parameters and default is not None:
        parameters[0] = OPTIONAL._replace(default=spelling(default))
    return tuple(parameters)


def _xparse_parameters(stream: Stream) -> tuple[Parameter, ...] | None:
    """The parameters of an argument specification such as ``s O{1} m``, or None if one is not supported."""
    spec = Stream()
    spec.push(stream.argument())
    parameters = []
    while (kind := spec.take().text) != END_OF_FILE:
        if kind in " +!":
            continue
        if kind == "m":
            parameters.append(MANDATORY)
        elif kind in "st":
            parameters.append(Parameter("flag", "*" if kind == "s" else spec.name()))
        elif kind in "oOgGdDrR":
            opener, closer = {"o": ("[", "]"), "g": ("{", "}")}.get(kind.lower()) or (
                spec.name(),
                spec.name(),
            )
            default = spelling(spec.argument()) if kind.isupper() else (NO_VALUE,)
            parameters.append(Parameter("optional", opener, (closer,), default))
        elif kind == "e":
            parameters += [Parameter("optional", mark) for mark in spelling(spec.argument())]
        else:
            return None
    return tuple(parameters)


def _signature(token: Token, stream: Stream) -> tuple[Parameter, ...] | None:
    return _xparse_parameters(stream) if "Document" in token.text else _latex_parameters(stream)


_NOT_FOLLOWED = Macro((STAR,), ("\\futurelet",))


def _new_command(tex: Expander, token: Token) -> None:
    tex.stream.accept("*")
    name = tex.stream.name()
    parameters = _signature(token, tex.stream)
    body = _body(tex.stream)
    if not (token.text.lower().startswith("\\provide") and _is_taken(tex, name)):
        _define(tex, name, _NOT_FOLLOWED if parameters is None else Macro(parameters, body))


def _new_environment(tex: Expander, token: Token) -> None:
    tex.stream.accept("*")
    name = tex.stream.name()
    parameters = _signature(token, tex.stream)
    before = _body(tex.stream)
    if token.text.endswith("Environ"):
        if "\\BODY" not in before:
            return _hide(tex, name)
        at = before.index("\\BODY")
        before, after = before[:at], before[at + 1 :]
    else:
        after = _body(tex.stream)
    if {"\\comment", "\\verbatim", "\\iffalse"} & set(before) and "\\fi" not in before:
        return _hide(tex, name)
    if parameters is not None:
        _define(tex, f"\\begin{{{name}}}", Macro(parameters, before))
        _define(tex, f"\\end{{{name}}}", Macro((), after))


HIDE = "\\ hide"


def _hide(tex: Expander, name: str) -> None:
    _define(tex, f"\\begin{{{name}}}", Macro((), (HIDE, f"\\end{{{name}}}")))


def _hidden_environment(tex: Expander, token: Token) -> None:
    _hide(tex, tex.stream.name())
    tex.stream.drop({"\\lstnewenvironment": "oomm", "\\DefineVerbatimEnvironment": "mm"}.get(token.text, ""))


def _skip_hidden(tex: Expander, token: Token) -> None:
    closer = tex.stream.take().text
    while tex.stream.peek() not in (closer, END_OF_FILE):
        tex.stream.pending.pop()
    if tex.stream.pending:
        tex.skipped.append((token.file, token.start, tex.stream.pending[-1].start))


def _def(tex: Expander, token: Token) -> None:
    stream = tex.stream
    stream.skip_spaces()
    name = stream.take().text
    parameters: list[Parameter] = []
    while stream.peek() not in ("{", "}", END_OF_FILE) and len(parameters) < 100:
        text = stream.take().text
        if text == "#":
            if stream.peek() != "{":
                stream.take()
                parameters.append(MANDATORY)
        elif parameters and parameters[-1].kind != "literal":
            parameters[-1] = Parameter("delimited", closer=(*parameters[-1].closer, text)[:100])
        else:
            parameters.append(Parameter("literal", text))
    body = stream.argument()
    if token.text in ("\\edef", "\\xdef") and not tex.in_package:
        body = tex.expanded(body)
    macro = Macro(tuple(parameters), template(spelling(body)))
    _define(tex, name, macro, everywhere=token.text in ("\\gdef", "\\xdef"))


def _let(tex: Expander, token: Token) -> None:
    name = tex.stream.name()
    tex.stream.accept("=")
    tex.stream.skip_spaces()
    other = tex.stream.take().text if token.text == "\\let" else tex.stream.name()
    if other in ("\\relax", "\\undefined", "\\@undefined"):
        other = name
    elif other in tex.meanings.table:
        return _define(tex, name, tex.meanings.table[other])
    if other and other != END_OF_FILE:
        _define(tex, name, other)


def _global(tex: Expander, token: Token) -> None:
    tex.everywhere = tex.stream.peek() in ("\\def", "\\edef", "\\let", "\\long")


def _math_operator(tex: Expander, token: Token) -> None:
    star = ("*",) if tex.stream.accept("*") else ()
    name = tex.stream.name()
    _define(tex, name, Macro((), ("\\operatorname", *star, "{", *_body(tex.stream), "}")))


def _paired_delimiter(tex: Expander, token: Token) -> None:
    stream = tex.stream
    name = stream.name()
    extended, framed = "X" in token.text, token.text.endswith("PP")
    parameters = _latex_parameters(stream) if extended else (MANDATORY,)
    before = _body(stream) if framed else ()
    left, right = _body(stream), _body(stream)
    after = _body(stream) if framed else ()
    inside = _body(stream) if extended else (0,)
    body = (*before, "\\left", *left, *inside, "\\right", *right, *after)
    shifted = tuple(
        piece + 2 if isinstance(piece, int) else piece for piece in body if piece != "\\delimsize"
    )
    _define(tex, name, Macro((STAR, OPTIONAL, *parameters), shifted))


def _new_if(tex: Expander, token: Token) -> None:
    name = tex.stream.name()
    if token.text != "\\newif":
        name = "\\if" + name
    _define(tex, name, "\\iffalse")
    for value in ("true", "false"):
        _define(tex, f"\\{name[3:]}{value}", Macro((), ("\\let", name, f"\\if{value}")))


def _set_boolean(tex: Expander, token: Token) -> None:
    name = tex.stream.name()
    value = tex.stream.name() if token.text.startswith("\\set") else token.text
    _define(tex, "\\if" + name, "\\iftrue" if value.lower().endswith("true") else "\\iffalse")


def number_within(tex: Expander, counter: str, parent: str = "") -> None:
    """Make a counter restart at each ``parent`` and print after it, or stand alone if there is none."""
    tex.counters.parents.pop(counter, None)
    body = ("\\arabic", "{", *counter, "}")
    if parent and parent != counter:
        tex.counters.reset_with(counter, parent)
        body = (f"\\the{parent}", ".", *body)
    tex.meanings.define(f"\\the{counter}", Macro((), body), everywhere=True)


def _new_theorem(tex: Expander, token: Token) -> None:
    stream = tex.stream
    unnumbered = stream.accept("*")
    name = stream.name()
    shared = text_of(stream.optional() or [])
    printed = spelling(stream.argument())
    parent = text_of(stream.optional() or [])
    if token.text == "\\spnewtheorem":
        stream.drop("mm")
    _declare_theorem(tex, name, printed, None if unnumbered else shared, parent)


def _declare_theorem(
    tex: Expander, name: str, printed: tuple[str, ...], shared: str | None, parent: str
) -> None:
    if shared:
        counter = (
            tex.theorems[shared][1] if shared in tex.theorems else tex.counters.aliases.get(shared, shared)
        )
    else:
        counter = "" if shared is None else name
        if counter:
            number_within(tex, name, parent)
    tex.theorems[name] = printed, counter


def _thmtools_theorem(tex: Expander, token: Token) -> None:
    options = tex.stream.optional() or []
    name = tex.stream.name()
    options = options or tex.stream.optional() or []
    pairs = (option.partition("=") for option in text_of(options).split(","))
    keys = {key.strip(): value.strip(" {}") for key, _, value in pairs}

    def first(*names: str) -> str:
        return next((keys[key] for key in names if key in keys), "")

    shared = None if first("numbered") == "no" else first("sibling", "numberlike", "sharenumber")
    printed = spell(first("name", "title", "heading") or name.capitalize())
    _declare_theorem(tex, name, printed, shared, first("numberwithin", "within", "parent"))


def _alias_counter(tex: Expander, token: Token) -> None:
    name = tex.stream.name()
    tex.counters.aliases[name] = tex.stream.name()


def _new_counter(tex: Expander, token: Token) -> None:
    name = tex.stream.name()
    number_within(tex, name)
    if parent := tex.stream.optional():
        tex.counters.reset_with(name, text_of(parent))


def _counter_within(tex: Expander, token: Token) -> None:
    keep_format = tex.stream.accept("*") or token.text == "\\@addtoreset"
    tex.stream.drop("o")
    counter, parent = tex.stream.name(), tex.stream.name()
    if token.text == "\\counterwithout":
        number_within(tex, counter)
    elif keep_format:
        tex.counters.reset_with(counter, parent)
    else:
        number_within(tex, counter, parent)


def _set_counter(tex: Expander, token: Token) -> None:
    name = tex.stream.name()
    value = tex.text(tex.stream.argument())
    if re.fullmatch(r"[-+]?[0-9]{1,9}", value):
        start = tex.counters.values[name] if token.text == "\\addtocounter" else 0
        tex.counters.values[name] = start + int(value)


def _step_counter(tex: Expander, token: Token) -> None:
    tex.counters.step(tex.stream.name())


def _at_begin_document(tex: Expander, token: Token) -> None:
    tex.stream.push([*tex.stream.argument(), *placed([PARAGRAPH], token)])


def _each(action: Action, names: str) -> dict[str, Action]:
    return dict.fromkeys(("\\" + name for name in names.split()), action)


DEFINITIONS: dict[str, Action] = {
    **_each(
        _new_command,
        "newcommand renewcommand providecommand DeclareRobustCommand newrobustcmd renewrobustcmd",
    ),
    **_each(_new_environment, "newenvironment renewenvironment NewEnviron RenewEnviron"),
    **{
        f"\\{verb}{kind}": action
        for verb in ("New", "Renew", "Provide", "Declare")
        for kind, action in (
            ("DocumentCommand", _new_command),
            ("ExpandableDocumentCommand", _new_command),
            ("DocumentEnvironment", _new_environment),
        )
    },
    **_each(_hidden_environment, "excludecomment excludeversion lstnewenvironment DefineVerbatimEnvironment"),
    HIDE: _skip_hidden,
    **_each(_def, "def gdef edef xdef"),
    **_each(_let, "let LetLtxMacro NewCommandCopy RenewCommandCopy DeclareCommandCopy"),
    "\\global": _global,
    "\\DeclareMathOperator": _math_operator,
    **_each(_paired_delimiter, "DeclarePairedDelimiter DeclarePairedDelimiterX DeclarePairedDelimiterXPP"),
    **_each(_new_if, "newif newboolean newbool newtoggle"),
    **_each(_set_boolean, "setboolean setbool settoggle booltrue boolfalse toggletrue togglefalse"),
    **_each(_new_theorem, "newtheorem spnewtheorem newmdtheoremenv"),
    "\\declaretheorem": _thmtools_theorem,
    "\\newaliascnt": _alias_counter,
    "\\newcounter": _new_counter,
    **_each(_counter_within, "numberwithin counterwithin counterwithout @addtoreset"),
    **_each(_set_counter, "setcounter addtocounter"),
    "\\stepcounter": _step_counter,
    "\\AtBeginDocument": _at_begin_document,
}
