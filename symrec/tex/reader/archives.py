"""The text files of a .zip, .tar.gz or .gz, read into memory. Nothing is extracted to disk."""

import bz2
import gzip
import lzma
import posixpath
import re
import stat
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from symrec.errors import InputError
from symrec.tex.reader import limits
from symrec.tex.reader.decoding import needs_source

Members = dict[str, bytes | None]
"""Each file by its path. A file past the size limit has no content."""

_COMPRESSIONS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_NOT_TEXT = re.compile(
    r"\.(png|jpe?g|gif|tiff?|bmp|[ew]mf|pdf|e?ps|svg|mp4|mov|avi|zip|gz|csv|mat|np[yz]|rdata|rds|dta|xlsx?)$",
    re.IGNORECASE,
)
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    NotImplementedError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)


def read_archive(path: Path) -> Members | None:
    """The members of an archive, or None if the file is not one. Its first bytes decide, not its name."""
    with path.open("rb") as file:
        head = file.read(512)
    opener = next((opener for mark, opener in _COMPRESSIONS.items() if head.startswith(mark)), None)
    is_zip = head.startswith((b"PK\x03\x04", b"PK\x05\x06"))
    if not (is_zip or opener or _is_tar(head)):
        return None
    if path.stat().st_size > limits.ARCHIVE_BYTES:
        raise _too_big(path)
    try:
        if is_zip:
            return _collect(path, _zip_members(path))
        with (opener or open)(path, "rb") as stream:
            is_tar = _is_tar(stream.read(512))
            stream.seek(0)
            if is_tar:
                return _collect(path, _tar_members(path, stream))
            # arXiv sends a paper of one file as that file, compressed.
            return {path.stem.removesuffix(".tar").removesuffix(".tex") + ".tex": _content(stream)}
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{path} is a damaged archive: {error}") from None


def _is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ")


def _too_big(path: Path) -> InputError:
    return InputError(
        f"{path} is past the limit of {limits.ARCHIVE_BYTES // limits.MEGABYTE} MB for an archive"
    )


def _content(stream: IO[bytes]) -> bytes | None:
    data = stream.read(limits.FILE_BYTES + 1)
    return data if len(data) <= limits.FILE_BYTES else None


def _collect(path: Path, files: Iterator[tuple[str, IO[bytes] | None]]) -> Members:
    members: Members = {}
    size = 0
    for count, (stored, stream) in enumerate(files):
        if count >= limits.MEMBERS:
            raise InputError(f"{path} is past the limit of {limits.MEMBERS:,} files in an archive")
        name = posixpath.normpath(stored.replace("\\", "/"))
        hidden = any(part.startswith(".") or part == "__MACOSX" for part in name.split("/"))
        if stream is None or hidden or name.startswith("/") or _NOT_TEXT.search(name):
            continue
        data = members[name] = _content(stream)
        size += limits.FILE_BYTES if data is None else len(data)
        if size > limits.ARCHIVE_TEXT_BYTES:
            megabytes = limits.ARCHIVE_TEXT_BYTES // limits.MEGABYTE
            raise InputError(f"{path} is past the limit of {megabytes} MB of text in an archive")
    return members


def _zip_members(path: Path) -> Iterator[tuple[str, IO[bytes] | None]]:
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
        if "word/document.xml" in names:
            raise needs_source(str(path), "a Word file")
        if "content.xml" in names and "mimetype" in names:
            raise needs_source(str(path), "an OpenDocument file")
        for member in archive.infolist():
            if member.flag_bits & 1:
                raise InputError(f"{path} is protected by a password. Unpack it, and audit the folder")
            if member.is_dir() or stat.S_ISLNK(member.external_attr >> 16):
                yield member.filename, None
                continue
            with archive.open(member) as stream:
                yield member.filename, stream


def _tar_members(path: Path, stream: IO[bytes]) -> Iterator[tuple[str, IO[bytes] | None]]:
    with tarfile.open(fileobj=stream, mode="r|") as archive:
        for member in archive:
            if member.offset_data + member.size > limits.ARCHIVE_BYTES:
                raise _too_big(path)
            yield member.name, archive.extractfile(member) if member.isfile() else None
