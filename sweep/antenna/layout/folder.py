"""Which layout files a design gets, and their names."""

from sweep.antenna.layout import dxf, gerber, kicad, sheet
from sweep.antenna.layout.artwork import Artwork


def contents(artwork: Artwork) -> dict[str, bytes]:
    """Returns each file by its name."""
    files = {
        "patch.dxf": dxf.text(artwork).encode(),
        "patch.kicad_mod": kicad.text(artwork).encode(),
    }
    if not artwork.laminate.is_air:
        files["gerber.zip"] = gerber.archive(artwork)
    if artwork.is_over_air:
        files["sheet.pdf"] = sheet.document(artwork)
    return files
