"""Writes one zip for a board house: Gerber layers, a drill file and the notes of the order.

The origin is the board's lower left corner, and every layer is seen from the front. Each has a
pad or a line, since some readers take a file without apertures for the older RS-274D.
"""

import io
from collections.abc import Iterable, Sequence
from math import ceil, sqrt
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from gerber_writer import Circle, DataLayer, Path, Rectangle
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath

from sweep.antenna.geometry import Point, middle, sides_of
from sweep.fabrication import feeds, notes, parts
from sweep.fabrication.artwork import EDGE_MARGIN, Artwork, Disc, Pad, Shape

LINE_WIDTH = 0.05  # mm; the board's edge is the middle of its line
FONT = FontProperties(family="DejaVu Sans", weight="bold")  # matplotlib brings it along
LONGEST_ROW = 400  # mm of a panel
FONT_SIZE = 30  # sets how finely the curves of the letters are cut


class _Layer:
    """Draws a board into a Gerber file. A shape covers, or clears, those before it."""

    def __init__(self, data: DataLayer, origin: Point) -> None:
        self.data, self.origin = data, origin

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


def archive(*artworks: Artwork) -> bytes:
    """Returns the content of gerber.zip. Several boards of one size make a panel."""
    first, origins = artworks[0], _origins(artworks)
    legend = ("F_Silkscreen.gto", "Top") if first.is_label_in_front else ("B_Silkscreen.gbo", "Bot")
    layers = (
        ("F_Cu.gtl", "Copper,L1,Top", _front_copper),
        ("B_Cu.gbl", "Copper,L2,Bot", _back_copper),
        ("F_Mask.gts", "Soldermask,Top", _front_mask),
        ("B_Mask.gbs", "Soldermask,Bot", _back_mask),
        (legend[0], f"Legend,{legend[1]}", _silkscreen),
        ("Edge_Cuts.gko", "Profile,NP", _profile),
    )
    plated = [feeds.layout_of(artwork).plated_holes() for artwork in artworks]
    unplated = [parts.post_holes(artwork.geometry) for artwork in artworks]
    stream = io.BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as zipped:
        for name, function, draw in layers:
            data = DataLayer(function, function.startswith("Soldermask"))  # which shows openings
            for artwork, origin in zip(artworks, origins, strict=True):
                draw(_Layer(data, origin), artwork)
            zipped.writestr(f"patch-{name}", data.dumps_gerber() + "\n")
        for name, kind, holes in (("PTH", "Plated", plated), ("NPTH", "NonPlated", unplated)):
            if any(holes):
                zipped.writestr(f"patch-{name}.drl", _drill(f"{kind},1,2,{name}", holes, origins))
        zipped.writestr("README.txt", notes.order(*artworks))
    return stream.getvalue()


def _origins(artworks: Sequence[Artwork]) -> list[Point]:
    """Gives the panel's lower left corner, in each board's own coordinates. The boards touch."""
    (width, height), count = artworks[0].sides, len(artworks)
    columns = count if count * width <= LONGEST_ROW else ceil(sqrt(count))
    return [
        Point(each.edge[0].x - n % columns * width, each.edge[0].y - n // columns * height)
        for n, each in enumerate(artworks)
    ]


def _front_copper(layer: _Layer, artwork: Artwork) -> None:
    layer.area(artwork.geometry.outline, "EtchedComponent")
    layer.draw(feeds.layout_of(artwork).front_copper())


def _back_copper(layer: _Layer, artwork: Artwork) -> None:
    if not artwork.geometry.has_ground_plate:
        layer.area(artwork.edge, "Conductor")
    layer.draw(feeds.layout_of(artwork).back_copper())


def _front_mask(layer: _Layer, artwork: Artwork) -> None:
    if artwork.front_opening:
        layer.area(artwork.front_opening)
    layer.draw(feeds.layout_of(artwork).front_mask())


def _back_mask(layer: _Layer, artwork: Artwork) -> None:
    layer.draw(feeds.layout_of(artwork).back_mask())


def _silkscreen(layer: _Layer, artwork: Artwork) -> None:
    letters = TextPath((0, 0), artwork.label, size=FONT_SIZE, prop=FONT)
    box = letters.get_extents()
    scale = min(artwork.letter_height / box.height, (artwork.side_x - 2 * EDGE_MARGIN) / box.width)
    mirror = (1, 1) if artwork.is_label_in_front else (-1, 1)
    contours = [np.asarray(contour)[:-1] for contour in letters.to_polygons()]
    for contour in sorted(contours, key=_is_hole):
        placed = (contour - box.get_points().mean(axis=0)) * scale * mirror + artwork.label_centre
        layer.area(placed, clear=_is_hole(contour))
        layer.line(placed)


def _is_hole(contour: np.ndarray) -> bool:
    """Says whether a letter's contour is a hole, which TrueType draws counterclockwise."""
    x, y = contour.T
    return bool(x @ np.roll(y, -1) > y @ np.roll(x, -1))


def _profile(layer: _Layer, artwork: Artwork) -> None:
    layer.line(artwork.edge, "Profile")


def _drill(function: str, holes: Sequence[list[Disc]], origins: Sequence[Point]) -> str:
    """Writes Excellon, with decimal points so that no reader has to guess the number format."""
    moves: dict[float, list[str]] = {}
    for of_board, origin in zip(holes, origins, strict=True):
        for (x, y), diameter, *_ in of_board:
            moves.setdefault(diameter, []).append(f"X{x - origin.x:.4f}Y{y - origin.y:.4f}")
    tools, body = [], []
    for number, (diameter, places) in enumerate(moves.items(), 1):
        tools.append(f"T{number:02}C{diameter:.3f}")
        body += [f"T{number:02}", *places]
    header = ["M48", f"; #@! TF.FileFunction,{function}", "METRIC", *tools]
    return "\n".join([*header, "%", "G05", *body, "M30", ""])
