"""Writes the outlines for a CAD program or a cutter: DXF release 12, in mm, seen from above."""

import io

from ezdxf.addons.r12writer import r12writer

from sweep.antenna import feeds
from sweep.antenna.layout.artwork import Artwork, Disc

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
