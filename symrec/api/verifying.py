"""``symrec.verify``: check the paper's proof files, or a user's own."""

import gc
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from difflib import get_close_matches
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from symrec.api.exporting import write_obligations
from symrec.api.shipped import proofs_folder
from symrec.cache import Cache
from symrec.errors import InputError
from symrec.outcomes import Defined, Erratum, ProofStep, Result, Verification
from symrec.verdicts import Verdict
from symrec.workers import Pool, Stopped

if TYPE_CHECKING:
    from symrec.proof.checking import Checked
    from symrec.proof.results import Statement

Progress = Callable[[int, int], None]
SECONDS = 120.0
"""The CPU time after which one task is killed."""


@dataclass(frozen=True)
class _Job:
    """What is to be checked, as each worker is told."""

    files: tuple[Path, ...]
    is_shipped: bool
    """Whether the files are the paper's, and not a user's."""
    export: Path | None


def verify(
    *targets: str | PathLike[str] | Iterable[str | PathLike[str]],
    cache: bool = True,
    export: str | PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Check results of the records paper, by id, and proof files, by path. With neither, check the whole paper.

    A proof file is a Python program, and is run. Its results are never cached, since it may read anything.
    ``export`` names a folder for the SMT-LIB obligations, and has mpmath check every step of the paper's proofs.
    """
    flat = [x for target in targets for x in ([target] if isinstance(target, (str, PathLike)) else target)]
    files = [Path(x) for x in flat if _is_path(x)]
    ids = [str(x) for x in flat if not _is_path(x)]
    folder = None if export is None else Path(export)
    places = _own_places(files) if files else {}
    if ids and files:
        _refuse_shared_ids(ids, places, files, folder)
    results: list[Result] = []
    if ids or not files:
        results += shipped_results(
            ids, cache=cache and folder is None, progress=progress, export=folder
        ).values()
    if files:
        own = _check(list(places), _Job(tuple(files), is_shipped=False, export=folder), progress)
        results += [replace(own[id], file=file, line=line) for id, (file, line) in places.items()]
    return Verification(tuple(results))


def _refuse_shared_ids(
    ids: Iterable[str], own: Iterable[str], files: Sequence[Path], export: Path | None
) -> None:
    """An id picks out one result. In an export it also names files, for the results that are only cited too."""
    if export is not None:
        ids, own = shipped_statements(), _stated(files)
    if taken := sorted(id for id in set(ids) & set(own) if id in shipped_statements()):
        raise InputError(
            f"a proof file and the paper both have a result with the id {taken[0]!r}. Verify them apart."
        )


def _is_path(target: str | PathLike[str]) -> bool:
    return not isinstance(target, str) or not re.fullmatch(r"[\w.-]*", target) or target.endswith(".py")


def _shipped_files() -> list[Path]:
    return sorted(path for path in proofs_folder().glob("*.py") if path.stem != "__init__")


def shipped_statements() -> dict[str, "Statement"]:
    """The paper's lemmas and theorems first, then its errata and other statements, then the supporting results."""

    def rank(statement: "Statement") -> tuple[Any, ...]:
        numbered = re.fullmatch(r"(lemma|theorem)-(\d+)", statement.id)
        return (
            (0, numbered[1], int(numbered[2]))
            if numbered
            else (1, not statement.erratum, not statement.place)
        )

    return {s.id: s for s in sorted(_stated(_shipped_files()).values(), key=rank)}


def shipped_results(
    ids: Sequence[str] = (), cache: bool = True, progress: Progress | None = None, export: Path | None = None
) -> dict[str, Result]:
    """These results of the paper, or all of them. Only they, and what they use, are checked."""
    store = Cache("verify", enabled=cache)
    sources = [path.read_text(encoding="utf-8") for path in _shipped_files()]
    known = store.get([sources, []], _restored) or store.get([sources, list(ids)], _restored)
    if not known or not set(ids) <= known.keys():
        statements = shipped_statements()
        for unknown in (id for id in ids if id not in statements):
            close = get_close_matches(unknown, statements, n=1)
            hint = f"Did you mean {close[0]!r}?" if close else "The name of a proof file must end in .py."
            raise InputError(f"there is no result with the id {unknown!r}. {hint}")
        job = _Job(tuple(_shipped_files()), is_shipped=True, export=export)
        known = _check(list(dict.fromkeys(ids or statements)), job, progress)
        # A result that came out otherwise may only have run out of time.
        if all(result.as_recorded for result in known.values()):
            store.put([sources, list(ids)], [asdict(result) for result in known.values()])
    return {id: known[id] for id in ids or known}


def _restored(stored: Any) -> dict[str, Result]:
    results = {}
    for fields in stored:
        fields |= {name: tuple(fields[name]) for name in ("rests_on", "uses", "given")}
        fields["sides"] = fields["sides"] and tuple(fields["sides"])
        fields |= {name: Verdict(fields[name]) for name in ("verdict", "expected")}
        fields["steps"] = tuple(
            ProofStep(**step | {"verdict": Verdict(step["verdict"])}) for step in fields["steps"]
        )
        fields["definitions"] = tuple(Defined(**each) for each in fields["definitions"])
        fields["erratum"] = fields["erratum"] and Erratum(**fields["erratum"])
        results[fields["id"]] = Result(**fields)
    return results


def _own_places(files: Sequence[Path]) -> dict[str, tuple[str, int | None]]:
    """Load a user's proof files afresh, and give the file and line of each result, by id."""
    from symrec.proof.files import forget, load

    for path in files:
        if not path.is_file():
            raise InputError(
                f"{path}: {'this is a folder, not a proof file' if path.is_dir() else 'no such proof file'}"
            )
        forget(path.parent)
    places: dict[str, tuple[str, int | None]] = {}
    for path in files:
        if not (own := load(path)):
            raise InputError(f"{path} states no result. State one with symrec.proof.theorem")
        places |= {statement.id: (str(path), statement.line) for statement in own}
    return places


def _stated(files: Sequence[Path]) -> dict[str, "Statement"]:
    from symrec.proof.files import stated

    return stated(tuple(files))


def _check_batch(ids: list[str], job: _Job) -> list["Checked"]:
    from symrec.proof.checking import check_statement

    if job.is_shipped:
        # Nearly all that these proofs build stays in use, so looking for garbage would only cost time.
        gc.disable()
    statements, export = _stated(job.files), job.export is not None
    thorough = export or not job.is_shipped
    return [check_statement(statements[id], export=export, thorough=thorough) for id in ids]


def _batches(statements: Iterable["Statement"], job: _Job) -> list[list[str]]:
    """What each task checks. A user's result goes alone, so that one that is killed takes no other with it.

    The paper's go file by file, the longest first, because the solvers remember what one file's results share.
    """
    if not job.is_shipped:
        return [[statement.id] for statement in statements]
    by_file: dict[int, list[str]] = {}
    for statement in sorted(statements, key=lambda statement: statement.serial):
        by_file.setdefault(id(statement.home), []).append(statement.id)
    return sorted(by_file.values(), key=len, reverse=True)


def _check(ids: list[str], job: _Job, progress: Progress | None) -> dict[str, Result]:
    """Each proof is checked on its own, in parallel. Then each verdict is settled from those that it uses."""
    from symrec.proof.checking import Checked, settled
    from symrec.proof.presentation import blank_result

    statements, checked, waiting = _stated(job.files), dict[str, Checked](), ids
    with Pool(_check_batch, job) as pool:
        while waiting:
            batches = _batches([statements[id] for id in waiting], job)
            outcomes = pool.map(batches, seconds=SECONDS, progress=progress)
            for batch, outcome in zip(batches, outcomes, strict=True):
                if isinstance(outcome, Stopped):
                    reason = f"The proof was stopped: {outcome.reason}."
                    outcome = [Checked(replace(blank_result(statements[id]), reason=reason)) for id in batch]
                checked |= zip(batch, outcome, strict=True)
            waiting = sorted({used for one in checked.values() for used in one.result.uses} - checked.keys())
    for id in sorted(checked, key=lambda id: statements[id].serial):
        cited = [checked[used] for used in checked[id].result.uses]
        checked[id] = checked[id]._replace(result=settled(checked[id], cited))
        if job.export is not None:
            write_obligations(job.export, id, checked[id].obligations)
    return {id: checked[id].result for id in ids}
