"""Results as JSON. Fields may be added to it, but none is ever removed or renamed."""

import json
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


def _summary(summary: Summary) -> dict[str, Any]:
    return {"conclusion": " ".join((summary.headline, *summary.sentences)), "counts": summary.counts}


def check_json(check: Check) -> dict[str, Any]:
    return asdict(check)


def audit_json(audit: Audit) -> dict[str, Any]:
    summary = _summary(summarise_audit(audit)) | {
        "findings": len(audit.findings),
        "unchecked": len(unchecked(audit)),
        "checked_nothing": checked_nothing(audit),
    }
    fields = asdict(audit)
    entries = fields.pop("entries")
    return {"version": __version__, "summary": summary, **fields, "entries": entries}


def verification_json(verification: Verification) -> dict[str, Any]:
    summary = _summary(summarise_verification(verification)) | {"ok": verification.ok}
    results = [
        asdict(result)
        | {"as_recorded": result.as_recorded, "definitions": [d.name for d in result.definitions]}
        for result in verification.results
    ]
    defined = list(map(asdict, definitions(verification.results)))
    return {"version": __version__, "summary": summary, "definitions": defined, "results": results}


def print_json(data: dict[str, Any]) -> None:
    """Print in ASCII, which suits any encoding of standard output and can hold no terminal escape."""
    print(json.dumps(data, indent=2).replace("\x7f", "\\u007f"), flush=True)
