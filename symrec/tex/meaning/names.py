"""Settle what a name is: a symbol, a constant, a member of a family, or one of them to a power."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import pairwise

from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import Atoms, Name, atoms_of, name_of, text_of
from symrec.tex.grammar.spelling import glue, letters, spell
from symrec.tex.meaning import judgement
from symrec.tex.meaning.judgement import CONSTANT, INDEX, POWER
from symrec.tex.notation import Notation
from symrec.tex.syntax import ABSENT, Item, Node, spanning
from symrec.tex.vocabulary import GREEK

_USUAL_INDICES = frozenset("ijklmnst")


def _marked(letter: str) -> str:
    """Set off, so that a search for the letter does not find it in a command or a word."""
    return f"\0{letter}\0"


class NameResolver(ABC):
    """One pass over a tree. It takes the likeliest option at each doubt, unless ``chosen`` has another."""

    def __init__(self, notation: Notation, chosen: Mapping[str, int]) -> None:
        self.notation = notation
        self.usage = notation.usage
        self.chosen = chosen
        self.doubts: dict[str, list[str]] = {}
        """Each doubt met, with its options in words."""
        self.bound: dict[str, str] = {}
        """The sort of each variable that a sum, a limit or the like binds here."""
        self.spellings: dict[str, Sequence[Item]] = {}
        self.in_script = False
        self.nearby: set[str] = set()
        """The names that the formula at hand uses as numbers."""
        self.circular = False
        r"""Whether it uses ``\pi`` as geometry and trigonometry do."""

    @abstractmethod
    def expression(self, node: Node) -> Node: ...

    @abstractmethod
    def sum(self, atoms: Atoms) -> Node: ...

    @abstractmethod
    def statement(self, node: Node) -> Node: ...

    def choose(self, subject: str, options: Sequence[str], key: str = "") -> str:
        """Doubts with one ``key`` are settled alike, since an author is consistent within a formula."""
        if len(options) == 1:
            return options[0]
        key = f"{key or subject}: {', '.join(sorted(options))}"
        known = self.doubts.setdefault(key, [f"${subject}$ is {option}" for option in options])
        taken = known[self.chosen.get(key, 0)]
        return next(option for option in options if taken.endswith(f"$ is {option}"))

    @contextmanager
    def binding(self, variables: Atoms, sort: str = "") -> Iterator[list[Node]]:
        outer = self.bound
        texts = [text_of(variable) for variable in variables]
        self.spellings |= {text_of(variable): variable.items for variable in variables}
        self.bound = outer | {text: sort or self.sort(text) for text in texts}
        try:
            yield [self.symbol(text, variable) for text, variable in zip(texts, variables, strict=True)]
        finally:
            self.bound = outer

    def sort(self, text: str) -> str:
        return self.bound.get(text) or ("integer" if text in self.notation.integers else "symbol")

    def symbol(self, text: str, place: Node) -> Node:
        alias = self.notation.aliases.get(text, text)
        return place.becomes(self.bound.get(text) or self.sort(alias), alias)

    def is_constant(self, name: Name) -> bool:
        if name.lower not in ("e", r"\pi") or name.lower in self.bound:
            return False
        if name.sup and (judgement.is_mere_label(name.sup) or name.text in self.notation.names):
            return False
        if name.root == r"\pi" and name.sup and not self.notation.strict:
            computed = name.sup.kind in ("number", "frac", "run") and not shapes.is_juxtaposed(name.sup)
            if not computed or any(root == name.root for root, _ in self.usage.upper_indices):
                return False
        options = judgement.constant(name, self.notation, self.nearby, self.circular)
        return self.choose(name.lower, options) == CONSTANT

    def is_label(self, script: Node) -> bool:
        """Whether a superscript on a bracket is no exponent."""
        text = text_of(script)
        is_number = script.kind == "word" and (text in self.notation.names or self.usage.operands[text] > 0)
        return bool(script) and not is_number and judgement.is_mere_label(script)

    def split_power(self, name: Name) -> tuple[Name, Node, bool]:
        """The name without its exponent, the exponent, and whether a superscript that stays is an index."""
        if not name.sup or name.text in self.bound:
            return name, ABSENT, False
        marks = atoms_of(name.sup)
        starred = len(marks) > 1 and shapes.is_sign(marks[0], "*", r"\star")
        if (
            starred
            and (marks[1].kind != "letter" or marks[1].text in GREEK)
            and not shapes.is_sign(marks[1], "*")
        ):
            return name._replace(sup=marks[0]), spanning("run", "", *marks[1:]), False
        options = judgement.superscript(name, self.notation, set(self.bound))
        if name.lower in self.bound and POWER in options:
            options = [POWER]
        role = self.choose(name.text, options, f"^{name.upper}, {options[0]}")
        if role == POWER:
            return name._replace(sup=ABSENT), name.sup, False
        return name, ABSENT, role == INDEX

    def name(self, name: Name, place: Node) -> Node:
        if self.is_constant(name):
            return self.raised(place.becomes("constant", name.root), name.sup, place)
        name, power, indexed = self.split_power(name)
        return self.raised(self.member(name, indexed, self.under(place, power)), power, place)

    def under(self, place: Node, power: Node) -> Node:
        """The place of what an exponent stands on, if the exponent comes last."""
        last = place.items[-1] if place.items else None
        if power and last is not None and last.kind == "script" and last.text == "^" and len(place.items) > 1:
            return place._replace(last=place.items[-2].last, items=place.items[:-1])
        return place

    def raised(self, base: Node, power: Node, place: Node) -> Node:
        return place.becomes("pow", "", base, self.expression(power)) if power else base

    def member(self, name: Name, indexed: bool, place: Node) -> Node:
        text, indices = self.template(name, indexed)
        if "relation" in (name.sub.kind, name.sup.kind) or name.root == r"\mathbf{1}":
            return place.becomes("opaque", text, *indices)  # An indicator, or a conditional quantity.
        if text == "i" and self.usage.imaginary and not (text in self.bound or self.in_script):
            return place.becomes("opaque", text)
        if not indices:
            return self.symbol(text, place)
        return place.becomes("apply", text, *indices)

    def template(self, name: Name, indexed: bool) -> tuple[str, list[Node]]:
        """The name with a slot for each index, and the indices."""
        notation, indices, text = self.notation, list[Node](), name.text
        if text in self.bound or text in notation.aliases or text in notation.names:
            return text, indices
        text = notation.aliases.get(name.stem, name.stem)
        if name.sub:
            text += f"_{{{self.subscript(name, name.stem + name.upper * (not indexed), indices)}}}"
        text += name.primes
        if indexed:
            text += f"^{{{self.slot(name.sup, indices)}}}"
        elif name.sup:
            text += f"^{{{self.label(name, indices)}}}"
        return text, indices

    def slot(self, index: Node, indices: list[Node]) -> str:
        atoms = atoms_of(index)
        if len(atoms) == 2 and shapes.is_sign(atoms[0], "-") and atoms[1].text in ("i", "j"):
            return "-" + self.slot(atoms[1], indices)  # Everyone but player i.
        outer, self.in_script = self.in_script, True
        indices.append(self.expression(index))
        self.in_script = outer
        return f"#{len(indices)}"

    def is_running(self, text: str) -> bool:
        return text in self.bound or text in self.usage.running

    def is_index(self, part: Node) -> bool:
        """Whether a script is an index on any stem."""
        if name := name_of(part):
            return self.is_running(name.text) or (
                bool(name.primes or name.sub) and self.is_running(name.stem)
            )
        if part.kind != "run" or judgement.is_mere_label(part) or shapes.is_juxtaposed(part):
            return False
        if not any(atom.kind == "sign" for atom in part.children):
            return False
        counted = self.usage.counting
        return any(self.is_running(text) or text in counted for text in shapes.free_names(part))

    def literal(self, items: Sequence[Item], indices: list[Node], place: Node, running: bool = False) -> str:
        """A label. A variable that is bound here must still show, or a sum over it would be misread."""
        is_word = len(items) > 2 and all(item.kind == "letter" for item in items) and not running
        if is_word and letters(items) - self.usage.running:
            return spell(items)
        text = spell(items, _marked)
        candidates = [
            (name, spell(spelled, _marked)) for name, spelled in self.spellings.items() if name in self.bound
        ]
        candidates += [
            (x, _marked(x)) for x in letters(items) if x in self.bound or (running and self.is_running(x))
        ]
        patterns = {
            marked: name for name, marked in sorted(candidates, key=lambda pair: (-len(pair[1]), pair[1]))
        }
        slots: dict[str, str] = {}

        def slot(found: re.Match[str]) -> str:
            if found[0] not in slots:
                indices.append(self.symbol(patterns[found[0]], place))
                slots[found[0]] = f"#{len(indices)}"
            return _marked(slots[found[0]])

        if patterns:
            text = re.sub("(?:" + "|".join(map(re.escape, patterns)) + ")(?!')", slot, text)
        return glue(
            f" {part}" if re.match(r"\d", part) and re.search(r"#\d+$", before) else part
            for before, part in pairwise(["", *text.split("\0")])
        )

    def label(self, name: Name, indices: list[Node]) -> str:
        sup = name.sup
        wrapped = sup.kind == "bracket" and sup.text == "()" and bool(sup.children)
        parts = sup.children if wrapped else shapes.parts_of(sup)
        numbered = wrapped and any(
            root == name.root and upper[:1] == "(" and upper[1:2].islower()
            for root, upper in self.usage.raised
        )
        texts = []
        for part in parts:
            free = part.kind == "letter" and wrapped and part.text.islower()
            if self.is_index(part) or free or (numbered and part.kind == "number"):
                texts.append(self.slot(part, indices))
            else:
                tagged = shapes.is_bracket(atoms_of(part)[0], "()")
                texts.append(self.literal(part.items, indices, part, running=tagged))
        return f"({','.join(texts)})" if wrapped else ",".join(texts)

    def subscript(self, name: Name, family: str, indices: list[Node]) -> str:
        parts = self.subscripts(name, family)
        texts = []
        for position, part in enumerate(parts):
            listed = (family, len(parts), position) in self.usage.slots
            declared = (name.stem, "_") in self.notation.families and family == name.stem
            if self.is_index(part) or ((listed or declared) and self.can_count(part)):
                texts.append(self.slot(part, indices))
            else:
                running = part.kind == "run" and (
                    not shapes.is_juxtaposed(part) or letters(part.items) <= self.usage.running
                )
                texts.append(self.literal(part.items, indices, part, running))
        spaced = name.sub.kind == "list" or (name.stem in self.usage.commas and bool(indices))
        if spaced or not indices:
            return ",".join(texts) if spaced else spell(name.sub.items)
        return glue(f" {text}" if text[0].isdigit() and at else text for at, text in enumerate(texts))

    def can_count(self, part: Node) -> bool:
        if part.kind == "number":
            return True
        counted = self.usage.counting | self.usage.running | self.notation.integers | _USUAL_INDICES
        if name := name_of(part):
            upright = part.items[0].close == "upright"
            return not upright and (name.root in counted or name.text in counted)
        doubled = shapes.is_juxtaposed(part) and part.children[0].kind == "number"
        arithmetic = (
            part.kind == "run" and not shapes.is_juxtaposed(part) and not judgement.is_mere_label(part)
        )
        return (doubled or arithmetic) and letters(part.items) <= counted

    def subscripts(self, name: Name, family: str) -> Atoms:
        """The indices of ``x_{i,t}``, and of ``x_{it}``, ``x_{it-1}`` and ``x_{12}`` where they are two."""
        sub, slots = name.sub, self.usage.slots
        if sub.kind == "number" and len(sub.text) > 1 and (family, len(sub.text), len(sub.text) - 1) in slots:
            item = sub.items[0]
            places = range(item.last - len(sub.text), item.last)
            digits = [Item("number", digit, at, at + 1) for digit, at in zip(sub.text, places, strict=True)]
            return [Node("number", digit.text, (), digit.first, digit.last, (digit,)) for digit in digits]
        if sub.kind != "run":
            return shapes.parts_of(sub)
        atoms = sub.children
        count = next((at for at, atom in enumerate(atoms) if not shapes.is_simple(atom)), len(atoms))
        leading = atoms[:count]
        if count < 2 or not all(atom.kind == "number" or self.is_index(atom) for atom in leading):
            return [sub]
        if atoms[0].kind == "number" and (family, count, count - 1) not in slots and (family, 1, 0) in slots:
            return [sub]  # A multiple, as in x_{2k}.
        last = spanning("run", "", *atoms[count - 1 :]) if count < len(atoms) else atoms[-1]
        return [*leading[:-1], last]

    def opaque(self, *atoms: Node) -> Node:
        """A quantity that is named by its own spelling, because its meaning is not modelled."""
        place, indices = spanning("opaque", "", *atoms), list[Node]()
        text = self.literal(place.items, indices, place, running=True)
        return place.becomes("opaque", text, *indices)
