"""Finds the parts of a request that do not fit together, which shows once the patch is known."""

from math import ceil, inf, isfinite, isnan
from typing import NamedTuple

from sweep.antenna.design import Antenna
from sweep.physics.ground import LEAST_SIZE


class Conflict(NamedTuple):
    name: str  # of the parameter to change
    message: str


def conflict(antenna: Antenna) -> Conflict | None:
    """Says why a request contradicts itself, for an antenna that cannot be built."""
    given = [name for name in ("ground", "ground_y") if antenna.was_given(name)]
    if given and isnan(antenna.response.patch_q):
        unbounded = antenna.redesigned(ground=inf, ground_y=inf)
        if isfinite(unbounded.response.patch_q):
            return Conflict(given[0], _small_ground(unbounded))
    has_cut_modes = antenna.was_given("cut_mm") and isfinite(antenna.response.patch_q)
    if (
        has_cut_modes
        and not antenna.geometry.is_line_fed
        and antenna.redesigned(cut_mm=0).is_buildable
    ):
        return Conflict("feed_x_mm", "the feed is in a corner that is cut away. Check cut_corners.")
    return None


def _small_ground(unbounded: Antenna) -> str:
    """Says what ground the patch needs, from the same request on an infinite one."""
    side = max(unbounded.copper.a_mm, unbounded.copper.b_mm)
    least = LEAST_SIZE * side
    remedy = f"Give {least:.3g} mm or more each way."
    if unbounded.geometry.is_line_fed:
        along_y = unbounded.geometry.line.line.length + (side + least) / 2
        remedy = f"With its line, it needs {ceil(least)} x {ceil(along_y)} mm or more."
    return f"the ground is too small for the patch, whose side is about {side:.3g} mm. {remedy}"
