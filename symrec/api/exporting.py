"""SMT-LIB files, with which a sceptic can re-check the solver's part of a proof."""

from collections.abc import Sequence
from pathlib import Path

from symrec.errors import InputError


def write_obligations(folder: Path, name: str, obligations: Sequence[str]) -> None:
    """Write each query as ``NAME-001.smt2`` and so on. Every one of them should be unsatisfiable."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for number, text in enumerate(dict.fromkeys(obligations), start=1):
            (folder / f"{name}-{number:03}.smt2").write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write the obligations to {folder}: {error.strerror}") from error
