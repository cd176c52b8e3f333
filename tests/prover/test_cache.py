"""The cache is only ever a shortcut."""

import json
import pickle

import pytest

from symrec import cache
from symrec.api import records_library, verifying
from symrec.auditor.questions import Answer
from symrec.auditor.rulings import Ruling
from symrec.cache import Cache
from symrec.outcomes import Result
from symrec.verdicts import Verdict
from symrec.workers import run_all


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("SYMREC_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


def entries(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


def test_a_value_comes_back_under_its_own_key_kind_and_version(folder, monkeypatch):
    Cache("a").put(["x", 1], {"verdict": "proved"})
    assert Cache("a").get(["x", 1]) == {"verdict": "proved"}
    assert Cache("a").get(["x", 2]) is Cache("b").get(["x", 1]) is None
    assert Cache("a", enabled=False).get(["x", 1]) is None
    monkeypatch.setattr(cache, "fingerprint", lambda: "other source")
    assert Cache("a").get(["x", 1]) is None


@pytest.mark.parametrize(
    "damage",
    [
        lambda old: old[:-3],
        lambda old: old.replace(b"refuted", b"proved"),
        lambda _: b"",
        lambda _: b"\xff\0",
    ],
    ids=["cut short", "edited", "empty", "not text"],
)
def test_a_damaged_entry_is_ignored_and_replaced(folder, damage):
    store = Cache("a")
    store.put("key", "refuted")
    (path,) = entries(folder)
    path.write_bytes(damage(path.read_bytes()))
    assert store.get("key") is None
    store.put("key", "refuted")
    assert store.get("key") == "refuted"


def test_an_entry_under_another_name_is_ignored(folder):
    store = Cache("a")
    store.put(1, "one")
    store.put(2, "two")
    first, second = entries(folder)
    second.write_bytes(first.read_bytes())
    assert [store.get(1), store.get(2)] in (["one", None], [None, "two"])


def test_nothing_in_it_is_executed(folder, tmp_path):
    class Marker:
        def __reduce__(self):
            return open, (str(tmp_path / "executed"), "w")

    store = Cache("a")
    store.put("key", 1)
    (path,) = entries(folder)
    for text in (pickle.dumps(Marker(), protocol=0).decode(), f"open({str(tmp_path / 'executed')!r}, 'w')"):
        path.write_text(f"{cache._digest(path.name + text)}\n{text}")
        assert store.get("key") is None
    assert not (tmp_path / "executed").exists()


def test_a_folder_that_cannot_be_written_is_no_error(folder):
    folder.write_text("a file is in the way")
    Cache("a").put("key", 1)
    assert Cache("a").get("key") is None


def write_and_read(letter):
    store, seen = Cache("a"), set()
    for _ in range(150):
        store.put("key", letter * 20_000)
        seen.add(store.get("key"))
    return seen


def test_two_runs_can_share_it(folder):
    first, second = run_all(write_and_read, "ab", seconds=60, workers=2)
    assert first | second <= {"a" * 20_000, "b" * 20_000}
    assert len(entries(folder)) == 1


def test_it_keeps_within_its_size_and_leaves_other_files(folder, monkeypatch):
    monkeypatch.setattr(cache, "SIZE_LIMIT", 0)
    store = Cache("a")
    store.put(0, 0)
    other = entries(folder)[0].with_name("notes.txt")
    other.write_text("not ours")
    for key in range(1, 600):
        store.put(key, key)
    assert len(entries(folder)) <= 257 and other.exists()
    assert store.get(599) == 599


MISSHAPEN = [0, "text", [], {}, [0], [[]], [{}], {"repairs": 0}, {"repairs": [], "other": 0}]


@pytest.mark.parametrize(
    "restore",
    [Answer.from_json, lambda fields: Ruling(**fields), records_library._known, lambda value: value.absent],
    ids=["answer", "ruling", "erratum", "attribute"],
)
def test_a_value_of_the_wrong_shape_is_ignored(folder, restore):
    for value in MISSHAPEN:
        Cache("a").put("key", value)
        assert Cache("a").get("key") == value
        assert Cache("a").get("key", restore) is None


def test_verify_proves_again_if_its_entry_has_the_wrong_shape(folder, monkeypatch):
    result = Result("lemma-1", "Fresh", "x = x", Verdict.PROVED, Verdict.PROVED)
    monkeypatch.setattr(verifying, "shipped_statements", lambda: {result.id: None})
    monkeypatch.setattr(verifying, "_check", lambda *_: {result.id: result})
    verifying.verify()
    (path,) = entries(folder)
    for text in map(json.dumps, MISSHAPEN):
        path.write_text(f"{cache._digest(path.name + text)}\n{text}")
        assert list(verifying.verify()) == [result]
