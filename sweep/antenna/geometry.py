"""Describes what is built. The drawing, the layout files and the field solver all read this.

Lengths are in mm, seen from above with x to the right and y up. The origin is the lower left
corner of the rectangle that encloses the patch.
"""

from dataclasses import dataclass
from math import inf, isfinite, isinf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sweep.antenna.records import Copper
from sweep.antenna.response import Chain
from sweep.physics.board import Board, has_ground_plate, is_sheet_metal, stack_of
from sweep.physics.cover import Cover
from sweep.physics.fullwave_variables import Stack
from sweep.physics.line import run
from sweep.physics.line.run import Line
from sweep.physics.probe import circuit, holes
from sweep.physics.probe.holes import Probe
from sweep.physics.supports import Posts

LOWER_LEFT, UPPER_LEFT = "lower-left", "upper-left"
NO_POSTS, NO_COVER = Posts(0.0, 1.0, 0.0, 0.0), Cover(1.0, 0.0, 0.0, 0.0)


class Point(NamedTuple):
    x: float
    y: float


Outline = tuple[Point, ...]  # the corners, counterclockwise
ORIGIN = Point(0.0, 0.0)


def rectangle(width: float, height: float, lower_left: Point = ORIGIN) -> Outline:
    left, bottom = lower_left
    right, top = left + width, bottom + height
    return Point(left, bottom), Point(right, bottom), Point(right, top), Point(left, top)


def truncated(a: float, b: float, cut: float, corners: str | None) -> Outline:
    """Returns a rectangle less two opposite corners, each a right triangle with legs `cut`."""
    if not cut:
        return rectangle(a, b)
    points: tuple[tuple[float, float], ...]
    if corners == LOWER_LEFT:
        points = (cut, 0), (a, 0), (a, b - cut), (a - cut, b), (0, b), (0, cut)
    else:
        points = (0, 0), (a - cut, 0), (a, cut), (a, b), (cut, b), (0, b - cut)
    return tuple(Point(float(x), float(y)) for x, y in points)


def middle(outline: Outline) -> Point:
    """Returns the middle of a rectangle."""
    (left, bottom), _, (right, top), _ = outline
    return Point((left + right) / 2, (bottom + top) / 2)


def sides_of(outline: Outline) -> tuple[float, float]:
    """Returns the width and the height of a rectangle."""
    (left, bottom), _, (right, top), _ = outline
    return right - left, top - bottom


def centred(centre: Point, width: float, height: float) -> Outline:
    """Returns the rectangle of this size about a point."""
    return rectangle(width, height, Point(centre.x - width / 2, centre.y - height / 2))


@dataclass(frozen=True)
class ProbeFeed:
    """Describes a probe that rises through a board, from the ground to the patch. Sizes are mm."""

    board: Board
    at: Point
    pin: float  # the diameter of the connector's
    drill: float  # the finished hole through which the pin reaches the top of the patch
    ground_hole: float  # 0 for a solid ground
    capacitor: float | None = None  # between the probe and the patch, in pF

    @property
    def probe(self) -> Probe:
        """Returns the diameters as the formulas take them."""
        return Probe(self.pin, self.drill, self.ground_hole)

    @property
    def width(self) -> float:
        """Returns the diameter of the probe between the ground and the patch."""
        return holes.probe_width(self.board, self.probe)

    @property
    def pad(self) -> float | None:
        """Returns the diameter of the pads at the ends of the plated hole. Sheet metal has none."""
        return None if is_sheet_metal(self.board.eps_r) else holes.pad(self.probe)

    @property
    def patch_hole(self) -> float | None:
        """Returns the diameter of the hole in the patch that a series capacitor bridges."""
        return None if self.capacitor is None else holes.patch_hole(self.board, self.probe)

    @property
    def connector(self) -> float:
        """Returns the diameter of the connector's dielectric, behind the hole in the ground."""
        return holes.connector(self.probe)

    @property
    def hole_area(self) -> float:
        """Returns the area in mm² through which the field leaks around the probe."""
        return circuit.hole_area(self.board, self.probe, self.capacitor is not None)

    @property
    def port_capacitance(self) -> float:
        """Returns the capacitance in pF that the hole in the ground puts across the port."""
        return float(holes.of_ground_hole(self.board, self.probe)[1])

    @property
    def gap_capacitance(self) -> float:
        """Returns the capacitance in pF that a capacitor's gap adds to the chip."""
        return float(holes.of_capacitor_gap(self.board, self.probe)[1])

    @property
    def series_capacitance(self) -> float:
        """Returns the capacitance in pF of the chip with its gap, or inf without a chip."""
        return self.capacitor + self.gap_capacitance if self.capacitor else inf

    def chain(self, frequency: NDArray[np.float64]) -> Chain:
        """Returns the two-port of the hole's capacitance and the capacitor, at these GHz."""
        per_picofarad = circuit.siemens_per_ghz(1.0) * frequency
        across = Chain.of(1, 0, 1j * per_picofarad * self.port_capacitance, 1)
        return across.then(Chain.of(1, -1j / (per_picofarad * self.series_capacitance), 0, 1))


