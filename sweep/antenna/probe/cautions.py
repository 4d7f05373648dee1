"""Says, in ASCII, what may keep a probe from being made as it is drawn.

Every design's text includes these, so this module imports no drawing or layout library.
"""

from sweep.antenna.layout.artwork import Artwork
from sweep.antenna.probe import lands
from sweep.physics.probe.holes import ANNULAR_RING, LEAST_RING

FLANGE = 12.7  # the side of an SMA connector's flange, in mm
ROUNDING = 1e-9  # a size that is exactly at its limit passes


def cautions(artwork: Artwork) -> list[str]:
    """Returns a sentence or two on each difficulty with the connector's landing, hole and pad."""
    found = _small_landing(artwork), _wide_hole(artwork), _thin_ring(artwork)
    return [caution for caution in found if caution]


def _small_landing(artwork: Artwork) -> str | None:
    space = lands.flange_space(artwork)
    if space >= FLANGE - ROUNDING:
        return None
    return (
        f"The ground has room for a flange of only {space:.1f} mm, and an SMA's is {FLANGE:g} mm. "
        "Use a smaller connector, or design with a larger ground."
    )


def _wide_hole(artwork: Artwork) -> str | None:
    """Warns if the hole leaves no rim of ground to solder the flange to."""
    hole, space = artwork.geometry.probe.ground_hole, lands.flange_space(artwork)
    if hole + 2 * ANNULAR_RING <= min(space, FLANGE) + ROUNDING:
        return None
    if space < hole + 2 * ANNULAR_RING:
        return (
            f"The {hole:.2f} mm hole in the ground leaves no landing around it to solder a "
            "connector to. Design with a smaller hole, or a larger ground."
        )
    return (
        f"The {hole:.2f} mm hole in the ground is too wide for an SMA's {FLANGE:g} mm flange. "
        "Use a larger connector, or design with a smaller hole."
    )


def _thin_ring(artwork: Artwork) -> str | None:
    geometry, feed = artwork.geometry, artwork.geometry.probe
    if feed.pad is None:
        return None
    widths = {"the pad's ring of copper": (feed.pad - feed.drill) / 2}
    if not geometry.has_ground_plate:
        widths["the gap around the pad"] = (feed.ground_hole - feed.pad) / 2
    thin = [
        f"{part} is {max(width, 0):.3g} mm wide"
        for part, width in widths.items()
        if width < LEAST_RING - ROUNDING
    ]
    if not thin:
        return None
    return (
        f"A board house needs {LEAST_RING:g} mm, but {' and '.join(thin)}. "
        f"Design with a hole in the ground of {feed.drill + 4 * LEAST_RING:.4g} mm or more."
    )
