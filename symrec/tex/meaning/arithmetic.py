"""Settle a run of atoms into sums, products, quotients and the known functions."""

from symrec.tex import vocabulary as known
from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import Atoms, base_of, command_of, is_bracket, is_sign, name_of, scripts_of
from symrec.tex.grammar.spelling import spell, spell_word
from symrec.tex.meaning import judgement
from symrec.tex.meaning.atoms import Taken, atom_at
from symrec.tex.meaning.derivatives import DerivativeResolver, is_evaluation_bar, is_variation
from symrec.tex.meaning.sums import end_of_term
from symrec.tex.notation import Notation
from symrec.tex.syntax import ABSENT, Node, Unreadable, spanning

_UNIT = "a unit"
_SIGNED = {"-": "neg", r"\pm": "pm", r"\mp": "mp"}
_INVERSES = {"\\" + name: r"\arc" + name for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}


def _product(factors: list[Node]) -> Node:
    return factors[0] if len(factors) == 1 else spanning("mul", "", *factors)


def _starts_factor(atom: Node) -> bool:
    return bool(atom) and (
        base_of(atom).kind != "sign" or is_sign(atom, r"\infty", r"\dots", r"\partial", r"\nabla")
    )


def _is_prose(node: Node, notation: Notation) -> bool:
    """Whether a factor is words about the formula. In a lone claim, a word that appears once may be."""
    if node.kind not in ("symbol", "apply") or not node.items or node.items[0].kind != "word":
        return False
    words, padded = node.items[0].text.lower().split(), node.items[0].close == "padded"
    if (padded and len(words) > 2) or (len(words) > 1 and words[0] in known.QUALIFYING):
        return True
    is_plain = node.kind == "symbol" and len(node.items) == 1 and (padded or not node.items[0].text.isupper())
    return notation.strict and is_plain and notation.usage.operands[node.text] < 2


