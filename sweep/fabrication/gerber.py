"""Writes one zip for a board house: Gerber layers, a drill file and the notes of the order.

The origin is the board's lower left corner, and every layer is seen from the front. Each has a
pad or a line, since some readers take a file without apertures for the older RS-274D.
"""

import io
from collections.abc import Iterable, Sequence
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from gerber_writer import Circle, DataLayer, Path, Rectangle
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath

from sweep.antenna.geometry import middle, sides_of
from sweep.fabrication import feeds, notes
from sweep.fabrication.artwork import EDGE_MARGIN, Artwork, Disc, Pad, Shape

LINE_WIDTH = 0.05  # mm; the board's edge is the middle of its line
FONT = FontProperties(family="DejaVu Sans", weight="bold")  # matplotlib brings it along
FONT_SIZE = 30  # sets how finely the curves of the letters are cut


class _Layer:
    """Draws one Gerber file. What is drawn later covers, or clears, what was drawn before."""

    def __init__(self, artwork: Artwork, function: str, is_negative: bool = False) -> None:
        self.data = DataLayer(function, is_negative)
        self.origin = artwork.edge[0]

    def place(self, point: Sequence[float]) -> tuple[float, float]:
        return float(point[0] - self.origin.x), float(point[1] - self.origin.y)

    def path(self, corners: Iterable[Sequence[float]]) -> Path:
        first, *others = map(self.place, corners)
        path = Path()
        path.moveto(first)
        for corner in (*others, first):
            path.lineto(corner)
        return path

    def area(self, corners: Iterable[Sequence[float]], use: str = "", clear: bool = False) -> None:
        self.data.add_region(self.path(corners), use, clear)

    def line(self, corners: Iterable[Sequence[float]], use: str = "") -> None:
        self.data.add_traces_path(self.path(corners), LINE_WIDTH, use)

    def draw(self, shapes: Iterable[Shape]) -> None:
        for shape in shapes:
            if isinstance(shape, Disc):
                circle = Circle(round(shape.diameter, 6), shape.use, shape.is_clear)
                self.data.add_pad(circle, self.place(shape.at))
            elif isinstance(shape, Pad):
                width, height = (round(side, 6) for side in sides_of(shape.outline))
                at = self.place(middle(shape.outline))
                self.data.add_pad(Rectangle(width, height, shape.use), at)
            else:
                self.area(shape.outline, shape.use)


def archive(artwork: Artwork) -> bytes:
    """Returns the content of gerber.zip."""
    silkscreen = "patch-F_Silkscreen.gto" if artwork.is_label_in_front else "patch-B_Silkscreen.gbo"
    layers = {
        "patch-F_Cu.gtl": _front_copper(artwork),
        "patch-B_Cu.gbl": _back_copper(artwork),
        "patch-F_Mask.gts": _front_mask(artwork),
        "patch-B_Mask.gbs": _back_mask(artwork),
        silkscreen: _silkscreen(artwork),
        "patch-Edge_Cuts.gko": _profile(artwork),
    }
    stream = io.BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as zipped:
        for name, layer in layers.items():
            zipped.writestr(name, layer.data.dumps_gerber() + "\n")
        if feeds.layout_of(artwork).plated_holes():
            zipped.writestr("patch-PTH.drl", _drill(artwork))
        zipped.writestr("README.txt", notes.order(artwork))
    return stream.getvalue()


def _front_copper(artwork: Artwork) -> _Layer:
    layer = _Layer(artwork, "Copper,L1,Top")
    layer.area(artwork.geometry.outline, "EtchedComponent")
    layer.draw(feeds.layout_of(artwork).front_copper())
    return layer


def _back_copper(artwork: Artwork) -> _Layer:
    layer = _Layer(artwork, "Copper,L2,Bot")
    if not artwork.geometry.has_ground_plate:
        layer.area(artwork.edge, "Conductor")
    layer.draw(feeds.layout_of(artwork).back_copper())
    return layer


def _front_mask(artwork: Artwork) -> _Layer:
    """Draws the front's mask, whose file shows its openings."""
    layer = _Layer(artwork, "Soldermask,Top", is_negative=True)
    if artwork.front_opening:
        layer.area(artwork.front_opening)
    layer.draw(feeds.layout_of(artwork).front_mask())
    return layer


def _back_mask(artwork: Artwork) -> _Layer:
    layer = _Layer(artwork, "Soldermask,Bot", is_negative=True)
    layer.draw(feeds.layout_of(artwork).back_mask())
    return layer


def _silkscreen(artwork: Artwork) -> _Layer:
    layer = _Layer(artwork, "Legend,Top" if artwork.is_label_in_front else "Legend,Bot")
    letters = TextPath((0, 0), artwork.label, size=FONT_SIZE, prop=FONT)
    box = letters.get_extents()
    scale = min(artwork.letter_height / box.height, (artwork.side_x - 2 * EDGE_MARGIN) / box.width)
    mirror = (1, 1) if artwork.is_label_in_front else (-1, 1)
    contours = [np.asarray(contour)[:-1] for contour in letters.to_polygons()]
    for contour in sorted(contours, key=_is_hole):
        placed = (contour - box.get_points().mean(axis=0)) * scale * mirror + artwork.label_centre
        layer.area(placed, clear=_is_hole(contour))
        layer.line(placed)
    return layer


def _is_hole(contour: np.ndarray) -> bool:
    """Says whether a letter's contour is a hole, which TrueType draws counterclockwise."""
    x, y = contour.T
    return bool(x @ np.roll(y, -1) > y @ np.roll(x, -1))


def _profile(artwork: Artwork) -> _Layer:
    layer = _Layer(artwork, "Profile,NP")
    layer.line(artwork.edge, "Profile")
    return layer


def _drill(artwork: Artwork) -> str:
    """Writes Excellon, with decimal points so that no reader has to guess the number format."""
    origin, tools, moves = artwork.edge[0], [], []
    for number, hole in enumerate(feeds.layout_of(artwork).plated_holes(), 1):
        tools.append(f"T{number:02}C{hole.diameter:.3f}")
        moves += [f"T{number:02}", f"X{hole.at.x - origin.x:.4f}Y{hole.at.y - origin.y:.4f}"]
    header = ["M48", "; #@! TF.FileFunction,Plated,1,2,PTH", "METRIC", *tools]
    return "\n".join([*header, "%", "G05", *moves, "M30", ""])
