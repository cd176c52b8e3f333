"""SMT-LIB files, with which a sceptic can re-check the solver's part of a proof."""

import re
from collections.abc import Sequence
from pathlib import Path

from symrec.errors import InputError


def obligations_in(folder: Path, name: str) -> list[Path]:
    pattern = re.compile(rf"{re.escape(name)}-\d{{3,}}\.smt2")
    return [path for path in folder.glob("*.smt2") if pattern.fullmatch(path.name)]


def write_obligations(folder: Path, name: str, obligations: Sequence[str]) -> None:
    """Write each query as ``NAME-001.smt2`` and so on. Every one of them should be unsatisfiable.

    An earlier export of that name is removed, since it would pass for a part of this proof.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for earlier in obligations_in(folder, name):
            earlier.unlink()
        for number, text in enumerate(dict.fromkeys(obligations), start=1):
            (folder / f"{name}-{number:03}.smt2").write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write the obligations to {folder}: {error.strerror}") from error
