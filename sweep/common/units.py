"""Defines the units that users may write, as exact decimal factors."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import lru_cache

from sweep.common.errors import Invalid, shown, suggestion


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

    def factor(self, written: str) -> Decimal:
        return _factor(self, written)

    def power_of_ten(self, written: str) -> int | None:
        """Returns the exponent of a unit's factor, or None if that is not a power of ten."""
        if not self.takes(written):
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
    for candidate in (spelling.lower(), spelling.lower().removesuffix("s")):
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
    mm="1 millimetre millimeter 毫米",
    cm="10 centimetre centimeter 厘米",
    m="1000 metre meter",
    um="1e-3 μm micron micrometre micrometer 微米",
    mil="0.0254 thou 密耳",
    inch="25.4 in inches \" '' ′′ ” 英寸",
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
        spelling in u.factors for u in (*BY_SYMBOL.values(), CONDUCTIVITY)
    )


def is_percent(text: str) -> bool:
    return bool(text) and PERCENT.takes(text)