@dataclass(frozen=True)
class LineFeed:
    """Describes a line that runs down from the patch's lower edge to the board's. Sizes are mm."""

    board: Board
    at: Point  # where it meets the patch
    line: Line

    @property
    def transformer(self) -> Outline:
        return self._strip(self.line.transformer_width, 0, self.line.transformer_length)

    @property
    def rest(self) -> Outline:
        """Returns the line from the transformer to the board's edge."""
        return self._strip(self.line.width, self.line.transformer_length, self.line.length)

    @property
    def end(self) -> Point:
        """Returns the middle of the line at the board's edge, where the connector is."""
        return Point(self.at.x, self.at.y - self.line.length)

    @property
    def end_width(self) -> float:
        """Returns the width of the last stretch. That is the transformer, if nothing follows it."""
        return self._stretches[-1][0]

    @property
    def end_length(self) -> float:
        _, start, stop = self._stretches[-1]
        return stop - start

    @property
    def outline(self) -> Outline:
        """Returns the whole line's, from its left corner at the patch round to its right one."""
        (x, y), left = self.at, []
        for width, start, stop in self._stretches:
            left += [Point(x - width / 2, y - start), Point(x - width / 2, y - stop)]
        return (*left, *(Point(2 * x - corner.x, corner.y) for corner in reversed(left)))

    @property
    def _stretches(self) -> list[tuple[float, float, float]]:
        """Lists the width of each stretch that exists, and its ends' distances from the patch."""
        narrow, step, width, length = self.line
        transformer, rest = (narrow, 0.0, step), (width, step, length)
        if not step:
            return [rest]
        return [transformer, rest] if step < length else [transformer]

    def chain(self, frequency: NDArray[np.float64]) -> Chain:
        """Returns the two-port from the board's edge to the patch's, at these GHz."""
        middle = float(np.mean(frequency))
        ohms, transformer, rest, through = run.as_port(self.board, self.line, middle)
        line_ohms = run.impedance(self.board, self.line.width)
        outer = Chain.of_line(line_ohms, -np.log(through) / 2, np.pi * rest * frequency)
        return outer.then(Chain.of_line(ohms, 0.0, np.pi * transformer * frequency))

    def _strip(self, width: float, start: float, stop: float) -> Outline:
        return rectangle(width, stop - start, Point(self.at.x - width / 2, self.at.y - stop))


class Layer(NamedTuple):
    """Describes a dielectric as wide as the ground."""

    thickness: float
    eps_r: float
    loss_tangent: float

    @property
    def is_air(self) -> bool:
        return self.eps_r == 1


