"""The files of a manuscript, on disk or in an archive, and which of them is the main one."""

import os
import posixpath
import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from pathlib import Path

from symrec.errors import InputError
from symrec.tex.reader import limits
from symrec.tex.reader.archives import Members, read_archive
from symrec.tex.reader.decoding import decode, is_in_doubt, needs_source

_SUFFIXES = (".tex", ".ltx", ".latex")
_OTHER_FORMATS = {".pdf": "a PDF file", ".doc": "a Word file", ".docx": "a Word file"}
_COMMENT = re.compile(r"(?<!\\)%.*")
_CLASS = re.compile(r"\\document(?:class|style)\s*(?:\[[^\]]{0,2000}\])?\s*\{([^}]{0,200})\}")
_INPUT = re.compile(r"\\(?:input|include|subfile|(?:sub)?import\{[^}]{0,200}\})\s*\{?([^\s{}]+)")
_SIDE_PAPER = re.compile(
    r"supp|appendi|(?<![a-z])si(?![a-z])|respon|rebut|reply|cover|letter|templ|sample|old"
)


class Source(ABC):
    """A manuscript's folder. Names are relative to it, with forward slashes."""

    def __init__(self) -> None:
        self.main = ""
        self.warnings: tuple[str, ...] = ()
        self.doubtful: set[str] = set()
        """The files whose encoding may have been guessed wrongly."""
        self._listings: dict[str, list[str]] = {}

    def read(self, name: str) -> str | None:
        """The text of a file, or None if there is none. A file that may not be read raises InputError."""
        data = self._bytes(name)
        if data is not None and is_in_doubt(data):
            self.doubtful.add(name)
        return None if data is None else decode(data, name)

    @abstractmethod
    def _bytes(self, name: str) -> bytes | None: ...

    @abstractmethod
    def _listing(self, folder: str) -> Iterable[str]: ...

    def respelt(self, name: str) -> str:
        """The name with the capitals that the file has. Windows and macOS let authors get them wrong."""
        found = ""
        for part in () if _leaves(name) else name.split("/"):
            if found not in self._listings:
                self._listings[found] = sorted(self._listing(found))
            alike = [other for other in self._listings[found] if other.lower() == part.lower()]
            if not alike:
                return name
            found = posixpath.join(found, part if part in alike else alike[0])
        return found or name

    def path(self, name: str) -> Path | None:
        """The file on disk that holds ``name``."""
        return None


class Folder(Source):
    def __init__(self, root: Path) -> None:
        super().__init__()
        self.root = root.resolve()

    def path(self, name: str) -> Path:
        return self.root / name

    def _bytes(self, name: str) -> bytes | None:
        if _leaves(name):
            raise _outside(name)
        try:
            path = Path(os.path.realpath(self.root / name))
            if not path.is_relative_to(self.root):
                raise _outside(name)
            if not os.path.isfile(path):
                return None
            # A manuscript saved in a home folder must not be able to quote that user's private files.
            if name != self.main and any(part[0] == "." for part in path.relative_to(self.root).parts):
                raise InputError(f"{name} is a hidden file")
            if path.stat().st_size > limits.FILE_BYTES:
                raise _too_long(name)
            return path.read_bytes()
        except OSError as error:
            raise InputError(f"{name} cannot be read: {error.strerror}") from None

    def _listing(self, folder: str) -> Iterable[str]:
        try:
            path = (self.root / folder).resolve()
            return os.listdir(path) if path.is_relative_to(self.root) else ()
        except (OSError, RuntimeError):
            return ()

    def names(self) -> Iterator[str]:
        count = 0
        for folder, subfolders, files in os.walk(self.root):
            subfolders[:] = sorted(name for name in subfolders if name[0] != "." and name != "__MACOSX")
            count += len(files) + 1
            if count > limits.MEMBERS:
                raise InputError(f"{self.root} holds over {limits.MEMBERS:,} files. Name the main .tex file")
            for file in sorted(files):
                if not file.startswith("."):
                    yield Path(folder, file).relative_to(self.root).as_posix()


