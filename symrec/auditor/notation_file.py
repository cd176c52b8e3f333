"""The notation file's format. It is data, and it is checked before anything is looked up in a manuscript."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from symrec.errors import InputError

FORMAT = 1
SUFFIX = ".symrec.toml"
LARGEST = 1 << 20


@dataclass(frozen=True)
class Passage:
    """What is said of one part of the manuscript. The part with no ``at`` is the whole."""

    at: str = ""
    inside: str = ""
    assume: tuple[str, ...] = ()
    states: tuple[str, ...] = ()
    conditions: tuple[str, ...] = ()
    complete: bool | None = None


@dataclass(frozen=True)
class Dismissal:
    reason: str
    at: str = ""
    inside: str = ""
    formula: str = ""


@dataclass(frozen=True)
class ErratumMark:
    result: str
    sentences: tuple[str, ...]


@dataclass(frozen=True)
class NotationFile:
    name: str = ""
    model: str = ""
    functions: tuple[str, ...] = ()
    families: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    integers: tuple[str, ...] = ()
    reals: tuple[str, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)
    symbols: Mapping[str, str] = field(default_factory=dict)
    passages: tuple[Passage, ...] = ()
    dismissals: tuple[Dismissal, ...] = ()
    errata: tuple[ErratumMark, ...] = ()


_TEXT, _TEXTS, _FLAG, _TABLE, _TABLES = (
    "a string",
    "a list of strings",
    "true or false",
    "a table of strings",
    "a list of tables",
)
_STATEMENTS = {"assume": _TEXTS, "states": _TEXTS, "conditions": _TEXTS, "complete": _FLAG}
_NAMES = {
    **dict.fromkeys(("functions", "families", "names", "integers", "reals"), _TEXTS),
    "aliases": _TABLE,
    "symbols": _TABLE,
}
_ANCHOR = {"at": _TEXT, "inside": _TEXT}
_TOP = {"model": _TEXT, **_NAMES, **_STATEMENTS, **dict.fromkeys(("passage", "dismiss", "erratum"), _TABLES)}


def parse(text: str, name: str) -> NotationFile:
    try:
        data = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        advice = " Put LaTeX in single quotes." if "\\" in text and "escape" in str(error).lower() else ""
        advice += " It has a no-break space, which TOML does not allow." * ("\N{NO-BREAK SPACE}" in text)
        raise InputError(f"{name} is not valid TOML: {error}.{advice}") from None
    version = data.pop("format", None)
    if type(version) is not int or version < 1:
        raise InputError(f"{name} must begin with `format = {FORMAT}`")
    if version > FORMAT:
        raise InputError(
            f"{name} has format {version}, and this symrec reads up to format {FORMAT}. Upgrade symrec."
        )
    top = _checked(data, _TOP, name)

    def tables(key: str, kinds: dict[str, str], required: tuple[str, ...]) -> list[dict[str, Any]]:
        found = top.get(key, ())
        return [
            _checked(t, kinds, f"{name}, [[{key}]] number {n}", required)
            for n, t in enumerate(found, start=1)
        ]

    whole = Passage(**{key: top[key] for key in _STATEMENTS if key in top})
    passages = [Passage(**table) for table in tables("passage", _ANCHOR | _STATEMENTS, ("at",))]
    dismissals = [
        Dismissal(**t) for t in tables("dismiss", _ANCHOR | {"formula": _TEXT, "reason": _TEXT}, ("reason",))
    ]
    if any(not (dismissal.at or dismissal.formula) for dismissal in dismissals):
        raise InputError(f"{name}: each [[dismiss]] needs `at` or `formula`, to say which finding it means")
    errata = [
        ErratumMark(**t)
        for t in tables("erratum", {"result": _TEXT, "sentences": _TEXTS}, ("result", "sentences"))
    ]
    return NotationFile(
        name,
        top.get("model", ""),
        passages=(whole, *passages),
        dismissals=tuple(dismissals),
        errata=tuple(errata),
        **{key: top[key] for key in _NAMES if key in top},
    )


def _checked(
    table: dict[str, Any], kinds: dict[str, str], place: str, required: tuple[str, ...] = ()
) -> dict[str, Any]:
    for key, value in table.items():
        if key not in kinds:
            close = get_close_matches(key, kinds, n=1)
            advice = f"Did you mean `{close[0]}`?" if close else f"The keys here are: {', '.join(kinds)}."
            raise InputError(f"{place}: unknown key `{key}`. {advice}")
        if not _is(value, kinds[key]):
            raise InputError(f"{place}: `{key}` must be {kinds[key]}")
        for text in _strings(value) if key != "reason" else ():
            if any(control in text for control in "\b\f\r") or "\t" in text.strip():
                raise InputError(
                    f"{place}: `{key}` has a control character in {text!r}. Put LaTeX in single quotes."
                )
    for key in required:
        if not table.get(key):
            raise InputError(f"{place}: `{key}` is missing")
    return {key: tuple(value) if isinstance(value, list) else value for key, value in table.items()}


def _strings(value: Any) -> list[str]:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]
    return [item for item in items if isinstance(item, str)]


def _is(value: Any, kind: str) -> bool:
    if kind in (_TEXT, _FLAG):
        return isinstance(value, str if kind == _TEXT else bool)
    if kind == _TABLE:
        return isinstance(value, dict) and all(isinstance(item, str) for item in value.values())
    return isinstance(value, list) and all(
        isinstance(item, str if kind == _TEXTS else dict) for item in value
    )
