"""Chooses which files a design gets, and writes the simplest: DXF outlines and Touchstone."""

import io
from collections.abc import Iterable, Iterator, Sequence

from ezdxf.addons.r12writer import r12writer

from sweep.antenna.geometry import Point
from sweep.antenna.response import Curves
from sweep.fabrication import feeds, gerber, kicad, parts, sheet
from sweep.fabrication.artwork import Area, Artwork, Disc, Shape

BETWEEN_SHEETS = 5.0  # mm, on a panel
# Release 12 has no unit, so ezdxf writes none. Programs read this later variable all the same.
MILLIMETRES = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"


def _dxf(shapes: Iterable[tuple[str, Shape]]) -> bytes:
    """Writes each shape on the layer that it is paired with."""
    stream = io.StringIO()
    stream.write(MILLIMETRES)
    with r12writer(stream) as drawing:
        for layer, shape in shapes:
            if isinstance(shape, Disc):
                drawing.add_circle(shape.at, shape.diameter / 2, layer=layer)
            else:
                drawing.add_polyline_2d(shape.outline, closed=True, layer=layer)
    return stream.getvalue().encode()


def _patch(artwork: Artwork) -> Iterator[tuple[str, Shape]]:
    yield from {"PATCH": Area(artwork.geometry.outline), "GROUND": Area(artwork.edge)}.items()
    yield from feeds.layout_of(artwork).cad_shapes().items()
    yield from (("SUPPORTS", hole) for hole in parts.post_holes(artwork.geometry))


def _ground_plate(artwork: Artwork) -> Iterator[tuple[str, Shape]]:
    geometry = artwork.geometry
    yield "GROUND", Area(artwork.edge)
    yield "GROUND_CLEARANCE", Disc(geometry.probe.at, geometry.probe.ground_hole)
    yield from (("FLANGE", hole) for hole in parts.flange_holes(geometry))
    yield from (("SUPPORTS", hole) for hole in parts.post_holes(geometry))


def contents(artwork: Artwork) -> dict[str, bytes]:
    """Returns each file by its name. A solid ground would short the pin, so it gets none."""
    geometry = artwork.geometry
    if not feeds.layout_of(artwork).can_be_made():
        return {}
    files = {
        "patch.dxf": _dxf(_patch(artwork)),
        "parts.csv": parts.table(artwork).encode(),
        "patch.kicad_mod": kicad.text(artwork).encode(),
    }
    if not geometry.is_sheet_metal:
        files["gerber.zip"] = gerber.archive(artwork)
    if geometry.has_ground_plate:
        files["sheet.pdf"] = sheet.document(artwork)
        files["ground.dxf"] = _dxf(_ground_plate(artwork))
    return files


def panel(artworks: Sequence[Artwork]) -> dict[str, bytes]:
    """Returns the one file from which several variants are made together."""
    first = artworks[0]
    if not feeds.layout_of(first).can_be_made():
        return {}
    if not first.geometry.is_sheet_metal:
        return {"gerber.zip": gerber.archive(*artworks)}
    pitch = max(each.geometry.a for each in artworks) + BETWEEN_SHEETS
    shapes = [
        (f"{layer}_{artwork.variant}", _moved(shape, number * pitch))
        for number, artwork in enumerate(artworks)
        for layer, shape in _patch(artwork)
        if not layer.startswith("GROUND")
    ]
    return {"panel.dxf": _dxf(shapes)}


def _moved(shape: Shape, right: float) -> Shape:
    if isinstance(shape, Disc):
        return shape._replace(at=Point(shape.at.x + right, shape.at.y))
    return Area(tuple(Point(x + right, y) for x, y in shape.outline))


def touchstone(curves: Curves, z0: float, port: str, source: str) -> str:
    """Writes the file. `port` names the place of S11, and `source` where the curves come from."""
    rows = zip(curves.frequency, curves.reflection(z0), strict=True)
    lines = [f"! S11 at {port}, {source} by cp-patch-sweep", f"# GHz S RI R {z0:.10g}"]
    return "\n".join([*lines, *(f"{f:.9f} {s.real:.9f} {s.imag:.9f}" for f, s in rows), ""])
