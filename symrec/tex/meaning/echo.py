"""Print a settled tree: the formula as it was read, with nothing simplified and nothing ambiguous."""

from collections.abc import Iterable

from symrec.tex.grammar.spelling import spell_command
from symrec.tex.syntax import Node
from symrec.tex.writing.latex import fenced, takes_power
from symrec.tex.writing.names import SLOT, fill

_SIGNS = {"neg": "-", "pm": r"\pm ", "mp": r"\mp "}
_LOOSE = {"add", "list", *_SIGNS}
_OPEN_ENDED = {"sum", "product", "limit", "extremum", "cases", "at"}
_NAMES = {"symbol", "integer", "apply", "opaque"}
_FENCES = {"abs": ("|", "|"), "floor": (r"\lfloor", r"\rfloor"), "ceiling": (r"\lceil", r"\rceil")}
_JOINS = {
    "and": r" \land ",
    "or": r" \lor ",
    "implies": r" \implies ",
    "iff": r" \iff ",
    "cross": r" \times ",
    "union": r" \cup ",
    "meet": r" \cap ",
    "without": r" \setminus ",
}
_SET_MARKS = {"": "", "+": r"_{\geq 0}", ">": "_{> 0}", "-": r"_{\leq 0}", "<": "_{< 0}", "*": r"_{\neq 0}"}


def echo(node: Node) -> str:
    text, parts = node.text, node.children
    match node.kind:
        case "number" | "constant" | "symbol" | "integer":
            return text.removesuffix(".")
        case "dots":
            return r"\dots"
        case "apply" | "opaque":
            return fill(text, [echo(part) for part in parts])
        case "paren":
            return fenced(echo(parts[0]))
        case "percent":
            return echo(parts[0]) + r"\%"
        case "neg" | "pm" | "mp":
            return _SIGNS[node.kind] + _tight(parts[0])
        case "add":
            return _sum(parts)
        case "mul":
            return _product(parts)
        case "div":
            return rf"\frac{{{_bare(parts[0])}}}{{{_bare(parts[1])}}}"
        case "pow":
            return f"{_base(parts[0])}^{{{echo(parts[1])}}}"
        case "root":
            return r"\sqrt" + "".join(f"[{echo(degree)}]" for degree in parts[1:]) + f"{{{echo(parts[0])}}}"
        case "function":
            return _function(node)
        case "transpose":
            return echo(parts[0]) + r"^{\top}"
        case "list":
            return _listed(parts)
        case "tuple":
            return fenced(_listed(parts))
        case "matrix":
            rows = (" & ".join(map(echo, row.children)) for row in parts)
            return r"\begin{pmatrix} " + r" \\ ".join(rows) + r" \end{pmatrix}"
        case "cases":
            return r"\begin{cases} " + r" \\ ".join(map(_case, parts)) + r" \end{cases}"
        case "sum" | "product" | "integral" | "limit" | "extremum" | "at":
            return _binder(node)
        case "derivative" | "derived":
            return _derivative(node)
    return _statement(node)


def _listed(parts: Iterable[Node]) -> str:
    return ", ".join(map(echo, parts))


def _bare(node: Node) -> str:
    return echo(node.children[0] if node.kind == "paren" else node)


def _tight(node: Node) -> str:
    return fenced(echo(node)) if node.kind in _LOOSE else echo(node)


def _base(node: Node) -> str:
    text = echo(node)
    closed = node.kind in ("number", "constant", "paren", "function", "derived", "matrix", "tuple")
    return text if closed or (node.kind in _NAMES and takes_power(text)) else fenced(text)


def _sum(terms: Iterable[Node]) -> str:
    text = ""
    for term in terms:
        if text and term.kind in _SIGNS:
            text += f" {_SIGNS[term.kind].strip()} {_tight(term.children[0])}"
        else:
            text += f" + {_tight(term)}" if text else echo(term)
    return text


def _product(factors: tuple[Node, ...]) -> str:
    r"""A ``\cdot`` stands wherever a product could be taken for a call or for one number."""
    text, previous = "", factors[0]
    for at, factor in enumerate(factors, start=1):
        part = _tight(factor)
        if at < len(factors) and (
            factor.kind in _OPEN_ENDED or (factor.kind == "derivative" and part[-1] != "}")
        ):
            part = fenced(part)
        named = previous.kind in ("derivative", "constant", *_NAMES) or (
            previous.kind == "pow" and previous.children[0].kind in _NAMES
        )
        called = named and part.startswith(("(", r"\left("))
        mixed = previous.kind == "number" and factor.kind == "div"
        dotted = called or mixed or part[0] in "0123456789." or previous.text in ("d", r"\Delta")
        text += (r" \cdot " if dotted else " ") * bool(text) + part
        previous = factor
    return text


