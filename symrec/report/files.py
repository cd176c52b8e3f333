"""Write output files whole or not at all, and never over an input."""

import os
import secrets
import shutil
from collections.abc import Iterable
from pathlib import Path

from symrec.api.exporting import obligations_in
from symrec.errors import InputError
from symrec.report.plain import plain

SIGNATURE = "Written by symrec"
"""Near the start of each LaTeX file of ours, so that it can be told from an author's."""


def check_writable(paths: Iterable[Path | str | None], inputs: Iterable[Path | str] = ()) -> None:
    """Raise InputError unless each path can be written and loses nothing. Call it before the long work."""
    sources = [source for source in inputs if os.path.exists(source)]
    seen = set()
    for path in (Path(path) for path in paths if path is not None):
        target = Path(os.path.realpath(path))
        if target in seen:
            raise InputError(f"{path} is named for two outputs")
        seen.add(target)
        try:
            _check(path, target, sources)
        except OSError as error:
            raise _unwritable(path, error.strerror) from None


def _check(path: Path, target: Path, sources: list[Path | str]) -> None:
    if path.is_dir():
        raise _unwritable(path, "it is a folder")
    if path.exists():
        if any(path.samefile(source) for source in sources):
            raise _unwritable(path, "it is one of the files being checked")
        if not os.access(path, os.W_OK):
            raise _unwritable(path, "it is read-only")
        if not path.is_file():
            return
        if _is_authors_document(path):
            raise _unwritable(path, "it is a LaTeX document that symrec did not write")
    if not target.parent.is_dir():
        raise _unwritable(path, f"there is no folder {path.parent}")
    trial = _beside(target)
    trial.touch(exist_ok=False)
    trial.unlink()


def _is_authors_document(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(20_000)
    return b"\\documentclass" in head and SIGNATURE.encode() not in head[:500]


def write_file(path: Path | str, content: str | bytes) -> None:
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    path = Path(path)
    target = Path(os.path.realpath(path))
    draft = _beside(target)
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # a pipe or a device, which must not be replaced
            return
        try:
            with draft.open("xb") as file:
                file.write(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error.strerror) from None


def _beside(target: Path) -> Path:
    return target.parent / f".symrec-{secrets.token_hex(6)}.tmp"


def _unwritable(path: Path, reason: str | None) -> InputError:
    return InputError(f"cannot write {path}: {reason}")


def exported(folder: Path, names: Iterable[str]) -> str:
    """What to tell the user of the SMT-LIB files that some results left in a folder."""
    count = sum(len(obligations_in(folder, name)) for name in names)
    if not count:
        return "Wrote no SMT-LIB file for the results shown: only a proof that uses z3 has any."
    return plain(f"Wrote {count} SMT-LIB file{'s' * (count > 1)} for the results shown to {folder}")
