"""Chooses which files a design gets, and writes the simplest: DXF outlines and Touchstone."""

import io

from ezdxf.addons.r12writer import r12writer

from sweep.antenna.response import Curves
from sweep.fabrication import feeds, gerber, kicad, sheet
from sweep.fabrication.artwork import Artwork, Disc

# Release 12 has no unit, so ezdxf writes none. Programs read this later variable all the same.
MILLIMETRES = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"


def dxf(artwork: Artwork) -> str:
    stream = io.StringIO()
    stream.write(MILLIMETRES)
    with r12writer(stream) as drawing:
        drawing.add_polyline_2d(artwork.geometry.outline, closed=True, layer="PATCH")
        drawing.add_polyline_2d(artwork.edge, closed=True, layer="GROUND")
        for layer, shape in feeds.layout_of(artwork).cad_shapes().items():
            if isinstance(shape, Disc):
                drawing.add_circle(shape.at, shape.diameter / 2, layer=layer)
            else:
                drawing.add_polyline_2d(shape.outline, closed=True, layer=layer)
    return stream.getvalue()


def contents(artwork: Artwork) -> dict[str, bytes]:
    """Returns each file by its name. A solid ground would short the pin, so it gets none."""
    geometry = artwork.geometry
    if not feeds.layout_of(artwork).can_be_made():
        return {}
    files = {
        "patch.dxf": dxf(artwork).encode(),
        "patch.kicad_mod": kicad.text(artwork).encode(),
    }
    if not geometry.is_sheet_metal:
        files["gerber.zip"] = gerber.archive(artwork)
    if geometry.has_ground_plate:
        files["sheet.pdf"] = sheet.document(artwork)
    return files


def touchstone(curves: Curves, z0: float, port: str, source: str) -> str:
    """Writes the file. `port` names the place of S11, and `source` where the curves come from."""
    rows = zip(curves.frequency, curves.reflection(z0), strict=True)
    lines = [f"! S11 at {port}, {source} by cp-patch-sweep", f"# GHz S RI R {z0:.10g}"]
    return "\n".join([*lines, *(f"{f:.9f} {s.real:.9f} {s.imag:.9f}" for f, s in rows), ""])
