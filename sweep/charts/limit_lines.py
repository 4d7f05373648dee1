"""Finds the levels at which to draw a quantity's limits: the user's, and the specification's."""

from math import isfinite, log10
from typing import NamedTuple

from sweep.results import labels
from sweep.results.views.view import View

# For each quantity that the specification bounds from above, the parameter that does it.
_BOUNDED_BY = {
    "axial_ratio_db": "axial_ratio_limit_db",
    "band_axial_ratio_db": "axial_ratio_limit_db",
    "input_vswr": "vswr",
    "band_vswr": "vswr",
    "s11_db": "vswr",
}


class LimitLine(NamedTuple):
    level: float
    label: str
    dashes: str


def limit_lines(view: View, name: str) -> list[LimitLine]:
    unit = labels.unit(view, name)
    lines = []
    if name in view.require:
        for sign, bound in zip("≥≤", view.require[name], strict=True):
            if isfinite(bound):
                label = f"your limit: {sign} {labels.measure(bound, unit)}"
                lines.append(LimitLine(bound, label, "-"))
    level = _specified(view, name)
    if level is not None and level not in [line.level for line in lines]:
        lines.append(LimitLine(level, f"specification: ≤ {labels.measure(level, unit, 3)}", "--"))
    return lines


def _specified(view: View, name: str) -> float | None:
    """Returns the specification's limit, or None if there is none or it varies over the chart."""
    if name not in _BOUNDED_BY or view.dims(_BOUNDED_BY[name]):
        return None
    limit = float(view.read(_BOUNDED_BY[name], []))
    if name != "s11_db":
        return limit
    return 20 * log10((limit - 1) / (limit + 1)) if limit > 1 else None
