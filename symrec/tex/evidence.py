"""Count the ways in which formulas use each name."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import takewhile

from symrec.tex import vocabulary as known
from symrec.tex.constants import ruled_out
from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import Atoms, Name, atoms_of, base_of, is_bracket, name_of, text_of
from symrec.tex.grammar.spelling import letters, spell
from symrec.tex.notation import Notation, Usage
from symrec.tex.syntax import ABSENT, Node

_USUAL_INDICES = frozenset("ijkmnt")
_ERRORS = ("e", "u", r"\varepsilon", r"\epsilon")
_PHASES = {r"\pi", r"\theta", r"\omega", r"\phi", r"\varphi", r"\hbar"}


class Observer:
    def __init__(self, strict: bool) -> None:
        self.strict = strict
        self.usage = Usage()
        self.subscripted: list[Name] = []
        self.signatures: defaultdict[str, Counter[tuple[str, ...]]] = defaultdict(Counter)
        self.whole: Counter[str] = Counter()
        self.fractional: set[str] = set()
        self.spelled: Counter[str] = Counter()
        self.decorated: set[str] = set()
        """Capitals typed together before a subscript or arguments, at the head of an equation."""
        self.apart: Counter[str] = Counter()
        """Uses of each capital, less those straight after another."""

    def statement(self, tree: Node, assumed: bool) -> None:
        atoms = atoms_of(tree)
        if name := name_of(tree):
            self.usage.alone[name.text] += 1
            self.name(name, operand=False, votes=1)
        elif len(atoms) == 2 and (name := name_of(atoms[0])) and is_bracket(atoms[1], "()"):
            self.usage.labelled[name.root, name.upper] += 1
            self.visit(tree)
        else:
            self.word(tree)
            self.visit(tree, assumed)

    def visit(self, node: Node, assumed: bool = False) -> None:
        if node.kind == "relation":
            self.relation(node, assumed)
        elif node.kind in ("and", "or", "not", "implies", "implied", "iff", "forall", "exists", "qualified"):
            for child in node.children:
                self.visit(child, assumed)
        elif node.kind == "run":
            self.listing(node)
            self.run(node.children)
        elif name := name_of(node):
            self.name(name)
        elif node.kind == "frac" and self.derivative(*map(atoms_of, node.children)):
            pass
        elif node.kind == "scripts":
            self.scripted(node)
        elif node.kind == "bracket" and node.text in (r"\lfloor\rfloor", r"\lceil\rceil") and node.children:
            rounded = [text_of(atom) for atom in atoms_of(node.children[0]) if not shapes.is_sign(atom, "-")]
            self.fractional.update(rounded * (len(rounded) == 1))
            self.visit(node.children[0])
        elif node.kind == "bracket" and len(node.children) > 1:
            self.listing(node)
            for member in node.children:
                if name := name_of(member):
                    self.name(name, operand=self.strict or not name.text.isupper(), votes=1)
                else:
                    self.visit(member)
        else:
            self.listing(node)
            for child in node.children:
                self.visit(child)

    def listing(self, node: Node) -> None:
        """In ``x_1 + ... + x_n`` the subscripts count."""
        if not any(shapes.is_sign(child, r"\dots") for child in node.children):
            return
        members = defaultdict[str, list[Name]](list)
        for name in _names(node):
            members[name.stem] += [name] * bool(name.sub)
        for stem, names in members.items():
            if len({name.lower for name in names}) > 1 and all(name.sub.kind != "list" for name in names):
                single = [name.sub for name in names if not shapes.is_juxtaposed(name.sub)]
                self.usage.slots |= {(stem, 1, 0)} if single else set()
                ends = {text for sub in single for text in shapes.free_names(sub)}
                self.usage.counting |= ends
                self.whole.update(ends)

    def name(self, name: Name, operand: bool = True, votes: int = 0) -> None:
        usage = self.usage
        usage.seen |= {name.text, name.lower, name.stem}
        self.apart[name.root] += 1
        if name.root == "e" and "i" in (used := letters(name.sup.items)) and used & _PHASES:
            usage.imaginary |= any(atom.text == "i" for atom in atoms_of(name.sup))
        if operand and not name.sup:
            usage.operands.update({name.lower, name.shape})
        elif operand:
            usage.operands.update({name.text, name.shape + "^"})
        if name.root.startswith(r"\mathbf") or name.stem.startswith(r"\vec"):
            usage.arrays.add(name.stem)
        if name.sup:
            usage.raised[name.root, name.upper] += 1
            usage.labelled[name.root, name.upper] += votes
            if name.upper in (r"\top", r"\mathsf{T}"):
                usage.arrays.add(name.stem)
            if name.sup.kind == "number" and operand:
                usage.operands.update({name.lower, name.shape})
            elif name.sup.kind == "list":
                usage.running |= {part.text for part in name.sup.children[1:]} & _USUAL_INDICES
            elif not (name_of(name.sup) or shapes.is_juxtaposed(name.sup) or is_bracket(name.sup, "()")):
                self.visit(name.sup)
        if name.sub:
            self.subscripted.append(name)

    def scripted(self, node: Node) -> None:
        base, sub, sup = node.children
        command = shapes.command_of(node)
        if command in (r"\sum", r"\prod"):
            self.summation(sub, sup)
        elif command:
            self.varying(shapes.bound_by(sub), continuous=command != r"\lim" and self.strict)
        inner = name_of(base.children[0]) if base.kind in ("bracket", "group") and base.children else None
        if inner and inner.sup and sup:
            self.usage.labelled[inner.root, inner.upper] += 2
        for child in (base, sub, sup):
            self.visit(child)

    def summation(self, sub: Node, sup: Node) -> None:
        indices = [text_of(index) for index in shapes.bound_by(sub)]
        self.usage.summed.update(indices)
        self.usage.varied.update(indices)
        first = next(iter(shapes.conditions_of(sub)), ABSENT)
        ends = [sup]
        if first.kind == "relation" and first.text in ("=", "<", r"\leq") and len(indices) == 1:
            ends.append(first.children[1])
            if first.text == "=":
                self.usage.starts.setdefault(indices[0], Counter())[spell(first.children[1].items)] += 1
        if sub.text == "chain" and len(indices) == 1:
            ends.append(sub.children[-1].children[1])
        for end in ends:
            limits = {text_of(atom) for atom in atoms_of(end)} - {""}
            self.usage.counting |= limits
            self.whole.update(limits)

    def varying(self, variables: Atoms, continuous: bool = True) -> None:
        for name in filter(None, map(name_of, variables)):
            self.name(name, votes=3)
            self.usage.varied[name.text] += 1
            if continuous:
                self.fractional.add(name.text)

    def derivative(self, above: Atoms, below: Atoms) -> bool:
        variables = shapes.differentials(below)
        if not (variables and shapes.differential(above[0])):
            return False
        self.varying([base_of(x) if shapes.scripts_of(x)[1].kind == "number" else x for x in variables])
        if len(above) == 2 and (name := name_of(above[1])):
            self.name(name, operand=False, votes=1)
            self.usage.varied[name.text] += 1
        else:
            self.run(above[1:])
        return True

    def run(self, atoms: Atoms) -> None:
        integrating = False
        for at, atom in enumerate(atoms):
            following = atoms[at + 1] if at + 1 < len(atoms) else ABSENT
            name = name_of(atom)
            integrating = integrating or "int" in shapes.command_of(atom)
            if atom.kind == "letter" and following:
                after = base_of(following).text
                self.usage.imaginary |= atom.text == "i" and after in (r"\hbar", r"\sin", r"\omega")
                self.apart[after] -= atom.text.isupper() and not following.items[0].spaced
            if name is None:
                self.visit(atom)
                if shapes.is_sign(atom, r"\partial") and following.text in ("e", r"\pi"):
                    self.varying([following])
            elif name.text == "d" and name_of(following) and integrating:
                self.varying([following])
            elif is_bracket(following, "()", *["[]"] * self.strict) or shapes.is_sign(following, ":"):
                self.call(name, base_of(following).children, int(not shapes.is_sheltered(following)))
            elif (other := name_of(following)) and name.stem == other.stem and _is_transposed(name, other):
                self.usage.arrays.add(name.stem)
                self.name(name)
            elif name.stem in (r"\Delta", "d", "E") and (name_of(following) or is_bracket(following, "[]")):
                self.usage.prefixed[name.shape] += 1
                self.name(name, operand=self.strict and name.stem == "d")
            else:
                self.name(name)

    def call(self, name: Name, arguments: Atoms, weight: int = 1) -> None:
        """A name before parentheses, which may be a product, or before the colon of a signature."""
        usage, keys = self.usage, {name.lower, name.shape, name.stem + "()"}
        self.name(name, operand=False, votes=3 * (len(arguments) > 1))
        if len(arguments) > 1:
            usage.wide_calls.update(keys)
        elif arguments and shapes.is_simple(arguments[0]) and text_of(arguments[0]) != name.text:
            usage.calls.update(dict.fromkeys(keys, weight))
        parameters = tuple(map(text_of, arguments))
        if arguments and all(parameters) and len(set(parameters)) == len(parameters):
            self.signatures[name.text][parameters] += weight

    def relation(self, node: Node, assumed: bool) -> None:
        left, right = node.children
        sign = "=" if node.text in known.DEFINITIONS else node.text
        atoms, name = atoms_of(left), name_of(left)
        if sign == "=" and len(atoms) == 2 and (head := name_of(atoms[0])) and is_bracket(atoms[1], "()"):
            self.call(head, base_of(atoms[1]).children, weight=3)
            if all(map(name_of, base_of(atoms[1]).children)) and assumed:
                self.usage.varied.update([head.text, *map(text_of, base_of(atoms[1]).children)])
        if name and name.sup:
            self.usage.labelled[name.root, name.upper] += 1
        if name and name.sup and sign == "=" and not self.strict:
            self.recurrence(name, right)
        if name and sign == "=" and _is_array(right):
            self.usage.arrays.add(name.stem)
        if sign == r"\in" and r"\times" in (atom.text for atom in atoms_of(shapes.scripts_of(right)[1])):
            self.usage.arrays.update(found.stem for x in shapes.parts_of(left) if (found := name_of(x)))
        if name and name.root == "i" and sign == "=":
            self.usage.imaginary |= (name.upper, spell(right.items)) in (("2", "-1"), ("", r"\sqrt{-1}"))
        if not self.strict:
            self.usage.variables.update(ruled_out(node))
        self.word(left)
        self.sort(left, sign, right, assumed)
        if right.kind == "letter" and left.kind == "number":
            self.sort(right, "<", left, assumed)
        self.visit(left)
        if not (sign == "=" and right.kind == "letter" and right.text.isupper() and not self.strict):
            self.visit(right)

    def recurrence(self, name: Name, right: Node) -> None:
        """``x^{t+1} = ... x^t ...`` makes ``t`` an index, unless ``x`` itself is there too, to be raised."""
        shifted = _shifted(name.sup)
        related = [other for other in _names(right) if other.root == name.root]
        if any(other.stem == name.stem and not other.sup for other in related):
            return
        if any(len(_shifted(other.sup)) > 1 for other in (name, *related)) and all(
            x.lower == name.lower and not x.sub for x in related
        ):
            return  # A law of exponents, such as a^{x + y} = a^x a^y.
        for letter in shifted | {name.upper}:
            steps = {name.upper, *(other.upper for other in related if letter in letters(other.sup.items))}
            if len(steps) > 1 and (shifted or any(_shifted(other.sup) for other in related)):
                self.usage.upper_indices.add((name.root, letter))
                self.usage.running.add(letter)
                self.whole[letter] += 1

    def sort(self, left: Node, sign: str, right: Node, assumed: bool) -> None:
        """Evidence that the names on the left are variables, and whether they are whole numbers."""
        names = set(map(text_of, shapes.members_of(left))) - {""}
        kinds = {node.kind for node in right.walk()}
        closed = not kinds & {"letter", "command"}
        if (assumed and (closed or sign == r"\in") and sign != r"\approx") or (
            sign == "=" and "letter" in kinds and "command" not in kinds
        ):
            self.usage.varied.update(names)
        if self.strict:
            return
        listed = shapes.members_of(right)
        from_a_name = len(listed) == 3 and shapes.is_sign(listed[1], r"\dots") and "scripts" not in kinds
        if sign in ("=", r"\in") and (shapes.is_whole(right) or from_a_name) and right.text != "()":
            self.whole.update(names)
            self.usage.counting |= names
        elif (
            (sign == r"\in" and is_bracket(right, "()", "[]", "(]", "[)") and closed)
            or (
                closed
                and sign in ("=", r"\approx")
                and ("frac" in kinds or set(spell(right.items)) & set("./"))
            )
            or (sign == "<" and right.text == "1")
        ):
            self.fractional |= names

    def word(self, node: Node) -> None:
        if text := _typed_together(node):
            self.spelled[text] += 1
        elif node.kind == "run":
            text = "".join(item.text for item in takewhile(lambda item: item.kind == "letter", node.items))
            rest = [item.text for item in node.items[len(text) :]]
            together = (
                text.isupper() and len(text) > 1 and not any(x.spaced for x in node.items[1 : len(text)])
            )
            if together and text.isalpha() and rest in (["("], ["_"], ["_", "("]):
                self.decorated.add(text)

    def conclude(self) -> Notation:
        usage = self.usage
        usage.running |= usage.summed
        for name in self.subscripted:
            for part in shapes.parts_of(name.sub):
                shifted = _shifted(part)
                usage.counting |= shifted
                usage.running |= {letter for letter in shifted if letter.islower()}
                self.whole.update(shifted)
                if part.text in _USUAL_INDICES and usage.operands[part.text]:
                    usage.running.add(part.text)
                elif not self.strict and len(part.items) < 3 and letters(part.items) <= {"i", "j"}:
                    usage.running |= letters(part.items)
        for name in self.subscripted:
            self.slots(name)
        if not self.strict:
            transposed = {root for root, upper in usage.raised if upper == "T"}
            usage.arrays |= transposed if transposed & usage.arrays and "T" not in usage.counting else set()
            usage.words = {text for text, count in self.spelled.items() if self.is_word(text, count)}
            unmixed = {text for text in self.decorated if self.apart[text[-1]] <= usage.alone[text[-1]]}
            usage.words |= {text for text in unmixed if not usage.alone[text[0]]}
            usage.words |= {text for text in (*self.spelled, *self.decorated) if text == 2 * text[0].upper()}
        parameters = {name: counts.most_common(1)[0][0] for name, counts in self.signatures.items()}
        fractional = set() if self.strict else self.fractional
        return Notation(usage, self.strict, parameters, frozenset(set(self.whole) - fractional))

    def slots(self, name: Name) -> None:
        usage = self.usage
        parts = shapes.parts_of(name.sub)
        if len(parts) > 1:
            usage.commas.add(name.stem)
        elif shapes.is_juxtaposed(name.sub) and (
            name.sub.children[0].text == "1" or name_of(name.sub.children[0])
        ):
            parts = name.sub.children
            if not all(part.kind == "number" or name_of(part).root in usage.running for part in parts):  # type: ignore[union-attr]
                return
        for position, part in enumerate(parts):
            index = text_of(part) in usage.running
            if index or _shifted(part):
                usage.slots |= {(key, len(parts), position) for key in (name.stem, name.stem + name.upper)}
            if index and not (self.strict and text_of(part) in usage.summed):
                self.whole[text_of(part)] += 1

    def is_word(self, text: str, count: int) -> bool:
        """It stands alone, and one of its letters is used as a number only within such runs."""
        within = Counter(letter for other in self.spelled.elements() for letter in other)
        lone = [letter for letter in text if letter.isalpha() and not self.usage.alone[letter]]
        if not text.isalpha():
            return True
        if len(text) > 3 or text.isupper():
            return bool(lone) and (count > 1 or any(self.usage.operands[x] <= 2 * within[x] for x in lone))
        return False


def _names(node: Node) -> Iterator[Name]:
    if name := name_of(node):
        yield name
    else:
        for child in node.children:
            yield from _names(child)


def _is_transposed(name: Name, beside: Name) -> bool:
    """As the first factor of ``X'X`` or ``X^T X`` is."""
    marked = name.upper == "T" or (name.primes == "'" and (name.root.isupper() or name.root in _ERRORS))
    return marked and beside.is_plain and not name.sub


def _shifted(script: Node) -> set[str]:
    """The letters of an index such as ``t + 1``."""
    atoms = atoms_of(script)
    if not any(shapes.is_sign(atom, "+", "-") for atom in atoms[1:-1]):
        return set()
    if not all(atom.kind == "number" or shapes.is_sign(atom, "+", "-") or name_of(atom) for atom in atoms):
        return set()
    return {text_of(atom) for atom in atoms} - {"", r"\Delta", "d"}


def _is_array(node: Node) -> bool:
    base = base_of(node)
    return (base.kind == "matrix" and not base.text) or (
        is_bracket(node, "()", "[]") and len(base.children) > 1
    )


def _typed_together(node: Node) -> str:
    """The text of a run of Latin letters, perhaps with digits at its end, that has no space in it."""
    items = node.items
    if node.kind != "run" or items[0].kind != "letter" or any(item.spaced for item in items[1:]):
        return ""
    text = "".join(item.text for item in items)
    plain = all(item.kind == "letter" for item in items[:-1]) and items[-1].kind in ("letter", "number")
    return text if plain and text.isalnum() else ""
