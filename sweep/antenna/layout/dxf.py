"""The outlines for a CAD program or a cutter: DXF release 12, in mm, seen from above."""

import io

from ezdxf.addons.r12writer import r12writer

from sweep.antenna.layout.artwork import Artwork

# Release 12 has no unit, so ezdxf writes none. Programs read this later variable all the same.
MILLIMETRES = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"


def text(artwork: Artwork) -> str:
    geometry, feed = artwork.geometry, artwork.geometry.feed
    circles = {
        "FEED": feed.drill,
        "FEED_PAD": geometry.pad,
        "PATCH_CLEARANCE": geometry.patch_hole,
        "GROUND_CLEARANCE": feed.ground_hole,
    }
    stream = io.StringIO()
    stream.write(MILLIMETRES)
    with r12writer(stream) as drawing:
        drawing.add_polyline_2d(geometry.outline, closed=True, layer="PATCH")
        drawing.add_polyline_2d(artwork.board, closed=True, layer="GROUND")
        for layer, diameter in circles.items():
            if diameter:
                drawing.add_circle(feed.at, diameter / 2, layer=layer)
    return stream.getvalue()
