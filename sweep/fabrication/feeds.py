"""Adds each kind of feed to the layout files.

A probe's connector is soldered to the back of a laminate. It gets a bare landing and no holes,
since a screw or a via there would come up through the patch. In KiCad, pad 1 is the feed and the
patch, and pad 2 the ground. Behind a series capacitor the patch is pad 3.

Every design's text includes the cautions, so this module imports no drawing or layout library.
"""

from typing import Protocol

from sweep.antenna import connectors
from sweep.antenna.design import Antenna
from sweep.antenna.geometry import Geometry, Outline, Point, ProbeFeed, centred
from sweep.config.catalogue import connector_for, dielectric_of
from sweep.fabrication import kicad_shapes
from sweep.fabrication.artwork import EDGE_MARGIN, Area, Artwork, Disc, Pad, Shape
from sweep.fabrication.kicad_shapes import Frame, circle, with_hole
from sweep.physics.probe.holes import ANNULAR_RING, LEAST_GAP, LEAST_RING


class LineLayout:
    """Lays out the line and the connector's lands, and writes the notes on them."""

    def __init__(self, artwork: Artwork) -> None:
        self.artwork, self.geometry, self.feed = artwork, artwork.geometry, artwork.geometry.line
        self.pin_land = connectors.pin_land(self.feed)
        self.ground_land = connectors.ground_land(self.feed)

    def can_be_made(self) -> bool:
        return self.feed.line.length > 0  # a patch at the very edge leaves no land

    def front_copper(self) -> list[Shape]:
        return [Area(self.feed.outline, "EtchedComponent"), Pad(self.pin_land, "ConnectorPad")]

    def back_copper(self) -> list[Shape]:
        return [Pad(self.ground_land, "ConnectorPad")]

    def front_mask(self) -> list[Shape]:
        return [Pad(self.pin_land)]

    def back_mask(self) -> list[Shape]:
        return [Pad(self.ground_land)]

    def plated_holes(self) -> list[Disc]:
        return []

    def cad_shapes(self) -> dict[str, Shape]:
        return {"FEED": Area(self.feed.outline)}

    def kicad_shapes(self) -> list[str]:
        """Writes the patch with its line as pad 1, and the ground's land as pad 2."""
        geometry, frame = self.geometry, Frame(self.geometry.centre)
        lower_left, *others = geometry.outline
        copper = (lower_left, *self.feed.outline, *others)
        layers = '(layers "F.Cu")' if geometry.mask else '(layers "F.Cu" "F.Mask")'
        opening = self.artwork.front_opening
        return [
            *([frame.filled(opening, "F.Mask")] if opening else []),
            frame.shaped_pad("1", copper, geometry.centre, layers),
            frame.rectangular_pad("1", self.pin_land, '(layers "F.Cu" "F.Mask")'),
            # A pour joins it all round, as thermal spokes would add inductance.
            frame.rectangular_pad(
                "2", self.ground_land, '(layers "B.Cu" "B.Mask") (zone_connect 2)'
            ),
        ]

    def ground_openings(self) -> list[Outline]:
        return []

    def assembly_notes(self) -> list[str]:
        between = self.feed.end_width + 2 * connectors.CLEARANCE
        return [
            f"Connector: {connectors.name(self.feed)}, with at least {between:.1f} mm between "
            "its legs.",
            "Solder its pin to the line, and its lower legs to the ground. The upper legs have no "
            "pads.",
        ]

    def front_notes(self) -> list[str]:
        line = self.feed.line
        widths = f"The line is {self.feed.end_width:.3f} mm wide"
        if 0 < line.transformer_length < line.length:
            widths += f", and {line.transformer_width:.3f} mm at the patch"
        return [f"{widths}. Do not resize it.", "There are no holes, so there is no drill file."]

    def ground_notes(self) -> list[str]:
        return ["But at the connector, the line and the ground must reach the board's edge."]

    def cautions(self) -> list[str]:
        return connectors.cautions(self.feed)


CAPACITOR_LAND = 1.0  # the bare copper around the hole in the patch, to solder a capacitor to
BEYOND_FLANGE = 3.3  # how much wider the bare ground is than the connector's flange
LEAST_LANDING = 2.0  # its width around the hole of a thick probe


def capacitor_land(feed: ProbeFeed) -> float | None:
    """Returns the outer diameter of the ring of the patch that is bare even under a solder mask."""
    return feed.patch_hole + 2 * CAPACITOR_LAND if feed.patch_hole else None


def flange_space(artwork: Artwork) -> float:
    """Returns the side of the largest square about the probe on the back of the ground."""
    if artwork.geometry.has_ground_plate:
        area, margin = artwork.edge, 0.0
    else:
        area, margin = artwork.bare_area(has_label=not artwork.is_label_in_front), EDGE_MARGIN
    (left, bottom), _, (right, top), _ = area
    x, y = artwork.geometry.probe.at
    return 2 * max(min(x - left, right - x, y - bottom, top - y) - margin, 0.0)


