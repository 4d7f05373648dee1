"""Writes a search's values as a user would give them."""

from sweep.common import units
from sweep.common.wording import frequency_text
from sweep.model.parameters import PARAMETERS
from sweep.search.request import Value

DIGITS = 12


def written(name: str, value: Value) -> Value:
    """Returns a parameter's value as a config has it: a word, a number, or one with its unit."""
    if isinstance(value, str):
        return value
    parameter = PARAMETERS[name]
    if value in parameter.words.values():
        return parameter.written(value)
    if parameter.unit is units.FREQUENCY:
        return frequency_text(value, DIGITS)
    symbol = parameter.unit.symbol
    return value if symbol == "1" else f"{value:.{DIGITS}g} {symbol}"


def band_text(frequency: float, band: float) -> str:
    """Writes a band by its edges, as `902-928 MHz`."""
    if not band:
        return frequency_text(frequency, DIGITS)
    low, high = (1000 * (frequency + side * band / 2) for side in (-1, 1))
    return f"{low:.{DIGITS}g}-{high:.{DIGITS}g} MHz"
