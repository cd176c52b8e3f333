"""Results as JSON. Fields may be added to it, but none is ever removed or renamed."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from symrec._version import __version__
from symrec.outcomes import Audit, Check, Verification
from symrec.report.summary import (
    Summary,
    checked_nothing,
    definitions,
    summarise_audit,
    summarise_verification,
    unchecked,
)
from symrec.verdicts import Status, Verdict


def _summary(summary: Summary, outcomes: Iterable[str]) -> dict[str, Any]:
    counts = {str(outcome): 0 for outcome in outcomes} | summary.counts
    return {"conclusion": " ".join((summary.headline, *summary.sentences)), "counts": counts}


def check_json(check: Check) -> dict[str, Any]:
    return asdict(check)


def audit_json(audit: Audit) -> dict[str, Any]:
    summary = _summary(summarise_audit(audit), [*Status, "dismissed"]) | {
        "findings": len(audit.findings),
        "unchecked": len(unchecked(audit)),
        "checked_nothing": checked_nothing(audit),
    }
    fields = asdict(audit)
    entries = fields.pop("entries")
    return {"summary": summary, **fields, "entries": entries}


def verification_json(verification: Verification) -> dict[str, Any]:
    summary = _summary(summarise_verification(verification), Verdict) | {"ok": verification.ok}
    results = [
        asdict(result)
        | {"as_recorded": result.as_recorded, "definitions": [d.name for d in result.definitions]}
        for result in verification.results
    ]
    defined = list(map(asdict, definitions(verification.results)))
    return {"summary": summary, "definitions": defined, "results": results}


def print_json(data: dict[str, Any]) -> None:
    """Print in ASCII, which suits any encoding of standard output and can hold no terminal escape."""
    print(json.dumps({"version": __version__, **data}, indent=2).replace("\x7f", "\\u007f"), flush=True)
