"""Reads numbers as people write them, as exact decimals, with the units that they may have."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from functools import lru_cache
from numbers import Real
from typing import Any, Literal, cast

from sweep.common.errors import Invalid, shown, suggestion
from sweep.common.text import plain_name, unquoted


def _factors(**spellings: str) -> dict[str, Decimal]:
    """Turns canonical="factor other spellings" into a factor for each lower-case spelling."""
    table: dict[str, Decimal] = {}
    for canonical, entry in spellings.items():
        factor, *others = entry.split()
        table |= dict.fromkeys([canonical.lower(), *others], Decimal(factor))
    return table


@dataclass(frozen=True, eq=False)
class Unit:
    """Says what a value is measured in. `bare` lets the unit be left out."""

    symbol: str
    factors: Mapping[str, Decimal] = field(default_factory=dict)
    bare: bool = True
    choices: str = ""
    names: Mapping[str, str] = field(default_factory=dict)  # words that stand for a value
    zeros: Mapping[str, Decimal] = field(default_factory=dict)  # what 0 is, where that is not 0

    def factor(self, written: str) -> Decimal:
        return _factor(self, written)

    def zero(self, written: str) -> Decimal:
        return self.zeros.get(written.rstrip(".")[-1:].lower(), Decimal(0))

    def power_of_ten(self, written: str) -> int | None:
        """Returns the exponent of a unit's factor, or None if that is not a power of ten."""
        if not self.takes(written) or self.zeros:
            return None
        _, digits, exponent = self.factor(written).normalize().as_tuple()
        return int(exponent) if digits == (1,) else None

    def takes(self, written: str) -> bool:
        try:
            self.factor(written)
        except Invalid:
            return False
        return True


@lru_cache(maxsize=1024)
def _factor(unit: Unit, written: str) -> Decimal:
    spelling = unicodedata.normalize("NFKC", written).replace(" ", "").rstrip(".")
    if spelling in ("mHz", "mS/m", "mΩ"):
        meant = f"M{spelling[1:]}" if spelling != "mΩ" else "Ω"
        raise Invalid(f"{spelling} is ambiguous: a small m means a thousandth. Write {meant}.")
    if not spelling and unit.bare:
        return Decimal(1)
    if not spelling:
        raise Invalid(f"the number has no unit. Add one: {unit.choices}.")
    # A plural is taken of a word only: `ms` is no plural of `m`.
    for candidate in (spelling.lower(), re.sub(r"(?<=\w{3})s$", "", spelling.lower())):
        if candidate in unit.factors:
            return unit.factors[candidate]
    if unit is VSWR and spelling.lower() == "db":
        raise Invalid("this is a ratio, not decibels. A return loss of 10 dB is a VSWR of 1.92.")
    remedy = f"Use {unit.choices}." if unit.choices else "Write a plain number, such as 2.7."
    if unit.names:
        remedy = suggestion(written, unit.names, remedy)
    raise Invalid(f"{shown(written)} is not a unit for this. {remedy}")


_HERTZ = _factors(
    GHz="1 gigahertz 吉赫 吉赫兹",
    MHz="1e-3 megahertz 兆赫 兆赫兹",
    kHz="1e-6 kilohertz 千赫",
    Hz="1e-9 hertz 赫兹",
)
_METRES = _factors(
    mm="1 mms millimetre millimeter 毫米",
    cm="10 cms centimetre centimeter 厘米",
    m="1000 metre meter",
    um="1e-3 μm micron micrometre micrometer 微米",
    mil="0.0254 thou 密耳",
    inch="25.4 in ins inches \" '' ′′ ” 英寸",
)
_LENGTHS = "mm, cm, m, µm, mil or in"
PLAIN = Unit("1", _factors(none="1 - 1"))
FRACTION = Unit("1", _factors(none="1 - 1", percent="0.01 %"))
VSWR = Unit("1", _factors(none="1 - 1 :1 :1.0"))
FREQUENCY = Unit("GHz", _HERTZ, False, "GHz, MHz, kHz or Hz")
GIGAHERTZ = Unit("GHz", _HERTZ, True, FREQUENCY.choices)
LENGTH = Unit("mm", _METRES, False, _LENGTHS)
MILLIMETRES = Unit("mm", _METRES, True, _LENGTHS)
PERCENT = Unit("%", _factors(percent="1 %"), True, "%")
DECIBELS = Unit("dB", _factors(dB="1 dbi dbic"), True, "dB")
ANGLE = Unit("deg", _factors(deg="1 degree ° 度"), True, "deg or °")
OHMS = Unit("ohm", _factors(ohm="1 ω r"), True, "ohm or Ω")
CAPACITANCE = Unit("pF", _factors(pF="1 picofarad", nF="1e3 nanofarad"), False, "pF or nF")
TEMPERATURE = Unit(
    "°C",
    _factors(C="1 °c oc degc celsius ° 度 摄氏度", K="1 °k degk", F=f"{Decimal(5) / 9} °f of degf"),
    False,
    "C, K or F, as in -40 C. For two ends, give temperature_range",
    zeros={"k": Decimal("-273.15"), "f": Decimal(-160) / 9},
)
KELVINS = Unit("K", _factors(K="1"), False, "two ends with their unit, as in -40 to 85 C")
PPM_PER_KELVIN = Unit("ppm/K", _factors(ppm="1 ppm/k ppm/c ppm/°c"), True, "ppm/K")
CONDUCTIVITY = Unit(
    "S/m",
    {"s/m": Decimal(1), "ms/m": Decimal("1e6")},
    choices="S/m, MS/m or the name of a metal",
    names={
        "copper": "5.8e7",
        "silver": "6.3e7",
        "gold": "4.1e7",
        "aluminium": "3.5e7",
        "aluminum": "3.5e7",
    },
)
BY_SYMBOL = {unit.symbol: unit for unit in (GIGAHERTZ, MILLIMETRES, PERCENT, DECIBELS, OHMS, ANGLE)}
BY_SYMBOL["dBic"] = DECIBELS
BY_SYMBOL["pF"] = CAPACITANCE


def is_unit(text: str) -> bool:
    spelling = unicodedata.normalize("NFKC", text).lower()
    return spelling == "-" or any(
        spelling in u.factors
        for u in (*BY_SYMBOL.values(), CONDUCTIVITY, TEMPERATURE, PPM_PER_KELVIN)
    )


def is_percent(text: str) -> bool:
    return bool(text) and PERCENT.takes(text)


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
    remedy = "Give one. For several, run a sweep whose config has a list: [1.5, 2]."
    raise Invalid(f"{shown(written)} is not a number. {remedy}")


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
            return number * unit.factor(match[3] or implied) + unit.zero(match[3] or implied)
    elif isinstance(value, Real | Decimal) and not isinstance(value, bool):
        plain = value.item() if hasattr(value, "item") else value  # a float32 cannot hold 1e300
        if not -1e300 < cast(float, plain) < 1e300:
            raise Invalid("is not a finite number. Give one.")
        digits = str(float(value) if isinstance(value, Fraction) else value)
        return Decimal(digits) * unit.factor(implied) + unit.zero(implied)
    if value is None or (isinstance(value, str) and not value.strip()):
        raise Invalid("has no value. Give one.")
    example = "2.7" if unit.bare else f"2.4 {unit.symbol}"
    remedy = (
        suggestion(str(value), unit.names, "") if unit.names else f"Write one such as {example}."
    )
    raise Invalid(f"{shown(value)} is not a number. {remedy}")
