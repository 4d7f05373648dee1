"""Says whether an antenna exists, and whether it does what was asked."""

from math import inf

from sweep.jit.elementary import larger
from sweep.jit.marks import formula


@formula
def is_buildable(input_vswr: float) -> bool:
    """Says whether the antenna exists. The VSWR is NaN if the patch or its feed point is."""
    return input_vswr < inf


@formula
def meets_spec(
    worst_axial_ratio: float, worst_vswr: float, axial_ratio_limit_db: float, vswr: float
) -> bool:
    return (worst_axial_ratio <= axial_ratio_limit_db) & (worst_vswr <= vswr)


@formula
def spec_miss(
    worst_axial_ratio: float, worst_vswr: float, axial_ratio_limit_db: float, vswr: float
) -> float:
    """Returns the worse of the two over its limit: at most 1 where the specification is met."""
    return larger(worst_vswr / vswr, worst_axial_ratio / axial_ratio_limit_db)


@formula
def is_matched(vswr: float, limit: float) -> bool:
    return vswr <= limit
