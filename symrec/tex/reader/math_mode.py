"""Collect one formula: its tokens, its rows' numbers, and its labels."""

import re
from dataclasses import dataclass, field

from symrec.tex.document import Formula, Reference, Tag, Token, latex
from symrec.tex.reader import limits
from symrec.tex.reader.cells import enclose
from symrec.tex.reader.expansion import ENDED, Expander
from symrec.tex.reader.macros import Macro
from symrec.tex.reader.outline import Anchor, Outline
from symrec.tex.reader.scanning import PARAGRAPH, characters, placed
from symrec.tex.reader.stream import END_OF_FILE, text_of
from symrec.tex.reader.unicode_math import translate
from symrec.tex.reader.vocabulary import (
    ARITY,
    DISPLAY_MARKS,
    DISPLAYS,
    INVISIBLE,
    REFERENCES,
    ROW_NUMBERED,
    SCALED_BOXES,
    SECTION_LEVELS,
    TEXT_BOXES,
)

END_OF_MATH = "\\ end of math"

_NEVER_IN_MATH = frozenset(
    {"\\item", "\\[", "\\begin{document}", "\\end{document}", "\\bye", END_OF_MATH}
    | {"\\" + name for name in SECTION_LEVELS}
    | DISPLAY_MARKS - {"\\]", "\\eqno", "\\label"}
)
_LOOK_AHEAD = 1000
_WORDS = re.compile(r"(?<![\\A-Za-z\d])[A-Za-z]")
_POINTS = {"pt": 1, "mm": 2.8, "ex": 4.3, "em": 10, "cm": 28, "in": 72}
_NARROW = 7
_WIDTH = re.compile(rf"[*{{ ]*(-?\d*\.?\d+) ?({'|'.join(_POINTS)})")
_LENGTH = re.compile(r"[-+ ]*[\d.,]* ?(pt|em|ex|cm|mm|in|bp|\\jot|\\[a-z]*(skip|amount|height))")


@dataclass
class _Row:
    first: int
    numbered: bool
    tag: str | None = None
    labels: list[tuple[str, Token]] = field(default_factory=list)


@dataclass
class _Level:
    """An open brace or inner environment."""

    closer: str
    is_text: bool = False
    awaited: int = 0
    """How many arguments the latest command at this level still takes."""


