"""Requests whose parts do not fit together, which shows only once the patch is known."""

from math import inf, isfinite, isnan
from typing import NamedTuple

from sweep.antenna.design import Antenna
from sweep.physics.ground import LEAST_SIZE


class Misfit(NamedTuple):
    name: str  # of the parameter to change
    message: str


def misfit(d: Antenna) -> Misfit | None:
    """Why a request contradicts itself, for an antenna that cannot be built."""
    if "ground" in d.parameters and isnan(d["patch_q"]):
        unbounded = d.redesigned(ground=inf)
        if isfinite(unbounded["patch_q"]):
            side = max(unbounded["a_mm"], unbounded["b_mm"])
            return Misfit(
                "ground",
                f"the ground is too small for the patch, whose side is about {side:.3g} mm. "
                f"Give {LEAST_SIZE * side:.3g} mm or more.",
            )
    if "cut_mm" in d.parameters and isfinite(d["patch_q"]) and d.redesigned(cut_mm=0).is_buildable:
        return Misfit("feed_x_mm", "the feed is in a corner that is cut away. Check cut_corners.")
    return None
