"""Reads values that stand for others: a span's ends, a ground's two sides, and percentages."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.common import units
from sweep.common.document import is_list
from sweep.common.errors import Invalid, shown
from sweep.common.text import plain_name, unquoted
from sweep.config import axes
from sweep.config.axes import Floats, is_numeric, tidy
from sweep.model.names import SHARE_OF, WIDTH_ABOUT
from sweep.model.parameters import PARAMETERS, TOLERANCES, Parameter

# The lower edge ends in a digit or in its unit, so the minus of `1e-3 GHz` parts nothing.
_EDGES = re.compile(
    r"(.*?(?:\d|hz|[ckf°℃]))\s*(?:[-‐‑–—−~…/]|\.{2,3}|to|(?<=hz)[,; ])\s*([-+−–]?\d.*)", re.I
)
_WITH_A_COMMA = re.compile(
    r"(\d{3,4}(?:\.\d+)?) ?, ?(\d{3,4}(?:\.\d+)? ?MHz)", re.I
)  # as 902,928MHz
_EDGE_UNIT = re.compile(r"[^\d\s]*$")
WIDEST = 1.25  # the ratio of edges with a comma between them. Any other comma is a decimal one


class Bands(NamedTuple):
    """Holds one span or a list of them: of a `band`, or of a `temperature_range`."""

    centre: Floats
    width: Floats


def has_edges(value: Any) -> bool:
    """Says whether a value, or the first of a list, is written as two edges."""
    return _split(next(iter(value), None) if is_list(value) else value) is not None


def band_from_pair(value: Any) -> Any:
    """Writes a pair as edges, where one span is wanted and no list of widths."""
    is_pair = is_list(value) and len(value) == 2 and not has_edges(value)
    return " to ".join(map(str, value)) if is_pair else value


def read_band(name: str, value: Any, implied: str = "") -> Bands:
    """Reads a span of this parameter, or a list of them. `implied` is the unit of bare numbers."""
    if not is_list(value):
        return Bands(*map(np.array, _centre_and_width(name, value, implied)))
    bands = []
    for number, entry in enumerate(value):
        try:
            bands.append(_centre_and_width(name, entry, implied))
        except Invalid as invalid:
            raise Invalid(str(invalid), number) from None
    return Bands(*map(np.array, zip(*bands, strict=True)))


def _split(value: Any) -> re.Match[str] | None:
    is_short_text = isinstance(value, str) and len(value) < units.LONGEST
    if not is_short_text:
        return None
    pair = _WITH_A_COMMA.fullmatch(value.strip())
    is_band = pair and 1 < float(pair[2][:-3]) / max(float(pair[1]), 1) < WIDEST
    return pair if is_band else _EDGES.fullmatch(value.strip())


def _centre_and_width(name: str, value: Any, implied: str) -> tuple[float, float]:
    edges = _split(value)
    if edges is None:
        raise Invalid(
            f"{shown(value)} is not two edges. Give every {name} like the first, "
            "or every one as a width."
        )
    if _split(edges[2]):
        raise Invalid(
            f"{shown(value)} is more than one {name}, and a patch covers one. Give one that spans "
            "them, or take each by itself."
        )
    middle = PARAMETERS[WIDTH_ABOUT[name]]
    high = middle.read(edges[2], implied)
    low = middle.read(edges[1], _EDGE_UNIT.findall(edges[2])[0] or implied)
    if low > high:
        raise Invalid(f"the edges of {shown(value)} are reversed. Write the lower one first.")
    return float((low + high) / 2), float(high - low)


GIVEN_TWICE = "this gives both sides, and ground_y is given too. Keep one of the two."
SAME_ALONG_X = (
    "The axis ground is labelled by the side along x, which some of these grounds share. To tell "
    "them apart in `per` and in `ds.sel`, list them under `cases`, or make ground_y an axis."
)

_GROUND = PARAMETERS["ground"]
_TIMES = re.compile(r"[xX×*](?!\s*10[\^⁻⁰¹²³⁴-⁹])")  # but not that of 8.2×10¹
_SIDE = re.compile(r"\s*(\.?\d|infinite)", re.I)
_UNIT = re.compile(r"[^\d.,¼-¾⁰¹²³⁴-⁹]*$")


def has_both_sides(value: Any) -> bool:
    """Says whether a value, or any entry of a list, gives two sides."""
    if isinstance(value, str):
        return bool(_SIDE.match(unquoted(value)) and _TIMES.search(value))
    return is_list(value) and not axes.is_numeric(value) and any(map(has_both_sides, value))


def split_sides(value: Any) -> tuple[Any, Any]:
    """Returns the sides along x and y as they are written. A single side stands for both."""
    if not isinstance(value, str) or not has_both_sides(value):
        return value, value
    sides = [side.strip() for side in _TIMES.split(unquoted(value))]
    if len(sides) != 2 or not all(sides):
        raise Invalid(f"{shown(value)} is not two sides. Write x by y, such as 82 x 98 mm.")
    along_x, along_y = sides
    return _with_unit_of(along_x, along_y), _with_unit_of(along_y, along_x)


def _with_unit_of(side: str, other: str) -> str:
    if _unit(side) or plain_name(other) in _GROUND.words:
        return side
    return f"{side} {_unit(other)}".strip()


def _unit(side: str) -> str:
    return str(_UNIT.findall(side)[0]).strip()


def read_ground(value: Any, implied: str) -> tuple[Floats, Floats]:
    """Reads the sides along x and y of one ground, or of a list that may also hold squares."""
    if not is_list(value) or not len(value):
        along_x, along_y = split_sides(value)
        return axes.read(_GROUND, along_x, implied), axes.read(_GROUND, along_y, implied)
    entries = []
    for number, entry in enumerate(value):
        try:
            entries.append(read_ground(entry, implied))
        except Invalid as invalid:
            raise Invalid(str(invalid), number, *invalid.path) from None
    return np.hstack([x for x, _ in entries]), np.hstack([y for _, y in entries])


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
    """Strips the ± from a tolerance or a cone's angle, or from a list or range of them."""
    if parameter.name not in (*TOLERANCES, "coverage") or is_numeric(value):
        return value
    if isinstance(value, Mapping):
        return {key: unsigned(parameter, entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [unsigned(parameter, entry) for entry in value]
    sign = _PLUS_MINUS.match(value) if isinstance(value, str) else None
    return value[sign.end() :] if sign else value
