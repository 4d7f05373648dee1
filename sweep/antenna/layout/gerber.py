"""One zip for a board house: Gerber layers, a drill file and the notes of the order.

The origin is the board's lower left corner, and every layer is seen from the front. Each has a
disc or a line, since some readers take a file without apertures for the older RS-274D.
"""

import io
from collections.abc import Iterable, Sequence
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from gerber_writer import Circle, DataLayer, Path
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath

from sweep.antenna.geometry import Point
from sweep.antenna.layout import notes
from sweep.antenna.layout.artwork import EDGE_MARGIN, Artwork

LINE_WIDTH = 0.05  # mm; the board's edge is the middle of its line
FONT = FontProperties(family="DejaVu Sans", weight="bold")  # matplotlib brings it along
FONT_SIZE = 30  # sets how finely the curves of the letters are cut


class _Layer:
    """One Gerber file. What is drawn later covers, or clears, what was drawn before."""

    def __init__(self, artwork: Artwork, function: str, is_negative: bool = False) -> None:
        self.data = DataLayer(function, is_negative)
        self.origin, self.probe = artwork.board[0], artwork.geometry.feed.at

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

    def disc(self, diameter: float | None, use: str = "", clear: bool = False) -> None:
        """Draws a disc about the probe. A part that this antenna lacks has no diameter."""
        if diameter:
            self.data.add_pad(Circle(round(diameter, 6), use, clear), self.place(self.probe))


def archive(artwork: Artwork) -> bytes:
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
        zipped.writestr("patch-PTH.drl", _drill(artwork))
        zipped.writestr("README.txt", notes.order(artwork))
    return stream.getvalue()


def _front_copper(artwork: Artwork) -> _Layer:
    geometry, layer = artwork.geometry, _Layer(artwork, "Copper,L1,Top")
    layer.area(geometry.outline, "EtchedComponent")
    layer.disc(geometry.patch_hole, "AntiPad", clear=True)
    layer.disc(geometry.pad, "ComponentPad")
    return layer


def _back_copper(artwork: Artwork) -> _Layer:
    geometry, layer = artwork.geometry, _Layer(artwork, "Copper,L2,Bot")
    if not geometry.has_ground_plate:
        layer.area(artwork.board, "Conductor")
        layer.disc(geometry.feed.ground_hole, "AntiPad", clear=True)
    layer.disc(geometry.pad, "ComponentPad")
    return layer


def _front_mask(artwork: Artwork) -> _Layer:
    """A mask's file shows its openings. Mask stays between two nets, to keep solder off the gap."""
    geometry, layer = artwork.geometry, _Layer(artwork, "Soldermask,Top", is_negative=True)
    if artwork.front_opening:
        layer.area(artwork.front_opening)
    else:
        layer.disc(artwork.capacitor_land)
    layer.disc(geometry.patch_hole, clear=True)
    layer.disc(geometry.pad)
    return layer


def _back_mask(artwork: Artwork) -> _Layer:
    geometry, layer = artwork.geometry, _Layer(artwork, "Soldermask,Bot", is_negative=True)
    layer.area(artwork.back_opening)
    if not geometry.has_ground_plate:
        layer.disc(geometry.feed.ground_hole, clear=True)
    layer.disc(geometry.pad)
    return layer


def _silkscreen(artwork: Artwork) -> _Layer:
    layer = _Layer(artwork, "Legend,Top" if artwork.is_label_in_front else "Legend,Bot")
    letters = TextPath((0, 0), artwork.label, size=FONT_SIZE, prop=FONT)
    box = letters.get_extents()
    scale = min(artwork.letter_height / box.height, (artwork.side - 2 * EDGE_MARGIN) / box.width)
    mirror = (1, 1) if artwork.is_label_in_front else (-1, 1)
    contours = [np.asarray(contour)[:-1] for contour in letters.to_polygons()]
    for contour in sorted(contours, key=_is_hole):
        placed = (contour - box.get_points().mean(axis=0)) * scale * mirror + artwork.label_centre
        layer.area(placed, clear=_is_hole(contour))
        layer.line(placed)
    return layer


def _is_hole(contour: np.ndarray) -> bool:
    """In a TrueType font a hole runs counterclockwise, so its signed area is positive."""
    x, y = contour.T
    return bool(x @ np.roll(y, -1) > y @ np.roll(x, -1))


def _profile(artwork: Artwork) -> _Layer:
    layer = _Layer(artwork, "Profile,NP")
    layer.line(artwork.board, "Profile")
    return layer


def _drill(artwork: Artwork) -> str:
    """Excellon, with decimal points so that no reader has to guess the number format."""
    feed, origin = artwork.geometry.feed, artwork.board[0]
    hole = Point(feed.at.x - origin.x, feed.at.y - origin.y)
    header = ["M48", "; #@! TF.FileFunction,Plated,1,2,PTH", "METRIC", f"T01C{feed.drill:.3f}"]
    return "\n".join([*header, "%", "G05", "T01", f"X{hole.x:.4f}Y{hole.y:.4f}", "M30", ""])
