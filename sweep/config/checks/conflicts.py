"""Refuses values that are each allowed, but that cannot go together."""

from functools import partial
from math import prod

import numpy as np

from sweep.common import limits
from sweep.config.checks import board_checks, feed_checks
from sweep.config.checks.points import Faults
from sweep.config.feeds import feed_of
from sweep.config.inputs import Inputs
from sweep.model.parameters import DIMENSIONS, PARAMETERS
from sweep.model.study import Input, frequency_of, has_frequency
from sweep.physics.board import C


def refuse_conflicts(inputs: Inputs) -> None:
    of_the_feed = (partial(feed_checks.parts, optimized=inputs.optimized), feed_checks.line)
    of_the_board = (_geometry, board_checks.cuts, board_checks.holes, board_checks.ground)
    for check in (_alternatives, *of_the_feed, *of_the_board, _limits_of_x, _against_frequency):
        for name, message in check(inputs.values):
            raise inputs.document.error(message, *inputs.paths.get(name, ("parameters", name)))
    if (count := prod(inputs.sizes.values())) > limits.POINTS:
        raise inputs.document.error(
            f"the grid has {count:,} points, over the limit of {limits.POINTS:.0e}. "
            "Shorten the axes.",
            "parameters",
        )


def _alternatives(given: dict[str, Input]) -> Faults:
    for name, parameter in PARAMETERS.items():
        if name in given and parameter.instead_of in given:
            first, second = sorted((name, parameter.instead_of), key=list(given).index)
            yield second, f"{first} and {second} say the same thing. Keep one."


def _geometry(given: dict[str, Input]) -> Faults:
    drawn = [name for name in DIMENSIONS if name in given]
    has_probe = np.any(feed_of(given).values == "probe")
    needed = DIMENSIONS if has_probe else ("a_mm", "b_mm")  # a line has only one place
    missing = ", ".join(name for name in needed if name not in given)
    if drawn and missing:
        yield drawn[0], f"an existing patch needs {missing} too. Add what is missing."
    elif drawn and has_probe:
        for feed, side in (("feed_x_mm", "a_mm"), ("feed_y_mm", "b_mm")):
            if given[feed].values.min() > given[side].values.max():
                yield feed, f"the feed is off the patch. Measure it from the corner, within {side}."


def _limits_of_x(given: dict[str, Input]) -> Faults:
    names = ("x_limit_low", "x_limit_high")
    low, high = (given[n].values if n in given else np.array(PARAMETERS[n].default) for n in names)
    if low.min() > high.max():
        name = next(name for name in names if name in given)
        yield name, "x_limit_low is above x_limit_high, so no x is allowed. Correct one."


def _against_frequency(given: dict[str, Input]) -> Faults:
    if not has_frequency(given):
        return
    frequency = frequency_of(given).values
    if "thickness" in given and (t := given["thickness"].values.min() * frequency.min() / C) > 0.5:
        yield "thickness", f"this is {t:.3g} wavelengths, and 0.5 is the most. Check the units."
    if "band" in given and given["band"].values.max() > frequency.max() / 2:
        remedy = "Give a width, such as 20 MHz, or else only the edges, such as 902-928 MHz."
        yield "band", f"this band is over half as wide as its frequency. {remedy}"
