"""Rewrite a stranger's formula as LaTeX that is well formed and uses only known commands.

The formula is parsed and printed afresh, so nothing of it reaches TeX, MathJax or the MathML converter
but through the tables of ``math_commands`` and the ``text`` function that the caller supplies.
"""

import re
from collections.abc import Callable

from symrec.report import math_commands as known

_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[A-Za-z*]+\}|\\[A-Za-z]+\s*|\\.|\s+|.", re.DOTALL)
_LONGEST = 6000
_DEEPEST = 25
_LONG_GROUP = 160
_ROWS = 60
_COLUMNS = 10
"""What amsmath's matrices hold."""
_INFIX = {"\\over": "\\frac", "\\choose": "\\binom"}
_ACCENTS = known.ONE_ARGUMENT - {name for name in known.ONE_ARGUMENT if name.startswith(("\\math", "\\bold"))}


class _Malformed(Exception):
    pass


def safe_math(source: str, text: Callable[[str], str]) -> list[str] | None:
    """The formula's outermost atoms, or None if it is too long or too broken to typeset.

    ``text`` turns a string into a formula that shows it literally.
    """
    if len(source) > _LONGEST:
        return None
    try:
        return _Rewriter(source, text).sequence(())
    except _Malformed:
        return None


def join(atoms: list[str]) -> str:
    return "".join(atom + " " if re.search(r"\\[A-Za-z]+$", atom[-25:]) else atom for atom in atoms)


