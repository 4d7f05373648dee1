"""Adapts text to the terminal, the pipe or the shell in which the command runs."""

import codecs
import io
import os
import re
import shlex
import sys
import unicodedata
from collections.abc import Sequence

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
