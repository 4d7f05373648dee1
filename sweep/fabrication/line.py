"""Adds a line to the layout files. `feeds.FeedLayout` says what each method gives."""

from sweep.antenna import connectors
from sweep.antenna.shapes import Outline
from sweep.fabrication.artwork import Area, Artwork, Disc, Pad, Shape
from sweep.fabrication.kicad_shapes import Frame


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
