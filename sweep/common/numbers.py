"""Reads numbers as people write them, with their units, as exact decimals."""

import re
import unicodedata
from collections.abc import Sequence
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from numbers import Real
from typing import Any, Literal, cast

from sweep.common.errors import Invalid, shown, suggestion
from sweep.common.text import plain_name, unquoted
from sweep.common.units import Unit

Separator = Literal[",", "."] | None  # the decimal mark that a table is seen to use

_NUMBER = re.compile(
    r"([-+]?[.,]?\d(?:[\d.,]|[ '’_](?=\d{3}))*)(?:[eE]([-+]?\d{1,3}))?\s*(.*)", re.S | re.A
)
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+(?:[{1}]\d*)?"
_POINT = re.compile(r"[-+]?\d*\.?\d*|" + _GROUPED.format(", '’_", "."))
_COMMA = re.compile(r"[-+]?\d*,\d+|" + _GROUPED.format(". '’", ","))
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_TIMES_TEN = re.compile(r"\s*[×x*·]\s*10(?:\^|(?=[⁻⁰¹²³⁴-⁹]))")
_INCH_FRACTION = re.compile(r"(?:(\d{1,3})[ -])?(\d{1,3})[/⁄]([1-9]\d{0,3})(?![\d.,])\s*(.*)")
LONGEST = 200  # characters


def _in_ascii(text: str) -> str:
    """Rewrites full-width digits, a true minus sign, ½ and 5.8×10⁷ as a keyboard has them."""
    text = _TIMES_TEN.sub("e", unquoted(text[: LONGEST + 1]))
    if text.isascii():
        return text
    text = re.sub("(?<=[0-9])(?=[¼-¾⅐-⅞])", " ", text)  # or 1½ would become 11/2
    text = re.sub("(?<=[0-9])(?=[⁻⁰¹²³⁴-⁹])", "^", text)  # and 10³ would become 103
    return re.sub("[−–]", "-", unicodedata.normalize("NFKC", text)).replace("。", ".")


def _split(text: str) -> re.Match[str] | None:
    return _NUMBER.fullmatch(_in_ascii(text)) if len(text) < LONGEST else None


def _inches(text: str, unit: Unit, implied: str) -> Decimal | None:
    """Reads a fraction of an inch, such as 1/16", in which boards are sold."""
    match = _INCH_FRACTION.fullmatch(_in_ascii(text))
    if not match or "inch" not in unit.factors:
        return None
    whole, numerator, denominator, written = match.groups("")
    factor = unit.factor(written or implied)
    if factor != unit.factors["inch"]:
        raise Invalid(f"{shown(text)} is a fraction, which only inches take. Write a decimal.")
    return factor * int(whole or 0) + factor * int(numerator) / int(denominator)


def separator_shown(cell: object) -> Separator:
    """Returns the decimal mark that this cell proves, if any."""
    match = _split(cell) if isinstance(cell, str) else None
    if not match or _EITHER.fullmatch(digits := match[1]):
        return None
    if _POINT.fullmatch(digits):
        return "." if "." in digits else None
    return "," if "," in digits else None


def _digits(written: str, separator: Separator) -> str:
    if _EITHER.fullmatch(written):
        if (separator == ",") == ("," in written):
            return written.replace(",", ".")
        small, large = re.sub("[.,]", separator or ".", written), re.sub("[.,]", "", written)
        raise Invalid(
            f"{written} is ambiguous: its mark may be a decimal or a thousands separator. "
            f"Write {small} or {large}."
        )
    if _POINT.fullmatch(written):
        return re.sub("[, '’_]", "", written)
    if _COMMA.fullmatch(written):
        return re.sub("[. '’]", "", written).replace(",", ".")
    raise Invalid(f"{shown(written)} is not a number. For several values write a list: [1.5, 2].")


def read_plain(cells: Sequence[Any], factor: Decimal, separator: Separator) -> list[float] | None:
    """Reads a column of bare decimals many times faster than `read`; gives None for any other."""
    mark = separator or "."
    try:
        if re.search(f"[^-0-9{mark}\n]", "\n".join(cells)):
            return None
        return [float(Decimal(cell.replace(mark, ".")) * factor) for cell in cells]
    except (TypeError, InvalidOperation):
        return None


def read(value: object, unit: Unit, implied: str = "", separator: Separator = None) -> Decimal:
    """Returns the value in `unit`. `implied` is the unit of a bare number, as from a header."""
    if isinstance(value, str):
        if "，" in value and "." not in value:
            raise Invalid(
                f"{shown(value)} has ，, a fullwidth comma. "
                "Write a decimal point, or a list such as [1, 2]."
            )
        if (inches := _inches(value, unit, implied)) is not None:
            return inches
        match = _split(unit.names.get(plain_name(value), value) if unit.names else value)
        if match:
            number = Decimal(f"{_digits(match[1], separator)}e{match[2] or 0}")
            return number * unit.factor(match[3] or implied)
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        plain = value.item() if hasattr(value, "item") else value  # a float32 cannot hold 1e300
        if not -1e300 < cast(float, plain) < 1e300:
            raise Invalid("is not a finite number. Give one.")
        digits = str(float(value) if isinstance(value, Fraction) else value)
        return Decimal(digits) * unit.factor(implied)
    if value is None or (isinstance(value, str) and not value.strip()):
        raise Invalid("has no value. Give one.")
    example = "2.7" if unit.bare else f"2.4 {unit.symbol}"
    remedy = (
        suggestion(str(value), unit.names, "") if unit.names else f"Write one such as {example}."
    )
    raise Invalid(f"{shown(value)} is not a number. {remedy}")
