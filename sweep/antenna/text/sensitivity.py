"""Finds how far an error of manufacture moves an antenna's frequency."""

from collections.abc import Iterator
from dataclasses import replace
from math import log
from typing import NamedTuple

from sweep.antenna.design import Antenna

STEP = 1.01  # the factor on a parameter, for the slope
USUAL_GAP_ERROR = 0.1  # mm
LEAST_PERCENT = 0.005  # a smaller shift is not worth a note


class Shift(NamedTuple):
    error: str  # in words
    percent: float  # of the frequency, either way
    is_tolerance: bool  # or else the error is an example, since none was given
    remedy: str = ""


def shifts(antenna: Antenna) -> Iterator[Shift]:
    """Gives one for each tolerance, and an example where εr or an air gap has none."""
    for shift in (
        *_of_permittivity(antenna),
        *_of_air_gap(antenna),
        *_of_thickness(antenna),
        *_of_etching(antenna),
    ):
        if shift.percent >= LEAST_PERCENT:
            yield shift


def etched(antenna: Antenna, error: float) -> Antenna:
    """Returns the antenna with each side longer by `error`, in mm."""
    copper = antenna.copper
    larger = replace(copper, a_mm=copper.a_mm + error, b_mm=copper.b_mm + error)
    return antenna.with_copper(larger.fed_at(*copper.feed_shares))


def _slope(antenna: Antenna, *names: str) -> float:
    """Gives the % by which the modes move when these parameters all grow by 1 %."""
    ratio = antenna.scaled(STEP, *names).response.centre_ghz / antenna.response.centre_ghz
    return abs(log(ratio) / log(STEP))


def _of_permittivity(antenna: Antenna) -> Iterator[Shift]:
    if antenna.geometry.substrate.is_air:
        return
    slope = _slope(antenna, "eps_r")
    if tolerance := antenna.tolerances.eps_r_tolerance:
        remedy = "measure the first board of each batch and correct it, or use a thicker board"
        percent = 100 * slope * tolerance / antenna.laminate.eps_r
        yield Shift(f"εr tolerance of ±{tolerance:g}", percent, True, remedy)
    else:
        yield Shift("1 % of error in the board's εr", slope, False)


def _of_air_gap(antenna: Antenna) -> Iterator[Shift]:
    """Gives the shift by the gap under a laminate. That under sheet metal is its `thickness`."""
    if antenna.board.air_gap:
        per_mm = 100 * _slope(antenna, "air_gap") / antenna.board.air_gap
        if tolerance := antenna.tolerances.air_gap_tolerance:
            remedy = "use closer spacers, or a wider gap"
            yield Shift(
                f"air gap's tolerance of ±{tolerance:g} mm", per_mm * tolerance, True, remedy
            )
        else:
            error = f"{USUAL_GAP_ERROR:g} mm of error in the air gap"
            yield Shift(error, per_mm * USUAL_GAP_ERROR, False)


def _of_thickness(antenna: Antenna) -> Iterator[Shift]:
    in_percent = antenna.tolerances.thickness_tolerance_percent / 100 * antenna.board.thickness
    if tolerance := antenna.tolerances.thickness_tolerance or in_percent:
        percent = 100 * _slope(antenna, "thickness") * tolerance / antenna.board.thickness
        remedy = "measure the thickness before you design"
        yield Shift(f"thickness tolerance of ±{tolerance:.3g} mm", percent, True, remedy)


def _of_etching(antenna: Antenna) -> Iterator[Shift]:
    if tolerance := antenna.tolerances.etching_tolerance:
        ratio = etched(antenna, tolerance).response.centre_ghz / antenna.response.centre_ghz
        percent = 100 * abs(log(ratio))
        remedy = "ask the board house for closer etching"
        yield Shift(f"etching tolerance of ±{tolerance:g} mm", percent, True, remedy)