def landing(artwork: Artwork) -> Outline:
    """Returns the bare ground for the connector's flange, as far as the board has space for it."""
    feed = artwork.geometry.probe
    wanted = max(
        connector_for(feed.pin).flange + BEYOND_FLANGE, feed.ground_hole + 2 * LEAST_LANDING
    )
    side = max(min(wanted, flange_space(artwork)), feed.ground_hole + 2 * ANNULAR_RING)
    (left, bottom), _, (right, top), _ = artwork.edge
    return tuple(
        Point(min(max(x, left), right), min(max(y, bottom), top))
        for x, y in centred(feed.at, side, side)
    )


def back_opening(artwork: Artwork) -> Outline:
    """Returns where the back has no mask. Over air, a mask there would lie in the patch's field."""
    if artwork.geometry.has_ground_plate:
        return artwork.bare_area(has_label=not artwork.is_label_in_front)
    return landing(artwork)


def shapes(artwork: Artwork) -> list[str]:
    """Returns a line of the footprint for each opening in the mask, and for each pad."""
    geometry, frame = artwork.geometry, Frame(artwork.geometry.centre)
    pads = [_patch_pad(frame, geometry), _pin_pad(frame, geometry)]
    if not geometry.has_ground_plate:
        pads.append(_ground_pad(frame, artwork))
    return [*_mask_openings(frame, artwork), *pads]


def _mask_openings(frame: Frame, artwork: Artwork) -> list[str]:
    """Bares what the pads do not. No opening spans two nets, which solder could then join."""
    feed, front = artwork.geometry.probe, artwork.front_opening
    if not front and (land := capacitor_land(feed)):
        front = circle(feed.at, land)
    openings = {
        "F.Mask": with_hole(front, feed.at, feed.patch_hole) if feed.patch_hole else front,
        "B.Mask": back_opening(artwork) if artwork.geometry.has_ground_plate else (),
    }
    return [frame.filled(shape, layer) for layer, shape in openings.items() if shape]


def _patch_pad(frame: Frame, geometry: Geometry) -> str:
    layers = '(layers "F.Cu")' if geometry.mask else '(layers "F.Cu" "F.Mask")'
    if hole := geometry.probe.patch_hole:
        return frame.pad_with_hole("3", geometry.outline, geometry.probe.at, hole, layers)
    if geometry.cut:
        return frame.shaped_pad("1", geometry.outline, geometry.centre, layers)
    return f'(pad "1" smd rect (at 0 0) (size {geometry.a:.4f} {geometry.b:.4f}) {layers})'


def _pin_pad(frame: Frame, geometry: Geometry) -> str:
    """Writes the plated hole. Sheet metal has no pad, so there this is no wider than the hole."""
    feed = geometry.probe
    pad = feed.pad or feed.drill
    return (
        f'(pad "1" thru_hole circle (at {frame.xy(feed.at)}) (size {pad:.4f} {pad:.4f}) '
        f'(drill {feed.drill:.4f}) (layers "*.Cu" "*.Mask"))'
    )


def _ground_pad(frame: Frame, artwork: Artwork) -> str:
    """Writes the landing. A pour joins it all round, as thermal spokes would add inductance."""
    feed, settings = artwork.geometry.probe, '(layers "B.Cu" "B.Mask") (zone_connect 2)'
    return frame.pad_with_hole("2", landing(artwork), feed.at, feed.ground_hole, settings)


ROUNDING = 1e-9  # a size that is exactly at its limit passes


def _probe_cautions(artwork: Artwork) -> list[str]:
    """Returns a sentence or two on each difficulty with the connector's landing, hole and pad."""
    found = _small_landing(artwork), _wide_hole(artwork), _thin_ring(artwork)
    return [caution for caution in found if caution]


def _small_landing(artwork: Artwork) -> str | None:
    space, connector = flange_space(artwork), connector_for(artwork.geometry.probe.pin)
    if space >= connector.flange - ROUNDING:
        return None
    return (
        f"The ground has room for a flange of only {space:.1f} mm, and an {connector.family}'s is "
        f"{connector.flange:g} mm. Use a smaller connector, or design with a larger ground."
    )


def _wide_hole(artwork: Artwork) -> str | None:
    """Warns if the hole leaves no rim of ground to solder the flange to."""
    hole, space = artwork.geometry.probe.ground_hole, flange_space(artwork)
    connector = connector_for(artwork.geometry.probe.pin)
    if hole + 2 * ANNULAR_RING <= min(space, connector.flange) + ROUNDING:
        return None
    if space < hole + 2 * ANNULAR_RING:
        return (
            f"The {hole:.2f} mm hole in the ground leaves no landing around it to solder a "
            "connector to. Design with a smaller hole, or a larger ground."
        )
    return (
        f"The {hole:.2f} mm hole in the ground is too wide for an {connector.family}'s "
        f"{connector.flange:g} mm flange. Use a larger connector, or design with a smaller hole."
    )


