"""Faults in the way that the parts of the board go together: its cuts, and its holes."""

from collections.abc import Iterator

import numpy as np

from sweep.model.parameters import PARAMETERS
from sweep.model.study import Input
from sweep.physics.probe.feedthrough import DRILL_PLAY


def cuts(given: dict[str, Input]) -> Iterator[tuple[str, str]]:
    """The parameter to point at, and the message."""
    shape = str(given["shape"].values) if "shape" in given else None
    is_existing = "a_mm" in given
    if "cut_mm" not in given:
        if shape == "truncated" and is_existing:
            yield "shape", "an existing truncated patch needs cut_mm, the leg of each cut. Add it."
        if shape != "truncated" and "cut_corners" in given:
            needed = "cut_mm" if is_existing else "the shape `truncated`"
            yield "cut_corners", f"only a truncated patch has cut corners. Add {needed}."
    elif not is_existing:
        mend = "Add a_mm, b_mm and the feed, or give the shape `truncated` to have one designed."
        yield "cut_mm", f"cut_mm describes an existing patch. {mend}"
    elif shape == "nearly_square":
        yield "cut_mm", "a nearly square patch has no cuts. Make the shape `truncated`."
    elif given["cut_mm"].values.min() >= min(given[n].values.max() for n in ("a_mm", "b_mm")):
        yield "cut_mm", "the cut is as long as a side. Give the leg of each cut corner, in mm."


def holes(given: dict[str, Input]) -> Iterator[tuple[str, str]]:
    """Finds a hole that is too small at every point of the sweep."""
    pin = given.get("probe_diameter", Input(np.array(PARAMETERS["probe_diameter"].default)))
    drill = given.get("drill_diameter", Input(pin.values + DRILL_PLAY, pin.dim))
    if _most_room(drill, pin) < 0:
        yield (
            "drill_diameter",
            f"the pin of {pin.values.min():g} mm does not fit through this hole. Make the hole "
            f"about {DRILL_PLAY:g} mm wider than the pin, or give a thinner probe_diameter.",
        )
    hole = given.get("ground_hole")
    # A ground_hole of 0 stands for `none`, which needs no room.
    if hole is not None and hole.values.all() and _most_room(hole, drill) <= 0:
        origin = "" if "drill_diameter" in given else f" (the pin and {DRILL_PLAY:g} mm)"
        yield (
            "ground_hole",
            f"this is not wider than the drill of {drill.values.min():g} mm{origin}, so the probe "
            "would touch the ground. Give a larger diameter, or leave it out for the usual one.",
        )


def _most_room(outer: Input, inner: Input) -> float:
    """Gives the most by which one diameter exceeds the other at any point, to a nanometre."""
    if outer.dim == inner.dim:
        room = np.max(outer.values - inner.values)
    else:
        room = outer.values.max() - inner.values.min()
    return round(float(room), 6)
