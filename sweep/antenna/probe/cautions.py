"""What may keep a design from being made as it is drawn. The text is ASCII.

Every design's text includes these, so this module imports no drawing or layout library.
"""

from sweep.antenna.design import Antenna
from sweep.antenna.layout.artwork import Artwork
from sweep.physics.probe.feedthrough import ANNULAR_RING, LEAST_RING

FLANGE = 12.7  # the side of an SMA connector's flange, in mm
ROUNDING = 1e-9  # a size that is exactly at its limit passes


def cautions(antenna: Antenna) -> list[str]:
    """Returns a sentence or two on each difficulty in making a buildable antenna."""
    return of_artwork(Artwork.of(antenna))


def of_artwork(artwork: Artwork) -> list[str]:
    """A solid ground gets none, since nothing can be ordered for it."""
    if not artwork.geometry.feed.ground_hole:
        return []
    found = _small_landing(artwork), _wide_hole(artwork), _thin_ring(artwork)
    return [caution for caution in found if caution]


def _small_landing(artwork: Artwork) -> str | None:
    room = artwork.flange_room
    if room >= FLANGE - ROUNDING:
        return None
    return (
        f"The ground has room for a flange of only {room:.1f} mm, and an SMA's is {FLANGE:g} mm. "
        "Use a smaller connector, or design with a larger ground."
    )


def _wide_hole(artwork: Artwork) -> str | None:
    """The flange is soldered to a rim of ground around the hole."""
    hole, room = artwork.geometry.feed.ground_hole, artwork.flange_room
    if hole + 2 * ANNULAR_RING <= min(room, FLANGE) + ROUNDING:
        return None
    if room < hole + 2 * ANNULAR_RING:
        return (
            f"The {hole:.2f} mm hole in the ground leaves no landing around it to solder a "
            "connector to. Design with a smaller hole, or a larger ground."
        )
    return (
        f"The {hole:.2f} mm hole in the ground is too wide for an SMA's {FLANGE:g} mm flange. "
        "Use a larger connector, or design with a smaller hole."
    )


def _thin_ring(artwork: Artwork) -> str | None:
    geometry, feed = artwork.geometry, artwork.geometry.feed
    if geometry.pad is None:
        return None
    widths = {"the pad's ring of copper": (geometry.pad - feed.drill) / 2}
    if not geometry.has_ground_plate:
        widths["the gap around the pad"] = (feed.ground_hole - geometry.pad) / 2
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
