"""``symrec.audit``: judge each step of a manuscript as printed."""

import gc
import math
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from symrec.api.reading_ahead import read_while_importing
from symrec.api.shipped import proofs_folder
from symrec.auditor import notation_file
from symrec.auditor.library import Library
from symrec.auditor.notation_file import LARGEST, SUFFIX, NotationFile
from symrec.errors import InputError
from symrec.outcomes import Audit
from symrec.stack import roomy
from symrec.tex.manuscript import manuscript_files, path_beside, read_beside, read_manuscript
from symrec.tex.reader.decoding import decode

AnyPath = str | os.PathLike[str]


@roomy
def audit(
    path: AnyPath,
    notation: AnyPath | None = None,
    *,
    cache: bool = True,
    trust_author: bool = True,
    seconds: float = 5.0,
    progress: Callable[[int, int], None] | None = None,
) -> Audit:
    """Audit a ``.tex`` file, its folder, or an archive of it.

    ``notation`` is a notation file or the name of a built-in one. By default it is ``PAPER.symrec.toml``,
    if that lies beside the manuscript. With ``trust_author=False`` that file and the ``% symrec:``
    comments are ignored. ``seconds`` limits the prover's time on each claim, and ``progress`` is called
    with the number of steps judged and their total.
    """
    if isinstance(seconds, bool) or not isinstance(seconds, (int, float)) or not 0 < seconds < math.inf:
        raise InputError(f"seconds must be a positive number, not {seconds!r}")
    with _collecting_seldom():
        document, learnt = read_while_importing(Path(path), "symrec.auditor.pipeline")
        from symrec.auditor.pipeline import audit_document

        file = _notation(Path(path), notation, trust_author)
        return audit_document(
            document,
            learnt,
            file,
            _library(file, cache),
            comments=trust_author,
            cache=cache,
            seconds=float(seconds),
            progress=progress,
        )


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """An audit makes many objects and few cycles, so Python's usual collections would be wasted."""
    usual = gc.get_threshold()
    gc.set_threshold(max(usual[0], 200_000), 20, 100)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def init(path: AnyPath, output: AnyPath | None = None) -> Path:
    """Write a commented notation file for a manuscript, and return its path. No file is ever overwritten."""
    from symrec.auditor.template import template

    path = Path(path)
    document = read_manuscript(path)
    if output is None and (beside := path_beside(path, SUFFIX)) is None:
        raise InputError(f"{path} is an archive, so say where to write its notation file with --output")
    target = Path(output) if output is not None else beside
    assert target is not None
    text = template(document)
    try:
        with target.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(f"{target} exists already, and symrec never overwrites a notation file") from None
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror}") from None
    return target


def watched_files(path: AnyPath, notation: AnyPath | None = None) -> list[Path]:
    """The files on which an audit depends. An input or a notation file need not exist yet."""
    files = manuscript_files(path)
    extra = path_beside(path, SUFFIX) if notation is None else _named(notation)
    return [*files, *([extra] if extra else [])]


def _built_in() -> dict[str, Path]:
    return {path.name.removesuffix(SUFFIX): path for path in sorted(proofs_folder().glob(f"*{SUFFIX}"))}


def _named(notation: AnyPath) -> Path:
    return _built_in().get(notation, Path(notation)) if isinstance(notation, str) else Path(notation)


def _notation(path: Path, notation: AnyPath | None, trust_author: bool) -> NotationFile:
    if notation is None:
        beside = read_beside(path, SUFFIX) if trust_author else None
        return notation_file.parse(beside[1], beside[0]) if beside else NotationFile()
    source = _named(notation)
    if not source.is_file():
        raise InputError(
            f"there is no notation file {str(notation)!r}. The built-in ones are: {', '.join(_built_in())}."
        )
    try:
        if source.stat().st_size > LARGEST:
            raise InputError(
                f"{source} is larger than {LARGEST >> 20} MB, which is too much for a notation file"
            )
        return notation_file.parse(decode(source.read_bytes(), source.name), source.name)
    except OSError as error:
        raise InputError(f"cannot read {source}: {error.strerror}") from None


def _library(file: NotationFile, cache: bool) -> Library | None:
    if not file.model:
        return None
    if file.model != "records":
        raise InputError(f"{file.name}: there is no model {file.model!r}. The built-in one is: records.")
    from symrec.api.records_library import RecordsLibrary

    return RecordsLibrary(cache)
