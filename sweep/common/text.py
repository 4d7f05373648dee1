"""Reads files as text, in whatever encoding people have saved them."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from sweep.common.errors import ConfigError, suggestion

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Chinese comes in runs of high bytes; Western accents stand singly or in pairs within a word.
_CHINESE = re.compile(
    rb"[\x81-\xff]{4}|[\xa1-\xa9][\xa1-\xfe]|(?<![A-Za-z\x80-\xff])[\x81-\xff]{2}(?![A-Za-z])"
)


def read_bytes(path: Path, limit: int, if_too_large: str = "Keep fewer rows in it.") -> bytes:
    try:
        if not path.is_file():
            others = [file.name for file in path.parent.iterdir()] if path.parent.is_dir() else []
            remedy = suggestion(path.name, set(others) - {path.name}, "Check the path.")
            raise ConfigError(f"{path}: there is no such file. {remedy}")
        with path.open("rb") as file:
            data = file.read(limit + 1) if path.stat().st_size <= limit else None
    except OSError as error:
        raise ConfigError(f"{path}: cannot be read: {error.strerror}.") from None
    if data is None or len(data) > limit:
        raise ConfigError(
            f"{path}: is larger than the limit of {limit // 2**20} MiB. {if_too_large}"
        )
    return data


def _encodings(data: bytes) -> Iterator[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            yield encoding
            return
    start = data[:4096]
    if start.count(0) > len(start) // 8:
        yield "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
        return
    yield "utf-8"
    yield from ("gb18030", "cp1252") if _CHINESE.search(data) else ("cp1252", "gb18030")


def decode(data: bytes, origin: str) -> tuple[str, str]:
    """Returns the text, with line feeds and ordinary spaces, and its encoding."""
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        text = text.rstrip("\x1a\0")
        if "\0" not in text:
            return _regular(text), encoding
    raise ConfigError(
        f"{origin}: is not text in UTF-8, UTF-16, GBK or Windows-1252. Save it as UTF-8."
    )


def _regular(text: str) -> str:
    """Normalizes line ends and spaces. `replace` is many times faster than a regex at it."""
    if "\r" in text:
        plain = text.replace("\r\n", "\n")
        text = re.sub("\r+\n?", "\n", text) if "\r" in plain else plain
    if text.isascii():
        return text
    for invisible in "\ufeff\u200b":
        text = text.replace(invisible, "")
    for space in "\xa0\u2007\u2009\u202f\u3000":
        text = text.replace(space, " ")
    return text


def unquoted(text: str) -> str:
    """Strips the curly quotes that a word processor has made of straight ones."""
    text = text.strip()
    is_quoted = len(text) > 1 and text[0] in "“‘„«「" and text[-1] in "”’“»」"
    return text[1:-1].strip() if is_quoted else text


def plain_name(key: object) -> str:
    """Normalizes a name, so that letter case, stray spaces and the kind of dash do not count."""
    name = unquoted(unicodedata.normalize("NFKC", str(key))).lower()
    return re.sub(r"[\s\-‐-―−]+", "_", name)


def as_cell(text: str) -> str:
    """Puts an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else text
