"""Writes a result's names, units, values and best designs as people read them."""

import re
from collections.abc import Mapping
from math import isfinite, isinf, isnan
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from sweep.common import caller
from sweep.model.parameters import NAMES
from sweep.model.plan import AT_EDGE, BEST_PREFIX
from sweep.model.quantities import QUANTITIES
from sweep.model.study import MODEL, Best, Requirement, has_frequency
from sweep.results.dataset import best_of
from sweep.results.view import Derived, View

NO_VALUE = "–"
EXACT_DIGITS = 15  # that a float holds
NAME_WIDTH = 120
# For a stored unit, those that are used in its place, largest first, with their sizes.
_NATURAL_UNITS = {
    "GHz": (("GHz", 1.0), ("MHz", 1e-3), ("kHz", 1e-6)),
    "S/m": (("MS/m", 1e6),),
}
# What the field writes for a name. Any other goes by its long name.
_SYMBOLS = {
    "eps_r": "εr",
    "h_over_lambda0": "h/λ0",
    "thickness": "h",
    "wavelength": "λ0",
    "loss_tangent": "tan δ",
    "vswr": "VSWR limit",
    "x": "x",
    "q_total": "Q",
    "bandwidth_percent": "bandwidth",
    "aspect_ratio": "b/a",
    "a_mm": "side a",
    "b_mm": "side b",
    "band": "band",
    "ground": "ground",
    "in_model_range": "the model's range",
    "meets_spec": "the specification",
    "feasible": "feasible",
    "acceptable": "acceptable",
}
# What tells one board from another, and what is written before each.
_BOARD = {"laminate": "", "eps_r": "εr ", "thickness": "", "h_over_lambda0": "h/λ0 "}


def text(value: Any, width: int = 40) -> str:
    """Writes one value on one line of at most `width` characters."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float):
        return NO_VALUE if isnan(value) else f"{value:.5g}"
    if isinstance(value, int | np.integer):
        return f"{value:,}"
    plain = "".join(c if c.isprintable() else " " for c in str(value)[: width + 1])
    return plain if len(plain) <= width else plain[: width - 1] + "…"


def units(attributes: Mapping[Any, Any]) -> str:
    """Returns a variable's unit as it is printed, or nothing for a plain number."""
    written: str = attributes.get("units", "1")
    return "" if written == "1" else written.replace("ohm", "Ω")


def measure(value: Any, unit: str, digits: int = 6) -> str:
    """Writes a value with its unit, in the multiple that an engineer would use."""
    if not isinstance(value, float) or isnan(value):
        return text(value)
    if isinf(value):
        return "infinite" if value > 0 else "−infinite"
    natural, size = natural_unit(unit, abs(value))
    number = value / size
    if number.is_integer():  # it may be a user's part number
        digits = EXACT_DIGITS
    return f"{number:.{digits}g} {natural}".rstrip()


def natural_unit(unit: str, largest: float) -> tuple[str, float]:
    """Returns the unit for values up to `largest`, and its size in `unit`: 0.001 for MHz."""
    fitting = [(name, size) for name, size in _NATURAL_UNITS.get(unit, ()) if largest >= size]
    return fitting[0] if fitting else (unit, 1.0)


def limits(require: Mapping[str, Requirement]) -> dict[str, str]:
    """Words each of the user's limits, as in "gain_dbic ≥ 5" or "in_model_range: true"."""
    words = {}
    for name, bounds in require.items():
        if name in QUANTITIES and QUANTITIES[name].is_boolean:
            words[name] = f"{name}: {'true' if bounds.low else 'false'}"
        else:
            words[name] = bounds.describe(name)
    return words


def _attributes(view: View, name: str) -> Mapping[Any, Any]:
    if name in view.ds.variables:
        return view.ds[name].attrs
    view.node(name)  # wiring a quantity gives it its description
    return view.plan.describe(name)


def long_name(view: View, name: str) -> str:
    attributes = _attributes(view, name)
    words, reduced = str(attributes.get("long_name") or name), attributes.get("reduction_of")
    if reduced and view.is_quantity(reduced):  # as in "max of gain_dbic"
        words = re.sub(rf"\b{re.escape(reduced)}\b", lambda _: symbol(view, reduced), words)
    return text(words, NAME_WIDTH)


def symbol(view: View, name: str) -> str:
    """Returns the shortest name that an engineer knows, such as εr. A user's name stays theirs."""
    words = long_name(view, name)
    return words if words == name else _SYMBOLS.get(name.removeprefix(MODEL), words)


def limit(view: View, name: str) -> str:
    """Words one of the user's limits, as in "gain ≥ 2 dBic"."""
    words, bounds = symbol(view, name), view.require[name]
    if view.dtype(name).kind == "b":
        return words if bounds.low else f"not {words}"
    low, high = (measure(float(bound), unit(view, name)) for bound in bounds)
    if isfinite(bounds.low) and isfinite(bounds.high):
        return f"{words} from {low} to {high}"
    return f"{words} ≥ {low}" if isfinite(bounds.low) else f"{words} ≤ {high}"


def unit(view: View, name: str) -> str:
    return units(_attributes(view, name))


def with_unit(name: str, unit: str) -> str:
    """Adds the unit to a name, as in "frequency (GHz)"."""
    return f"{name} ({unit})" if unit else name


def label(view: View, name: str) -> str:
    return with_unit(long_name(view, name), unit(view, name))


