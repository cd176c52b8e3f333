"""Wait until one of a manuscript's files is saved."""

import time
from collections.abc import Iterable
from pathlib import Path

# Asking for a few files' times is cheap, and works on network drives, where notifications do not.
_POLL_SECONDS = 0.15

_State = tuple[int, int, int] | None


def _state(path: Path) -> _State:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


class Watcher:
    def __init__(self, files: Iterable[Path]) -> None:
        self._states: dict[Path, _State] = {}
        self.follow(files)

    def follow(self, files: Iterable[Path]) -> None:
        """Note how these files are before they are read, so that a save during the audit is not missed."""
        self._states = {file: _state(file) for file in files}

    def wait(self) -> Path:
        """Return a file that has changed, once the editor has finished writing."""
        changed, latest = None, self._states
        while True:
            time.sleep(_POLL_SECONDS)
            now = {file: _state(file) for file in latest}
            if changed and now == latest:
                self._states = now
                return changed
            changed = changed or next((file for file in now if now[file] != latest[file]), None)
            latest = now
