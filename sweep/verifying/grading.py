"""Places graded mesh lines, and describes metal as upright prisms, in mm."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from sweep.antenna.geometry import Geometry, Outline

Lines = list[float]

# A cell is this much larger for each unit of distance from a fine one: neighbours differ by 1.5.
GROWTH = 0.42
GROWTH_BELOW = 0.6  # the field under the ground is weak
# The thirds rule: the field is singular at a metal edge, and a mesh sees that edge a third of a
# cell beyond its last line on the metal.
OVERHANG = 1 / 3
ABSORBER_CELLS = 6

_SAMPLES = 2001  # of the cell size between two anchors
_STRETCH = 0.1  # of a cell, shared out rather than given a cell of its own


class Anchor(NamedTuple):
    """Holds a line that the mesh must have, and the size of the cells beside it."""

    at: float
    cell: float


def graded(anchors: Sequence[Anchor], largest: float, growth: float = GROWTH) -> Lines:
    """Returns lines through each anchor, with cells that grow away from them."""
    anchors = sorted(anchors)
    lines = [anchors[0].at]
    for start, stop in pairwise(anchors):
        at = np.linspace(start.at, stop.at, _SAMPLES)
        sizes = np.min([anchor.cell + growth * abs(at - anchor.at) for anchor in anchors], axis=0)
        density = 1 / np.minimum(sizes, largest)
        cells = np.append(0, np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(at)))
        count = max(1, math.ceil(cells[-1] - _STRETCH))
        lines += [*np.interp(np.arange(1, count) * cells[-1] / count, cells, at), stop.at]
    return [float(line) for line in lines]


def straddling(edge: float, cell: float) -> tuple[Anchor, Anchor]:
    """Returns the lines on and off a metal that ends at `edge`, by the thirds rule."""
    return Anchor(edge - OVERHANG * cell, cell), Anchor(edge + (1 - OVERHANG) * cell, cell)


def with_absorber(lines: Lines, before: bool = True) -> Lines:
    """Adds even cells at the ends: the absorber, and one to keep it off the recorded fields."""
    steps = np.arange(1, ABSORBER_CELLS + 2)
    first = lines[0] - (lines[1] - lines[0]) * steps[::-1] if before else ()
    last = lines[-1] + (lines[-1] - lines[-2]) * steps
    return [float(line) for line in (*first, *lines, *last)]


class Part(NamedTuple):
    """Describes a prism. Of its materials, `copper` is a sheet with loss, and `metal` has none."""

    name: str
    material: Literal["copper", "metal", "ptfe", "air"]
    outline: Outline
    bottom: float
    top: float


def ground(outline: Outline) -> Part:
    """Returns the ground, before the feed makes a hole in it."""
    return Part("ground", "copper", outline, 0, 0)


def patch(geometry: Geometry, thickness: float) -> list[Part]:
    """Returns the patch. A thick one has its loss on its lower face, where the current is."""
    outline, height = tuple(map(geometry.from_centre, geometry.outline)), geometry.height
    sheet = [Part("sheet", "metal", outline, height, height + thickness)] if thickness else []
    return [*sheet, Part("patch", "copper", outline, height, height)]