def axis_unit(view: View, dim: str) -> tuple[str, float]:
    """Returns the `natural_unit` of a whole axis."""
    if not view.is_numeric(dim):
        return "", 1.0
    return natural_unit(unit(view, dim), view.ds[dim].values.max())


def axis_label(view: View, dim: str) -> str:
    """Writes an axis's name with the unit that `ticks` uses."""
    if view.has_both_sides(dim):
        return "ground (x by y)"
    return with_unit(long_name(view, dim), axis_unit(view, dim)[0])


def values_at(view: View, dim: str, positions: Any) -> list[str]:
    """Writes an axis's values, each with its unit."""
    if not view.is_numeric(dim):
        return ticks(view, dim, positions)
    own = unit(view, dim)
    return [measure(value, own) for value in view.ds[dim].values[positions]]


def describe(view: View, dim: str, position: int) -> str:
    """Words one position on an axis, as in "h = 1.6 mm"."""
    return f"{symbol(view, dim)} = {values_at(view, dim, [position])[0]}"


def ranked_place(view: View, rank: int) -> dict[str, str]:
    """Words where a ranked design lies on each axis. A refined one lies between its points."""
    return {
        dim: measure(view.at_rank(dim, rank), unit(view, dim))
        if view.is_numeric(dim)
        else values_at(view, dim, [position])[0]
        for dim, position in view.best_position(rank).items()
    }


def ticks(view: View, dim: str, positions: Any) -> list[str]:
    """Writes an axis's values in `axis_unit`. A case has its number and its name."""
    values = view.ds[dim].values[positions]
    if view.is_numeric(dim):
        return [measure(value, "") for value in values / axis_unit(view, dim)[1]]
    if view.has_both_sides(dim):
        sides = zip(values, view.plan.study.inputs["ground_y"].values[positions], strict=True)
        return [measure(x, "mm") if x == y else f"{x:g} × {y:g} mm" for x, y in sides]
    if dim != "case" or isinstance(view, Derived):
        return [text(value) for value in values]
    numbered = zip(values, _case_names(view, positions), strict=True)
    return [f"{number}: {name}" if name else str(number) for number, name in numbered]


def _is_label(name: str) -> bool:
    return name.removeprefix(MODEL) not in NAMES


def _case_names(view: View, positions: Any) -> list[str]:
    """Names cases by the table's first column of text, or else by their boards' materials."""
    study = view.plan.study
    columns = {n: given for n, given in study.given.items() if given.dim == "case"}
    worded = [n for n, given in columns.items() if given.values.dtype.kind in "OUT"]
    worded.sort(key=lambda name: not any(map(str.isalpha, str(columns[name].values[0]))))
    if own := [name for name in worded if study.is_users(name) or _is_label(name)]:
        return [text(value) for value in columns[own[0]].values[positions]]
    parts = [
        [f"{sign}{measure(value, unit(view, name))}" for value in columns[name].values[positions]]
        for name, sign in _BOARD.items()
        if name in columns and (name != "eps_r" or "laminate" not in columns)
    ]
    unnamed = [""] * len(view.ds["case"].values[positions])
    return [", ".join(row) for row in zip(*parts, strict=True)] or unnamed


MISSES, OUTSIDE = "misses the specification", "outside the model's range"
AT_THE_EDGE = "at the grid's edge"
YIELD, GOOD_YIELD = (
    f"{BEST_PREFIX}yield_percent",
    90,
)  # a best design with less is a doubtful answer
# For each check that a ranking keeps: the value that earns a mark, and the mark.
_MARKS = {
    "meets_spec": (False, MISSES),
    "in_model_range": (False, OUTSIDE),
    AT_EDGE.name: (True, AT_THE_EDGE),
}
MARKED = tuple(BEST_PREFIX + name for name in _MARKS)


def filled(ds: xr.Dataset) -> int:
    """Counts the ranks that a point fills."""
    ranked = [v for v in ds.data_vars.values() if v.dims == ("rank",) and v.dtype.kind == "f"]
    return max((int(variable.count()) for variable in ranked), default=0)


def marks(ds: xr.Dataset) -> list[list[str]]:
    """Lists, for each filled rank, what is doubtful about it."""
    found: list[list[str]] = [[] for _ in range(filled(ds))]
    for name, (marked, mark) in _MARKS.items():
        if BEST_PREFIX + name in ds:
            for own, value in zip(found, ds[BEST_PREFIX + name].values, strict=False):
                if value == marked:
                    own.append(mark)
    return found


def order(best: Best, name: str) -> str:
    """Words a ranking by the quantity `name`, as in "lowest cost first, one for each laminate"."""
    direction = f"{'highest' if best.goal == 'max' else 'lowest'} {name} first"
    return f"{direction}, one for each {best.per}" if best.per else direction


def ties(ds: xr.Dataset) -> str:
    """Returns a sentence if all the ranks have the same score, and otherwise nothing."""
    best, count = best_of(ds), filled(ds)
    if best is None or count < 2:
        return ""
    scores = ds[BEST_PREFIX + best.by].values[:count]
    if (scores != scores[0]).any():
        return ""
    return (
        f"All {count} have the same {best.by}, {float(scores[0]):.5g}, so their order is only "
        "the grid's, and others may equal them. Rank by something else."
    )


def has_antennas(ds: xr.Dataset) -> bool:
    """Says whether the points are antennas. Without a frequency, each is only a set of ratios."""
    return has_frequency(ds.coords)


def command(folder: Path, rank: int = 1) -> str:
    """Writes the command that makes a ranked design."""
    return caller.quoted(["sweep", "design", "--from", str(folder), "--rank", str(rank)])
