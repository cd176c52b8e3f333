"""Where the paper's proof files and its notation file are."""

from pathlib import Path


def proofs_folder() -> Path:
    """``symrec/_proofs`` in an installed wheel, and ``proofs`` beside the package in a checkout."""
    package = Path(__file__).resolve().parent.parent
    installed = package / "_proofs"
    return installed if installed.is_dir() else package.parent / "proofs"
