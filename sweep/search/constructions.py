"""Declares the ways to build an antenna, and the stacks of parts that each can be made from."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from math import isclose, isnan
from typing import NamedTuple

from sweep.config.catalogue import Laminate
from sweep.config.feeds import lacking_parameters
from sweep.model.parameters import CHOICES
from sweep.physics.board import is_sheet_metal
from sweep.physics.fullwave import MOST_EPS_R_OVER_AIR
from sweep.search import parts
from sweep.search.request import Request, Value

Row = dict[str, Value]
Choices = dict[str, Sequence[Value]]

UNLISTED_TOLERANCE = 0.02  # of εr, for a laminate that states none


class Construction(NamedTuple):
    name: str
    stacks: Callable[[Request], Iterator[Row]]
    choices: Callable[[Request], Choices]  # each of these is tried on each stack
    dials: Mapping[str, Sequence[float]]  # these and the ground are tuned on the promising ones
    height: Sequence[str]  # the parameters that add up to it
    tolerances: Mapping[str, float]  # unless the request gives its own
    feed: str = "probe"
    wants_long_ground: bool = False  # so rectangles are tried even within a square

    def takes(self, request: Request) -> bool:
        """Says whether its feed is the one that is held, or else has every part that is."""
        if "feed" in request.held:
            return request.held["feed"] == self.feed
        return {*request.held, *request.settings.optimized}.isdisjoint(
            lacking_parameters(self.feed)
        )


def _boards(request: Request) -> Iterator[Row]:
    if not request.held.get("air_gap"):
        for laminate in request.laminates:
            if not is_sheet_metal(laminate.eps_r):
                yield from _layers(request, laminate, laminate.thicknesses)


def _boards_for_a_line(request: Request) -> Iterator[Row]:
    """Yields none unless the patch may be truncated, at the corners that the hand needs."""
    if "truncated" in request.options("shape", ["truncated"]) and "cut_corners" not in request.held:
        yield from _boards(request)


def _boards_over_air(request: Request) -> Iterator[Row]:
    gaps = [gap for gap in request.options("air_gap", parts.SPACERS) if gap > 0]
    for laminate in request.laminates:
        if not is_sheet_metal(laminate.eps_r) and laminate.eps_r <= MOST_EPS_R_OVER_AIR:
            stiff = [h for h in laminate.thicknesses if h >= parts.THINNEST_ON_SPACERS]
            for board in _layers(request, laminate, stiff):
                yield from (board | {"air_gap": gap} for gap in gaps)


def _sheets(request: Request) -> Iterator[Row]:
    """Yields sheets on spacers, and on foam in the thicknesses that it is sold in."""
    if not request.held.get("air_gap"):
        for laminate in request.laminates:
            if is_sheet_metal(laminate.eps_r):
                yield from _layers(request, laminate, laminate.thicknesses or parts.SPACERS)


def _layers(request: Request, laminate: Laminate, sold: Sequence[float]) -> Iterator[Row]:
    """Yields a laminate in each thickness. Only a named laminate takes one that is not sold."""
    is_listed = not isnan(laminate.eps_r_tolerance)
    assumed = round(UNLISTED_TOLERANCE * laminate.eps_r, 3)
    for thickness in request.options("thickness", sold):
        if request.named or any(isclose(thickness, stock, rel_tol=0.005) for stock in sold):
            yield {
                "laminate": laminate.name,
                "eps_r": laminate.eps_r,
                "loss_tangent": laminate.loss_tangent,
                "eps_r_tolerance": laminate.eps_r_tolerance if is_listed else assumed,
                "thickness": thickness,
            }


def _probe_fed(request: Request) -> Choices:
    return {"shape": CHOICES["shape"].options, "probe_diameter": parts.pins(request.frequency)}


def _probe_fed_sheets(request: Request) -> Choices:
    return {"metal_thickness": parts.SHEETS, **_probe_fed(request)}


def _line_fed(request: Request) -> Choices:
    return {"shape": ["truncated"]}


_ETCHED = {
    "thickness_tolerance_percent": 10,
    "etching_tolerance": 0.05,
    "feed_position_tolerance": 0.1,
}
_CUT = {"thickness_tolerance": 0.2, "etching_tolerance": 0.2, "feed_position_tolerance": 0.2}
_CAPACITOR = {"series_capacitor": parts.CAPACITORS}

CONSTRUCTIONS = (
    Construction(
        "plain board",
        stacks=_boards,
        choices=_probe_fed,
        dials=_CAPACITOR,
        height=("thickness",),
        tolerances=_ETCHED,
    ),
    Construction(
        "board over air",
        stacks=_boards_over_air,
        choices=_probe_fed,
        dials=_CAPACITOR,
        height=("thickness", "air_gap"),
        tolerances=_ETCHED | {"air_gap_tolerance": 0.1},
    ),
    Construction(
        "sheet metal",
        stacks=_sheets,
        choices=_probe_fed_sheets,
        dials=_CAPACITOR,
        height=("thickness", "metal_thickness"),
        tolerances=_CUT,
    ),
    Construction(
        "line-fed board",
        stacks=_boards_for_a_line,
        choices=_line_fed,
        dials={},
        height=("thickness",),
        tolerances={name: size for name, size in _ETCHED.items() if not name.startswith("feed")},
        feed="line",
        wants_long_ground=True,
    ),
)
