"""Chooses which layout files a design gets, and their names."""

from sweep.antenna import feeds
from sweep.antenna.layout import dxf, gerber, kicad, sheet
from sweep.antenna.layout.artwork import Artwork


def contents(artwork: Artwork) -> dict[str, bytes]:
    """Returns each file by its name. A solid ground would short the pin, so it gets none."""
    geometry = artwork.geometry
    if not feeds.layout_of(artwork).can_be_made():
        return {}
    files = {
        "patch.dxf": dxf.dxf(artwork).encode(),
        "patch.kicad_mod": kicad.text(artwork).encode(),
    }
    if not geometry.is_sheet_metal:
        files["gerber.zip"] = gerber.archive(artwork)
    if geometry.has_ground_plate:
        files["sheet.pdf"] = sheet.document(artwork)
    return files
