"""Audit the correct papers in benchmarks/papers, and then each with one slip that a referee could catch.

    python benchmarks/slips.py

The papers and their slips are model-written. Unlike a planted error, a slip need not be in a step that
symrec can prove. The exit code is 1 if a correct paper has a finding.
"""

import json
import os
import sys
import tempfile
from collections import Counter
from pathlib import Path

import symrec

PAPERS = Path(__file__).parent / "papers"


def main() -> int:
    slips = [json.loads(line) for line in (PAPERS / "slips.jsonl").read_text("utf-8").splitlines()]
    statuses: Counter[str] = Counter()
    false = found = elsewhere = 0
    with tempfile.TemporaryDirectory() as name:
        os.environ["SYMREC_CACHE_DIR"] = str(Path(name, "cache"))
        for paper in sorted(PAPERS.glob("*.tex")):
            result = symrec.audit(paper)
            statuses.update(str(entry.status) for entry in result.entries)
            false += len(result.findings)
            for finding in result.findings:
                print(f"false finding: {paper.name}:{finding.line}: {finding.reason}")
        for slip in slips:
            lines = (PAPERS / slip["file"]).read_text("utf-8").split("\n")
            lines[slip["line"] - 1] = lines[slip["line"] - 1].replace(slip["old"], slip["new"])
            copy = Path(name, slip["file"])
            copy.write_text("\n".join(lines), "utf-8")
            findings = symrec.audit(copy).findings
            if any(finding.line <= slip["line"] <= finding.end_line for finding in findings):
                found += 1
            else:
                elsewhere += bool(findings)
                print("missed: {file}:{line}: {old} -> {new}".format(**slip))
    print(f"{statuses.total()} entries: {dict(statuses.most_common())}; {false} false findings")
    print(f"{found} of {len(slips)} slips found at their line, and {elsewhere} more only at another line")
    return 1 if false else 0


if __name__ == "__main__":
    sys.exit(main())
