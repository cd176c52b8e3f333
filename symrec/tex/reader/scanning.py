"""From the text of a file to TeX's tokens.

Most of a paper is words, so a run of words is scanned as one token, and split only where single
characters matter.
"""

import re

from symrec.tex.document import Comment, Token

PARAGRAPH = "\\par"

_VERBATIM = (
    r"verbatim\*?|[BL]?Verbatim\*?|lstlisting|minted|comment|filecontents\*?|alltt|Sinput|Soutput|CCSXML"
)
_PATTERN = r"""
    (?P<words>[^\W_](?:[^\W_]|[,.'-]|[ ](?=[^\W_]))*+)
  | (?P<mark>[^\\%\s\x00\u200b-\u200d\u2060\ufeff\xad])
  | (?P<space>\s+)
  | (?P<verbatim>\\begin[ ]*\{(?P<kind>VERBATIM)\}(?s:.*?)(?:\\end[ ]*\{(?P=kind)\}|\Z))
  | (?P<environment>\\(?P<side>begin|end)\s*\{[ ]*(?P<name>[\w*@:-]{1,80})[ ]*\})
  | (?P<literal>\\(?:verb\*?|lstinline(?:\[[^\]\n]{0,200}\])?)(?P<fence>[^A-Za-z\s{*\[]).{0,500}?(?P=fence)
       | \\(?:url|href|path|nolinkurl|lstinline|mintinline\{\w+\})
         \{[^{}\n\#]{0,2000}(?:\#[^\d{}\n][^{}\n]{0,500})?\})
  | (?P<command>\\[LETTERS]+)
  | (?P<symbol>\\(?s:.)?)
  | (?P<comment>%.*)
  | (?P<invisible>(?s:.))
""".replace("VERBATIM", _VERBATIM)
_SCANNERS = {
    at_is_letter: re.compile(_PATTERN.replace("LETTERS", "A-Za-z" + "@" * at_is_letter), re.VERBOSE)
    for at_is_letter in (False, True)
}
_DIRECTIVE = re.compile(r"(?:%+|.*?\s%+)\s*symrec\s*:(.*)", re.IGNORECASE)


def scan(
    text: str, file: str, *, at_is_letter: bool = False
) -> tuple[list[Token], list[tuple[int, Comment]]]:
    """The tokens of a file, and its ``% symrec:`` comments with their offsets."""
    tokens: list[Token] = []
    comments: list[tuple[int, Comment]] = []
    match = _SCANNERS[at_is_letter].match
    line, end = 1, 0
    skip_space = True
    while found := match(text, end):
        kind, piece = found.lastgroup, found[0]
        start, end = found.span()
        if kind == "words" or kind == "mark":
            tokens.append(Token(piece, file, line, start, end))
            skip_space = False
            continue
        breaks = piece.count("\n")
        if kind == "space":
            if breaks > 1:
                tokens.append(Token(PARAGRAPH, file, line, start, start))
            elif not skip_space:
                tokens.append(Token(" ", file, line, start, start + 1))
            skip_space = True
        elif kind == "command":
            tokens.append(Token(piece, file, line, start, end))
            skip_space = True
            if piece in ("\\makeatletter", "\\makeatother"):
                match = _SCANNERS[piece == "\\makeatletter"].match
        elif kind == "comment":
            if directive := _DIRECTIVE.match(piece):
                alone = not text[text.rfind("\n", 0, start) + 1 : start].strip()
                comments.append((start, Comment(directive[1].strip(), file, line, alone)))
            skip_space = True
        elif kind == "environment":
            tokens.append(Token(f"\\{found['side']}{{{found['name']}}}", file, line, start, end))
            skip_space = False
        elif kind == "symbol":
            if not piece[1:].strip():
                piece, end, breaks = "\\ ", start + 1, 0
            tokens.append(Token(piece, file, line, start, end))
            skip_space = piece == "\\ "
        elif kind == "literal":
            tokens.append(Token("\\relax", file, line, start, end))
            skip_space = False
        line += breaks
    return tokens, comments


def is_run(token: Token) -> bool:
    return len(token.text) > 1 and token.text[0] != "\\"


def characters(run: Token) -> list[Token]:
    text, file, line, start, _ = run
    return [Token(letter, file, line, at, at + 1) for at, letter in enumerate(text, start)]


def spelling(tokens: list[Token]) -> tuple[str, ...]:
    """The tokens without their positions, one character or command each."""
    return tuple(piece for token in tokens for piece in (token.text if is_run(token) else (token.text,)))


def spell(text: str) -> tuple[str, ...]:
    return spelling(scan(text, "", at_is_letter=True)[0])


def placed(texts: tuple[str, ...] | list[str], at: Token) -> list[Token]:
    """Tokens that the author did not type, at the position of the one that gave rise to them."""
    _, file, line, start, end = at
    return [Token(text, file, line, start, end) for text in texts]
