"""Plant single errors in real manuscripts, and count those that the audit finds at their line.

    python benchmarks/planted.py [SHARED] [--count 60] [--seed 0] [--only NAME ...]

Each trial edits one place in a copy and audits the whole copy. The audits share a cache, so a trial costs
about as much as the re-audit after an edit. An edit that happens to leave a step true counts as a miss.
"""

import argparse
import os
import random
import re
import shutil
import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

from planting import ERRORS, RELATION, RETYPINGS, Edit, Editor, masked

import symrec
from symrec.outcomes import Audit, Entry
from symrec.tex.document import Formula
from symrec.tex.manuscript import read_manuscript

EXPERIMENTS = ("notation", "plain", "manuscripts", "retyped", "untouched")


@dataclass(frozen=True)
class Subject:
    """A manuscript's copy, with its audit before any edit."""

    path: Path
    notation: str | None
    before: Audit
    files: dict[str, str]


@dataclass(frozen=True)
class Passage:
    subject: Subject
    file: str
    start: int
    end: int
    display: bool = False

    @property
    def text(self) -> str:
        return self.subject.files[self.file][self.start : self.end]

    def line(self, offset: int) -> int:
        return self.subject.files[self.file].count("\n", 0, self.start + offset) + 1


def subject(path: Path, notation: str | None = None) -> Subject:
    return Subject(path, notation, symrec.audit(path, notation), dict(read_manuscript(path).files))


def formulas(paper: Subject) -> Iterator[Passage]:
    """Each displayed formula, and each inline one that states more than a bound on one name, as ``k < K`` does."""
    for item in read_manuscript(paper.path).items:
        if (
            isinstance(item, Formula)
            and item.tokens
            and not any(s.kind == "tikzpicture" for s in item.scopes)
        ):
            passage = Passage(
                paper, item.tokens[0].file, item.tokens[0].start, item.tokens[-1].end, item.display
            )
            text = masked(passage.text)
            states = re.search(RELATION, text) and re.search(
                r"\S\s*[-+/]|\\(frac|sum|lim|approx)|\)\s*\^", text
            )
            if item.display or (states and not re.search(r"\\in\s*\\\{", text)):
                yield passage


def proved_steps(paper: Subject) -> Iterator[Passage]:
    for entry in paper.before.entries:
        text = paper.files.get(entry.file, "")
        start = text.find(entry.source, sum(len(line) + 1 for line in text.split("\n")[: entry.line - 1]))
        if entry.status == "proved" and start >= 0 and text.count("\n", 0, start) < entry.end_line:
            yield Passage(paper, entry.file, start, start + len(entry.source))


def covers(entry: Entry, file: str, first: int, last: int) -> bool:
    return entry.file == file and entry.line <= last and first <= entry.end_line


def trials(
    passages: Sequence[Passage], editors: Sequence[Editor], count: int, seed: int
) -> Iterator[tuple[str, Passage, Edit]]:
    """The kinds take turns. Within one, each passage is as likely as any other, however long it is."""
    chance = random.Random(seed)
    sites = {editor.__name__.replace("_", " "): list(_sites(passages, editor)) for editor in editors}
    for kind in cycle(sites):
        if not count or not any(sites.values()):
            return
        if sites[kind]:
            at = chance.randrange(len(sites[kind]))
            passage, edits = sites[kind][at]
            yield kind, passage, edits.pop(chance.randrange(len(edits)))
            count -= 1
            if not edits:
                del sites[kind][at]


def _sites(passages: Sequence[Passage], editor: Editor) -> Iterator[tuple[Passage, list[Edit]]]:
    """A line that has a finding already is left out, since any edit there would count as found."""
    for passage in passages:
        findings = passage.subject.before.findings
        edits = [
            edit
            for edit in editor(masked(passage.text))
            if not any(
                covers(f, passage.file, passage.line(edit.start), passage.line(edit.end)) for f in findings
            )
        ]
        if edits:
            yield passage, edits


def audit_edited(passage: Passage, edit: Edit) -> tuple[Audit, list[Entry]]:
    """The audit after an edit, and its new findings. The edit keeps every line where it was."""
    paper, original = passage.subject, passage.subject.files[passage.file]
    start, end = passage.start + edit.start, passage.start + edit.end
    new = edit.new.replace("\n", " ") + "%\n" * original.count("\n", start, end)
    target = paper.path.parent / passage.file
    saved = target.read_bytes()
    try:
        target.write_text(original[:start] + new + original[end:], encoding="utf-8", newline="")
        audit = symrec.audit(paper.path, paper.notation)
    finally:
        target.write_bytes(saved)
    known = {(entry.file, entry.line, entry.source) for entry in paper.before.findings}
    return audit, [entry for entry in audit.findings if (entry.file, entry.line, entry.source) not in known]


