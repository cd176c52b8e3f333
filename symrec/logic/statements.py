"""What the kernel can state. Each statement beyond first-order arithmetic is defined here by what it means."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from sympy import (
    Atom,
    Basic,
    CRootOf,
    Derivative,
    Dummy,
    Expr,
    Function,
    Gt,
    Implies,
    Integral,
    Lt,
    S,
    Symbol,
    Tuple,
)
from sympy.core.function import AppliedUndef
from sympy.core.symbol import Str
from sympy.logic.boolalg import Boolean, BooleanFunction

from symrec.solvers import domain
from symrec.solvers.connectives import conjunction
from symrec.solvers.domain import relation
from symrec.terms import Binder, Exists, ForAll, Lim, conjoined, strictly

# The variables that the meanings below bind.
RADIUS = Dummy("r", real=True)
TOLERANCE = Dummy("tau", real=True)


@dataclass(frozen=True)
class Approach:
    """The ``variables`` tend to ``point`` along every path ``within`` a set. A coordinate may be infinite.

    The point itself counts if it lies within the set, which is what continuity needs. If the set stays away
    from the point, everything holds eventually, so a statement always prints its set.
    """

    variables: tuple[Symbol, ...]
    point: tuple[Expr, ...]
    within: Boolean = S.true

    def __post_init__(self) -> None:
        point = tuple(map(strictly, self.point))
        if len(point) != len(self.variables) or any(p.has(*self.variables) for p in point):
            raise ValueError("an approach needs one coordinate for each variable, free of those variables")
        if not are_variables(self.variables):
            raise ValueError("an approach needs distinct variables")
        object.__setattr__(self, "variables", tuple(self.variables))
        object.__setattr__(self, "point", point)

    def near(self, radius: Expr) -> Boolean:
        """The variables are within the set, and closer than ``radius`` to the point."""
        sides = [
            relation(Gt, (v if p > 0 else -v) * radius, 1)
            if p in domain.INFINITIES
            else conjunction(relation(Lt, v - p, radius), relation(Lt, p - v, radius))
            for v, p in zip(self.variables, self.point, strict=True)
        ]
        return conjunction(self.within, *sides)

    def eventually(self, statement: Boolean) -> "Eventually":
        """The statement holds everywhere near enough to the point."""
        return Eventually(Tuple(*self.variables), statement, Tuple(*self.point), self.within)

    def tends(self, term: Expr, value: Expr) -> "Tends":
        """The term has this finite limit."""
        return Tends(Tuple(*self.variables), term, Tuple(*self.point), self.within, value)


class _AlongApproach(Binder, Boolean):
    scope = (1, 3)

    def __new__(cls, *args: Basic) -> "_AlongApproach":
        return Basic.__new__(cls, *map(strictly, args))

    @property
    def approach(self) -> Approach:
        return Approach(self.variables, tuple(self.args[2]), self.args[3])

    def _leaves_free(self, variable: Symbol) -> None:
        if variable in self.free_symbols or variable in self.variables:
            raise ValueError(f"the meaning of {self} would capture its variable {variable}")


class Eventually(_AlongApproach):
    def meaning(self) -> Boolean:
        self._leaves_free(RADIUS)
        everywhere = ForAll(self.variables, Implies(self.approach.near(RADIUS), self.body))
        return Exists(RADIUS, conjunction(RADIUS > 0, everywhere))

    def _latex(self, printer: Any) -> str:
        moving, point = (", ".join(map(printer._print, side)) for side in (self.variables, self.args[2]))
        if len(self.variables) > 1:
            moving, point = f"({moving})", f"({point})"
        if self.args[3] is not S.true:
            point += rf" \text{{ with }} {printer._print(self.args[3])}"
        return rf"\text{{as }} {moving} \to {point} \text{{, eventually }} \left[ {printer._print(self.body)} \right]"


class Tends(_AlongApproach):
    @property
    def value(self) -> Expr:
        return self.args[4]

    def close(self, tolerance: Expr) -> Eventually:
        if (self.value.free_symbols | strictly(tolerance).free_symbols) & set(self.variables):
            raise ValueError("the value of a limit cannot depend on the variables that move")
        gap = self.body - self.value
        # A part of the value may cancel in the gap, and must be defined all the same.
        cancelled = set(conjoined(domain.defined(self.value))) - set(conjoined(domain.defined(gap)))
        sides = (relation(Lt, side, strictly(tolerance)) for side in (gap, -gap))
        return self.approach.eventually(conjunction(*sides, *cancelled))

    def meaning(self) -> Boolean:
        self._leaves_free(TOLERANCE)
        return ForAll(TOLERANCE, Implies(TOLERANCE > 0, self.close(TOLERANCE)))

    def _latex(self, printer: Any) -> str:
        limit = Lim(self.variables, self.body, self.args[2], self.args[3])
        return f"{printer._print(limit)} = {printer._print(self.value)}"


class ForSome(Boolean):
    """The body holds for some choice of the unknown functions, such as a sequence of shares."""

    def __new__(cls, functions: Any, body: Boolean) -> "ForSome":
        names = (f if isinstance(f, Str) else Str(f.name) for f in functions)
        return Basic.__new__(cls, Tuple(*names), strictly(body))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(name.name for name in self.args[0])

    @property
    def body(self) -> Boolean:
        return self.args[1]

    def _latex(self, printer: Any) -> str:
        uses = {
            f.name: f
            for f in sorted(self.body.atoms(AppliedUndef), key=lambda f: (f.count_ops(), str(f)))[::-1]
        }
        shown = ", ".join(printer._print(uses[name]) for name in self.names if name in uses)
        return rf"\exists\, {shown} \colon {printer._print(self.body)}"


@lru_cache(maxsize=1 << 14)
def free_functions(term: Basic) -> frozenset[str]:
    """The names of the unknown functions that no ``ForSome`` binds."""
    names: frozenset[str] = frozenset().union(*map(free_functions, term.args))
    if isinstance(term, ForSome):
        return names.difference(term.names)
    return names | {term.name} if isinstance(term, AppliedUndef) else names


@lru_cache(maxsize=1 << 14)
def smooth_functions(term: Basic) -> frozenset[str]:
    """The unknown functions that the solvers may take to be smooth, for a derivative, integral or limit."""
    names: frozenset[str] = frozenset().union(*map(smooth_functions, term.args))
    if not isinstance(term, (Derivative, Integral, Lim)):
        return names
    moving = [v for v in term.variables if not (isinstance(term, Lim) and v.is_integer)]
    return names.union(use.name for use in term.atoms(AppliedUndef) if use.has(*moving))


class Definition(Atom):
    r"""A name for a statement about its parameters. Call it to apply it.

    ``latex`` is how it prints, with ``#1``, ``#2``, ... for the arguments. The body must be closed, so
    a definition can never smuggle in an assumption.
    """

    __slots__ = ("body", "latex", "parameters")

    def __new__(cls, latex: str, parameters: Any, body: Boolean) -> "Definition":
        parameters = tuple(parameters)
        loose = [*map(str, body.free_symbols - set(parameters)), *free_functions(body)]
        if loose or len(set(parameters)) != len(parameters):
            raise ValueError(
                f"the definition of {latex} must list each of its variables once: {sorted(loose)}"
            )
        self = Atom.__new__(cls)
        self.latex, self.parameters, self.body = latex, parameters, body
        return self

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self._hashable_content()

    def _hashable_content(self) -> tuple[Any, ...]:
        return (self.latex, Tuple(*self.parameters), self.body)

    def _sympystr(self, printer: Any) -> str:
        return self.latex

    def __call__(self, *arguments: Any) -> "Holds":
        """Apply the definition. With no arguments, apply it to its own parameters."""
        return Holds(self, *(arguments or self.parameters))


class Holds(Boolean):
    """A definition applied to arguments. It is true if the body is defined and true, and false otherwise."""

    def __new__(cls, definition: Definition, *arguments: Any) -> "Holds":
        if len(arguments) != len(definition.parameters):
            raise ValueError(f"{definition.latex} takes {len(definition.parameters)} arguments")
        return Basic.__new__(cls, definition, *map(strictly, arguments))

    @property
    def definition(self) -> Definition:
        return self.args[0]

    @property
    def arguments(self) -> dict[Symbol, Expr]:
        return dict(zip(self.definition.parameters, self.args[1:], strict=True))

    def _latex(self, printer: Any) -> str:
        text = self.definition.latex
        for position in range(len(self.args) - 1, 0, -1):
            text = text.replace(f"#{position}", printer._print(self.args[position]))
        return text


STAND_IN = "#holds"
"""How the names start that the solvers know a definition by."""
_SORTS: list[dict[str, bool]] = [{}, {"real": True}, {"integer": True}]
_VARIABLES = [Symbol("x", **sort).assumptions0 for sort in _SORTS]
_FUNCTIONS = [dict(Function("f", **sort).default_assumptions) for sort in _SORTS]


def are_variables(items: Any) -> bool:
    return all(isinstance(item, Symbol) for item in items) and len(set(items)) == len(items)


@lru_cache(maxsize=1 << 15)
def flaw(node: Basic) -> str | None:
    """What keeps a formula or term out of the kernel's language, if anything does.

    SymPy would round a float, and would use the sign of a symbol without a hypothesis to show for it.
    """
    if node.is_Float:
        return f"the floating-point number {node} is not exact: write a Rational"
    if isinstance(node, Symbol) and node.assumptions0 not in _VARIABLES:
        return f"{node} must be made with real() or integer(), with no other assumption"
    if isinstance(node, AppliedUndef):
        if dict(node.func.default_assumptions) not in _FUNCTIONS:
            return f"{node.name} must be made with function(), with no assumption but real or integer"
        if node.name.startswith(STAND_IN):
            return f"the name {node.name} is reserved"
    if isinstance(node, Binder) and not are_variables(node.variables):
        return "only distinct variables can be bound"
    if not isinstance(node, (BooleanFunction, Binder, ForSome)) and any(
        not isinstance(arg, Expr) and arg.has(_AlongApproach, ForSome) for arg in node.args
    ):
        return "a statement about an approach or about some function cannot be part of a term"
    inner = (*node.parameters, node.body) if isinstance(node, Definition) else node.args
    return None if isinstance(node, CRootOf) else next(filter(None, map(flaw, inner)), None)
