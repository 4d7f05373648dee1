"""Reads a ground that is given by both its sides, such as `82 x 98 mm`."""

import re
from typing import Any

import numpy as np

from sweep.common.document import is_list
from sweep.common.errors import Invalid, shown
from sweep.common.text import plain_name, unquoted
from sweep.config import axes
from sweep.config.axes import Floats
from sweep.model.parameters import PARAMETERS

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
