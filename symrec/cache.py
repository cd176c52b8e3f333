"""Results kept between runs, as JSON files named by the hash of what they depend on.

The cache is only ever a shortcut. Whatever goes wrong with it, the result is computed again.
"""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from platformdirs import user_cache_dir

from symrec._version import __version__

SIZE_LIMIT = 200 << 20
_SHARDS = 256
_BLOCK = 4096
_ENTRY = "[0-9a-f]" * 62 + ".json*"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "surrogatepass")).hexdigest()


@cache
def fingerprint() -> str:
    """A hash of symrec's version and source, so that no result outlives the code that found it."""
    digest = hashlib.sha256(__version__.encode())
    package = Path(__file__).parent
    for path in sorted(package.rglob("*.py")):
        with suppress(OSError):
            digest.update(path.relative_to(package).as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()


class Cache:
    """JSON values under JSON keys. ``kind`` keeps different uses apart.

    >>> Cache("example", enabled=False).get(["any", "key"]) is None
    True
    """

    def __init__(self, kind: str, *, enabled: bool = True) -> None:
        self._kind = kind
        self._enabled = enabled
        self._folder = Path(os.environ.get("SYMREC_CACHE_DIR") or user_cache_dir("symrec"))

    def _path(self, key: Any) -> Path:
        name = _digest(json.dumps([fingerprint(), self._kind, key], sort_keys=True))
        return self._folder / name[:2] / f"{name[2:]}.json"

    def get(self, key: Any, restore: Callable[[Any], Any] = lambda value: value) -> Any:
        """What ``restore`` makes of the stored value. ``None`` if there is none, or it has the wrong shape."""
        if not self._enabled:
            return None
        path = self._path(key)
        with suppress(OSError, ValueError, RecursionError, TypeError, LookupError, AttributeError):
            checksum, _, text = path.read_text("utf-8").partition("\n")
            if checksum == _digest(path.name + text):
                with suppress(OSError):
                    path.touch()
                return restore(json.loads(text))
        return None

    def put(self, key: Any, value: Any) -> None:
        if not self._enabled:
            return
        path, text = self._path(key), json.dumps(value)
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            handle, draft = tempfile.mkstemp(prefix=path.name, dir=path.parent)
            try:
                with open(handle, "w", encoding="utf-8") as file:
                    file.write(f"{_digest(path.name + text)}\n{text}")
                # A reader in another process sees the old file or the new one, never a part.
                os.replace(draft, path)
            finally:
                Path(draft).unlink(missing_ok=True)
            _trim(path)


def _trim(newest: Path) -> None:
    """Keep one folder within its share of the limit, dropping what was used longest ago. Others' files stay."""
    entries = [(path.stat(), path) for path in newest.parent.glob(_ENTRY) if path != newest]
    room = SIZE_LIMIT // _SHARDS - newest.stat().st_size
    for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
        room -= max(status.st_size, _BLOCK)
        if room < 0:
            path.unlink(missing_ok=True)
