"""Get answers: from this run, from the cache, or from the workers."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future

from symrec.auditor.inquiry import answer_packed
from symrec.auditor.questions import Answer, Question, digest, pack
from symrec.cache import Cache
from symrec.verdicts import Verdict
from symrec.workers import Pool, Stopped

Progress = Callable[[int, int], None]


class Dispatcher:
    """Use it in a ``with`` block, which ends the workers."""

    def __init__(self, *, cache: bool, seconds: float, progress: Progress | None = None) -> None:
        self._cache = Cache("audit", enabled=cache)
        self._pool = Pool(answer_packed, cache)
        self._progress = progress
        # One question may call on the prover several times.
        self._backstop = 4 * seconds + 2
        self._answers: dict[str, Answer] = {}
        self._pending: dict[str, Future[Answer]] = {}
        self._done = 0

    def __enter__(self) -> "Dispatcher":
        return self

    def __exit__(self, *error: object) -> None:
        self._pool.__exit__(*error)

    def __call__(self, questions: Sequence[Question]) -> list[Answer]:
        return self.answers([self.pose(question) for question in questions])

    def pose(self, question: Question) -> str:
        """Let the workers begin while the caller goes on. The result is the key to its answer."""
        key = digest(question)
        if key not in self._answers and key not in self._pending and not self._recall(key):
            self._pending[key] = self._pool.start(pack(question), self._backstop)
        return key

    def answers(self, keys: Sequence[str]) -> list[Answer]:
        pending, self._pending = self._pending, {}
        results = self._pool.gather(list(pending.values()), self._report)
        self._done += len(pending)
        for key, result in zip(pending, results, strict=True):
            if isinstance(result, Stopped):
                result = Answer(
                    Verdict.UNKNOWN,
                    f"The check {'ran ' * (result.reason == 'out of memory')}{result.reason}.",
                    lasting=result.reason == "timed out",
                )
            self._answers[key] = result
            if result.lasting:
                self._cache.put(key, result.as_json())
        return [self._answers[key] for key in keys]

    def _recall(self, key: str) -> bool:
        stored = self._cache.get(key, Answer.from_json)
        if stored is not None:
            self._answers[key] = stored
        return stored is not None

    def _report(self, done: int, total: int) -> None:
        if self._progress is not None:
            self._progress(self._done + done, self._done + total)
