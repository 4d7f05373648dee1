"""How far an error of manufacture moves an antenna's frequency."""

from collections.abc import Iterator
from math import isnan, log, sqrt
from typing import NamedTuple

from sweep.antenna.design import Antenna

STEP = 1.01  # the factor on a parameter, for the slope
USUAL_GAP_ERROR = 0.1  # mm
LEAST_PERCENT = 0.005  # a smaller shift is not worth a note


class Shift(NamedTuple):
    error: str  # in words
    percent: float  # of the frequency, either way
    is_tolerance: bool  # or else the error is an example, since none was given
    cure: str = ""


def shifts(d: Antenna) -> Iterator[Shift]:
    """Gives one for each tolerance, and an example where εr or an air gap has none."""
    for shift in (*_of_permittivity(d), *_of_air_gap(d), *_of_thickness(d), *_of_etching(d)):
        if shift.percent >= LEAST_PERCENT:
            yield shift


def _slope(d: Antenna, *names: str) -> float:
    """Gives the % by which the modes move when these parameters all grow by 1 %."""
    moved = d.changed(**{name: STEP * d[name] for name in names})
    ratio = sqrt(moved["f10_ghz"] * moved["f01_ghz"] / (d["f10_ghz"] * d["f01_ghz"]))
    return abs(log(ratio) / log(STEP))


def _tolerance(d: Antenna, name: str) -> float:
    tolerance = d.get(name, 0.0)
    return 0.0 if isnan(tolerance) else tolerance


def _of_permittivity(d: Antenna) -> Iterator[Shift]:
    if d.geometry.layers[-1].is_air:
        return
    slope = _slope(d, "eps_r")
    if tolerance := _tolerance(d, "eps_r_tolerance"):
        cure = "measure the first board of each batch and correct it, or use a thicker board"
        percent = 100 * slope * tolerance / d["eps_r"]
        yield Shift(f"εr tolerance of ±{tolerance:g}", percent, True, cure)
    else:
        yield Shift("1 % of error in the board's εr", slope, False)


def _of_air_gap(d: Antenna) -> Iterator[Shift]:
    """The gap under a sheet of metal is its `thickness`."""
    if d.get("air_gap", 0.0):
        per_mm = 100 * _slope(d, "air_gap") / d["air_gap"]
        if tolerance := _tolerance(d, "air_gap_tolerance"):
            cure = "use closer spacers, or a wider gap"
            yield Shift(f"air gap's tolerance of ±{tolerance:g} mm", per_mm * tolerance, True, cure)
        else:
            error = f"{USUAL_GAP_ERROR:g} mm of error in the air gap"
            yield Shift(error, per_mm * USUAL_GAP_ERROR, False)


def _of_thickness(d: Antenna) -> Iterator[Shift]:
    in_percent = _tolerance(d, "thickness_tolerance_percent") / 100 * d["thickness"]
    if tolerance := _tolerance(d, "thickness_tolerance") or in_percent:
        percent = 100 * _slope(d, "thickness") * tolerance / d["thickness"]
        cure = "measure the thickness before you design"
        yield Shift(f"thickness tolerance of ±{tolerance:.3g} mm", percent, True, cure)


def _of_etching(d: Antenna) -> Iterator[Shift]:
    if tolerance := _tolerance(d, "etching_tolerance"):
        slope = _slope(d, "a_mm", "b_mm", "feed_x_mm", "feed_y_mm")
        percent = 100 * slope * tolerance / sqrt(d["a_mm"] * d["b_mm"])
        cure = "ask the board house for closer etching"
        yield Shift(f"etching tolerance of ±{tolerance:g} mm", percent, True, cure)
