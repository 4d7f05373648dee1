"""Writes a footprint for KiCad 6 and later, centred on the patch."""

from sweep.antenna.geometry import Outline, Point, rectangle
from sweep.fabrication import feeds, notes, parts
from sweep.fabrication.artwork import Artwork
from sweep.fabrication.kicad_shapes import Frame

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
        f"(attr {'through_hole' if footprint.feed.plated_holes() else 'smd'})",
        *footprint.texts(name),
        *footprint.outlines(),
        *footprint.feed.kicad_shapes(),
        *footprint.post_holes(),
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
        self.frame, self.feed = Frame(artwork.geometry.centre), feeds.layout_of(artwork)

    def texts(self, name: str) -> list[str]:
        artwork, (x, y), size = self.artwork, self.geometry.centre, self.artwork.letter_height
        font = f"(font (size {size:.2f} {size:.2f}) (thickness {STROKE * size:.2f}))"

        def line(kind: str, words: str, at: Point, layer: str) -> str:
            mirror = " (justify mirror)" if layer.startswith("B.") else ""
            place = f'(at {self.frame.xy(at)}) (layer "{layer}")'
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
            f'(fp_poly {self.frame.points(shape)} (layer "{layer}") (width 0.05) (fill none))'
            for layer, shape in {"F.CrtYd": courtyard, "Dwgs.User": self.artwork.edge}.items()
        ]

    def post_holes(self) -> list[str]:
        return [
            f'(pad "" np_thru_hole circle (at {self.frame.xy(at)}) (size {size:g} {size:g}) '
            f'(drill {size:g}) (layers "*.Cu" "*.Mask"))'
            for at, size, *_ in parts.post_holes(self.geometry)
        ]

    def keep_outs(self) -> list[str]:
        """Keeps copper away from the patch: the model has none near it but the ground."""
        areas = [("F.Cu", area) for area in self._whole_board()]
        if self.geometry.has_ground_plate:
            areas += [("B.Cu", area) for area in self._whole_board()]
        else:
            areas += [("B.Cu", area) for area in self.feed.ground_openings()]
        return [
            f'(zone (net 0) (net_name "") (layer "{layer}") (hatch edge 0.5) '
            "(keepout (tracks not_allowed) (vias not_allowed) (pads allowed) "
            "(copperpour not_allowed) (footprints allowed)) "
            f"(polygon {self.frame.points(area)}))"
            for layer, area in areas
        ]

    def _whole_board(self) -> list[Outline]:
        """Returns two halves, with a slit between them that is too narrow to pour.

        The rule check of KiCad 6 crashes if a pour is empty and a keep-out covers the origin.
        """
        (left, bottom), _, (_, top), _ = self.artwork.edge
        below, above = (self.geometry.centre.y + way * SLIT / 2 for way in (-1, 1))
        return [
            rectangle(self.artwork.side_x, stop - start, Point(left, start))
            for start, stop in ((bottom, below), (above, top))
        ]
