"""Describes the ground and the patch as upright prisms, in mm from the middle of the patch."""

from typing import Literal, NamedTuple

from sweep.antenna.geometry import Geometry
from sweep.antenna.shapes import Outline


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
