"""A footprint for KiCad 6 and later, centred on the patch.

Pad 1 is the probe and the patch, and pad 2 the ground. Behind a series capacitor the patch is
pad 3.
"""

from math import atan2, cos, dist, pi, sin

from sweep.antenna.geometry import Outline, Point, rectangle
from sweep.antenna.layout import notes
from sweep.antenna.layout.artwork import Artwork

ANCHOR = 0.1  # mm; the dot of copper that KiCad wants inside a shaped pad
CIRCLE_CORNERS = 48
COURTYARD = 1.0  # mm beyond the patch
SLIT = 0.02  # mm
STROKE = 0.15  # of a letter's height


def text(artwork: Artwork) -> str:
    name = f"{artwork.hand.upper()}_patch_{1000 * artwork.frequency:.0f}MHz"
    description = " ".join([*notes.stack(artwork), "Keep it on the front side."])
    footprint = _Footprint(artwork)
    lines = [
        f'(footprint "{name}" (version 20211014) (generator cp-patch-sweep)',
        '(layer "F.Cu")',
        f"(descr {_quoted(description)})",
        "(attr through_hole)",
        *footprint.texts(name),
        *footprint.outlines(),
        *footprint.mask_openings(),
        footprint.patch_pad(),
        footprint.pin_pad(),
        *([] if artwork.geometry.has_ground_plate else [footprint.ground_pad()]),
        *footprint.keep_outs(),
    ]
    return "\n  ".join(lines) + "\n)\n"


def _quoted(words: str) -> str:
    """Makes one string of an s-expression from a line that may hold a user's text."""
    escaped = words.replace("\\", "\\\\").replace('"', '\\"')
    return f'"{escaped}"'


