"""Writes frequencies, sizes and lists as a sentence has them."""

from collections.abc import Sequence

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
