"""From the bytes of a file to text whose lines end in a line feed."""

import codecs
import re

from symrec.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"^[^%\r\n]*\\usepackage\s*\[(\w+)\]\s*\{inputenc\}", re.MULTILINE)
_INPUTENC = {
    "applemac": "mac-roman",
    "cp1250": "cp1250",
    "cp1251": "cp1251",
    "cp437": "cp437",
    "cp850": "cp850",
    "latin2": "iso8859-2",
    "latin5": "iso8859-9",
    "latin9": "iso8859-15",
}
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f]")
_UNDECODED = re.compile("[\udc80-\udcff]")
_OTHER_FORMATS = (
    (b"%PDF-", "a PDF file"),
    (b"\xd0\xcf\x11\xe0", "a Word file"),
    (b"{\\rtf", "a Word (RTF) file"),
    (b"%!PS", "a PostScript file"),
    (b"\xf7\x02", "a DVI file"),
)


def needs_source(name: str, what: str) -> InputError:
    return InputError(
        f"{name} is {what}. symrec needs the LaTeX source: a .tex file, its folder, or a .zip or .tar.gz"
    )


def decode(data: bytes, name: str) -> str:
    """Decode UTF-8, UTF-16, UTF-32, the code page that ``inputenc`` names, or else Windows-1252."""
    head = data[:64].removeprefix(codecs.BOM_UTF8).lstrip()
    for signature, what in _OTHER_FORMATS:
        if head.startswith(signature):
            raise needs_source(name, what)
    if head.startswith(b"#LyX "):
        raise InputError(f"{name} is a LyX file. symrec needs the LaTeX source: use File > Export > LaTeX")
    wide = _wide_encoding(data)
    text = data.decode(wide, "replace") if wide else _decode_narrow(data)
    sample = text[:8192]
    if len(_CONTROL.findall(sample)) + sample.count("\ufffd") > max(8, len(sample) // 25):
        raise needs_source(name, "not a text file")
    return re.sub("\r\r\n|\r\n?", "\n", text.lstrip("\ufeff").rstrip("\x1a\0"))


def is_in_doubt(data: bytes) -> bool:
    """Whether it is in a code page that we had to guess, and does not look like a Western language."""
    declared = _DECLARED.search(data)
    if _wide_encoding(data) or (declared and declared[1].decode() in _INPUTENC):
        return False
    text = data.decode("utf-8", "surrogateescape")
    return bool(re.search("[\udc80-\udcff]{2}[^\x00-\x7f]{2}|(?:[\udc80-\udc9f].){3}", text))


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    even, odd = data[0:4096:2], data[1:4096:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and letters.count(0) < len(letters) / 10:
            return encoding
    return None


def _decode_narrow(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        pass
    declared = _DECLARED.search(data)
    if declared and (encoding := _INPUTENC.get(declared[1].decode())):
        return data.decode(encoding, "replace")
    # Co-authors' editors mix encodings in one file, so only the bytes that are not UTF-8 are Windows-1252.
    return _UNDECODED.sub(_legacy_character, data.decode("utf-8", "surrogateescape"))


def _legacy_character(found: re.Match[str]) -> str:
    return bytes([ord(found[0]) - 0xDC00]).decode("cp1252", "replace")
