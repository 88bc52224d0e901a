"""A file's bytes as text, however an editor saved them."""

from __future__ import annotations

import codecs

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def detect_encoding(data: bytes) -> str:
    """A codec that keeps a byte-order mark as U+FEFF, so that encoding the text again gives the same bytes."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    if start.count(0) > len(start) // 4:
        return "utf-16-be" if start[0::2].count(0) > start[1::2].count(0) else "utf-16-le"
    # One well-formed sequence of several bytes shows UTF-8, even if the file is damaged elsewhere.
    return "utf-8" if data.isascii() or not data.decode("utf-8", "ignore").isascii() else "cp1252"


def decode(data: bytes, errors: str = "strict") -> str:
    """The text, with LF line ends and no byte-order mark or DOS end mark. May raise UnicodeDecodeError."""
    text = data.decode(detect_encoding(data), errors)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