class ArithmeticResolver(DerivativeResolver):
    implicit: set[str]
    """Functions that the formula at hand differentiates without their arguments, and so uses bare."""
    units: set[str]
    numeric = False
    """Whether the base of a logarithm could show in it."""
    equates_differentials = False
    """Whether a side of it is only a differential, as in ``du = 2x dx``."""

    def sum(self, atoms: Atoms) -> Node:
        if any(base_of(atom).text in known.SET_OPERATORS and base_of(atom).kind == "sign" for atom in atoms):
            return self.opaque(*atoms)
        atoms = self.with_words(self.with_units(atoms))
        if self.is_all_evaluated(atoms):
            return self.evaluated(self.sum(atoms[:-1]), atoms[-1], spanning("", "", *atoms))
        terms, at = [], 0
        while at < len(atoms):
            term, at = self.signed(atoms, at, whole_term=True)
            terms.append(term)
            if at < len(atoms) and not is_sign(atoms[at], *known.SIGNS):
                raise Unreadable(f"{spell(atoms[at].items)} is not understood here", atoms[at].first)
        return terms[0] if len(terms) == 1 else spanning("add", "", *terms)

    def is_all_evaluated(self, atoms: Atoms) -> bool:
        """Whether the bar at the end of ``x - x^2 |_0^1`` is about every term."""
        if len(atoms) < 4 or [atom for atom in atoms if is_evaluation_bar(atom)] != [atoms[-1]]:
            return False
        cut = end_of_term(atoms, 0)
        first, rest = (shapes.free_names(Node("run", "", tuple(part))) for part in (atoms[:cut], atoms[cut:]))
        options = ["about every term", "about the last term"][: 2 - self.notation.strict]
        return bool(first & rest) and self.choose(spell(atoms[-1].items), options) == options[0]

    def with_units(self, atoms: Atoms) -> Atoms:
        """Authors leave a unit off the other side of an equation, so one reading does without it."""
        if len(self.units) != 1 or not any(map(shapes.is_unit, atoms)):
            return atoms
        (unit,) = self.units
        options = [_UNIT, "left out"] if unit == known.DEGREE else ["left out", _UNIT]
        options = [_UNIT] if self.notation.strict else options
        kept = self.choose(spell_word(unit), options) == _UNIT
        return [atom for atom in atoms if kept or not shapes.is_unit(atom)] or atoms

    def with_words(self, atoms: Atoms) -> Atoms:
        """Join the letters of each name like ``MC``."""
        words = self.notation.words
        if not words or len(atoms) < 2:
            return atoms
        joined, at = [], 0
        while at < len(atoms):
            end, text, found = at, "", (atoms[at], at + 1)
            while end < len(atoms) and base_of(atoms[end]).kind in ("letter", "number") and len(text) < 30:
                atom = atoms[end]
                if end > at and atom.items[0].spaced:
                    break
                text, end = text + base_of(atom).text, end + 1
                if text in words and end > at + 1:
                    word = spanning("word", text, *atoms[at:end])._replace(children=())
                    scripted = word.becomes("scripts", atom.text, word, *atom.children[1:])
                    found = (scripted if atom.kind == "scripts" else word, end)
                if atom.kind == "scripts":
                    break
            joined.append(found[0])
            at = found[1]
        return joined

    def signed(self, atoms: Atoms, at: int, whole_term: bool) -> Taken:
        sign = atom_at(atoms, at)
        if not is_sign(sign, *known.SIGNS):
            return self.term(atoms, at) if whole_term else self.factor(atoms, at)
        if at + 1 == len(atoms):
            raise Unreadable(f"nothing follows the sign {sign.text}", sign.first)
        node, end = self.signed(atoms, at + 1, whole_term)
        if sign.text == "+":
            return node, end
        return spanning(_SIGNED[sign.text], "", sign, node)._replace(children=(node,)), end

    def term(self, atoms: Atoms, at: int) -> Taken:
        start = at
        first, at = self.factor(atoms, at)
        factors = [first]
        while at < len(atoms):
            atom = atoms[at]
            if is_sign(atom, "*") and is_sign(atom_at(atoms, at + 1), "*"):
                raise Unreadable("** is not LaTeX: write ^", atom.first)
            if is_sign(atom, *known.TIMES):
                factor, at = self.signed(atoms, at + 1, whole_term=False)
                if factor.kind == "tuple" and factors[-1].kind != "number":
                    factors[-1] = self.opaque(factors[-1], atom, factor)  # An inner product.
                else:
                    factors.append(factor)
            elif is_sign(atom, "/"):
                below, at = self.denominator(atoms, at, factors)
                factors = [spanning("div", "", _product(self.ordered(factors)), below)]
            elif is_evaluation_bar(atom):
                at += 1
                factors = [self.evaluated(_product(factors), atom, spanning("", "", *atoms[start:at]))]
            elif _starts_factor(atom):
                factor, at = self.factor(atoms, at)
                factors[-1:] = self.side_by_side(factors[-1], factor)
            else:
                break
        return _product(self.ordered(factors)), at

    def side_by_side(self, left: Node, right: Node) -> list[Node]:
        if left.kind == "number" and right.kind == "number":
            raise Unreadable("two numbers stand side by side", right.first)
        if any(_is_prose(node, self.notation) for node in (left, right)):
            advice = r": write a condition as a relation, and \cdot before a name" * self.notation.strict
            raise Unreadable("words stand among its factors" + advice, right.first)
        if left.kind == "number" and right.kind == "dots" and "." in left.text:
            return [left]  # More digits would follow.
        if left.kind == "number" and right.kind == "percent" and right.children[0].kind == "div":
            mixed = spanning("paren", "", spanning("add", "", left, right.children[0]))
            return [spanning("percent", "", mixed)]
        proper = right.kind == "div" and all(part.text.isdigit() for part in right.children)
        if left.kind == "number" and left.text.isdigit() and proper and right.items[0].kind != "number":
            above, below = (int(part.text) for part in right.children)
            options = ["a product", "a mixed number"]
            if above < below and self.choose(spell([*left.items, *right.items]), options) == options[1]:
                return [spanning("paren", "", spanning("add", "", left, right))]
        return [left, right]

    def ordered(self, factors: list[Node]) -> list[Node]:
        """Matrices do not commute, so a product of several that are only named is one opaque quantity."""
        arrays = [at for at, factor in enumerate(factors) if self.is_named_array(factor)]
        explicit = [
            at for at, factor in enumerate(factors) if factor.kind in ("matrix", "transpose", "tuple")
        ]
        if not arrays or len(arrays + explicit) < 2:
            return factors
        first, last = min(arrays + explicit), max(arrays + explicit) + 1
        return [*factors[:first], self.opaque(*factors[first:last]), *factors[last:]]

    def is_named_array(self, node: Node) -> bool:
        if node.kind == "opaque" and node.text.startswith(r"\begin"):
            return True
        if not self.usage.arrays or not node.items:
            return False
        if node.kind in ("paren", "add", "neg", "mul"):
            return any(map(self.is_named_array, node.children))
        if node.kind == "pow" or (node.kind == "function" and node.text == r"\exp"):
            return any(map(self.is_named_array, node.children))
        if node.kind in ("div", "sum", "integral", "derivative"):
            return self.is_named_array(node.children[0])
        if node.kind == "opaque":
            return node.text.endswith(("^{T}", r"^{\top}")) or node.items[0].text in self.usage.arrays
        stem = node.text.partition("^")[0].rstrip("'")
        called = (
            node.kind == "apply"
            and "#" not in node.text.partition("(#")[0].replace("(#1)", "")
            and "^{(#" not in node.text
        )
        return node.kind in ("symbol", "integer", "apply") and stem in self.usage.arrays and not called

    def denominator(self, atoms: Atoms, slash: int, above: list[Node]) -> Taken:
        """``a/bc`` has two readings. The likelier is ``a/(bc)`` only if ``b`` and ``c`` are typed close."""
        first, at = self.signed(atoms, slash + 1, whole_term=False)
        end = at
        while _starts_factor(atom_at(atoms, end)) and command_of(atoms[end]) not in known.BIG_OPERATORS:
            end += 1
        if end == at or is_sign(atoms[at], r"\dots"):
            return first, at
        options = ["divided by all that follows", "divided by the first factor"]
        both_bracketed = first.kind == "paren" and is_bracket(atoms[at], "()")
        close = not atoms[at].items[0].spaced and bool(name_of(atoms[at])) and first.kind != "paren"
        if not (close or (both_bracketed and not atoms[at].items[0].spaced)):
            options.reverse()
        subject = spell([item for atom in (above[-1], *atoms[slash:end]) for item in atom.items])
        if self.choose(subject, options, f"a slash, {options[0]}") == "divided by the first factor":
            return first, at
        factors = [first]
        while at < end:
            factor, at = self.factor(atoms, at)
            factors[-1:] = self.side_by_side(factors[-1], factor)
        return _product(factors), at

    def factor(self, atoms: Atoms, at: int) -> Taken:
        if at >= len(atoms):
            raise Unreadable(f"nothing follows {spell(atoms[-1].items)}", atoms[-1].first)
        node, at = self.primary(atoms, at)
        while is_sign(base_of(mark := atom_at(atoms, at)), "!", r"\%"):
            if base_of(mark).text == "!" and is_sign(atom_at(atoms, at + 1), "!"):
                raise Unreadable("a double factorial is not understood", mark.first)
            kind, text = ("function", "factorial") if base_of(mark).text == "!" else ("percent", "")
            place = spanning("", "", node, mark)
            node, at = self.raised(place.becomes(kind, text, node), scripts_of(mark)[1], place), at + 1
        if is_sign(atom_at(atoms, at), r"\bmod"):
            raise Unreadable("modular arithmetic is not read", atoms[at].first)
        return node, at

    def primary(self, atoms: Atoms, at: int) -> Taken:
        atom, following = atoms[at], atom_at(atoms, at + 1)
        base, command = base_of(atom), command_of(atom)
        if atom.kind == "frac" and not self.notation.strict and is_variation(atom):
            return self.opaque(atom), at + 1
        if base.kind == "frac" or shapes.differential(atom):
            taken = self.derivative(atoms, at)
            if taken is not None:
                return taken
        if command in known.FUNCTIONS:
            return self.function(atoms, at)
        if command in (r"\max", r"\min") and atom is base and self.is_list(following):
            place = spanning("", "", atom, following)
            call = place.becomes("function", command, *map(self.expression, base_of(following).children))
            return self.raised(call, scripts_of(following)[1], place), at + 2
        if shapes.is_unit(atom) and atom.text == known.DEGREE:
            return atom.becomes(
                "div", "", atom.becomes("constant", r"\pi"), atom.becomes("number", "180")
            ), at + 1
        if shapes.is_unit(atom):
            return self.opaque(atom), at + 1
        if command:
            return self.big_operator(atoms, at)
        if is_sign(base, r"\nabla", r"\partial", r"\#") and following:
            end = end_of_term(atoms, at)
            return self.subscripted_derivative(atoms[at:end]) or self.opaque(*atoms[at:end]), end
        if atom.kind == "scripts" and base.kind == "bracket" and len(base.children) == 1:
            sub, sup = scripts_of(atom)
            if (base.text == "|" and sub) or (
                base.text in ("[]", "]", "()") and sub and (sup or sub.kind == "relation")
            ):
                return self.evaluated(self.expression(base.children[0]), atom, atom), at + 1
            if atom.text and not (sub or sup) and (derivative := self.primed(atom)):
                return derivative, at + 1
        if name := name_of(atom):
            return (
                self.prefixed(atoms, at, name)
                or self.bare_function(atoms, at, name)
                or self.named(atoms, at, name)
            )
        return self.atom(atom), at + 1

    def is_list(self, atom: Node) -> bool:
        listed = is_bracket(atom, "()", "[]", r"\{\}") and len(base_of(atom).children) > 1
        return listed and not self.is_unmodelled(base_of(atom))

    def primed(self, atom: Node) -> Node:
        """``(x^2)'``, where there is only one variable to differentiate by."""
        body = self.atom(base_of(atom))
        free = {node.text: node for node in body.walk() if node.kind == "symbol"}
        variable = free.get("x") or (next(iter(free.values())) if len(free) == 1 else ABSENT)
        order = atom.becomes("order", "", variable, atom.becomes("number", str(len(atom.text))))
        return (
            atom.becomes("derivative", "d", body, order) if variable and not self.is_array(atom) else ABSENT
        )

    def prefixed(self, atoms: Atoms, at: int, prefix: shapes.Name) -> Taken | None:
        r"""``\Delta p`` is a name. So is ``dx``, but an opaque one, since it is tied to ``x``."""
        following = atom_at(atoms, at + 1)
        name = name_of(following)
        if name is None or prefix.stem not in (r"\Delta", "d") or prefix.sub or prefix.primes:
            return None
        if (prefix.sup and prefix.sup.kind != "number") or prefix.text in self.bound:
            return None
        options = ["a name"] if judgement.is_prefix(prefix, self.notation) else ["a product"]
        if prefix.stem == "d" and atoms[at].items[0].close == "upright":
            options = ["a name"]
        elif prefix.stem == "d" and options == ["a name"]:
            fair = ["a name"] if self.equates_differentials else ["a name", "a product"]
            options = fair if len(self.integrated - {""}) > 1 else ["a product"]
        elif prefix.stem != "d" and options == ["a product"] and not self.notation.strict:
            options = options if prefix.text in self.notation.names else ["a name", "a product"]
        if self.choose(f"{prefix.text} {name.lower}", options, prefix.text) != "a name":
            return None
        node, end = self.named(atoms, at + 1, name)

        def renamed(inner: Node) -> Node:
            if inner.kind == "pow":
                return inner._replace(children=(renamed(inner.children[0]), inner.children[1]))
            if inner.kind not in ("symbol", "integer", "apply"):
                return self.opaque(atoms[at], inner)
            space = " " * (prefix.text != "d")
            kind = "opaque" if prefix.stem == "d" else inner.kind.replace("integer", "symbol")
            return inner._replace(kind=kind, text=prefix.text + space + inner.text)

        return renamed(node)._replace(first=atoms[at].first, items=atoms[at].items + node.items), end

    def bare_function(self, atoms: Atoms, at: int, name: shapes.Name) -> Taken | None:
        """A function without its arguments stands for its value at its own parameters."""
        following = base_of(atom_at(atoms, at + 1))
        if name.lower not in self.implicit or name.lower in self.bound:
            return None
        count = len(self.notation.parameters[name.lower])
        fits = following.kind == "bracket" and following.text == "()" and len(following.children) == count
        if fits and self.is_call(name, atoms[at], atoms[at + 1]):
            return None
        bare = name._replace(sup=ABSENT)
        if name.sup and judgement.is_mere_label(name.sup):
            return None
        return self.raised(self.at_parameters(bare, atoms[at]), name.sup, atoms[at]), at + 1

    def function(self, atoms: Atoms, at: int) -> Taken:
        head, following = atoms[at], atom_at(atoms, at + 1)
        command, (base, power) = command_of(head), scripts_of(head)
        if spell(power.items) == "-1" and command in _INVERSES:
            command, power = _INVERSES[command], ABSENT
        if (base and command != r"\log") or (head.kind == "scripts" and head.text):
            raise Unreadable(f"{spell(head.items)} is not understood", head.first)
        outer = ABSENT
        if is_bracket(following, "()", "[]", r"\{\}") and len(base_of(following).children) == 1:
            argument, end = self.expression(base_of(following).children[0]), at + 2
            outer = scripts_of(following)[1]
            options = ["a power of the value", "the value at a power"]
            options = options[:1] if shapes.is_simple(base_of(following).children[0]) else options
            subject = spell([*head.items, *following.items]) if outer else ""
            if outer and (power or self.choose(subject, options, f"{command}()^") != options[0]):
                argument, outer = self.atom(following), ABSENT
            if scripts_of(following)[0] or (following.kind == "scripts" and following.text):
                return self.opaque(head, following), end
        elif following.kind == "group" and following.text == "brace":
            argument, end = self.atom(following), at + 2
        else:
            argument, end = self.bare_argument(atoms, at)
        place = spanning("", "", *atoms[at:end])
        if command == r"\det" and not any(node.kind == "matrix" for node in argument.walk()):
            return self.opaque(*atoms[at:end]), end
        extra = [self.expression(base)] if base else []
        if command == r"\log" and not base:
            taken = self.choose(command, judgement.logarithm(self.notation, self.numeric))
            extra = [head.becomes("number", judgement.BASES[taken])] if taken in judgement.BASES else []
            command = command if extra else r"\ln"
        call = place.becomes("function", command, argument, *extra)
        return self.raised(call, power or outer, place), end

    def bare_argument(self, atoms: Atoms, at: int) -> Taken:
        r"""The argument in ``\sin 2x`` or ``\ln x y``, which no brackets delimit."""
        first, end = self.signed(atoms, at + 1, whole_term=False)
        factors = [first]
        if first.kind == "number" and name_of(atom_at(atoms, end)):
            factor, end = self.factor(atoms, end)
            factors.append(factor)
        far = end
        while name_of(atom_at(atoms, far)) and not is_bracket(atom_at(atoms, far + 1), "()"):
            far += 1
        halved = is_sign(atom_at(atoms, far), "/") and shapes.is_simple(atom_at(atoms, far + 1))
        halved = halved and not (first.text and atoms[far + 1].text == first.text)
        if far > end or halved:
            options = ["a function of the whole product", "a function of the first factor"]
            if far == end or (atoms[end].items[0].spaced and factors[-1].text not in known.GREEK):
                options.reverse()
            elif self.notation.strict and not halved and first.last - first.first < 3:
                options.pop()
            subject = spell([item for atom in atoms[at : far + 2 * halved] for item in atom.items])
            if self.choose(subject, options).endswith("product"):
                return self.sum(atoms[at + 1 : far + 2 * halved]), far + 2 * halved
        return _product(factors), end