def describe(kind: str, passage: Passage, edit: Edit) -> str:
    text = passage.text
    shown = f"{text[: edit.start][-35:]}«{text[edit.start : edit.end][:50]} → {edit.new[:50]}»{text[edit.end :][:25]}"
    return f"{passage.file}:{passage.line(edit.start)}: {kind}: {' '.join(shown.split())}"


def plant(name: str, passages: Sequence[Passage], count: int, seed: int) -> str:
    planted, found, elsewhere = Counter[str](), Counter[str](), 0
    displayed = Counter[str]()
    for kind, passage, edit in trials(passages, ERRORS, count, seed):
        audit, findings = audit_edited(passage, edit)
        place = passage.file, passage.line(edit.start), passage.line(edit.end)
        planted[kind] += 1
        found[kind] += (hit := any(covers(entry, *place) for entry in findings))
        displayed.update({"planted": passage.display, "found": passage.display and hit})
        strays = [entry.line for entry in findings if not covers(entry, *place)]
        elsewhere += len(strays)
        if strays or not hit:
            statuses = "/".join(sorted({entry.status for entry in audit.entries if covers(entry, *place)}))
            outcome = (
                "found" if hit else f"missed ({statuses or 'no entry'})"
            ) + f", also at {strays}" * bool(strays)
            print(f"  {name}: {outcome}: {describe(kind, passage, edit)}", flush=True)
    print(f"  {name}: " + ", ".join(f"{kind} {found[kind]}/{planted[kind]}" for kind in planted), flush=True)
    share = found.total() / max(planted.total(), 1)
    part = f", {displayed['found']} of {displayed['planted']} in displays" * bool(displayed["planted"])
    return (
        f"{found.total()} of {planted.total()} found ({share:.0%}){part}; {elsewhere} findings at other lines"
    )


def retype(name: str, passages: Sequence[Passage], count: int, seed: int) -> str:
    done = accused = 0
    for kind, passage, edit in trials(passages, RETYPINGS, count, seed):
        findings = audit_edited(passage, edit)[1]
        done, accused = done + 1, accused + bool(findings)
        if findings:
            print(
                f"  {name}: accused at {[f.line for f in findings]}: {describe(kind, passage, edit)}",
                flush=True,
            )
    return f"{accused} of {done} raised a finding"


def survey(papers: Sequence[Subject]) -> str:
    entries = [entry for paper in papers for entry in paper.before.entries]
    findings = [finding for paper in papers for finding in paper.before.findings]
    for finding in findings:
        print(
            f"  untouched: {finding.file}:{finding.line}: {finding.status}: {' '.join(finding.source.split())[:90]}"
        )
    counts = Counter(str(entry.status) for entry in entries)
    read = 1 - counts["unread"] / max(len(entries), 1)
    return f"{len(entries)} entries, {read:.1%} read, {counts['proved']} proved, {len(findings)} findings"


def main_files(folder: Path) -> list[Path]:
    def is_main(path: Path) -> bool:
        return re.search(rb"(?m)^\s*\\documentclass", path.read_bytes()) is not None

    return sorted(filter(is_main, folder.rglob("*.tex")))


def measure(copy: Path, wanted: Sequence[str], count: int, seed: int) -> Iterator[tuple[str, str]]:
    passages: dict[str, list[Passage]] = {}
    for key, label, notation in (
        ("notation", "records, with notation", "records"),
        ("plain", "records, no set-up", None),
    ):
        if key in wanted or "retyped" in wanted:
            passages[label] = list(formulas(subject(copy / "paper" / "simple-records.tex", notation)))
        if key in wanted:
            yield label, plant(key, passages[label], count, seed)
    if {"manuscripts", "retyped", "untouched"} & set(wanted):
        papers = [subject(path) for path in main_files(copy / "manuscripts")]
        passages["manuscripts"] = [step for paper in papers for step in proved_steps(paper)]
        if "untouched" in wanted:
            yield "manuscripts, untouched", survey(papers)
    if "manuscripts" in wanted:
        yield "manuscripts, proved steps", plant("manuscripts", passages["manuscripts"], count, seed)
    for label in passages if "retyped" in wanted else ():
        yield f"{label}, retyped", retype(label, passages[label], max(count // 2, 1), seed)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("shared", nargs="?", type=Path, default=Path("../shared"))
    parser.add_argument(
        "--count", type=int, default=60, help="errors for each experiment; half as many retypings"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=EXPERIMENTS, default=EXPERIMENTS)
    options = parser.parse_args()
    if not (options.shared / "paper").is_dir():
        parser.error(f"{options.shared} does not hold the folders paper and manuscripts")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.setdefault("SYMREC_CACHE_DIR", str(Path(scratch, "cache")))
        for part in ("paper", "manuscripts"):
            for source in filter(Path.is_file, (options.shared / part).rglob("*")):
                target = Path(scratch) / source.relative_to(options.shared)
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)
        rows = list(measure(Path(scratch), options.only, options.count, options.seed))
    print(f"\nseed {options.seed}")
    for label, result in rows:
        print(f"{label:<34}{result}")


if __name__ == "__main__":
    main()