class MathReader:
    def __init__(
        self, tex: Expander, outline: Outline, opener: Token, closer: str, environment: str = ""
    ) -> None:
        self.tex, self.stream, self.outline = tex, tex.stream, outline
        self.opener, self.closer, self.environment = opener, closer, environment
        self.display = closer in ("$$", "\\]") or environment.rstrip("*") in DISPLAYS
        self.by_rows = environment.rstrip("*") in ROW_NUMBERED
        self.numbered = environment in DISPLAYS and environment != "displaymath"
        self.plain_numbers = False
        self.tokens: list[Token] = []
        self.tags: list[Tag] = []
        self.row = _Row(0, self.numbered)
        self.levels = [_Level("")]
        self.text_comes = False
        self.number_starts: int | None = None
        r"""Where ``\eqno`` stood. All that follows it is the equation's number."""

    def read(self) -> Formula:
        tex = self.tex
        depth, files = tex.meanings.depth, len(tex.open_files)
        tex.meanings.open_group()
        tex.in_math, tex.trouble = True, ""
        if not self._read_to_closer(files):
            tex.trouble = f"the formula that begins with {self._opening()} is never closed"
        if self.number_starts is not None:
            self._plain_tag(self.tokens[self.number_starts :])
            del self.tokens[self.number_starts :]
        while self.tokens and self.tokens[-1].text == " ":
            self.tokens.pop()
        self._end_row(last=True)
        tex.in_math = False
        tex.meanings.close_to(depth)
        tokens = self.tokens if not tex.trouble else self.tokens[:400] or [self.opener]
        return Formula(
            tuple(tokens), self.display, self.environment, tags=tuple(self.tags), refused=tex.trouble
        )

    def _opening(self) -> str:
        return "$$" if self.closer == "$$" else self.opener.text

    def _read_to_closer(self, files: int) -> bool:
        tex, stream = self.tex, self.stream
        while True:
            if self.levels[-1].awaited:
                self._brace_macro_argument()
            if stream.peek() == END_OF_FILE and len(tex.open_files) <= files:
                return False
            token = tex.next()
            if token is None:
                return False
            text = token.text
            if text[0] != "\\" and len(text) > 1:
                stream.push(characters(token))
            elif text == "$" and self.closer in ("$", "$$") and not self._in_text():
                return self.closer == "$" or stream.accept("$")
            elif text == self.closer and text != "$" and not (text == "\\)" and self._in_text()):
                return True
            elif self._interrupts(text) or (text == END_OF_FILE and len(tex.open_files) < files):
                if text != END_OF_FILE:
                    stream.pending.append(token)
                return False
            elif text[0] == "\\":
                self._command(token)
            else:
                self._character(token)

    def _in_text(self) -> bool:
        return self.levels[-1].is_text

    def _interrupts(self, text: str) -> bool:
        """Whether this token shows that the formula should have ended."""
        if text == PARAGRAPH:
            # A blank line in an environment is an error that TeX recovers from, if the end is still marked.
            return self.closer != END_OF_MATH and not (self.environment and self._closer_comes())
        if text.startswith("\\end{") and all(level.closer != text for level in self.levels):
            return (
                any(region.environment == text[5:-1] for region in self.outline.open)
                or text in _NEVER_IN_MATH
            )
        return text in _NEVER_IN_MATH

    def _closer_comes(self) -> bool:
        for token in self.stream.pending[:-_LOOK_AHEAD:-1]:
            meaning = self.tex.meanings.table.get(token.text)
            if token.text == self.closer or (isinstance(meaning, Macro) and self.closer in meaning.commands):
                return True
            if token.text in _NEVER_IN_MATH or token.text == END_OF_FILE:
                break
        return False

    def _brace_macro_argument(self) -> None:
        r"""In ``\frac\a\b``, each macro is one argument, however long its expansion."""
        self.stream.skip_spaces()
        meaning = self.tex.meanings.table.get(self.stream.peek())
        if isinstance(meaning, Macro) and not meaning.parameters and len(meaning.body) > 1:
            self._push_group([self.stream.take()])

    def _push_group(self, tokens: list[Token]) -> None:
        if tokens:
            self.stream.push([*placed(["{"], tokens[0]), *tokens, *placed(["}"], tokens[-1])])

    def _emit(self, token: Token) -> None:
        if len(self.tokens) >= limits.FORMULA_TOKENS:
            self.tex.refuse(token, f"it is past the limit of {limits.FORMULA_TOKENS:,} symbols in a formula")
            return
        self.tokens.append(token)
        if token.text != " ":
            level = self.levels[-1]
            level.awaited = ARITY.get(token.text) or max(level.awaited - 1, 0)

    def _enter(self, token: Token, closer: str) -> None:
        self._emit(token)
        if len(self.levels) > limits.NESTING:
            self.tex.refuse(token, f"it is past the limit of {limits.NESTING} levels of nesting")
        else:
            self.levels.append(_Level(closer, self.text_comes or self._in_text()))
        self.text_comes = False

    def _leave(self, token: Token) -> None:
        self._emit(token)
        if any(level.closer == token.text for level in self.levels):
            while self.levels.pop().closer != token.text:
                pass

    def _character(self, token: Token) -> None:
        text = token.text
        if text == "{":
            self._enter(token, "}")
        elif text == "}":
            self._leave(token)
        elif text == " ":
            if self.tokens and self.tokens[-1].text != " ":
                self._emit(token)
        elif text == "&" and self.plain_numbers and len(self.levels) == 1 and self._row_has("&"):
            number = self.stream.until("\\cr", long=False)
            if number is None:
                self.number_starts = len(self.tokens)
                return
            self._plain_tag(number)
            self.stream.push(placed(["\\\\"], token))
        elif text.isascii() or (self._in_text() and text.isalpha() and ord(text) < 0x250):
            self._emit(token)
        else:
            for translated in translate(token, self.stream, self.tokens):
                self._emit(translated)

    def _row_has(self, text: str) -> bool:
        return any(token.text == text for token in self.tokens[self.row.first :])

    def _command(self, token: Token) -> None:
        text, stream = token.text, self.stream
        if text in ("\\hspace", "\\hskip", "\\hfill") and not self._in_text():
            self._space(token)
        elif text in INVISIBLE:
            stream.drop(INVISIBLE[text])
        elif text == "\\\\":
            self._new_row(token)
        elif text.startswith("\\begin{"):
            if text not in self.tex.meanings.table:
                self._enter(token, "\\end" + text[6:])
        elif text.startswith("\\end{"):
            self._leave(token)
        elif text.startswith(ENDED) or text in (END_OF_FILE, PARAGRAPH, "\\begingroup", "\\endgroup"):
            pass
        elif text == "\\label":
            stream.drop("o")
            self.row.labels.append((self.tex.text(stream.argument()), token._replace(end=stream.last.end)))
        elif text in ("\\nonumber", "\\notag", "\\IEEEnonumber"):
            self.row.numbered = False
        elif text == "\\tag":
            stream.accept("*")
            self.row.tag = self._tag_text(stream.argument())
        elif text in ("\\eqno", "\\leqno"):
            self.number_starts = len(self.tokens)
        elif text in ("\\eqalignno", "\\leqalignno"):
            self.by_rows = self.plain_numbers = True
            self.environment = "align"
            stream.push(stream.argument())
        elif text == "\\cases":
            self._plain_cases(token)
        elif text == "\\refstepcounter":
            self.tex.counters.step(stream.name())
        elif text == "\\ensuremath":
            inside, shift = stream.argument(), placed(["$"] if self._in_text() else [], token)
            stream.push([*shift, *inside, *shift])
        elif text in SCALED_BOXES:
            stream.drop(SCALED_BOXES[text])
            self._unbox(token)
        elif text in ("\\(", "\\)") and self._in_text():
            self._emit(token._replace(text="$"))
        elif text in REFERENCES:
            self._reference(token)
        else:
            self.text_comes = text in TEXT_BOXES and stream.comes("{")
            self._emit(token)

    def _space(self, token: Token) -> None:
        r"""A wide space may be all that parts two equations, so it stays, as a ``\quad``."""
        ahead = "".join(piece.text for piece in self.stream.pending[:-9:-1])
        self.stream.drop(INVISIBLE[token.text])
        length = _WIDTH.match(ahead)
        narrow = length and (length[1].startswith("-") or float(length[1]) * _POINTS[length[2]] < _NARROW)
        if token.text == "\\hfill" or not narrow:
            self._emit(token._replace(text="\\quad"))

    def _plain_cases(self, token: Token) -> None:
        if self.stream.comes("{"):
            rows = enclose(self.stream.argument(), {1}, ["\\text", "{"], ["}"])
            if not self.tex.afford(token, len(rows)):
                return
            self.stream.push([*rows, *placed(["\\end{cases}"], self.stream.last)])
        self.stream.push(placed(["\\begin{cases}"], token))

    def _unbox(self, token: Token) -> None:
        """A box that holds one formula and no words is read as if the box were not there."""
        inside = self.stream.argument()
        shifts = [at for at, piece in enumerate(inside) if piece.text in ("$", "\\(", "\\)")]
        if not self.tex.afford(token, len(inside)):
            return
        if len(shifts) == 2 and not _WORDS.search(latex(inside[: shifts[0]] + inside[shifts[1] + 1 :])):
            punctuation = [piece for piece in inside[shifts[1] + 1 :] if piece.text in (",", ".", ";")]
            self.stream.push([*inside[shifts[0] + 1 : shifts[1]], *punctuation])
        else:
            self._push_group(inside)
            self.stream.push(placed(["\\text"], token))

    def _reference(self, token: Token) -> None:
        self.stream.accept("*")
        argument = self.stream.argument()
        for label in labels_in(token, self.tex.text(argument)):
            self.outline.add_reference(Reference(label, token.text, *token[1:4], self.stream.last.end))
        self._emit(token)
        self._push_group(argument)

    def _tag_text(self, tokens: list[Token]) -> str:
        for at, token in enumerate(tokens):
            if token.text == "\\label":
                closer = next((end for end in range(at, len(tokens)) if tokens[end].text == "}"), at)
                self.row.labels.append((text_of(tokens[at + 2 : closer]), token))
                return self.tex.text(tokens[:at] + tokens[closer + 1 :])
        return self.tex.text(tokens)

    def _plain_tag(self, tokens: list[Token]) -> None:
        self.row.tag = self._tag_text(tokens).removeprefix("(").removesuffix(")")

    def _new_row(self, token: Token) -> None:
        stream = self.stream
        if stream.peek() == "*":
            stream.take()
        ahead = "".join(piece.text for piece in stream.pending[:-9:-1]).lstrip()
        if ahead.startswith("[") and _LENGTH.match(ahead, 1):
            stream.optional()
        ends_row = self.by_rows and len(self.levels) == 1
        if ends_row:
            self._end_row(last=False)
        self._emit(token)
        if ends_row:
            self.row.first = len(self.tokens)

    def _end_row(self, *, last: bool) -> None:
        row, number = self.row, self.row.tag
        if number is None and row.numbered:
            self.tex.counters.step("equation")
            number = self.tex.number("equation", self.opener)
        self.row = _Row(len(self.tokens), self.numbered)
        if number is None and self.numbered and not last:
            # LaTeX gives the label of an unnumbered row the next number.
            self.row.labels = row.labels
            return
        for name, token in row.labels:
            anchor = Anchor("equation", number or "") if self.display else self.outline.anchor
            bare = self.display and number is None and not self.numbered and not self.tags
            self.outline.add_label(name, token, anchor, unnumbered=bare)
        if number is not None or row.labels:
            first = min(row.first, len(self.tokens))
            self.tags.append(
                Tag(first, len(self.tokens), number or "", tuple(name for name, _ in row.labels))
            )


def labels_in(command: Token, argument: str) -> list[str]:
    """Only cleveref's commands take a list."""
    is_list = "cref" in command.text.lower() or command.text == "\\cpageref"
    return [label.strip() for label in argument.split(",") if label.strip()] if is_list else [argument]
