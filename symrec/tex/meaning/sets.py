"""Settle the set on the right of a membership sign."""

from symrec.tex import vocabulary as known
from symrec.tex.grammar import parser
from symrec.tex.grammar.shapes import atoms_of, base_of, is_sign, scripts_of
from symrec.tex.grammar.spelling import spell
from symrec.tex.meaning.arithmetic import ArithmeticResolver
from symrec.tex.syntax import Node

_MARKS = {"": "", "+": "+", "++": ">", "*": "*", "0": "", "-": "-", "--": "<", "+*": ">", "0+": "+"}
_INTERVALS = ("()", "[]", "(]", "[)")
_HALF_LINES = {">": "()", r"\geq": "[)", "<": "()", r"\leq": "(]"}
_OPERATIONS = ((r"\times", "cross"), (r"\cup", "union"), (r"\cap", "meet"), (r"\setminus", "without"))


class SetResolver(ArithmeticResolver):
    def domain(self, node: Node) -> Node:
        """A set. One that is not understood is opaque."""
        atoms, base, (sub, sup) = atoms_of(node), base_of(node), scripts_of(node)
        if len(atoms) > 2 and len(atoms) % 2 and not any(atom.kind == "sign" for atom in atoms[::2]):
            for sign, kind in _OPERATIONS:
                if all(is_sign(atom, sign) for atom in atoms[1::2]):
                    return node.becomes(kind, "", *map(self.domain, atoms[::2]))
        if base.kind == "letter" and base.text in known.NUMBER_SETS:
            return self.numbers(node, known.NUMBER_SETS[base.text])
        if base.kind == "bracket" and not sub and (not sup or sup.kind == "number"):
            plain = not any(
                part.kind != "sign" and self.is_unmodelled(base._replace(children=(part,)))
                for part in base.children
            )
            is_interval = base.text in _INTERVALS and len(base.children) == 2
            if plain and (is_interval or (base.text == r"\{\}" and base.children)):
                kind, text = ("interval", base.text) if is_interval else ("set", "")
                return self.repeated(base.becomes(kind, text, *map(self.expression, base.children)), sup.text)
        return self.opaque(node)

    def numbers(self, node: Node, letter: str) -> Node:
        r"""``\mathbb{R}`` and its kin, with the scripts that restrict them."""
        sub, sup = scripts_of(node)
        power = sup.text if sup.kind == "number" and sup.text != "0" else ""
        scripts = [script for script in (sub, sup)[: 2 - bool(power)] if script]
        mark = "".join(spell(script.items).replace(" ", "") for script in scripts)
        if mark == "+" and sup and not power and letter != "N":
            options = ["the positive numbers", "the numbers from 0"][: 1 + (letter == "R")]
            mark = "++" if self.choose(spell(node.items), options) == options[0] else "+"
        if mark in _MARKS:
            return self.repeated(node.becomes("numbers", letter + _MARKS[mark]), power)
        if len(scripts) == 1 and (within := self.restriction(scripts[0])):
            return self.repeated(node.becomes("meet", "", node.becomes("numbers", letter), within), power)
        return self.opaque(node)

    def restriction(self, script: Node) -> Node | None:
        r"""The interval that a script such as ``\geq 1`` or ``[0, 1]`` gives."""
        if script.kind == "bracket" and script.text in _INTERVALS and len(script.children) == 2:
            return self.domain(script)
        sign, *rest = script.items
        if sign.text not in _HALF_LINES or not rest:
            return None
        bound, endless = self.expression(parser.expression(rest)), script.becomes("constant", r"\infty")
        ends = (
            (bound, endless) if sign.text in (">", r"\geq") else (script.becomes("neg", "", endless), bound)
        )
        return script.becomes("interval", _HALF_LINES[sign.text], *ends)

    def repeated(self, factor: Node, power: str) -> Node:
        if not power:
            return factor
        return factor.becomes("cross", "", *[factor] * int(power)) if len(power) == 1 else self.opaque(factor)
