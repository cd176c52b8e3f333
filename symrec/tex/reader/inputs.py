"""The commands that read another file: parts of the manuscript, and packages that lie beside it."""

import posixpath

from symrec.errors import InputError
from symrec.tex.document import Token
from symrec.tex.reader import limits
from symrec.tex.reader.definitions import DEFINITIONS, number_within
from symrec.tex.reader.expansion import Action, Expander
from symrec.tex.reader.macros import Macro
from symrec.tex.reader.prelude import PACKAGES, STANDARD_INPUTS
from symrec.tex.reader.scanning import PARAGRAPH, placed, scan
from symrec.tex.reader.stream import END_OF_FILE
from symrec.tex.reader.vocabulary import BOOK_CLASSES, commands


def _file_name(tex: Expander) -> str:
    stream = tex.stream
    if stream.comes("{"):
        return tex.text(stream.argument()).strip('"')
    name = ""
    while stream.peek()[0] not in " \\{}$" and len(name) < 1000:
        name += stream.take().text
    return name.strip('"')


def _input(tex: Expander, token: Token) -> None:
    command = token.text
    tex.stream.drop("so" if command == "\\includestandalone" else "s")
    folder = ""
    if command.endswith(("import", "from")):
        base = tex.open_files[-1][1] if command.startswith("\\sub") and tex.open_files else ""
        folder = posixpath.join(base or posixpath.dirname(tex.source.main), _file_name(tex))
    name = _file_name(tex)
    if name.removesuffix(".tex") in STANDARD_INPUTS:
        return
    if command == "\\include":
        tex.stream.push(placed([PARAGRAPH], token))
    try:
        found = tex.find([name] if name.endswith(".tex") else [name + ".tex", name], folder)
        if found is None and command != "\\InputIfFileExists":
            raise InputError(f"{name or 'the file to input'} is missing")
        if found is not None:
            folder = posixpath.dirname(found[0]) if command == "\\subfile" else folder
            tex.open(*found, folder=folder, package=bool(tex.in_package) or found[0].endswith(".sty"))
    except InputError as error:
        tex.refuse(token, str(error))
        if not tex.in_package:
            tex.warn(token, f"{error}, so it was not read")
            tex.complete = False
            tex.numbers_known &= command not in ("\\include", "\\subfile")


def _end_input(tex: Expander, token: Token) -> None:
    # An include guard closes its conditional on the same line, and is taken only on a second reading.
    if tex.stream.peek() != "\\fi":
        tex.skip_rest_of_file(token)


def _use_package(tex: Expander, token: Token) -> None:
    tex.stream.drop("o")
    names = [name.strip() for name in tex.text(tex.stream.argument()).split(",")]
    tex.stream.drop("o")
    is_class = "lass" in token.text or token.text == "\\documentstyle"
    for name in names:
        if name in tex.packages:
            continue
        tex.packages.add(name)
        if is_class and name in BOOK_CLASSES:
            for counter in ("section", "equation", "figure", "table"):
                number_within(tex, counter, "chapter")
            tex.counters.values["secnumdepth"] = 2
        if name in PACKAGES:
            read_definitions(tex, scan(PACKAGES[name], f"<{name}>", at_is_letter=True)[0])
        else:
            _read_package(tex, token, name + (".cls" if is_class else ".sty"))


def _read_package(tex: Expander, token: Token, name: str) -> None:
    outer, tex.stream.pending = tex.stream.pending, []
    try:
        if tex.in_package < limits.EXPANSION_DEPTH and (found := tex.find([name])):
            tex.open(*found, package=True)
            read_definitions(tex, tex.stream.pending[::-1])
    except InputError as error:
        tex.warn(token, f"{error}, so its macros are not known")
    tex.stream.pending = outer


def read_definitions(tex: Expander, tokens: list[Token]) -> None:
    """Take the definitions from a package, and run nothing else of it."""
    stream = tex.stream
    outer, stream.pending = stream.pending, tokens[::-1]
    tex.in_package += 1
    while stream.pending:
        token = stream.pending.pop()
        meaning = tex.meanings.table.get(token.text, token.text)
        if token.text == "{":
            stream.until("}")
        elif isinstance(meaning, Macro):
            if not DEFINITIONS.keys().isdisjoint(meaning.body[:1]):
                tex.expand(token)
        elif meaning in tex.actions or meaning == END_OF_FILE:
            tex.expand(token)
    tex.in_package -= 1
    stream.pending = outer


INPUTS: dict[str, Action] = {
    **dict.fromkeys(
        commands(
            """input include subfile subfileinclude includestandalone InputIfFileExists import subimport
        inputfrom subinputfrom includefrom subincludefrom"""
        ),
        _input,
    ),
    "\\endinput": _end_input,
    **dict.fromkeys(
        commands("usepackage RequirePackage documentclass documentstyle LoadClass"),
        _use_package,
    ),
}
