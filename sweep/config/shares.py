"""Reads a band in % of the frequency, and a tolerance in % of its parameter or with a ±."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.common import units
from sweep.common.document import is_list
from sweep.common.text import plain_name
from sweep.config.axes import Floats, is_numeric, tidy
from sweep.model.names import SHARE_OF
from sweep.model.parameters import TOLERANCES, Parameter

PERCENTAGE = Parameter("percentage", "percentage", units.PERCENT, high=50)

_PLUS_MINUS = re.compile(r"\s*(±|\+\s*/?\s*[-−–])\s*")


class Amounts(NamedTuple):
    """Holds a parameter's values, of which some or all may still be in % of another."""

    values: Floats
    in_percent: bool | NDArray[np.bool] = False

    def of(self, whole: Floats) -> Floats:
        return np.where(self.in_percent, tidy(self.values * whole / 100), self.values)


def share_reader(parameter: Parameter, value: Any, implied: str = "") -> Parameter:
    """Chooses what reads a value, list or range: `PERCENTAGE` if it begins with one in %."""
    if parameter.name not in SHARE_OF:
        return parameter
    first = _first(value)
    written = first.strip() if isinstance(first, str) else ""
    has_unit = bool(written) and not written[-1].isdigit()
    is_percent = units.is_percent(written[-1] if has_unit else implied)
    return PERCENTAGE if is_percent else parameter


def _first(value: Any) -> Any:
    if isinstance(value, Mapping):
        return next((end for key, end in value.items() if plain_name(key) == "start"), None)
    return _first(next(iter(value), None)) if is_list(value) else value


def unsigned(parameter: Parameter, value: Any) -> Any:
    """Strips the ± from a tolerance, or from a list or range of them."""
    if parameter.name not in TOLERANCES or is_numeric(value):
        return value
    if isinstance(value, Mapping):
        return {key: unsigned(parameter, entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [unsigned(parameter, entry) for entry in value]
    sign = _PLUS_MINUS.match(value) if isinstance(value, str) else None
    return value[sign.end() :] if sign else value
