"""Finds faults in the way that the kind of feed goes with the rest of a config."""

from collections.abc import Collection, Iterator

import numpy as np

from sweep.config.checks.points import Faults, has_point, where
from sweep.config.feeds import OWN_PARAMETERS, feed_of
from sweep.model.parameters import PARAMETERS
from sweep.model.study import Input
from sweep.physics.board import LEAST_LAMINATE_EPS_R

ROUNDING = 0.01  # mm by which a line's feed point may miss the middle of its edge
USE_A_PROBE = "or use the feed `probe`"


def parts(given: dict[str, Input], optimized: Collection[str]) -> Faults:
    """Finds a parameter of a kind of feed that no point has. `optimized` are given as `best`."""
    for kind, names in OWN_PARAMETERS.items():
        if np.any(feed_of(given).values == kind):
            continue
        for name in names:
            if name in optimized or (name in given and not _is_none(name, given[name])):
                yield name, f"only a {kind} feed has this. Leave it out, or give the feed `{kind}`."


def _is_none(name: str, given: Input) -> bool:
    return bool(np.all(given.values == PARAMETERS[name].words.get("none")))


def line(given: dict[str, Input]) -> Faults:
    """Finds what a line feed cannot go with."""
    feed = feed_of(given)
    is_line = where(feed, feed.values == "line")
    if is_line.values.all():
        yield from _no_point_works(given)
    if is_line.values.any() and "a_mm" in given:
        yield from _feed_point(given, is_line)
    elif is_line.values.any() and "cut_corners" in given:
        yield (
            "cut_corners",
            "a line feeds the lower edge, so the hand decides which corners are cut. "
            "Leave this out, and give `hand`.",
        )


def _no_point_works(given: dict[str, Input]) -> Faults:
    """Finds the first need of a line that leaves no point, together with those before it."""
    met = []
    for name, is_met, message in _needs(given):
        met.append(is_met)
        if not has_point(*met):
            yield name, message


def _needs(given: dict[str, Input]) -> Iterator[tuple[str, Input, str]]:
    """Yields the parameter to point at, where it suits a line, and the message if it never does."""
    if "a_mm" not in given and (shape := given.get("shape")):
        yield (
            "shape",
            where(shape, shape.values == "truncated"),
            "a line at the middle of an edge feeds only one mode of a nearly square patch, so "
            f"that is not CP. Make the shape `truncated`, {USE_A_PROBE}.",
        )
    if eps_r := given.get("eps_r"):
        yield (
            "feed",
            where(eps_r, eps_r.values >= LEAST_LAMINATE_EPS_R),
            f"a line is etched, and air or foam cannot carry one. Give a laminate, {USE_A_PROBE}.",
        )
    if gap := given.get("air_gap"):
        yield (
            "air_gap",
            where(gap, gap.values == 0),
            f"a line needs its laminate to lie on the ground. Leave out the gap, {USE_A_PROBE}.",
        )


def _feed_point(given: dict[str, Input], is_line: Input) -> Faults:
    message = (
        "a line meets the middle of the patch's lower edge, so leave out feed_x_mm and feed_y_mm. "
        "If yours meets another edge, turn the drawing until the line points down, without "
        "mirroring it. A quarter turn swaps a_mm with b_mm, the ground's sides, and `lower-left` "
        "with `upper-left`."
    )
    if (y := given.get("feed_y_mm")) and has_point(is_line, where(y, y.values > ROUNDING)):
        yield "feed_y_mm", message
    if (x := given.get("feed_x_mm")) and _is_off_the_middle(x, given["a_mm"], is_line):
        yield "feed_x_mm", message


def _is_off_the_middle(x: Input, side: Input, is_line: Input) -> bool:
    """Says whether x misses half the side at any point that a line feeds."""
    feeds, sides = (
        one.values[is_line.values] if one.dim and one.dim == is_line.dim else one.values
        for one in (x, side)
    )
    if x.dim == side.dim:
        return bool(np.any(abs(feeds - sides / 2) > ROUNDING))
    return bool(max(feeds.max() - sides.min() / 2, sides.max() / 2 - feeds.min()) > ROUNDING)