class _Footprint:
    def __init__(self, artwork: Artwork) -> None:
        self.artwork, self.geometry = artwork, artwork.geometry
        self.feed = artwork.geometry.feed

    def xy(self, point: Point, origin: Point | None = None) -> str:
        """KiCad's y axis points down."""
        origin = origin or self.geometry.centre
        return f"{point.x - origin.x:.4f} {origin.y - point.y:.4f}"

    def points(self, outline: Outline, origin: Point | None = None) -> str:
        return "(pts " + " ".join(f"(xy {self.xy(corner, origin)})" for corner in outline) + ")"

    def texts(self, name: str) -> list[str]:
        artwork, (x, y), size = self.artwork, self.geometry.centre, self.artwork.letter_height
        font = f"(font (size {size:.2f} {size:.2f}) (thickness {STROKE * size:.2f}))"

        def line(kind: str, words: str, at: Point, layer: str) -> str:
            mirror = " (justify mirror)" if layer.startswith("B.") else ""
            place = f'(at {self.xy(at)}) (layer "{layer}")'
            return f'(fp_text {kind} "{words}" {place} (effects {font}{mirror}))'

        silkscreen = "F.SilkS" if artwork.is_label_in_front else "B.SilkS"
        return [
            line("reference", "AE**", Point(x, y + 3 * size), "F.Fab"),
            line("value", name, Point(x, y + size), "F.Fab"),
            line("user", artwork.label, artwork.label_centre, silkscreen),
        ]

    def outlines(self) -> list[str]:
        a, b = self.geometry.a, self.geometry.b
        courtyard = rectangle(a + 2 * COURTYARD, b + 2 * COURTYARD, Point(-COURTYARD, -COURTYARD))
        return [
            f'(fp_poly {self.points(shape)} (layer "{layer}") (width 0.05) (fill none))'
            for layer, shape in {"F.CrtYd": courtyard, "Dwgs.User": self.artwork.board}.items()
        ]

    def mask_openings(self) -> list[str]:
        """Bares what the pads do not. No opening spans two nets, which solder could then join."""
        artwork, hole = self.artwork, self.geometry.patch_hole
        front = artwork.front_opening
        if not front and artwork.capacitor_land:
            front = _circle(self.feed.at, artwork.capacitor_land)
        openings = {
            "F.Mask": _with_hole(front, self.feed.at, hole) if hole else front,
            "B.Mask": artwork.back_opening if self.geometry.has_ground_plate else (),
        }
        return [
            f'(fp_poly {self.points(shape)} (layer "{layer}") (width 0) (fill solid))'
            for layer, shape in openings.items()
            if shape
        ]

    def patch_pad(self) -> str:
        geometry, hole = self.geometry, self.geometry.patch_hole
        layers = '"F.Cu"' if geometry.mask else '"F.Cu" "F.Mask"'
        if hole:
            return self._pad_with_hole("3", geometry.outline, hole, f"(layers {layers})")
        if geometry.cut:
            return self._shaped_pad("1", geometry.outline, geometry.centre, f"(layers {layers})")
        size = f"(size {geometry.a:.4f} {geometry.b:.4f})"
        return f'(pad "1" smd rect (at 0 0) {size} (layers {layers}))'

    def pin_pad(self) -> str:
        """Sheet metal has no pad, so there this is no wider than the hole."""
        pad = self.geometry.pad or self.feed.drill
        return (
            f'(pad "1" thru_hole circle (at {self.xy(self.feed.at)}) (size {pad:.4f} {pad:.4f}) '
            f'(drill {self.feed.drill:.4f}) (layers "*.Cu" "*.Mask"))'
        )

    def ground_pad(self) -> str:
        """A pour joins it all round, since thermal spokes would be in series with the antenna."""
        settings = '(layers "B.Cu" "B.Mask") (zone_connect 2)'
        return self._pad_with_hole("2", self.artwork.landing, self.feed.ground_hole, settings)

    def _pad_with_hole(self, number: str, outline: Outline, hole: float, settings: str) -> str:
        """The anchor lies on the way to the furthest corner, midway between the rim and it."""
        at = self.feed.at
        corner = _furthest(outline, at)
        share = (1 + hole / 2 / dist(corner, at)) / 2
        anchor = Point(at.x + share * (corner.x - at.x), at.y + share * (corner.y - at.y))
        return self._shaped_pad(number, _with_hole(outline, at, hole), anchor, settings)

    def _shaped_pad(self, number: str, outline: Outline, anchor: Point, settings: str) -> str:
        return (
            f'(pad "{number}" smd custom (at {self.xy(anchor)}) '
            f"(size {ANCHOR} {ANCHOR}) {settings} "
            "(options (clearance outline) (anchor circle)) "
            f"(primitives (gr_poly {self.points(outline, anchor)} (width 0) (fill yes))))"
        )

    def keep_outs(self) -> list[str]:
        """The model has no copper beside the patch, and none under it but the ground."""
        areas = [("F.Cu", area) for area in self._whole_board()]
        if self.geometry.has_ground_plate:
            areas += [("B.Cu", area) for area in self._whole_board()]
        else:
            areas.append(("B.Cu", _circle(self.feed.at, self.feed.ground_hole)))
        return [
            f'(zone (net 0) (net_name "") (layer "{layer}") (hatch edge 0.5) '
            "(keepout (tracks not_allowed) (vias not_allowed) (pads allowed) "
            "(copperpour not_allowed) (footprints allowed)) "
            f"(polygon {self.points(area)}))"
            for layer, area in areas
        ]

    def _whole_board(self) -> list[Outline]:
        """Two halves, with a slit between them that is too narrow to pour.

        The rule check of KiCad 6 crashes if a pour is empty and a keep-out covers the origin.
        """
        lower_left, side = self.artwork.board[0], self.artwork.side
        upper = Point(lower_left.x, self.geometry.centre.y + SLIT / 2)
        return [rectangle(side, (side - SLIT) / 2, corner) for corner in (lower_left, upper)]


def _furthest(outline: Outline, centre: Point) -> Point:
    return max(outline, key=lambda corner: dist(corner, centre))


def _with_hole(outline: Outline, centre: Point, diameter: float) -> Outline:
    """A polygon has no holes, so its edge goes in from a corner, round the hole and back.

    Where the hole breaks through the outline, its rim follows the outline, or KiCad would fill the
    part that is outside.
    """
    corner = _furthest(outline, centre)
    start = outline.index(corner)
    circle = _circle(centre, diameter, atan2(corner.y - centre.y, corner.x - centre.x))
    rim = [_pulled_inside(point, outline, centre) for point in circle]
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


def _circle(centre: Point, diameter: float, first_angle: float = 0.0) -> Outline:
    """The polygon that encloses it."""
    radius = diameter / 2 / cos(pi / CIRCLE_CORNERS)
    angles = (first_angle + 2 * pi * n / CIRCLE_CORNERS for n in range(CIRCLE_CORNERS))
    return tuple(Point(centre.x + radius * cos(t), centre.y + radius * sin(t)) for t in angles)
