"""Says what a kind of feed means for the other parameters of a config."""

from collections.abc import Mapping

import numpy as np

from sweep.model.parameters import CHOICES
from sweep.model.study import Input

# The parameters that only one kind of feed has.
OWN_PARAMETERS = {
    "probe": ("probe_diameter", "drill_diameter", "ground_hole", "series_capacitor"),
    "line": ("transformer_width_mm", "transformer_length_mm", "line_length_mm"),
}


def feed_of(given: Mapping[str, Input]) -> Input:
    return given.get("feed", Input(np.array(CHOICES["feed"].default)))


def lacking_parameters(feed: str) -> list[str]:
    """Lists the parameters that belong to the other kinds of feed."""
    return [name for kind, own in OWN_PARAMETERS.items() if kind != feed for name in own]


def implied_shape(given: Mapping[str, Input]) -> Input | None:
    """Returns the shape at each point, if a patch is to be designed for a line and has none."""
    feed, shape = feed_of(given), CHOICES["shape"]
    is_line = feed.values == "line"
    if "shape" in given or "a_mm" in given or not np.any(is_line):
        return None
    return Input(np.where(is_line, "truncated", str(shape.default)), feed.dim, shape.long_name)
