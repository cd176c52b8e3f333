"""Read the text of a document: its words, its structure, and where its formulas begin."""

import re
import unicodedata
from collections.abc import Callable

from symrec.tex.document import Formula, Reference, Token
from symrec.tex.reader.cells import enclose, math_columns
from symrec.tex.reader.dollars import stray_dollar
from symrec.tex.reader.edges import share_parentheses, with_rest_of_number
from symrec.tex.reader.expansion import ENDED, Expander
from symrec.tex.reader.math_mode import END_OF_MATH, MathReader, labels_in
from symrec.tex.reader.outline import Outline
from symrec.tex.reader.scanning import PARAGRAPH, characters, is_run, placed
from symrec.tex.reader.stream import END_OF_FILE, text_of
from symrec.tex.reader.structure import Structure
from symrec.tex.reader.vocabulary import (
    ACCENTS,
    ENVIRONMENT_ARGUMENTS,
    MATH_ENVIRONMENTS,
    NOT_PROSE,
    PROSE_SYMBOLS,
    REFERENCES,
    TABLES,
    commands,
)

_CONNECTIVES = {
    **dict.fromkeys(commands("Rightarrow Longrightarrow implies"), " implies "),
    **dict.fromkeys(commands("Leftrightarrow Longleftrightarrow iff"), " if and only if "),
    "\\therefore": " therefore ",
}
"""Alone between dollar signs, these are words of the sentence."""


