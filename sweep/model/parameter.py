"""Defines the two kinds of input: a number with a unit, and a choice among words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from sweep.common import numbers, units
from sweep.common.errors import Invalid, shown, suggestion
from sweep.common.numbers import Separator
from sweep.common.text import plain_name
from sweep.common.units import Unit


@dataclass(frozen=True)
class Parameter:
    name: str
    long_name: str
    unit: Unit = units.PLAIN
    low: float = 0
    high: float = 1e6
    above: bool = False  # `low` itself is excluded
    default: float | None = None
    default_text: str = ""  # says the default, where a number would not
    detail: str = ""  # follows the long name in the help and in the manual
    hint: str = ""  # follows the message that a value is out of range
    words: Mapping[str, float] = field(default_factory=dict)  # values with a name
    may_be_best: bool = False  # `best` leaves it to a rule
    instead_of: str = ""  # the parameter that says the same in another way

    def is_in_range(self, values: Any) -> Any:
        """Says whether a number, or each in an array, is within the limits."""
        clears_low = values > self.low if self.above else values >= self.low
        return clears_low & (values <= self.high)

    def allows(self, value: float) -> bool:
        return bool(self.is_in_range(value)) or value in self.words.values()

    def check(self, value: float) -> None:
        if not self.allows(value):
            low = f"{'above' if self.above else 'at least'} {self.low:g}"
            raise Invalid(
                f"{value:.12g}{self._suffix} is out of range. "
                f"It must be {low} and at most {self.high:g}{self._suffix}. {self.hint}".strip()
            )

    def read(self, value: object, implied: str = "", separator: Separator = None) -> Decimal:
        """Reads and checks one value. `implied` is the unit of a bare number, from a header."""
        if self.words and plain_name(value) in self.words:
            return Decimal(self.words[plain_name(value)])
        number = numbers.read(value, self.unit, implied, separator)
        self.check(float(number))
        return number

    def written(self, value: float) -> str:
        """Gives text that `read` turns back into exactly this value."""
        for word, meaning in self.words.items():
            if value == meaning:
                return word
        return f"{float(value)!r}{self._suffix}"

    @property
    def _suffix(self) -> str:
        return "" if self.unit.symbol == "1" else f" {self.unit.symbol}"

    @property
    def meaning(self) -> str:
        parts = [self.long_name, self.detail, "" if self.unit.bare else "with a unit"]
        return "; ".join(filter(None, parts))

    @property
    def default_shown(self) -> str:
        if self.default_text or self.default is None:
            return self.default_text
        return f"{self.default:g}{self._suffix}"


@dataclass(frozen=True)
class Choice:
    name: str
    long_name: str
    options: tuple[str, ...]
    default: str | None = None
    default_text: str = ""
    is_top_level: bool = False  # a key of the config itself, and not one of its `parameters`

    def read(self, value: object) -> str:
        for option in self.options:
            if plain_name(value) == plain_name(option):
                return option
        raise Invalid(f"{shown(value)} is not a choice. {suggestion(str(value), self.options)}")

    @property
    def meaning(self) -> str:
        *first, last = (f"`{option}`" for option in self.options)
        return f"{self.long_name}: {', '.join(first)} or {last}"

    @property
    def default_shown(self) -> str:
        return self.default_text or self.default or ""
