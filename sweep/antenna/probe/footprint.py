"""Writes the pads and the mask's openings of a probe-fed patch for KiCad.

Pad 1 is the probe and the patch, and pad 2 the ground. Behind a series capacitor the patch is
pad 3.
"""

from sweep.antenna.geometry import Geometry
from sweep.antenna.layout.artwork import Artwork
from sweep.antenna.layout.kicad_shapes import Frame, circle, with_hole
from sweep.antenna.probe import lands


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
    if not front and (land := lands.capacitor_land(feed)):
        front = circle(feed.at, land)
    openings = {
        "F.Mask": with_hole(front, feed.at, feed.patch_hole) if feed.patch_hole else front,
        "B.Mask": lands.back_opening(artwork) if artwork.geometry.has_ground_plate else (),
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
    return frame.pad_with_hole("2", lands.landing(artwork), feed.at, feed.ground_hole, settings)
