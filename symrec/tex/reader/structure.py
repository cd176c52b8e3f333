"""Sections, theorems, proofs, lists and floats, numbered as the paper prints them."""

import re
from collections.abc import Callable

from symrec.tex.document import Token, latex
from symrec.tex.reader import limits
from symrec.tex.reader.expansion import Expander
from symrec.tex.reader.macros import Macro
from symrec.tex.reader.outline import Anchor, Outline, Region
from symrec.tex.reader.scanning import placed, spell
from symrec.tex.reader.vocabulary import (
    ENVIRONMENT_ARGUMENTS,
    FLOATS,
    LISTS,
    PICTURES,
    PROOFS,
    SECTION_LEVELS,
    THEOREM_NAMES,
    TRANSPARENT,
)

_NO_PICTURE = -1


class Structure:
    def __init__(self, tex: Expander, outline: Outline) -> None:
        self.tex, self.stream, self.outline = tex, tex.stream, outline
        self.title = ""
        self.is_whole = False
        """Whether this is a document, and not a chapter whose labels may be in the others."""
        self.picture_depth = _NO_PICTURE
        """In a drawing, only what is in deeper braces than this can be words."""
        self._in_appendix = False
        self._documents: list[int] = []
        r"""For each open ``document``, how many files were open. A subfile has one of its own."""
        self._last_statement: int | None = None
        self._parent_equations: list[int] = []
        tex.counters.values["secnumdepth"] = 3
        tex.counters.parents.update(subsection="section", subsubsection="subsection")
        self.commands: dict[str, Callable[[Token], None]] = {
            **{f"\\{kind}": self._section for kind in SECTION_LEVELS},
            **dict.fromkeys(
                ("\\footnote", "\\footnotetext", "\\thanks", "\\marginnote", "\\sidenote"), self._note
            ),
            "\\abstract": self._note,
            "\\caption": self._caption,
            "\\captionof": self._caption,
            "\\item": self._item,
            "\\label": self._label,
            "\\refstepcounter": self._step_anchor,
            "\\title": self._title,
            "\\appendix": self._appendix,
            "\\bye": tex.skip_rest_of_file,
            "\\beginsection": self._plain_section,
        }

    def _words(self, tokens: list[Token]) -> str:
        """A title as text. Formulas and references stay as LaTeX."""
        text = latex(self.tex.expanded(tokens[:500]))
        text = re.sub(r"\\(?:thanks|footnote|label|index|cite\w*|vspace)\{(?:[^{}]|\{[^{}]*\})*\}", "", text)
        text = re.sub(r"\\(?:auto|[cC]|eq)ref\b", r"\\ref", text)
        text = re.sub(r"\\\\(?:\[[^\]]*\])?|\\newline|~|\\ ", " ", text)
        text = re.sub(r"(\$[^$]*\$|\\ref\{[^}]*\})|\\([&%_#])|\\[A-Za-z]+|\\.|[{}]", r"\1\2", text)
        return " ".join(text.split())

    def _reread(self, tokens: list[Token], after: Token) -> None:
        """Read a heading again as text, for its formulas, references and labels."""
        self.stream.push([*placed(["{"], after), *tokens, *placed(["}", " "], after)])

    def _title(self, token: Token) -> None:
        self.stream.drop("o")
        title = self._words(self.stream.argument())
        self.title = self.title or title

    def _section(self, token: Token) -> None:
        kind = token.text[1:]
        starred = self.stream.accept("*")
        self.stream.drop("o")
        heading = self.stream.argument()
        number = name = ""
        numbered = not starred and SECTION_LEVELS[kind] <= self.tex.counters.values["secnumdepth"]
        if numbered:
            self.tex.counters.step(kind)
            number = self.tex.number(kind, token).rstrip(".")
        if number:
            word = kind.capitalize() if kind in ("part", "chapter") else "Section"
            name = f"{'Appendix' if self._in_appendix else word} {number.removeprefix('Appendix').strip()}"
        region = self.outline.begin_section(kind, name, self._words(heading))
        self.outline.anchor = Anchor("section" if numbered else "", number, region.id)
        self._last_statement = None
        self.stream.push(placed(["\\par"], token))
        self._reread(heading, token)

    def _plain_section(self, token: Token) -> None:
        self.outline.begin_section("section", "", self._words(self.stream.until("\\par") or []))

    def _appendix(self, token: Token) -> None:
        self._in_appendix = True
        top = "chapter" if self.tex.counters.parents.get("section") == "chapter" else "section"
        self.tex.counters.values[top] = 0
        self.tex.meanings.define(f"\\the{top}", Macro((), spell(f"\\Alph{{{top}}}")), everywhere=True)

    def _open(self, kind: str, environment: str = "") -> Region | None:
        if len(self.outline.open) >= limits.NESTING:
            self.tex.warnings[f"Environments are nested past the limit of {limits.NESTING}."] = None
            return None
        return self.outline.begin(kind, self.tex.meanings.depth, environment=environment)

    def _note(self, token: Token) -> None:
        self.stream.drop("oo")
        kind = "abstract" if token.text == "\\abstract" else "footnote"
        if self.stream.comes("{") and (region := self._open(kind)):
            self.outline.anchor = Anchor(kind, "", region.id)

    def _caption(self, token: Token) -> None:
        starred = self.stream.accept("*")
        around = next((region for region in reversed(self.outline.open) if region.environment), None)
        holder = next((region for region in reversed(self.outline.open) if region.kind in FLOATS), None)
        kind = self.stream.name() if token.text == "\\captionof" else FLOATS[holder.kind] if holder else ""
        self.stream.drop("o")
        if kind and not starred and not (around and around.kind.startswith("sub")):
            self.tex.counters.step(kind)
            number = self.tex.number(kind, token)
            self.outline.anchor = Anchor(kind, number, holder.id if holder else None)
            if holder:
                holder.name = f"{kind.capitalize()} {number}".strip()
        if self.stream.comes("{"):
            self._open("caption")

    def _item(self, token: Token) -> None:
        open = self.outline.open
        if open and open[-1].kind == "item":
            self.outline.end()
        self.outline.new_paragraph()
        if open and open[-1].kind in LISTS and (region := self._open("item")):
            numbered = "enum" in open[-2].kind
            self.outline.anchor = Anchor("item" if numbered else "", "", region.id)
        if heading := self.stream.optional():
            self._reread(heading, token)

    def _label(self, token: Token) -> None:
        self.stream.drop("o")
        name = self.tex.text(self.stream.argument())
        end = max(token.end, self.stream.last.end) if self.stream.last.file == token.file else token.end
        anchor = self.outline.anchor
        if anchor.kind == "section" and not self.outline.follows_heading():
            # A command that we do not know may have numbered something since.
            anchor = anchor._replace(kind="")
        if name:
            self.outline.add_label(name, token._replace(end=end), anchor)

    def _step_anchor(self, token: Token) -> None:
        counter = self.stream.name()
        self.tex.counters.step(counter)
        number = self.tex.number(counter, token)
        region = self.outline.open[-1] if self.outline.open else None
        self.outline.anchor = Anchor("", number, region.id if region else None)
        if region and region.is_statement and region.name.isalpha():
            region.name += f" {number}"

    def close_group(self) -> None:
        open, meanings = self.outline.open, self.tex.meanings
        innermost = next((region for region in reversed(open) if region.environment), None)
        if innermost and meanings.depth <= innermost.depth + 1:
            return  # a brace too many does not end an environment
        meanings.close_to(meanings.depth - 1)
        while (
            open and open[-1].kind in ("footnote", "caption", "abstract") and open[-1].depth >= meanings.depth
        ):
            self.outline.end()

    def begin(self, token: Token, name: str) -> None:
        if name == "document":
            if not self._documents:
                self.outline.discard_preamble()
                self.is_whole = not self._is_subfile()
            self._documents.append(len(self.tex.open_files))
            return
        kind = name.rstrip("*")
        authors_own = token.text in self.tex.meanings.table
        heading = None
        if name == "restatable":
            heading = self.stream.optional()
            kind = self.stream.name()
            self.stream.drop("m")
        region = self._open(kind, name)
        if region is None:
            return
        self.tex.meanings.open_group()
        if not authors_own and (
            signature := ENVIRONMENT_ARGUMENTS.get(name) or ENVIRONMENT_ARGUMENTS.get(kind)
        ):
            self.stream.drop(signature)
        elif not authors_own and kind not in ("center", "quote", "abstract"):
            heading = heading or self.stream.optional()
        if kind in PROOFS:
            region.kind, region.follows = "proof", self._last_statement
            if authors_own:
                heading = self._own_proof_heading(token)
        elif name in self.tex.theorems or kind in self.tex.theorems or kind in THEOREM_NAMES:
            self._statement(token, region, name if name in self.tex.theorems else kind)
        else:
            return self._other_environment(token, region)
        self.outline.new_paragraph()
        if heading:
            region.title = self._words(heading)
            if not authors_own:
                self._reread(heading, token)

    def _is_subfile(self) -> bool:
        main = self.tex.files.get(self.tex.source.main, "")
        return bool(re.search(r"\\documentclass[^{]*\{subfiles\}", main))

    def _own_proof_heading(self, token: Token) -> list[Token]:
        """The author's own environment has taken its optional argument, so look at what was typed."""
        found = re.match(r"\s*\[([^\]]*)\]", self.tex.files[token.file][token.end : token.end + 300])
        return placed(spell(found[1]), token) if found else []

    def _statement(self, token: Token, region: Region, name: str) -> None:
        printed, counter = self.tex.theorems.get(name, ((), ""))
        word = self._words(placed(printed, token)) or THEOREM_NAMES.get(name, name).capitalize()
        number = ""
        if counter:
            self.tex.counters.step(counter)
            own = f"\\the{name}" in self.tex.meanings.table
            number = self.tex.number(name if own else counter, token)
        region.kind, region.name, region.is_statement = word.lower(), f"{word} {number}".strip(), True
        self.outline.anchor = Anchor(region.kind if counter or not printed else "", number, region.id)

    def _other_environment(self, token: Token, region: Region) -> None:
        kind = region.kind
        if kind in PICTURES and self.picture_depth == _NO_PICTURE:
            self.picture_depth = self.tex.meanings.depth
        if kind == "appendices":
            self._appendix(token)
        if kind == "subequations":
            counters = self.tex.counters
            counters.step("equation")
            number = self.tex.number("equation", token)
            self._parent_equations.append(counters.values["equation"])
            counters.values["equation"] = 0
            self.tex.meanings.define("\\theparentequation", Macro((), tuple(number)))
            self.tex.meanings.define("\\theequation", Macro((), (*number, *spell("\\alph{equation}"))))
            self.outline.anchor = Anchor("equation", number, region.id)
        elif kind not in TRANSPARENT:
            # An environment that we do not know may number itself, so a label in it could mean anything.
            self.outline.anchor = Anchor("", "", region.id)

    def end(self, token: Token, name: str) -> None:
        if name == "document":
            files = self._documents.pop() if self._documents else 1
            self.tex.skip_rest_of_file(token)
            if files == 1 or (not self._documents and len(self.tex.open_files) == 1):
                self.stream.pending.clear()
            return
        if all(region.environment != name for region in self.outline.open):
            return
        while (region := self.outline.end()).environment != name:
            pass
        self.tex.meanings.close_to(region.depth)
        if self.tex.meanings.depth < self.picture_depth:
            self.picture_depth = _NO_PICTURE
        if region.kind == "subequations":
            self.tex.counters.values["equation"] = self._parent_equations.pop()
        if region.is_statement or region.kind == "proof":
            self.outline.new_paragraph()
            if region.kind not in ("remark", "definition", "example"):
                self._last_statement = region.id if region.is_statement else None

    def finish(self) -> None:
        if self._documents:
            self.tex.warnings["\\end{document} is missing, so the manuscript may be cut short."] = None
            self.tex.complete = False
