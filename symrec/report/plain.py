"""A user's text with nothing left in it that a terminal or a browser would obey."""

import re

# Control characters, the marks that reorder text, line and paragraph separators, and lone surrogates.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def plain(text: str) -> str:
    r"""The text with each control character but tab and line feed spelt out, as in ``\x1b``."""
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def one_line(text: str, longest: int | None = None) -> str:
    text = " ".join(plain(text).split())
    return text if longest is None or len(text) <= longest else text[: longest - 3] + "..."