def _thin_ring(artwork: Artwork) -> str | None:
    geometry, feed = artwork.geometry, artwork.geometry.probe
    if feed.pad is None:
        return None
    widths = {"the pad's ring of copper": ((feed.pad - feed.drill) / 2, LEAST_RING)}
    if not geometry.has_ground_plate:
        widths["the gap around the pad"] = (feed.ground_hole - feed.pad) / 2, LEAST_GAP
    thin = [
        f"{part} is {max(width, 0):.3g} mm wide, where a board house needs {least:g}"
        for part, (width, least) in widths.items()
        if width < least - ROUNDING
    ]
    if not thin:
        return None
    needed = feed.drill + 2 * (LEAST_RING + LEAST_GAP)
    remedy = f"Design with a hole in the ground of {needed:.4g} mm or more."
    return f"{', and '.join(thin).capitalize()}. {remedy}"


class ProbeLayout:
    """Lays out the probe's hole, pads and clearances, and writes the notes on its connector."""

    def __init__(self, artwork: Artwork) -> None:
        self.artwork, self.geometry, self.feed = artwork, artwork.geometry, artwork.geometry.probe

    def _disc(self, diameter: float | None, use: str = "", is_clear: bool = False) -> list[Shape]:
        """Returns a disc about the probe, or nothing for a part that this antenna lacks."""
        return [Disc(self.feed.at, diameter, use, is_clear)] if diameter else []

    def _ground_hole(self, use: str = "") -> list[Shape]:
        """Returns the hole in the laminate's back, or nothing if the ground is a plate."""
        if self.geometry.has_ground_plate:
            return []
        return self._disc(self.feed.ground_hole, use, is_clear=True)

    def can_be_made(self) -> bool:
        return self.feed.ground_hole > 0  # a solid ground would short the pin

    def front_copper(self) -> list[Shape]:
        gap = self._disc(self.feed.patch_hole, "AntiPad", is_clear=True)
        return gap + self._disc(self.feed.pad, "ComponentPad")

    def back_copper(self) -> list[Shape]:
        return self._ground_hole("AntiPad") + self._disc(self.feed.pad, "ComponentPad")

    def front_mask(self) -> list[Shape]:
        """Leaves mask between two nets, to keep solder off a capacitor's gap."""
        land = [] if self.artwork.front_opening else self._disc(capacitor_land(self.feed))
        return land + self._disc(self.feed.patch_hole, is_clear=True) + self._disc(self.feed.pad)

    def back_mask(self) -> list[Shape]:
        opening = Area(back_opening(self.artwork))
        return [opening, *self._ground_hole(), *self._disc(self.feed.pad)]

    def plated_holes(self) -> list[Disc]:
        return [Disc(self.feed.at, self.feed.drill)]

    def cad_shapes(self) -> dict[str, Shape]:
        feed = self.feed
        diameters = {
            "FEED": feed.drill,
            "FEED_PAD": feed.pad,
            "PATCH_CLEARANCE": feed.patch_hole,
            "GROUND_CLEARANCE": feed.ground_hole,
        }
        return {layer: Disc(feed.at, size) for layer, size in diameters.items() if size}

    def kicad_shapes(self) -> list[str]:
        return shapes(self.artwork)

    def ground_openings(self) -> list[Outline]:
        return [kicad_shapes.circle(self.feed.at, self.feed.ground_hole)]

    def assembly_notes(self) -> list[str]:
        geometry, feed = self.geometry, self.feed
        lines = []
        if feed.capacitor:
            probe = "the pin" if geometry.is_sheet_metal else "the probe's top pad"
            lines.append(
                f"Solder {feed.capacitor:.3g} pF across the gap between {probe} and the patch."
            )
        face = "the ground plate's upper face" if geometry.has_ground_plate else "the flange"
        return [
            *lines,
            f"Connector: a flange type with a pin of {feed.pin:g} mm, in a dielectric "
            f"about {feed.connector:.1f} mm across.",
            f"Its dielectric must be flush with {face}: trim any that stands out.",
        ]

    def front_notes(self) -> list[str]:
        return [f"One plated hole, {self.feed.drill:g} mm finished. The pin must pass through it."]

    def ground_notes(self) -> list[str]:
        hole = f"The {self.feed.ground_hole:.2f} mm hole in the ground"
        return [f"{hole} sets the frequency too. Do not resize it."]

    def cautions(self) -> list[str]:
        return _probe_cautions(self.artwork) if self.can_be_made() else []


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
    artwork, thickness = Artwork.of(antenna), antenna.board.thickness
    found = layout_of(artwork).cautions()
    if (arrives := dielectric_of(artwork.material.name or "", thickness)) != thickness:
        found.append(
            f"FR-4 that is sold as {thickness:g} mm has about {arrives:g} mm of dielectric. "
            "Give that as the thickness, or order this core by its own."
        )
    return found