class TextReader:
    def __init__(self, tex: Expander) -> None:
        self.tex, self.stream = tex, tex.stream
        self.outline = Outline()
        self.structure = Structure(tex, self.outline)
        self._column_types: dict[str, str] = {}
        self._stray: Token | None = None
        self._surveyed: tuple[str, int, int] | None = None
        """The file and offsets of the paragraph whose dollar signs have been counted."""
        self._commands: dict[str, Callable[[Token], None]] = {
            **self.structure.commands,
            **dict.fromkeys(REFERENCES, self._reference),
            **dict.fromkeys(ACCENTS, self._accent),
            PARAGRAPH: lambda token: self.outline.new_paragraph(),
            "\\(": lambda token: self._formula(token, "\\)"),
            "\\[": lambda token: self._formula(token, "\\]"),
            "\\ensuremath": self._ensure_math,
            "\\begingroup": lambda token: tex.meanings.open_group(),
            "\\endgroup": lambda token: self.structure.close_group(),
            "\\string": lambda token: self.stream.drop("m"),
            "\\newcolumntype": self._column_type,
            "\\catcode": self._catcode,
        }

    def read(self) -> None:
        tex, structure = self.tex, self.structure
        while (token := tex.next()) is not None:
            text = token.text
            if text[0] == "\\":
                self._command(token)
            elif text == "$":
                self._dollar(token)
            elif text == "{":
                tex.meanings.open_group()
            elif text == "}":
                structure.close_group()
            elif tex.meanings.depth > structure.picture_depth:
                self.outline.write({"~": " ", "&": " & "}.get(text, text), token)
        structure.finish()

    def _command(self, token: Token) -> None:
        text = token.text
        if handler := self._commands.get(text):
            handler(token)
        elif text.startswith("\\begin{"):
            self._begin(token, text[7:-1])
        elif text.startswith("\\end{"):
            self.structure.end(token, text[5:-1])
        elif text.startswith(ENDED):
            self.structure.end(token, text.removeprefix(ENDED))
        else:
            self.stream.drop(NOT_PROSE.get(text, ""))
            if text in PROSE_SYMBOLS:
                self.outline.write(PROSE_SYMBOLS[text], token)

    def _begin(self, token: Token, name: str) -> None:
        plain = name.rstrip("*")
        if name == "thebibliography" and self.stream.until(f"\\end{{{name}}}") is not None:
            return
        if plain not in MATH_ENVIRONMENTS:
            self.structure.begin(token, name)
            if plain in TABLES and token.text not in self.tex.meanings.table:
                self._table(token, name)
            return
        environment = name
        if plain == "empheq":
            self.stream.drop("o")
            environment = self.stream.name().partition("=")[0]
        self.stream.drop(ENVIRONMENT_ARGUMENTS.get(environment.rstrip("*"), ""))
        if plain == "numcases":
            left = self.stream.argument()
            rows = self.stream.until("\\end{numcases}") or []
            opening, closing = placed(["\\begin{cases}"], token), ["\\end{cases}", "\\end{numcases}"]
            self.stream.push([*left, *opening, *rows, *placed(closing, self.stream.last)])
            self.tex.counters.values["equation"] += sum(piece.text == "\\\\" for piece in rows)
        self._formula(token, f"\\end{{{name}}}", environment)

    def _table(self, token: Token, name: str) -> None:
        columns = math_columns(self.stream.name(), self._column_types)
        if columns and (rows := self.stream.until(f"\\end{{{name}}}")) is not None:
            self.stream.push([*enclose(rows, columns, ["\\("], ["\\)"]), self.stream.last])

    def _column_type(self, token: Token) -> None:
        name = self.stream.name()
        self.stream.drop("o")
        self._column_types[name] = self.stream.name()

    def _formula(self, opener: Token, closer: str, environment: str = "") -> None:
        formula = MathReader(self.tex, self.outline, opener, closer, environment).read()
        if len(formula.tokens) == 1 and formula.tokens[0].text in _CONNECTIVES and not formula.display:
            self.outline.write(_CONNECTIVES[formula.tokens[0].text], opener)
            return
        if not (formula.display or formula.refused):
            formula = with_rest_of_number(share_parentheses(formula, self.stream, self.outline), self.stream)
        if formula.tokens:
            self.outline.add_formula(formula)

    def _ensure_math(self, token: Token) -> None:
        self.stream.push([*self.stream.argument(), *placed([END_OF_MATH], token)])
        self._formula(token, END_OF_MATH)

    def _dollar(self, token: Token) -> None:
        if self.stream.peek() == "$":
            self.stream.take()
            self._formula(token, "$$")
        elif self._is_coordinate(token):
            self.stream.until("$", long=False)
        elif self._is_stray(token):
            self._unclosed(token)
        else:
            self._formula(token, "$")

    def _is_coordinate(self, token: Token) -> bool:
        """TikZ computes with points between dollar signs, as in ``($(a) + (1,0)$)``."""
        if self.structure.picture_depth < 0:
            return False
        text = self.tex.files[token.file]
        before, after = text[max(token.start - 20, 0) : token.start], text[token.end : token.end + 500]
        return before.rstrip().endswith(("(", "]")) and bool(re.match(r"[^$]*\([^$]*\$\s*\)", after))

    def _is_stray(self, token: Token) -> bool:
        if self.tex.files[token.file][token.start : token.end] != "$":
            return False
        file, start, end = self._surveyed or ("", 0, 0)
        if not (file == token.file and start <= token.start < end):
            self.stream.pending.append(token)
            last, self._stray = stray_dollar(self.stream.pending)
            self.stream.pending.pop()
            self._surveyed = token.file, token.start, last.start if last.file == token.file else token.end
        return token == self._stray

    def _unclosed(self, token: Token) -> None:
        """List the formula as refused. What follows the sign is read on as text."""
        shown = [token]
        for piece in self.stream.pending[:-40:-1]:
            if piece.text in ("$", PARAGRAPH, END_OF_FILE) or piece[1:3] != token[1:3]:
                break
            shown += characters(piece) if is_run(piece) else [piece]
        reason = "the formula that begins with $ is never closed"
        self.outline.add_formula(Formula(tuple(shown), display=False, refused=reason))

    def _reference(self, token: Token) -> None:
        self.stream.accept("*")
        labels = labels_in(token, self.tex.text(self.stream.argument()))
        end = max(token.end, self.stream.last.end) if self.stream.last.file == token.file else token.end
        before, after = self.outline.recent_words(), self.stream.peek()[0]
        for label in labels:
            self.outline.add_reference(Reference(label, token.text, *token[1:4], end, before, after))
        text = ", ".join(f"\\ref{{{label}}}" for label in labels)
        self.outline.write(f"({text})" if token.text == "\\eqref" else text, token)

    def _accent(self, token: Token) -> None:
        if self.stream.peek()[0].isalpha() or self.stream.peek() == "{":
            letter = text_of(self.stream.argument()).lstrip("\\")[:1]
            if letter.isalpha():
                self.outline.write(unicodedata.normalize("NFC", letter + ACCENTS[token.text]), token)

    def _catcode(self, token: Token) -> None:
        if self.stream.accept("`"):
            self.stream.take()
