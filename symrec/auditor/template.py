"""Write a notation file from what a manuscript says. All but the format is commented out, so it changes nothing."""

import json
from collections.abc import Iterable, Iterator

from sympy import Eq
from sympy.core.function import AppliedUndef

from symrec.auditor.cues import Cue
from symrec.auditor.notation_file import FORMAT
from symrec.auditor.refinements import refined
from symrec.auditor.sentences import read_sentences
from symrec.auditor.shapes import as_rule, bounded_symbol, head, in_order, is_name, is_setting, symbols
from symrec.auditor.statements import Statement, read_statements
from symrec.tex.document import Document
from symrec.tex.learning import learn_notation
from symrec.tex.printer import to_latex

_MOST = 40
_LONGEST = 160


def _quoted(text: str) -> str:
    text = " ".join(text.split())
    if not text.isprintable():
        return json.dumps(text)
    return f"'{text}'" if "'" not in text else f"'''{text} '''" if "'''" not in text else json.dumps(text)


def _listing(key: str, about: str, items: Iterable[str | tuple[str, str]]) -> Iterator[str]:
    yield ""
    yield from (f"# {line}" for line in about.splitlines())
    yield f"{key} = ["
    for item in list(items)[:_MOST]:
        text, note = (item, "") if isinstance(item, str) else item
        yield f"    # {_quoted(text)}," + (f"  # {note}" if note else "")
    yield "]"


def template(document: Document) -> str:
    statements = refined(read_statements(read_sentences(document)[1], learn_notation(document)))
    parts = [part for statement in statements for part in statement.parts]
    calls = {head(call): call for part in reversed(parts) for call in in_order(part.atoms(AppliedUndef))}
    letters = in_order(frozenset().union(*map(symbols, parts)))
    ranged = {bounded_symbol(part) for part in parts} | {
        rule.subject for part in parts if (rule := as_rule(part)) and not is_setting(part)
    }
    lines = [
        f"# Notation for {json.dumps(document.main, ensure_ascii=not document.main.isprintable())}.",
        "# The commented entries show what symrec learnt by itself. Correct and uncomment those that it got wrong,",
        "# and add what only the prose says. Write LaTeX in single quotes. The report lists every entry in force.",
        f"format = {FORMAT}",
        *_listing(
            "functions",
            "Names that take arguments: f(x) is a call, not a product.",
            (name[:-2] for name in sorted(calls) if "#" not in name),
        ),
        *_listing(
            "families",
            "Indexed families. Each #n is an index.",
            (name[:-2] for name in sorted(calls) if "#" in name),
        ),
        *_listing(
            "names",
            "Plain variables: a superscript here is a label, not a power.",
            (s.name for s in letters if "^" in s.name or "'" in s.name),
        ),
        *_listing(
            "integers", "Symbols that take whole values only.", (s.name for s in letters if s.is_integer)
        ),
        *_listing(
            "assume",
            "Ranges, definitions and equations that hold everywhere.",
            _assumptions(statements, document),
        ),
    ]
    if unranged := [s.name for s in letters if s not in ranged and not s.is_integer]:
        lines.append(
            f"# No range or formula was found for: {', '.join(' '.join(name.split()) for name in unranged[:_MOST])}"
        )
    anchor = next((label.name for label in document.labels if label.kind == "equation"), "Lemma 1")
    lines += [
        "",
        "# What holds in one part only. `at` is a label, a section's title, or a name such as 'Proof of Lemma 2'.",
        "# [[passage]]",
        f"# at = {_quoted(anchor)}",
        "# assume = []",
        "# conditions = []    # Relations that are taken as given, and not checked.",
        "# complete = true    # Nothing else is assumed here, so an equation that fails is refuted.",
        "",
        "# A finding to set aside.",
        "# [[dismiss]]",
        f"# at = {_quoted(anchor)}",
        "# reason = 'Why the step is right as it stands.'",
    ]
    return "\n".join(lines) + "\n"


def _assumptions(statements: list[Statement], document: Document) -> Iterator[tuple[str, str]]:
    seen = set()
    for statement in statements:
        for part in statement.parts:
            rule = as_rule(part, statement.where) if isinstance(part, Eq) and not is_setting(part) else None
            defines = (
                rule is not None
                and is_name(rule.subject)
                and (statement.cue is Cue.DEFINES or bool(statement.step and statement.step.defines))
            )
            bounds = bounded_symbol(part) is not None and statement.cue not in (Cue.CASE, Cue.CONCLUDES)
            key = rule.subject if rule and defines else part
            if (defines or bounds) and key not in seen and len(text := to_latex(part)) <= _LONGEST:
                seen.add(key)
                yield text, f"line {document.locate(statement.tokens)[1]}"
