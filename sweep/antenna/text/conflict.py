"""Finds the parts of a request that do not fit together, which shows once the patch is known."""

from math import inf, isfinite, isnan
from typing import NamedTuple

from sweep.antenna.design import Antenna
from sweep.physics.ground import LEAST_SIZE


class Conflict(NamedTuple):
    name: str  # of the parameter to change
    message: str


def conflict(antenna: Antenna) -> Conflict | None:
    """Says why a request contradicts itself, for an antenna that cannot be built."""
    if antenna.was_given("ground") and isnan(antenna.response.patch_q):
        unbounded = antenna.redesigned(ground=inf)
        if isfinite(unbounded.response.patch_q):
            side = max(unbounded.copper.a_mm, unbounded.copper.b_mm)
            return Conflict(
                "ground",
                f"the ground is too small for the patch, whose side is about {side:.3g} mm. "
                f"Give {LEAST_SIZE * side:.3g} mm or more.",
            )
    has_cut_modes = antenna.was_given("cut_mm") and isfinite(antenna.response.patch_q)
    if has_cut_modes and antenna.redesigned(cut_mm=0).is_buildable:
        return Conflict("feed_x_mm", "the feed is in a corner that is cut away. Check cut_corners.")
    return None
