"""Says what a kind of feed must add to the layout files, the text and the drawing, and picks it.

Each kind has a folder beside this file. Every design's text passes through here, so this imports
no drawing or layout library.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Protocol

from sweep.antenna.design import Antenna
from sweep.antenna.geometry import Geometry
from sweep.antenna.layout.artwork import Artwork, Disc, Shape
from sweep.antenna.line.layout import LineLayout
from sweep.antenna.line.text import LineText
from sweep.antenna.probe.layout import ProbeLayout
from sweep.antenna.probe.text import ProbeText
from sweep.antenna.shapes import Outline
from sweep.antenna.text.sections import Rows

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class FeedLayout(Protocol):
    """Adds a feed to the layout files. On each layer, a shape covers or clears those before it."""

    def can_be_made(self) -> bool:
        """Says whether there is anything to order."""

    def front_copper(self) -> list[Shape]:
        """Returns what is drawn over the patch."""

    def back_copper(self) -> list[Shape]:
        """Returns what is drawn over the ground."""

    def front_mask(self) -> list[Shape]:
        """Returns the feed's openings in the mask on the front."""

    def back_mask(self) -> list[Shape]:
        """Returns the openings in the mask on the back."""

    def plated_holes(self) -> list[Disc]:
        """Returns the holes of the drill file."""

    def cad_shapes(self) -> dict[str, Shape]:
        """Returns the feed's outlines for the DXF file, by layer."""

    def kicad_shapes(self) -> list[str]:
        """Returns the footprint's lines for the mask's openings and the pads, the patch's too."""

    def ground_openings(self) -> list[Outline]:
        """Returns where a poured ground must leave no copper."""

    def assembly_notes(self) -> list[str]:
        """Returns the sentences on the connector and on other parts."""

    def front_notes(self) -> list[str]:
        """Returns what the board house must know of the feed's copper and holes."""

    def ground_notes(self) -> list[str]:
        """Returns what the board house must know of the feed's part of an etched ground."""

    def cautions(self) -> list[str]:
        """Returns a sentence or two, in ASCII, on each difficulty in making the feed."""


class FeedText(Protocol):
    """Describes a feed in a design's text."""

    port: str  # where the impedance is that of the response

    def as_step(self) -> str:
        """Says how the feed takes the last of the paper's six steps."""

    def feed_rows(self) -> Rows:
        """Returns the rows on the feed's place and its own sizes."""

    def ground_rows(self) -> Rows:
        """Returns the rows on what the feed changes in the ground."""

    def in_brief(self) -> str:
        """Names the feed in a few words, for the heading of a figure."""

    def problem(self) -> str | None:
        """Says why the feed does not suit the patch, and what would."""

    def doubts(self) -> list[str]:
        """Returns the feed's notes on how far to trust the design."""

    def beyond_range(self) -> Iterator[str]:
        """Names each part of the feed that no field solver has checked."""


class FeedFigures(Protocol):
    """Draws a feed."""

    def from_above(self, ax: "Axes", geometry: Geometry) -> None:
        """Draws the feed to scale, over the patch, with its dimensions."""

    def section(self, ax: "Axes", geometry: Geometry) -> None:
        """Draws a section of the antenna through its feed."""


def layout_of(artwork: Artwork) -> FeedLayout:
    """Returns the layout of this antenna's kind of feed."""
    return LineLayout(artwork) if artwork.geometry.is_line_fed else ProbeLayout(artwork)


def text_of(antenna: Antenna) -> FeedText:
    """Returns the text of this antenna's kind of feed."""
    return LineText(antenna) if antenna.geometry.is_line_fed else ProbeText(antenna)


def figures_of(geometry: Geometry) -> FeedFigures:
    """Returns the figures of this antenna's kind of feed."""
    from sweep.antenna.line import figures as of_line  # matplotlib is slow to import
    from sweep.antenna.probe import figures as of_probe

    return of_line if geometry.is_line_fed else of_probe


def cautions(antenna: Antenna) -> list[str]:
    """Returns a sentence or two on each difficulty in making a buildable antenna."""
    return layout_of(Artwork.of(antenna)).cautions()
