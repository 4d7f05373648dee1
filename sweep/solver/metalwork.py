"""Describes the ground and the patch as upright prisms, in mm from the middle of the ground."""

from typing import Literal, NamedTuple

from sweep.antenna.geometry import Geometry
from sweep.antenna.shapes import ORIGIN, Outline, centred


class Part(NamedTuple):
    """Describes a prism. Of its materials, `copper` is a sheet with loss, and `metal` has none."""

    name: str
    material: Literal["copper", "metal", "ptfe", "air"]
    outline: Outline
    bottom: float
    top: float


def ground(side_x: float, side_y: float) -> Part:
    """Returns the ground, before the feed makes a hole in it."""
    return Part("ground", "copper", centred(ORIGIN, side_x, side_y), 0, 0)


def patch(geometry: Geometry, thickness: float) -> list[Part]:
    """Returns the patch. A thick one has its loss on its lower face, where the current is."""
    outline, height = tuple(map(geometry.from_centre, geometry.outline)), geometry.height
    sheet = [Part("sheet", "metal", outline, height, height + thickness)] if thickness else []
    return [*sheet, Part("patch", "copper", outline, height, height)]
