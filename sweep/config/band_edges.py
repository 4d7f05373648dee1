"""Reads a band that is given by its edges, such as `902-928 MHz`."""

import re
from typing import Any, NamedTuple

import numpy as np

from sweep.common import numbers
from sweep.common.document import is_list
from sweep.common.errors import Invalid, shown
from sweep.config.axes import Floats
from sweep.model.parameters import PARAMETERS

# The lower edge ends in a digit or in Hz, so the minus of `1e-3 GHz` parts nothing.
_EDGES = re.compile(r"(.*?(?:\d|hz))\s*(?:[-‐‑–—−~]|to)\s*(\d.*)", re.IGNORECASE)
_EDGE_UNIT = re.compile(r"[^\d\s]*$")


class Bands(NamedTuple):
    """Holds one band or a list of them, in GHz."""

    centre: Floats
    width: Floats


def has_edges(value: Any) -> bool:
    """Says whether a value of `band`, or the first of a list, is written as two edges."""
    return _split(next(iter(value), None) if is_list(value) else value) is not None


def band_from_pair(value: Any) -> Any:
    """Writes a pair of frequencies as edges, where one band is wanted and no list of widths."""
    is_pair = is_list(value) and len(value) == 2 and not has_edges(value)
    return " - ".join(map(str, value)) if is_pair else value


def read_band(value: Any, implied: str = "") -> Bands:
    """Reads one band, or a list of them. `implied` is the unit of bare numbers."""
    if not is_list(value):
        return Bands(*map(np.array, _centre_and_width(value, implied)))
    bands = []
    for number, entry in enumerate(value):
        try:
            bands.append(_centre_and_width(entry, implied))
        except Invalid as invalid:
            raise Invalid(str(invalid), number) from None
    return Bands(*map(np.array, zip(*bands, strict=True)))


def _split(value: Any) -> re.Match[str] | None:
    is_short_text = isinstance(value, str) and len(value) < numbers.LONGEST
    return _EDGES.fullmatch(value.strip()) if is_short_text else None


def _centre_and_width(value: Any, implied: str) -> tuple[float, float]:
    edges = _split(value)
    if edges is None:
        raise Invalid(
            f"{shown(value)} is not two edges. Give every band as in 902-928 MHz, "
            "or every band as a width."
        )
    frequency = PARAMETERS["frequency"]
    high = frequency.read(edges[2], implied)
    low = frequency.read(edges[1], _EDGE_UNIT.findall(edges[2])[0] or implied)
    if low > high:
        raise Invalid(f"the edges of {shown(value)} are reversed. Write the lower one first.")
    return float((low + high) / 2), float(high - low)