def _function(node: Node) -> str:
    name, parts = node.text, node.children
    if name in _FENCES:
        inner = echo(parts[0])
        return rf"\left|{inner}\right|" if name == "abs" and "|" in inner else fenced(inner, *_FENCES[name])
    if name == "factorial":
        return _base(parts[0]) + "!"
    if name == "binom":
        return rf"\binom{{{echo(parts[0])}}}{{{echo(parts[1])}}}"
    if name == r"\log":
        return rf"\log_{{{echo(parts[1])}}}{fenced(_bare(parts[0]))}"
    if name in (r"\max", r"\min"):
        return name + fenced(_listed(parts), r"\{", r"\}")
    return spell_command(name) + fenced(_bare(parts[0]))


def _case(case: Node) -> str:
    value, condition = case.children
    return echo(value) + (rf" & \text{{if }} {echo(condition)}" if condition else r" & \text{otherwise}")


def _point(listed: Node) -> str:
    return echo(listed.children[0] if len(listed.children) == 1 else listed)


def _stacked(top: str, condition: Node) -> str:
    return rf"\substack{{{top} \\ {echo(condition)}}}" if condition else top


def _binder(node: Node) -> str:
    body, *parts = node.children
    match node.kind:
        case "integral":
            ends = f"_{{{echo(parts[1])}}}^{{{echo(parts[2])}}}" if parts[1:] else ""
            return rf"\int{ends} {_tight(body)} \, d{echo(parts[0])}"
        case "at":
            return rf"\left. {_tight(body)} \right|_{{{_listed(parts)}}}"
        case "limit":
            approach = rf"{_point(parts[0])} \to {_point(parts[1])}"
            head = rf"\lim_{{{_stacked(approach, parts[2])}}}"
        case "extremum":
            head = f"{node.text}_{{{_stacked(_listed(parts[0].children), parts[1])}}}"
        case _:
            index, low, high, condition = parts
            under = _stacked(echo(index) + (f" = {echo(low)}" if low else ""), condition)
            head = (
                (r"\sum" if node.kind == "sum" else r"\prod")
                + f"_{{{under}}}"
                + (f"^{{{echo(high)}}}" if high else "")
            )
            if node.kind == "product" and body.kind == "mul":
                return f"{head} {fenced(echo(body))}"
    return f"{head} {_tight(body)}"


def _derivative(node: Node) -> str:
    body, *orders = node.children
    counts = [echo(order.children[-1]) for order in orders]
    total = str(sum(map(int, counts))) if all(count.isdigit() for count in counts) else " + ".join(counts)
    if node.kind == "derivative":
        d, variables = (
            node.text,
            [
                _base(order.children[0]) if count != "1" else echo(order.children[0])
                for order, count in zip(orders, counts, strict=True)
            ],
        )
    else:
        template = body.text.partition("(#")[0] if body.text.endswith(")") else body.text
        indices = len(SLOT.findall(template))
        name = fill(template, [echo(index) for index in body.children[:indices]])
        arguments = fenced(_listed(body.children[indices:]))
        if len(body.children) == indices + 1:
            name = name if takes_power(name) else fenced(name)
            return name + ("'" * int(total) if total in ("1", "2", "3") else f"^{{({total})}}") + arguments
        names = node.text.split(";") if node.text else [echo(argument) for argument in body.children]
        d, variables = r"\partial", [names[int(order.text)] for order in orders]
    top = d + (f"^{{{total}}}" if total != "1" else "")
    below = " ".join(
        f"{d} {x}" + (f"^{{{n}}}" if n != "1" else "") for x, n in zip(variables, counts, strict=True)
    )
    if node.kind == "derived":
        return rf"\frac{{{top} {name}}}{{{below}}}{arguments}"
    if body.kind in _NAMES:
        return rf"\frac{{{top} {echo(body)}}}{{{below}}}"
    return rf"\frac{{{top}}}{{{below}}} {fenced(_bare(body))}"


def _clause(node: Node) -> str:
    simple = (
        node.kind in ("relation", "proposition", "not")
        or node.text == "chain"
        or (node.kind not in _JOINS and node.kind not in ("forall", "exists", "qualified"))
    )
    return echo(node) if simple or len(node.children) == 1 else fenced(echo(node))


def _statement(node: Node) -> str:
    text, parts = node.text, node.children
    match node.kind:
        case "relation":
            return f"{echo(parts[0])} {text} {echo(parts[1])}"
        case "proposition":
            return echo(parts[0])
        case "and" if text == "chain" and all(link.kind == "relation" for link in parts):
            return echo(parts[0]) + "".join(f" {link.text} {echo(link.children[1])}" for link in parts[1:])
        case "not":
            return r"\neg " + fenced(echo(parts[0]))
        case "qualified":
            return _clause(parts[0]) + r" \text{ for } " + r" \text{ and } ".join(map(_clause, parts[1:]))
        case "forall" | "exists":
            heading = echo(parts[2]) if parts[2] else _listed(parts[1].children)
            return f"\\{node.kind} {heading}: {echo(parts[0])}"
        case "interval":
            return f"{text[0]}{_listed(parts)}{text[1]}"
        case "set":
            return rf"\{{{_listed(parts)}\}}"
        case "numbers":
            return rf"\mathbb{{{text[0]}}}" + ("_{> 0}" if text in ("N+", "N*") else _SET_MARKS[text[1:]])
    return _JOINS[node.kind].join(map(_clause, parts))