class _Rewriter:
    def __init__(self, source: str, text: Callable[[str], str]) -> None:
        tokens = [
            token if token == "\\ " else "".join(token.split()) or " " for token in _TOKEN.findall(source)
        ]
        self.pending = [known.SYNONYMS.get(token, token) for token in reversed(tokens)]
        self.text = text
        self.depth = self.fences = 0

    def peek(self) -> str:
        while self.pending and self.pending[-1] == " ":
            self.pending.pop()
        return self.pending[-1] if self.pending else ""

    def take(self) -> str:
        if not self.peek():
            raise _Malformed
        return self.pending.pop()

    def sequence(self, stops: tuple[str, ...]) -> list[str]:
        atoms: list[str] = []
        while (token := self.peek()) and token not in stops:
            if token in _INFIX:
                self.take()
                return [f"{_INFIX[token]}{{{join(atoms)}}}{{{self.nested(stops)}}}"]
            if token in known.FONT_SWITCHES:
                self.take()
                return [*atoms, f"{known.FONT_SWITCHES[token]}{{{self.nested(stops) or '{}'}}}"]
            if token == "\\left":
                self.take()
                atoms += self.fenced()
            elif token in ("^", "_", "'"):
                atoms.append(self.scripts(atoms.pop() if atoms and atoms[-1] not in known.SPACES else "{}"))
            elif atom := self.atom():
                atoms.append(atom)
        return atoms

    def deeper(self, stops: tuple[str, ...]) -> list[str]:
        self.depth += 1
        if self.depth > _DEEPEST:
            raise _Malformed
        atoms = self.sequence(stops)
        self.depth -= 1
        return atoms

    def nested(self, stops: tuple[str, ...]) -> str:
        return join(self.deeper(stops))

    def group(self, closer: str) -> str:
        inside = self.nested((closer,))
        self.take()
        return inside

    def argument(self) -> str:
        if self.peek() == "{":
            self.take()
            return "{" + (self.group("}") or "{}") + "}"
        self.depth += 1
        if self.depth > _DEEPEST or self.peek() in ("^", "_"):
            raise _Malformed
        atom = self.atom()
        self.depth -= 1
        return "{" + (atom or "{}") + "}"

    def scripts(self, base: str) -> str:
        """A base with its scripts and primes. A second subscript joins the first, where TeX would stop."""
        parts = {"_": "", "^": ""}
        while (token := self.peek()) in ("^", "_", "'") or token in ("\\limits", "\\nolimits"):
            self.take()
            if token == "'":
                parts["^"] += "\\prime "
            elif token in parts:
                parts[token] += self.argument()[1:-1] + " "
        if base.endswith(" }"):
            base = f"{{{base}}}"
        return base + "".join(f"{mark}{{{part}}}" for mark, part in parts.items() if part)

    def atom(self) -> str:
        token = self.take()
        if token in known.SYMBOLS or token in known.SPACES:
            return token
        if token == "{":
            return "{" + self.group("}") + "}"
        if token in known.ONE_ARGUMENT:
            argument = self.argument()
            # amsmath sets an accent directly on another by reading its argument again, and may then fail.
            return token + (f"{{{{}}{argument}}}" if token in _ACCENTS and "^" in argument else argument)
        if token in known.TWO_ARGUMENTS:
            return token + self.argument() + self.argument()
        if token == "\\sqrt":
            index = f"[{{{self.group(']')}}}]" if self.peek() == "[" and self.take() else ""
            return token + index + self.argument()
        if token == "\\operatorname":
            return self.operator_name()
        if token in known.TEXT:
            return self.words()
        if token == "\\left":
            return "{" + join(self.fenced()) + "}"
        if token == "\\right":
            return self.delimiter().strip(".")
        if token.startswith("\\begin{"):
            return self.environment(token[7:-1])
        if token == "\\substack":
            return self.stack() if self.peek() == "{" else self.argument()
        if token == "\\not":
            return {"=": "\\ne", "\\in": "\\notin"}.get(other := self.take()) or self.negated(other)
        if token == "}":
            raise _Malformed
        if token == "\\\\":
            while self.peek() == "&" or self.peek() in known.SPACES:
                self.take()  # the indent of a new row
            return "\\;"
        if token in ("&", "$") or token in known.IGNORED or token.startswith("\\end{"):
            return ""
        return self.other(token)

    def other(self, token: str) -> str:
        if token == "'":
            return "\\prime"
        if token == "\\arg":
            return "\\operatorname{arg}"
        if token in ("\\coloneqq", "\\coloneq", "\\eqqcolon"):
            self.pending += ":=" if token == "\\eqqcolon" else "=:"
            return ""
        if token in ("\\bmod", "\\mod", "\\pmod"):
            return self.text(" mod ")
        if token[1:].isalpha() and self.peek() == "{":
            return self.text(token + "{") + self.argument() + self.text("}")
        return self.text(token[1:] if token[1:] in ("%", "&", "#", "_", "$") else token)

    def stack(self) -> str:
        rows: list[str] = []
        while self.take() != "}":
            rows.append(self.nested(("}", "\\\\")))
        if len(rows) > _ROWS:
            raise _Malformed
        return "{\\substack{" + " \\\\ ".join(f"{{{row}}}" for row in rows) + "}}"

    def negated(self, token: str) -> str:
        self.pending.append(token)
        return self.text(" not ")

    def operator_name(self) -> str:
        if self.peek() == "*":
            self.take()
        name = re.sub(r"\\math\w+|\\text|\\[,;:!]|[{} ]", "", argument := self.argument())
        return f"\\operatorname{{{name}}}" if re.fullmatch("[A-Za-z]+", name) else argument

    def delimiter(self) -> str:
        token = {"<": "\\langle", ">": "\\rangle"}.get(self.peek(), self.peek())
        if token != "." and token not in known.DELIMITERS:
            return "."
        self.take()
        return token

    def fenced(self) -> list[str]:
        r"""A ``\left`` group: one atom, or several if a line should be able to break inside it."""
        outermost = self.depth == self.fences
        left = self.delimiter()
        self.fences += 1
        atoms = self.deeper(("\\right", "}"))
        self.fences -= 1
        right = self.delimiter() if self.peek() == "\\right" and self.take() else "."
        inside = join(atoms)
        is_tall = re.search(r"\\(?:frac|binom|sum|prod|int|begin|left)", inside)
        if is_tall and not (outermost and len(inside) > _LONG_GROUP and "\\" not in left + right):
            return [join([f"\\left{left}", inside, f"\\right{right}"])]
        opener, closer = (
            f"\\bigg{side}" * bool(is_tall) + mark for side, mark in (("l", left), ("r", right))
        )
        return [opener] * (left != ".") + atoms + [closer] * (right != ".")

    def words(self) -> str:
        if self.peek() != "{":
            return self.text(self.take())
        self.take()
        atoms, run, depth = [], "", 0
        while self.pending and not (self.pending[-1] == "}" and depth == 0):
            token = self.pending.pop()
            if token in ("$", "\\("):
                atoms += [self.text(run)] * bool(run) + [self.group("$" if token == "$" else "\\)")]
                run = ""
            elif token in ("{", "}"):
                depth += 1 if token == "{" else -1
            elif token in known.SPACES:
                run += " "
            elif not (token in known.TEXT or token in known.FONT_SWITCHES or token in known.IGNORED):
                run += token[1:] if len(token) == 2 and not token[1].isalpha() else token
        self.take()
        atoms += [self.text(run)] * bool(run)
        return atoms[0] if len(atoms) == 1 and run else "{" + join(atoms) + "}"

    def environment(self, name: str) -> str:
        closer = f"\\end{{{name}}}"
        if name in ("array", "subarray", "alignedat"):
            self.argument()
        grid = known.GRIDS.get(name.rstrip("*"))
        if grid is None:
            return ""
        rows: list[list[str]] = [[]]
        while True:
            rows[-1].append(self.nested((closer, "&", "\\\\")))
            if (separator := self.take()) == closer:
                break
            if separator == "\\\\":
                rows.append([])
        width = 2 if grid == "cases" else _COLUMNS
        cells = [
            [*row[: width - 1], "\\quad ".join(row[width - 1 :])][: len(row)] for row in rows if any(row)
        ]
        if not cells or len(cells) > _ROWS:
            raise _Malformed
        body = " \\\\ ".join(" & ".join(f"{{{cell}}}" for cell in row) for row in cells)
        return f"\\begin{{{grid}}}{body}\\end{{{grid}}}"
