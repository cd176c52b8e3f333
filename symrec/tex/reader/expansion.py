"""TeX's mouth: it expands macros, decides conditionals and opens files, within the limits."""

import posixpath
from collections.abc import Callable, Mapping
from itertools import chain

from symrec.errors import InputError
from symrec.tex.document import Comment, Token
from symrec.tex.reader import limits
from symrec.tex.reader.counters import Counters
from symrec.tex.reader.macros import Macro, Meaning, Meanings
from symrec.tex.reader.scanning import placed, scan
from symrec.tex.reader.sources import Source
from symrec.tex.reader.stream import END_OF_FILE, Stream

Action = Callable[["Expander", Token], None]

ENDED = "\\ ended "
r"""Before an environment's name: the author's code for its ``\end`` has run."""

_AS_TEXT = {"\\_": "_", "\\&": "&", "\\ast": "*", "\\star": "*", "\\dagger": "†", "\\prime": "'", "\\ ": " "}


class Expander:
    def __init__(
        self, source: Source, meanings: Mapping[str, Meaning], actions: Mapping[str, Action]
    ) -> None:
        self.source = source
        self.actions = actions
        self.stream = Stream()
        self.meanings = Meanings(meanings)
        self.counters = Counters()
        self.files: dict[str, str] = {}
        self.open_files: list[tuple[str, str]] = []
        r"""Each with the folder that ``\import`` set for it."""
        self.comments: dict[tuple[str, int], Comment] = {}
        self.skipped: list[tuple[str, int, int]] = []
        self.missing: dict[str, None] = {}
        self.warnings: dict[str, None] = dict.fromkeys(source.warnings)
        self.complete = True
        self.numbers_known = True
        """False after a missing chapter, which would have moved the counters."""
        self.in_math = False
        self.in_package = 0
        self.trouble = ""
        """Why the formula being read cannot be trusted."""
        self.theorems: dict[str, tuple[tuple[str, ...], str]] = {}
        """The printed name and the counter of each theorem-like environment."""
        self.packages: set[str] = set()
        self.everywhere = False
        r"""Whether ``\global`` has just been read."""
        self._spent: dict[tuple[str, int], int] = {}
        self._expanded = self._characters = self._inputs = self._depth = 0

    def next(self) -> Token | None:
        """The next token that is not expandable. It may be a run of words."""
        pending = self.stream.pending
        while pending:
            token = pending.pop()
            if token.text[0] != "\\":
                return token
            if (result := self.expand(token)) is not None:
                return result
        return None

    def expand(self, token: Token) -> Token | None:
        """Expand one command, or give it back if it is not expandable."""
        name = token.text
        meaning = self.meanings.table.get(name)
        if isinstance(meaning, Macro):
            return self._call(token, meaning)
        if meaning is not None:
            name = meaning
            token = token._replace(text=name)
        if action := self.actions.get(name):
            action(self, token)
            return None
        if name == END_OF_FILE and self.open_files:
            self.open_files.pop()
        return token

    def _call(self, token: Token, macro: Macro) -> Token | None:
        name = token.text
        if name.startswith("\\end{"):
            self.stream.push(placed([ENDED + name[5:-1]], token))
        if self.is_opaque(macro):
            if self.in_math and macro.parameters:
                self.refuse(token, f"{name} is defined with TeX programming that symrec does not follow")
            return None if name.startswith("\\end{") else token
        arguments = macro.take_arguments(token, self.stream)
        if arguments is None:
            self.refuse(token, f"the arguments of {name} do not fit its definition")
        elif self.afford(token, macro.size(arguments)):
            self.stream.push(macro.replacement(arguments, token, self.stream.last))
        return token if name.startswith("\\begin{") else None

    def is_opaque(self, macro: Macro) -> bool:
        if macro.shapes_document:
            return False
        known = self.meanings.table
        return macro.draws or any(name not in known and name not in self.actions for name in macro.internals)

    def afford(self, token: Token, size: int) -> bool:
        """Charge an expansion to the call that the author typed, whose position all its descendants share."""
        key, size = (token.file, token.start), size + limits.CALL_COST
        spent = self._spent[key] = self._spent.get(key, 0) + size
        if spent <= (
            limits.CALL_TOKENS if self._expanded < limits.EXPANDED_TOKENS else limits.SMALL_CALL_TOKENS
        ):
            self._expanded += size
            return True
        reason = "a macro here expands past the limit, or without end"
        self.refuse(token, reason)
        if not self.in_math:
            self.warn(token, f"{reason}, so it was not read")
            self.complete = False
        return False

    def refuse(self, token: Token, reason: str) -> None:
        if self.in_math:
            self.trouble = self.trouble or reason

    def warn(self, token: Token, message: str) -> None:
        self.warnings[f"{token.file}:{token.line}: {message}"] = None

    def expanded(self, tokens: list[Token]) -> list[Token]:
        """Some tokens with every macro expanded."""
        if not any(token.text[0] == "\\" for token in tokens):
            return tokens
        if self._depth >= limits.EXPANSION_DEPTH:
            self.refuse(tokens[0], "its macros are nested past the limit")
            return []
        outer, self.stream.pending = self.stream.pending, tokens[::-1]
        self._depth += 1
        result = list(iter(self.next, None))
        self._depth -= 1
        self.stream.pending = outer
        return result

    def text(self, tokens: list[Token]) -> str:
        """Some tokens as a name or number, with macros expanded and braces gone."""
        texts = (token.text for token in self.expanded(tokens) if token.text not in ("{", "}", "$"))
        return "".join(_AS_TEXT.get(text, "") if text[0] == "\\" else text for text in texts).strip()

    def number(self, counter: str, at: Token) -> str:
        """A counter as the paper prints it, or nothing if that cannot be known."""
        if not self.numbers_known:
            return ""
        if f"\\the{counter}" not in self.meanings.table:
            return str(self.counters.values[counter])
        # The position keeps this expansion's account apart from that of the token.
        printed = self.text([Token(f"\\the{counter}", at.file, at.line, -1 - at.start, 0)])
        return printed if printed.strip(".") else str(self.counters.values[counter])

    def find(self, names: list[str], folder: str = "") -> tuple[str, str] | None:
        """The path and text of the first of these files to exist, where TeX or its users would look."""
        current, imported = self.open_files[-1] if self.open_files else ("", "")
        home = posixpath.dirname(self.source.main)
        folders = dict.fromkeys([folder or imported or home, home, posixpath.dirname(current), ""])
        refusal = None
        paths = [posixpath.normpath(posixpath.join(base, name)) for base in folders for name in names]
        for path in chain(paths, map(self.source.respelt, paths)):
            try:
                text = self.files[path] if path in self.files else self.source.read(path)
            except InputError as error:
                refusal = refusal or error
                continue
            if text is not None:
                return path, text
        if refusal:
            raise refusal
        if names[0].endswith(".tex"):
            self.missing.update(dict.fromkeys(paths))
        return None

    def open(self, path: str, text: str, *, folder: str = "", package: bool = False) -> None:
        """Put a file next in the stream."""
        if any(path == name for name, _ in self.open_files):
            raise InputError(f"{path} includes itself")
        if len(self.open_files) >= limits.INPUT_DEPTH:
            raise InputError(f"{path} is past the limit of {limits.INPUT_DEPTH} files inside one another")
        self._inputs += 1
        self._characters += len(text)
        if self._inputs > limits.INPUTS or self._characters > limits.TOTAL_CHARACTERS:
            raise InputError(f"{path} takes the manuscript past the limit on its total size")
        self.files[path] = text
        tokens, comments = scan(text, path, at_is_letter=package)
        self.comments.update(((path, offset), comment) for offset, comment in comments)
        self.open_files.append((path, folder or (self.open_files[-1][1] if self.open_files else "")))
        self.stream.pending.append(Token(END_OF_FILE, path, text.count("\n") + 1, len(text), len(text)))
        self.stream.push(tokens)

    def skip_rest_of_file(self, token: Token) -> None:
        while self.stream.peek() != END_OF_FILE:
            self.stream.pending.pop()
        self.skipped.append((token.file, token.end, len(self.files.get(token.file, ""))))