@dataclass(frozen=True)
class Geometry:
    """Holds a patch and its feed, on a board as it is ordered or as it works."""

    board: Board
    outline: Outline
    feed: ProbeFeed | LineFeed
    posts: Posts = NO_POSTS
    cover: Cover = NO_COVER

    @classmethod
    def of(
        cls,
        board: Board,
        copper: Copper,
        feed: Probe | Line,
        posts: Posts = NO_POSTS,
        cover: Cover = NO_COVER,
    ) -> "Geometry":
        """Lays this copper on the board, and feeds it with this probe or line."""
        outline = truncated(copper.a_mm, copper.b_mm, copper.cut_mm or 0.0, copper.cut_corners)
        at, picofarads = Point(copper.feed_x_mm, copper.feed_y_mm), copper.series_capacitor
        if isinstance(feed, Line):
            return cls(
                board, outline, LineFeed(board, Point(copper.a_mm / 2, 0.0), feed), cover=cover
            )
        capacitor = picofarads if picofarads and isfinite(picofarads) else None
        return cls(board, outline, ProbeFeed(board, at, *feed, capacitor), posts, cover)

    @property
    def is_line_fed(self) -> bool:
        return isinstance(self.feed, LineFeed)

    @property
    def probe(self) -> ProbeFeed:
        """Returns the feed, for code that only a probe-fed antenna reaches."""
        assert isinstance(self.feed, ProbeFeed)
        return self.feed

    @property
    def line(self) -> LineFeed:
        """Returns the feed, for code that only a line-fed antenna reaches."""
        assert isinstance(self.feed, LineFeed)
        return self.feed

    @property
    def a(self) -> float:
        """Returns the patch's extent along x."""
        return max(corner.x for corner in self.outline)

    @property
    def b(self) -> float:
        """Returns the patch's extent along y."""
        return max(corner.y for corner in self.outline)

    @property
    def centre(self) -> Point:
        return Point(self.a / 2, self.b / 2)

    @property
    def cut(self) -> float:
        """Returns the leg of each cut corner; 0 for a rectangle."""
        return self.a - (max(self._lower_edge) - min(self._lower_edge))

    @property
    def cut_corners(self) -> str | None:
        """Returns the left one of the two opposite corners that are cut."""
        if not self.cut:
            return None
        return LOWER_LEFT if min(self._lower_edge) > 0 else UPPER_LEFT

    @property
    def _lower_edge(self) -> list[float]:
        return [corner.x for corner in self.outline if corner.y == 0]

    @property
    def substrate(self) -> Layer:
        """Returns the layer that carries the patch."""
        return Layer(self.board.thickness, self.board.eps_r, self.board.loss_tangent)

    @property
    def layers(self) -> tuple[Layer, ...]:
        """Returns the dielectrics from the ground up to the patch."""
        gap = self.board.air_gap
        return (Layer(gap, 1.0, 0.0), self.substrate) if gap else (self.substrate,)

    @property
    def mask(self) -> Layer | None:
        """Returns the solder mask over the patch and the substrate, if there is one."""
        thickness = self.board.solder_mask
        return Layer(thickness, self.board.solder_mask_eps_r, 0.0) if thickness else None

    @property
    def height(self) -> float:
        """Returns the height of the patch above the ground."""
        return self.board.air_gap + self.board.thickness

    @property
    def stack(self) -> Stack:
        """Returns the layers as the moment method's fits take them."""
        return stack_of(self.board)

    @property
    def is_sheet_metal(self) -> bool:
        """Says whether the patch is cut from a sheet that stands on air or foam, and not etched."""
        return is_sheet_metal(self.board.eps_r)

    @property
    def has_ground_plate(self) -> bool:
        """Says whether the ground is a plate of its own, and not the back of the laminate."""
        return has_ground_plate(self.board.eps_r, self.board.air_gap)

    @property
    def ground_sides(self) -> tuple[float, float]:
        """Returns the sides of the ground along x and y."""
        return self.board.ground_x, self.board.ground_y

    @property
    def is_ground_square(self) -> bool:
        return self.board.ground_x == self.board.ground_y

    @property
    def is_endless(self) -> bool:
        return any(map(isinf, self.ground_sides))

    @property
    def ground_centre(self) -> Point:
        """Returns the middle of the ground. A line may need the patch to lie above it."""
        if not self.is_line_fed:
            return self.centre
        offset = run.offset(self.board.ground_y, self.b, self.line.line.length)
        return Point(self.centre.x, self.centre.y - offset)

    @property
    def ground_outline(self) -> Outline:
        """Returns the corners of the ground. An endless ground has none."""
        return () if self.is_endless else centred(self.ground_centre, *self.ground_sides)

    @property
    def post_places(self) -> list[Point]:
        """Returns the centre of each support."""
        (x, y), posts = self.centre, self.posts
        places = {Point(x + i * posts.x, y + j * posts.y) for i in (-1, 1) for j in (-1, 1)}
        return sorted(places) if posts.diameter else []

    def from_centre(self, point: Point) -> Point:
        """Returns a point as measured from the centre of the patch."""
        return Point(point.x - self.centre.x, point.y - self.centre.y)
