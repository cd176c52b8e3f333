"""Loading proof files. A proof file is a Python program, and loading it runs it."""

import sys
from collections.abc import Sequence
from hashlib import sha256
from importlib.machinery import ModuleSpec
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from traceback import extract_tb

from symrec.errors import InputError
from symrec.proof.results import STATED, Statement


def _package(folder: Path) -> str:
    """A package for the folder, so that its files can share results by relative imports."""
    name = f"symrec_proofs_{sha256(str(folder).encode()).hexdigest()[:12]}"
    if name not in sys.modules:
        spec = ModuleSpec(name, None, is_package=True)
        spec.submodule_search_locations = [str(folder)]
        sys.modules[name] = module_from_spec(spec)
    return name


def forget(folder: Path) -> None:
    """Make the next load read the folder's files again, since they may have been edited."""
    package = _package(folder.resolve())
    for name in [name for name in sys.modules if name.startswith(f"{package}.")]:
        del sys.modules[name]


def load(path: Path) -> list[Statement]:
    """The results that the file itself states."""
    path = path.resolve()
    name = f"{_package(path.parent)}.{path.stem.replace('.', '_')}"
    if name not in sys.modules:
        spec = spec_from_file_location(name, path)
        if spec is None or spec.loader is None:
            raise InputError(f"{path.name} is not a Python file")
        module = sys.modules[name] = module_from_spec(spec)
        try:
            # Compiled afresh: Python's cached bytecode misses an edit that keeps the size, within a second.
            exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
        except (Exception, SystemExit) as error:
            del sys.modules[name]
            raise InputError(_explain(path, error)) from error
    namespace = vars(sys.modules[name])
    return [statement for statement in STATED if statement.home is namespace]


def stated(files: Sequence[Path]) -> dict[str, Statement]:
    """By id, the results of the files and of the files beside them that they import."""
    for path in files:
        load(path)
    packages = tuple(f"{_package(path.resolve().parent)}." for path in files)
    homes = {id(vars(module)) for name, module in list(sys.modules.items()) if name.startswith(packages)}
    found: dict[str, Statement] = {}
    for statement in STATED:
        if id(statement.home) in homes and found.setdefault(statement.id, statement) is not statement:
            raise InputError(f"two results have the id {statement.id!r}")
    return found


def _explain(path: Path, error: BaseException) -> str:
    if isinstance(error, SyntaxError):
        return f"{Path(error.filename or path).name}:{error.lineno or 1}: {error.msg}"
    frames = [
        frame for frame in extract_tb(error.__traceback__) if Path(frame.filename).parent == path.parent
    ]
    where = f"{Path(frames[-1].filename).name}:{frames[-1].lineno}" if frames else path.name
    return f"{where}: {type(error).__name__}: {error}"
