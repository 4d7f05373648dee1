"""Says whether an antenna exists, whether it meets its specification, and by what margin.

Source: these are the project's own definitions, on the results of `response`. Axial ratios are in
dB, and "worst" means the worst over the working band.
"""

from math import inf

from sweep.jit.elementary import larger, smaller
from sweep.jit.marks import formula, routine
from sweep.physics.response import (
    SCAN_STEP,
    Circuit,
    circularity,
    circularity_at,
    reflected_power,
    reflected_power_at,
)


@formula
def is_buildable(input_vswr: float) -> bool:
    """Says whether the antenna exists. The VSWR is NaN if the patch or its feed point is."""
    return input_vswr < inf


@formula
def meets_spec(
    worst_axial_ratio: float, worst_vswr: float, axial_ratio_limit_db: float, vswr: float
) -> bool:
    """Says whether the axial ratio and the VSWR are both within their limits."""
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


MOST_STEPS = 200
HALVINGS = 7  # of the last step, before a straight line finds the edge


@formula
def _miss(c: Circuit, f: float, z0: float, limits: tuple[float, float]) -> float:
    """Returns more than 0 where the patch reflects too much at f, or is not circular enough."""
    most_reflected, least_circular = limits
    return larger(
        reflected_power(c, f, z0) - most_reflected, least_circular - abs(circularity(c, f))
    )


@routine
def _edge(c: Circuit, good: float, step: float, z0: float, limits: tuple[float, float]) -> float:
    """Returns the first frequency that misses, walking from one that does not."""
    for _ in range(MOST_STEPS):
        if good + step <= 0 or _miss(c, good + step, z0, limits) > 0:
            break
        good += step
    for _ in range(HALVINGS):
        step /= 2
        if _miss(c, good + step, z0, limits) <= 0:
            good += step
    under, over = _miss(c, good, z0, limits), _miss(c, good + step, z0, limits)
    return good + step * under / (under - over) if over > 0 else good


@routine
def margin_percent(
    c: Circuit,
    f: float,
    band: float,
    z0: float,
    vswr: float,
    axial_ratio_limit_db: float,
    cp_frequency_ghz: float,
) -> float:
    """Returns the distance in % from the working band to the nearer frequency that fails.

    It is negative by as much as the working band sticks out. A patch that works neither at f nor at
    its CP frequency counts as having a band of no width at the CP frequency.
    """
    limits = reflected_power_at(vswr), circularity_at(axial_ratio_limit_db)
    low = high = f if _miss(c, f, z0, limits) <= 0 else cp_frequency_ghz
    if _miss(c, low, z0, limits) <= 0:
        step = SCAN_STEP * low / (c.q10 + c.q01)
        low, high = _edge(c, low, -step, z0, limits), _edge(c, high, step, z0, limits)
    return 100 * smaller((f - band / 2) / low - 1, 1 - (f + band / 2) / high)