class Archive(Source):
    def __init__(self, members: Members) -> None:
        super().__init__()
        self.members = members

    def _bytes(self, name: str) -> bytes | None:
        if _leaves(name):
            raise _outside(name)
        if name in self.members and self.members[name] is None:
            raise _too_long(name)
        return self.members.get(name)

    def _listing(self, folder: str) -> Iterable[str]:
        start = folder + "/" if folder else ""
        return {name[len(start) :].partition("/")[0] for name in self.members if name.startswith(start)}


def _leaves(name: str) -> bool:
    return name.startswith(("/", "../", "\\", "~")) or name == ".." or name[1:2] == ":" or "\0" in name


def _outside(name: str) -> InputError:
    return InputError(f"{name} is outside the manuscript's folder")


def _too_long(name: str) -> InputError:
    return InputError(f"{name} is past the limit of {limits.FILE_BYTES // limits.MEGABYTE} MB for one file")


def open_source(given: str | os.PathLike[str]) -> Source:
    """Open a .tex file, a folder or an archive."""
    path = Path(given)
    try:
        if not path.exists() and path.name and path.with_name(path.name + ".tex").is_file():
            path = path.with_name(path.name + ".tex")
        if not path.exists():
            raise InputError(f"{path}: no such file or folder")
        if path.is_dir():
            folder = Folder(path)
            _choose_main(folder, list(folder.names()), path)
            return folder
        if not path.is_file():
            raise InputError(f"{path} is not a regular file")
        if path.suffix.lower() in _OTHER_FORMATS:
            raise needs_source(str(path), _OTHER_FORMATS[path.suffix.lower()])
        members = read_archive(path)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    if members is None:
        # The user named this file, so a link to it is followed.
        path = path.resolve()
        folder = Folder(path.parent)
        folder.main = path.name
        return folder
    archive = Archive(_without_wrapper(members))
    _choose_main(archive, sorted(archive.members), path)
    return archive


def _without_wrapper(members: Members) -> Members:
    """Archives often hold a single folder, which is then the manuscript's."""
    shared = posixpath.commonpath([posixpath.dirname(name) for name in members] or [""])
    return {name[len(shared) :].lstrip("/"): data for name, data in members.items()}


def _choose_main(source: Source, names: list[str], path: Path) -> None:
    texts: dict[str, str] = {}
    refusals: list[InputError] = []
    for name in names:
        if name.lower().endswith(_SUFFIXES):
            try:
                texts[name] = _COMMENT.sub("", source.read(name) or "")
            except InputError as error:
                refusals.append(error)
    if not texts:
        raise (
            refusals[0]
            if refusals
            else InputError(f"{path} holds no .tex file. symrec needs the LaTeX source")
        )
    inputs = {name: {_stem(found) for found in _INPUT.findall(text)} for name, text in texts.items()}
    included = {stem for name, stems in inputs.items() for stem in stems - {_stem(name)}}
    sizes = {_stem(name): len(text) for name, text in texts.items()}

    def standing(name: str) -> tuple[bool, ...]:
        found = _CLASS.search(texts[name])
        return (
            not (found and found[1] in ("standalone", "subfiles")),
            bool(found) or "\\begin{document}" in texts[name] or "\\bye" in texts[name],
            _stem(name) not in included,
        )

    def preference(name: str) -> tuple[int, ...]:
        stem = _stem(name).lower()
        size = len(texts[name]) + sum(sizes.get(other, 0) for other in inputs[name])
        return not _SIDE_PAPER.search(stem), -name.count("/"), stem in ("main", "ms", "paper"), size

    best = max(map(standing, texts))
    source.main, *others = sorted(
        (name for name in texts if standing(name) == best), key=preference, reverse=True
    )
    if others:
        listed = ", ".join(others[:8]) + (f" and {len(others) - 8} more" if len(others) > 8 else "")
        source.warnings = (f"Took {source.main} as the main file. Not audited: {listed}.",)


def _stem(name: str) -> str:
    return posixpath.basename(name).removesuffix(".tex")
