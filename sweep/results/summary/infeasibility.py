"""Explains why nothing meets the paper's criteria, and what would."""

from collections.abc import Mapping
from math import ceil, isnan

# What `why_infeasible` must know: the least of the first, and the greatest of the second.
LEAST = ("feasible_vswr_min", "feasible_x_min", "x_limit_low")
GREATEST = ("vswr", "split_factor", "feasible_x_max", "x_limit_high")
LARGEST_SPLIT_FACTOR = 2  # that the paper allows


def why_infeasible(extremes: Mapping[str, float], any_meets_12: bool) -> list[str]:
    needed, asked = extremes["feasible_vswr_min"], extremes["vswr"]
    if isnan(needed):
        return [
            "No patch exists here: Q is undefined, or too low for (6). Use a thinner substrate."
        ]
    advice = []
    if asked < needed:
        advice.append(
            f"(11) fails for every x: the modes lie further apart than a VSWR limit of {asked:g} "
            f"allows. It needs a vswr of at least {ceil(needed * 1000) / 1000:g}; no substrate "
            "reaches below 1.925 with a split factor of 1.5."
        )
        if extremes["split_factor"] < LARGEST_SPLIT_FACTOR:
            advice.append(
                "The paper allows a split_factor of up to 2, which reaches a VSWR of 1.64."
            )
    low, high = extremes["feasible_x_min"], extremes["feasible_x_max"]
    if low <= high:
        advice.append(
            f"No x lies where both (11) and (12) hold. Try x from {low:.4g} to {high:.4g}; "
            "feasible_x_min and feasible_x_max give the interval at each point."
        )
    elif not any_meets_12:
        low, high = extremes["x_limit_low"], extremes["x_limit_high"]
        advice.append(f"(12) fails for every x. Choose x from {low:g} to {high:g}.")
    return advice or ["No point has a vswr of at least its own feasible_vswr_min."]
