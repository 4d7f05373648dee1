"""Says what a kind of feed must add to the layout files, and picks it."""

from typing import Protocol

from sweep.antenna.design import Antenna
from sweep.antenna.shapes import Outline
from sweep.fabrication.artwork import Artwork, Disc, Shape
from sweep.fabrication.line import LineLayout
from sweep.fabrication.probe import ProbeLayout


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


def layout_of(artwork: Artwork) -> FeedLayout:
    """Returns the layout of this antenna's kind of feed."""
    return LineLayout(artwork) if artwork.geometry.is_line_fed else ProbeLayout(artwork)


def cautions(antenna: Antenna) -> list[str]:
    """Returns a sentence or two on each difficulty in making a buildable antenna."""
    return layout_of(Artwork.of(antenna)).cautions()
