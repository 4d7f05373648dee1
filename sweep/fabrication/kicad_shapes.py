"""Writes the points, polygons and shaped pads of a KiCad footprint, whose y axis points down."""

from dataclasses import dataclass
from math import atan2, cos, dist, pi, sin

from sweep.antenna.geometry import Outline, Point, middle, sides_of

ANCHOR = 0.1  # mm; the dot of copper that KiCad wants inside a shaped pad
CIRCLE_CORNERS = 48


@dataclass(frozen=True)
class Frame:
    """Writes shapes as measured from an origin."""

    origin: Point

    def xy(self, point: Point) -> str:
        return f"{point.x - self.origin.x:.4f} {self.origin.y - point.y:.4f}"

    def points(self, outline: Outline) -> str:
        return "(pts " + " ".join(f"(xy {self.xy(corner)})" for corner in outline) + ")"

    def filled(self, outline: Outline, layer: str) -> str:
        return f'(fp_poly {self.points(outline)} (layer "{layer}") (width 0) (fill solid))'

    def rectangular_pad(self, number: str, outline: Outline, settings: str) -> str:
        width, height = sides_of(outline)
        size = f"(size {width:.4f} {height:.4f})"
        return f'(pad "{number}" smd rect (at {self.xy(middle(outline))}) {size} {settings})'

    def shaped_pad(self, number: str, outline: Outline, anchor: Point, settings: str) -> str:
        """Writes a pad of any outline. The anchor must lie on its copper."""
        return (
            f'(pad "{number}" smd custom (at {self.xy(anchor)}) '
            f"(size {ANCHOR} {ANCHOR}) {settings} "
            "(options (clearance outline) (anchor circle)) "
            f"(primitives (gr_poly {Frame(anchor).points(outline)} (width 0) (fill yes))))"
        )

    def pad_with_hole(
        self, number: str, outline: Outline, at: Point, hole: float, settings: str
    ) -> str:
        """Writes a pad with a round hole, anchored midway from its rim to the furthest corner."""
        corner = _furthest(outline, at)
        share = (1 + hole / 2 / dist(corner, at)) / 2
        anchor = Point(at.x + share * (corner.x - at.x), at.y + share * (corner.y - at.y))
        return self.shaped_pad(number, with_hole(outline, at, hole), anchor, settings)


def _furthest(outline: Outline, centre: Point) -> Point:
    return max(outline, key=lambda corner: dist(corner, centre))


def with_hole(outline: Outline, centre: Point, diameter: float) -> Outline:
    """Cuts a round hole in a polygon, whose edge goes in from a corner, round the hole and back.

    Where the hole breaks through the outline, its rim follows the outline, or KiCad would fill the
    part that is outside.
    """
    corner = _furthest(outline, centre)
    start = outline.index(corner)
    corners = circle(centre, diameter, atan2(corner.y - centre.y, corner.x - centre.x))
    rim = [_pulled_inside(point, outline, centre) for point in corners]
    return (*outline[start:], *outline[:start], corner, rim[0], *reversed(rim))


def _pulled_inside(point: Point, outline: Outline, centre: Point) -> Point:
    """Moves a point towards the centre until it is within a convex outline."""
    share = 1.0
    for start, stop in zip(outline, (*outline[1:], outline[0]), strict=True):
        centre_depth, depth = (_depth(place, start, stop) for place in (centre, point))
        if depth < 0 < centre_depth:
            share = min(share, centre_depth / (centre_depth - depth))
    return Point(centre.x + share * (point.x - centre.x), centre.y + share * (point.y - centre.y))


def _depth(point: Point, start: Point, stop: Point) -> float:
    """Returns how far a point is to the left of an edge, times the edge's length."""
    return (stop.x - start.x) * (point.y - start.y) - (stop.y - start.y) * (point.x - start.x)


def circle(centre: Point, diameter: float, first_angle: float = 0.0) -> Outline:
    """Returns the polygon that encloses a circle."""
    radius = diameter / 2 / cos(pi / CIRCLE_CORNERS)
    angles = (first_angle + 2 * pi * n / CIRCLE_CORNERS for n in range(CIRCLE_CORNERS))
    return tuple(Point(centre.x + radius * cos(t), centre.y + radius * sin(t)) for t in angles)
