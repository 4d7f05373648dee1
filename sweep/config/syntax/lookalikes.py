"""Finds characters that only look like YAML's punctuation, as a word processor or an IME types."""

import re
import unicodedata

_MEANT = {
    "：": ":",
    "，": ",",
    "、": ",",
    "。": ".",
    "［": "[",
    "］": "]",
    "【": "[",
    "】": "]",
    "｛": "{",
    "｝": "}",
    "＃": "#",
    "－": "-",
    "–": "-",
    "—": "-",
    "“": '"',
    "”": '"',
    "‘": "'",
    "’": "'",
}
_ANY = re.compile(f"[{''.join(_MEANT)}]")
_COMMENT = re.compile(r"(^|\s)#.*")


def _lookalikes_by_line(text: str) -> dict[int, str]:
    """Returns a hint for each line that has such a character outside a comment."""
    found = {}
    for number, line in enumerate([] if text.isascii() else text.split("\n"), 1):
        if match := _ANY.search(_COMMENT.sub("", line)):
            odd, meant = match[0], _MEANT[match[0]]
            name = f"a {unicodedata.name(odd).lower()}, U+{ord(odd):04X}"
            found[number] = f"Line {number} has {odd} ({name}). Write a plain {meant} there."
    return found


def _lookalike_near(found: dict[int, str], line: int) -> str:
    """Returns the hint for this line or a neighbour, since YAML notices the fault a line off."""
    for number in (line, line - 1, line + 1):
        if number in found:
            return f" {found[number]}"
    return ""
