"""Settle integrals, limits and extrema."""

from symrec.tex import vocabulary as known
from symrec.tex.grammar import shapes
from symrec.tex.grammar.shapes import Atoms, atoms_of, base_of, command_of, name_of, scripts_of, text_of
from symrec.tex.grammar.spelling import letters, spell_command
from symrec.tex.meaning.atoms import Taken, atom_at
from symrec.tex.meaning.judgement import REAL, WHOLE
from symrec.tex.meaning.sums import SumResolver, all_of, end_of_term, is_understood
from symrec.tex.syntax import ABSENT, Node, Unreadable, spanning

_COUNTERS = frozenset("ijkmnN")
_PERIODIC = {r"\sin", r"\cos", r"\tan", r"\cot", r"\sec", r"\csc", r"\lfloor\rfloor", r"\lceil\rceil"}


class CalculusResolver(SumResolver):
    def big_operator(self, atoms: Atoms, at: int) -> Taken:
        command = command_of(atoms[at])
        if command in (r"\sum", r"\prod"):
            return self.summation(atoms, at)
        if command in (r"\int", r"\iint", r"\iiint"):
            return self.integral(atoms, at)
        if command == r"\lim":
            return self.limit(atoms, at)
        if command in known.EXTREMA and self.chosen_variables(atoms, at):
            return self.extremum(atoms, at)
        end = len(atoms) if command in known.EXTREMA else self.reach(atoms, at, ())
        return self.opaque(*atoms[at:end]), end

    def integral(self, atoms: Atoms, at: int) -> Taken:
        """Children: the integrand, the variable and both limits."""
        head, depth = atoms[at], 0
        if command_of(head) != r"\int":
            return self.opaque(*atoms[at:]), len(atoms)
        for cut in range(at + 1, len(atoms)):
            depth += command_of(atoms[cut]) == r"\int"
            variable, end, inside = self.measure(atoms, cut)
            depth -= bool(variable)
            if variable and depth < 0:
                break
        else:
            end = self.reach(atoms, at, ())
            return self.opaque(*atoms[at:end]), end
        sub, sup = scripts_of(head)
        name, following = name_of(variable), atom_at(atoms, end)
        called = shapes.is_bracket(following, "()")
        if name is None or name.sup.kind == "number" or (called and (cut > at + 1 or self.is_function(name))):
            return self.opaque(*atoms[at : end + called]), end + called  # Against a distribution: dF(x).
        body = [*atoms[at + 1 : cut], *inside]
        if not body and end < end_of_term(atoms, at):  # The differential comes first.
            body, end = list(atoms[end : end_of_term(atoms, end)]), end_of_term(atoms, end)
        if bool(sub) != bool(sup):
            return self.opaque(*atoms[at:end]), end
        limits = [
            self.expression(part.children[1] if part.kind == "relation" else part)
            for part in (sub, sup)
            if part
        ]
        with self.binding([variable], "symbol") as (bound,):
            integrand = self.sum(body) if body else head.becomes("number", "1")
        return spanning("", "", *atoms[at:end]).becomes("integral", "", integrand, bound, *limits), end

    def measure(self, atoms: Atoms, at: int) -> tuple[Node, int, list[Node]]:
        r"""The variable of a differential at ``at``, its end, and what is left of ``\frac{dx}{x}``."""
        atom, following = atoms[at], atom_at(atoms, at + 1)
        if atom.kind == "letter" and atom.text == "d" and name_of(following) and following.text != "d":
            return following, at + 2, []
        word = base_of(atom)
        if word.kind == "word" and len(word.text) == 2 and word.text[0] == "d":
            called = shapes.is_bracket(following, "()") or atom is not word
            return word.becomes("run" if called else "letter", word.text[1]), at + 1, []
        above = atoms_of(atom.children[0]) if atom.kind == "frac" else ()
        is_derivative = above and shapes.differentials(atoms_of(atom.children[1]))
        if len(above) > 1 and above[-2].text == "d" and name_of(above[-1]) and not is_derivative:
            rest = spanning("run", "", *above[:-2]) if above[:-2] else above[-1].becomes("number", "1")
            return above[-1], at + 1, [atom._replace(children=(rest, atom.children[1]))]
        return ABSENT, at, []

    def limit(self, atoms: Atoms, at: int) -> Taken:
        """Children: the body, a tuple of variables, their limit point, and a condition on the way there."""
        head = atoms[at]
        parts = shapes.conditions_of(scripts_of(head)[0])
        arrows = [part for part in parts if part.kind == "relation" and part.text in known.ARROWS]
        variables = [x for arrow in arrows for x in shapes.members_of(arrow.children[0])]
        if not arrows or not all(map(name_of, variables)):
            end = self.reach(atoms, at, ())
            return self.opaque(*atoms[at:end]), end
        end = self.reach(atoms, at, variables)
        place = spanning("", "", *atoms[at:end])
        return self.approach(
            atoms[at + 1 : end], arrows, [part for part in parts if part not in arrows], place
        ), end

    def approach(self, body: Atoms, arrows: list[Node], conditions: list[Node], place: Node) -> Node:
        variables, points, sides = list[Node](), list[Node](), list[str]()
        for arrow in arrows:
            sources, targets = (shapes.members_of(side) for side in arrow.children)
            if len(targets) not in (1, len(sources)):
                raise Unreadable("the two sides of a limit's arrow differ in length", arrow.first)
            for variable, target in zip(sources, [*targets] * (len(sources) // len(targets)), strict=True):
                target, side = _one_sided(target)
                variables.append(variable)
                points.append(self.expression(target))
                sides.append(side or {r"\uparrow": "<", r"\downarrow": ">"}.get(arrow.text, ""))
        variables = [self.as_in_body(variable, body) for variable in variables]
        endless = all(point.text == r"\infty" for point in points)
        sort = "" if endless else "symbol"
        if endless and self.notation.strict and [variable.text for variable in variables] == ["n"]:
            sort = "integer" if any(_needs_integers(node) for atom in body for node in atom.walk()) else ""
        if endless and not sort and len(variables) == 1 and self.may_count(text_of(variables[0]), body):
            sort = "integer" if self.choose(text_of(variables[0]), [REAL, WHOLE]) == WHOLE else ""
        with self.binding(variables, sort) as bound:
            within = [self.statement(condition) for condition in conditions] + [
                place.becomes("relation", side, variable, point)
                for variable, point, side in zip(bound, points, sides, strict=True)
                if (side and point.kind != "constant") or (side and point.text != r"\infty")
            ]
            ends = place.becomes("tuple", "", *bound), place.becomes("tuple", "", *points)
            return place.becomes("limit", "", self.sum(body), *ends, all_of(within))

    def may_count(self, variable: str, body: Atoms) -> bool:
        """Whether it is an integer only by custom, in a body that can have a limit along the integers alone."""
        if variable not in _COUNTERS or self.sort(variable) == "integer":
            return False
        return any(node.text in _PERIODIC for atom in body for node in atom.walk())

    def as_in_body(self, variable: Node, body: Atoms) -> Node:
        """The variable of a limit may be printed without a label that it has throughout the body."""
        text = text_of(variable)
        uses = [
            (name, node)
            for atom in body
            for node in _outermost_names(atom)
            if (name := name_of(node)) and name.lower == text
        ]
        labelled = all(name.sup and not self.split_power(name)[1] for name, _ in uses)
        return uses[0][1] if labelled and len({name.text for name, _ in uses}) == 1 else variable

    def chosen_variables(self, atoms: Atoms, at: int) -> list[Node]:
        r"""``\max_{x > 0, y > 0} xy`` is over each letter with a condition that appears nowhere outside it.

        In a lone claim, so is ``\max_{x + y = 1} xy``.
        """
        sub = scripts_of(atoms[at])[0]
        bound, conditions = shapes.bound_by(sub), shapes.conditions_of(sub)
        others = [name for part in conditions for name in shapes.bound_by(part)]
        if self.notation.strict and not (bound and len(conditions) == 1):
            lefts = (part.children[0] for part in conditions if part.kind == "relation")
            others += [node for left in lefts for node in left.walk() if node.kind == "letter"]
        inside = shapes.free_names(Node("run", "", tuple(atoms[at + 1 :]))) - self.outside_sums
        chosen = [*bound, *(x for x in others if text_of(x) in inside and text_of(x) not in self.bound)]
        return list({text_of(x): x for x in chosen}.values())

    def extremum(self, atoms: Atoms, at: int) -> Taken:
        """Children: the body, a tuple of variables, and a condition on them."""
        command, sub = command_of(atoms[at]), scripts_of(atoms[at])[0]
        variables = self.chosen_variables(atoms, at)
        end = len(atoms) if "arg" in command else self.reach(atoms, at, variables)
        unranged = sub.text in ("i", "j")
        if unranged or scripts_of(atoms[at])[1] or not is_understood(atoms[at]):
            return self.opaque(*atoms[at:end]), end
        if any(
            name.sub and letters(name.sub.items) & self.usage.running
            for name in map(name_of, variables)
            if name
        ):
            return self.opaque(*atoms[at:end]), end  # Over a whole sequence, such as c_t.
        with self.binding(variables) as bound:
            within = [self.statement(part) for part in shapes.conditions_of(sub) if part.kind == "relation"]
            body = self.sum(atoms[at + 1 : end])
        place = spanning("", "", *atoms[at:end])
        listed = place.becomes("tuple", "", *bound)
        return place.becomes("extremum", spell_command(command), body, listed, all_of(within)), end


def _needs_integers(node: Node) -> bool:
    """Whether it is a factorial, a binomial coefficient or a power of a negative number."""
    raised = shapes.is_bracket(node, "()") and bool(scripts_of(node)[1] and base_of(node).children)
    negative = raised and shapes.is_sign(atoms_of(base_of(node).children[0])[0], "-")
    return negative or node.kind == "binom" or shapes.is_sign(node, "!")


def _outermost_names(node: Node) -> list[Node]:
    return (
        [node] if name_of(node) else [found for child in node.children for found in _outermost_names(child)]
    )


def _one_sided(target: Node) -> tuple[Node, str]:
    """The point of ``1^-`` or ``0+``, and the side of it on which the variable lies."""
    *before, last = atoms_of(target)
    marks = [script for script in scripts_of(last) if shapes.is_sign(script, "+", "-")]
    if marks:
        children = tuple(ABSENT if child is marks[0] else child for child in last.children)
        bare = last._replace(children=children, items=last.items[:-1]) if any(children[1:]) else children[0]
        return spanning("run", "", *before, bare), ">" if marks[0].text == "+" else "<"
    if before and shapes.is_sign(last, "+", "-"):
        return spanning("run", "", *before), ">" if last.text == "+" else "<"
    return target, ""
