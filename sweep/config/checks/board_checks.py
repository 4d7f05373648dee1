"""Finds faults in the way that the parts of the board go together: cuts, holes and ground."""

import numpy as np

from sweep.config.checks.points import Faults, has_point, where
from sweep.model.parameters import PARAMETERS
from sweep.model.study import Input
from sweep.physics.probe.holes import DRILL_PLAY


def cuts(given: dict[str, Input]) -> Faults:
    """Finds each fault in the shape or its cuts."""
    implied = "truncated" if "cut_mm" in given else "nearly_square"
    shape = given.get("shape", Input(np.array(implied)))
    is_truncated = shape.values == "truncated"
    is_existing = "a_mm" in given
    if "cut_mm" not in given:
        if is_truncated.any() and is_existing:
            yield "shape", "an existing truncated patch needs cut_mm, the leg of each cut. Add it."
    elif not is_existing:
        remedy = "Add a_mm, b_mm and the feed, or give the shape `truncated` to have one designed."
        yield "cut_mm", f"cut_mm describes an existing patch. {remedy}"
    elif _has_a_cut_square(given["cut_mm"], shape):
        remedy = "Make the shape `truncated`" + (", or its cut_mm 0." if shape.dim else ".")
        yield "cut_mm", f"a nearly square patch has no cuts. {remedy}"
    elif given["cut_mm"].values.min() >= min(given[n].values.max() for n in ("a_mm", "b_mm")):
        yield "cut_mm", "the cut is as long as a side. Give the leg of each cut corner, in mm."
    if "cut_corners" in given and not is_truncated.all():
        if shape.dim or "cut_mm" in given:
            remedy = "Leave cut_corners out, or make every shape `truncated`."
        else:
            remedy = "Add cut_mm." if is_existing else "Add the shape `truncated`."
        yield "cut_corners", f"only a truncated patch has cut corners. {remedy}"


def _has_a_cut_square(cut: Input, shape: Input) -> bool:
    """Says whether the sweep has a point that is nearly square and has a cut above 0."""
    return has_point(where(cut, cut.values > 0), where(shape, shape.values == "nearly_square"))


def ground(given: dict[str, Input]) -> Faults:
    """Finds a point at which only one side of the ground is infinite."""
    if "ground_y" not in given:
        return
    sides = given.get("ground", Input(np.array(0.0))), given["ground_y"]  # the default is finite
    for one, other in (sides, sides[::-1]):
        if has_point(where(one, np.isinf(one.values)), where(other, np.isfinite(other.values))):
            yield (
                "ground_y",
                "one side of the ground is infinite and the other is not, which the model does "
                "not cover. Give two lengths, such as 82 x 98 mm, or just `infinite`.",
            )


def holes(given: dict[str, Input]) -> Faults:
    """Finds a hole that is too small at every point of the sweep."""
    pin = given.get("probe_diameter", Input(np.array(PARAMETERS["probe_diameter"].default)))
    drill = given.get("drill_diameter", Input(pin.values + DRILL_PLAY, pin.dim))
    if _most_clearance(drill, pin) < 0:
        yield (
            "drill_diameter",
            f"the pin of {pin.values.min():g} mm does not fit through this hole. Make the hole "
            f"about {DRILL_PLAY:g} mm wider than the pin, or give a thinner probe_diameter.",
        )
    hole = given.get("ground_hole")
    # A ground_hole of 0 stands for `none`, which needs no clearance.
    if hole is not None and hole.values.all() and _most_clearance(hole, drill) <= 0:
        origin = "" if "drill_diameter" in given else f" (the pin and {DRILL_PLAY:g} mm)"
        yield (
            "ground_hole",
            f"this is not wider than the drill of {drill.values.min():g} mm{origin}, so the probe "
            "would touch the ground. Give a larger diameter, or leave it out for the usual one.",
        )


def _most_clearance(outer: Input, inner: Input) -> float:
    """Gives the most by which one diameter exceeds the other at any point, to a nanometre."""
    if outer.dim == inner.dim:
        clearance = np.max(outer.values - inner.values)
    else:
        clearance = outer.values.max() - inner.values.min()
    return round(float(clearance), 6)
