"""Adds a probe to the layout files. `feeds.FeedLayout` says what each method gives."""

from sweep.antenna.layout import kicad_shapes
from sweep.antenna.layout.artwork import Area, Artwork, Disc, Shape
from sweep.antenna.probe import cautions, footprint, lands
from sweep.antenna.shapes import Outline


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
        land = [] if self.artwork.front_opening else self._disc(lands.capacitor_land(self.feed))
        return land + self._disc(self.feed.patch_hole, is_clear=True) + self._disc(self.feed.pad)

    def back_mask(self) -> list[Shape]:
        opening = Area(lands.back_opening(self.artwork))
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
        return footprint.shapes(self.artwork)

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
        return cautions.cautions(self.artwork) if self.can_be_made() else []
