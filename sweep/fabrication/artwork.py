"""Adds to the geometry what the layout files need: the board's edge, mask openings and a label.

They add no copper and no hole, since the model would not have them. Lengths are in mm.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

from sweep.antenna.design import Antenna
from sweep.antenna.geometry import Geometry, Outline, Point, centred, rectangle
from sweep.config import catalogue
from sweep.physics.board import C

FITTED = "measured"  # the name under which `sweep retune` lists a fitted board; it is no product


class Material(NamedTuple):
    name: str | None = None  # the laminate's, which may be any text of a user's
    # The copper is sized for a board that was measured. Its εr may then be a fit, which holds for
    # that batch only, and is not a figure to order by.
    is_measured: bool = False

    @classmethod
    def of(cls, antenna: Antenna, is_retuned: bool = False) -> "Material":
        """Returns an antenna's material. Air is not bought, so it has no name here."""
        name = "" if antenna.geometry.substrate.is_air else antenna.laminate.name or ""
        name = _on_one_line(name)
        if name == FITTED:
            return cls(None, True)
        return cls(name or None, is_retuned or antenna.board.frequency_scale != 1)

    def before(self, figures: str) -> str:
        """Puts the name before the board's figures, and says if they are not the product's own."""
        if self.is_measured:
            return f"{self.name or 'built'} as in the measured antenna, modelled as {figures}"
        return f"{self.name}, {figures}" if self.name else figures


def _on_one_line(text: str) -> str:
    """Turns line breaks and other characters that cannot be printed into spaces."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())


EDGE_MARGIN = 0.8  # between the board's edge and a pad or a letter
LETTER_HEIGHTS = 0.8, 2.5  # what can be printed, and what is enough
LETTERS_PER_SIDE = 30  # the board's side over the height of a letter
FRINGE_THICKNESSES = 3  # how far the field reaches beyond the patch, in board thicknesses


class Disc(NamedTuple):
    """Describes a round shape on a layer. `use` is its Gerber attribute; a clear one erases."""

    at: Point
    diameter: float
    use: str = ""
    is_clear: bool = False


class Area(NamedTuple):
    """Describes a polygon on a layer. `use` is its Gerber attribute."""

    outline: Outline
    use: str = ""


class Pad(NamedTuple):
    """Describes an upright rectangle to which a part is soldered. `use` is its Gerber attribute."""

    outline: Outline
    use: str = ""


Shape = Disc | Area | Pad


@dataclass(frozen=True)
class Artwork:
    geometry: Geometry
    hand: str
    frequency: float  # GHz
    material: Material = field(default_factory=Material)
    variant: str = ""  # its letter, if it is one of several on a panel

    @classmethod
    def of(cls, antenna: Antenna, is_retuned: bool = False) -> "Artwork":
        material = Material.of(antenna, is_retuned)
        return cls(antenna.geometry, antenna.hand, antenna.specification.frequency, material)

    @property
    def sides(self) -> tuple[float, float]:
        """Returns the board's sides along x and y. An endless one gets λ0/2 around the patch."""
        geometry = self.geometry
        if not geometry.is_endless:
            return geometry.ground_sides
        side = max(geometry.a, geometry.b) + C / self.frequency
        if geometry.is_line_fed:  # the board ends where the line does
            return side, geometry.line.line.length + (geometry.b + side) / 2
        return side, side

    @property
    def side_x(self) -> float:
        return self.sides[0]

    @property
    def side_y(self) -> float:
        return self.sides[1]

    @property
    def edge(self) -> Outline:
        """Returns the outline to which the board is cut."""
        geometry = self.geometry
        if not geometry.is_line_fed:
            return centred(geometry.centre, *self.sides)
        x, y = geometry.line.end
        return rectangle(*self.sides, Point(x - self.side_x / 2, y))

    @property
    def label(self) -> str:
        return f"{self.hand.upper()} {1000 * self.frequency:.6g} MHz {self.variant}".strip()

    @property
    def thickness_as_sold(self) -> str:
        """Words the laminate's thickness. FR-4 is ordered by that of the finished board."""
        dielectric = self.geometry.substrate.thickness
        if finished := catalogue.sold_as(self.material.name, dielectric):
            return f"{finished:g} mm finished, which has about {dielectric:g} mm of dielectric"
        return f"{dielectric:g} mm of dielectric"

    @property
    def letter_height(self) -> float:
        least, most = LETTER_HEIGHTS
        return min(max(self.side_x / LETTERS_PER_SIDE, least), most)

    @property
    def label_strip(self) -> float:
        """Returns the width of the strip along one edge that holds the label."""
        return self.letter_height + 2 * EDGE_MARGIN

    @property
    def is_label_in_front(self) -> bool:
        """Says whether the front has space for the label outside the patch's field."""
        border = self.edge[2].y - self.geometry.b  # a probe's patch has the same below it
        return border - self.label_strip >= FRINGE_THICKNESSES * self.geometry.board.thickness

    @property
    def _is_label_at_top(self) -> bool:
        """Says whether the top edge is the one further from the connector."""
        return self.geometry.feed.at.y <= self.geometry.centre.y

    @property
    def label_centre(self) -> Point:
        (_, bottom), _, (_, top), _ = self.edge
        inset = self.label_strip / 2
        y = top - inset if self._is_label_at_top else bottom + inset
        return Point(self.geometry.centre.x, y)

    def bare_area(self, has_label: bool) -> Outline:
        """Returns a face of the board, less the strip of mask that a label is printed on."""
        strip = self.label_strip if has_label else 0.0
        left, bottom = self.edge[0]
        corner = Point(left, bottom if self._is_label_at_top else bottom + strip)
        return rectangle(self.side_x, self.side_y - strip, corner)

    @property
    def front_opening(self) -> Outline:
        """Returns where the front has no mask, but for a ring in a capacitor's gap."""
        return () if self.geometry.mask else self.bare_area(has_label=self.is_label_in_front)
