"""Speaks to the caller: reports progress, names options, and words sizes and lists."""

import codecs
import io
import os
import re
import shlex
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

Progress = Callable[[float, float], None]  # takes how much is done, and how much there is in all

_is_command_line = False


def unwatched(done: float, total: float) -> None:
    """Ignores the progress, for a caller who did not ask for it."""


@contextmanager
def command_line() -> Iterator[None]:
    global _is_command_line
    before, _is_command_line = _is_command_line, True
    try:
        yield
    finally:
        _is_command_line = before


def is_command_line() -> bool:
    return _is_command_line


def either(command: str, python: str) -> str:
    return command if _is_command_line else python


def flag(name: str) -> str:
    """Returns the flag that stands for a keyword: `air_gap` is `--air-gap`."""
    return "--" + name.replace("_", "-")


def argument(name: str) -> str:
    return either("-o" if name == "out" else flag(name), f"`{name}`")


def switch(name: str) -> str:
    """Writes an option that is turned on, as `--overwrite` or as `overwrite=True`."""
    return either(flag(name), f"{name}=True")


def listing(what: str) -> str:
    """Writes the command or the call that lists the quantities, parameters or laminates."""
    return either(f"`sweep list {what}`", f"sweep.{what}()")


_SPELL_OUT = "sweep.spell_out"
_IN_ASCII = {
    "−": "-",
    "–": "-",
    "—": "--",
    "≤": "<=",
    "≥": ">=",
    "≠": "!=",
    "≈": "~",
    "±": "+/-",
    "×": "x",
    "·": "*",
    "√": "sqrt",
    "∞": "inf",
    "→": "->",
    "°": " deg",
    "⌀": "dia.",
    "²": "^2",
    "³": "^3",
    "Ω": "ohm",
    "ε": "eps_",
    "λ": "lambda",
    "µ": "u",  # the micro sign
    "μ": "u",  # the Greek letter
    "‘": "'",
    "’": "'",
    "“": '"',
    "”": '"',
}
_PLAIN_ON_WINDOWS = re.compile(r"[\w+=:./\\-]+")


def keep_symbols_readable() -> None:
    """Spells out the symbols that a legacy code page lacks, so that ≤ becomes <= and not a ?."""
    codecs.register_error(_SPELL_OUT, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_SPELL_OUT)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    if character in _IN_ASCII:
        return _IN_ASCII[character]
    if greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(character, "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    simpler = unicodedata.normalize("NFKC", character)  # … and ₀ have plain forms
    return simpler.encode("ascii", "backslashreplace").decode()


def quoted(words: Sequence[str], is_windows: bool = os.name == "nt") -> str:
    """Joins words into a command that can be pasted into this system's shell."""
    return " ".join(map(_for_windows, words)) if is_windows else shlex.join(words)


def _for_windows(word: str) -> str:
    """Quotes for cmd.exe, which knows only double quotes and needs backslashes doubled there."""
    if _PLAIN_ON_WINDOWS.fullmatch(word):
        return word
    doubled = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word)
    return '"' + doubled.replace('"', '""') + '"'


_FREQUENCY_UNITS = (("GHz", 1.0), ("MHz", 1e-3), ("kHz", 1e-6))


def frequency_text(gigahertz: float, digits: int = 6) -> str:
    """Writes a frequency in the unit that an engineer would use: 2.046 MHz, not 0.002046 GHz."""
    for unit, size in _FREQUENCY_UNITS:
        if gigahertz >= size:
            return f"{gigahertz / size:.{digits}g} {unit}"
    return f"{gigahertz * 1e9:.{digits}g} Hz"


def listed(words: Sequence[str]) -> str:
    """Joins words as in "a, b and c"."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} and {words[-1]}"


def counted(count: int, noun: str) -> str:
    """Writes a count with its noun, as in "1 point" or "1,200 points"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Sets a table as lines. No cell is wrapped or cut, so that it can be searched and pasted."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def size_text(size: float) -> str:
    for unit in ("B", "KiB", "MiB", "GiB", "TiB"):
        if size < 999.5:
            return f"{size:.3g} {unit}"
        size /= 1024
    return f"{size:.3g} PiB"


def yield_text(percent: float) -> str:
    """Writes a yield. It is an estimate, so it never claims that all will work."""
    return "over 99 %" if percent >= 99.5 else f"{percent:.0f} %"
