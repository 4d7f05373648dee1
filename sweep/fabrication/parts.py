"""Lists the parts of an antenna, and places the holes for its screws. Lengths are in mm."""

import csv
import io
from collections.abc import Iterator
from math import ceil, cos, dist, inf, radians, sin, sqrt
from typing import NamedTuple

from sweep.antenna import connectors
from sweep.antenna.geometry import Geometry, Point
from sweep.common import units
from sweep.common.text import as_cell
from sweep.config import catalogue
from sweep.fabrication.artwork import Artwork, Disc
from sweep.physics import supports
from sweep.physics.tolerance import capacitor_grade

# The thinnest spacer that takes each screw, and its clearance hole (ISO 273, fine).
SCREWS = ((10, "M6", 6.4), (8, "M5", 5.3), (7, "M4", 4.3), (4.5, "M3", 3.2), (3, "M2", 2.2))
SCREW_LENGTHS = (6, 8, 10, 12, 16, 20, 25)
PLATE = 2.0  # thick enough for a thread, and for a countersunk head
SOLDER = 0.5  # of the pin, above the patch
LEAST_WALL = 0.5  # between a hole of the flange and a post


class Part(NamedTuple):
    part: str
    quantity: int
    size: str
    material: str
    requirement: str


def _screw(geometry: Geometry) -> tuple[str, float]:
    """Returns the thread and its hole. A post too thin for a screw goes through a hole itself."""
    diameter = geometry.posts.diameter
    return next(((name, hole) for least, name, hole in SCREWS if diameter >= least), ("", diameter))


def post_holes(geometry: Geometry) -> list[Disc]:
    """Returns the holes for the supports, which the ground plate and what it holds both have."""
    return [Disc(at, _screw(geometry)[1]) for at in geometry.post_places]


def flange_holes(geometry: Geometry) -> list[Disc]:
    """Returns the tapped holes in a ground plate. The flange is turned if a post is in the way."""
    (x, y), connector = geometry.probe.at, catalogue.connector_for(geometry.probe.pin)
    reach, room = connector.spacing / sqrt(2), (geometry.posts.diameter + connector.tap_drill) / 2

    def clear_of_posts(first: int) -> list[Disc]:
        angles = (radians(first + 90 * n) for n in range(4))
        places = (Point(x + reach * cos(angle), y + reach * sin(angle)) for angle in angles)
        return [
            Disc(at, connector.tap_drill)
            for at in places
            if all(dist(at, post) >= room + LEAST_WALL for post in geometry.post_places)
        ]

    return max(clear_of_posts(45), clear_of_posts(0), key=len)


def metal_name(conductivity: float) -> str:
    named = (
        name for name, value in units.CONDUCTIVITY.names.items() if float(value) == conductivity
    )
    return next(named, f"{conductivity:.3g} S/m")


def post_material(eps_r: float) -> str:
    return {inf: "brass", supports.NYLON: "nylon"}.get(eps_r, f"plastic of permittivity {eps_r:g}")


def table(artwork: Artwork) -> str:
    """Returns the content of parts.csv."""
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(Part._fields)
    parts = (
        *_patch(artwork),
        *_plate(artwork),
        *_supports(artwork.geometry),
        *_feed(artwork),
        *_cover(artwork),
    )
    writer.writerows([as_cell(str(cell)) for cell in part] for part in parts)
    return stream.getvalue()


def _patch(artwork: Artwork) -> Iterator[Part]:
    geometry, layer = artwork.geometry, artwork.geometry.substrate
    metal, thick = metal_name(geometry.board.conductivity), geometry.board.metal_thickness
    outline = f"{artwork.side_x:.4g} x {artwork.side_y:.4g} mm"
    figures = f"permittivity {layer.eps_r:.4g}, loss tangent {layer.loss_tangent:.3g}"
    material = artwork.material.name or figures
    if artwork.material.is_measured:
        material, figures = artwork.material.name or "as measured", "the measured board's batch"
    if not geometry.is_sheet_metal:
        size = f"{outline}, {artwork.thickness_as_sold}"
        yield Part("board", 1, size, material, f"{figures}; {1000 * thick:g} um of {metal}")
        return
    size = f"{geometry.a:.2f} x {geometry.b:.2f} mm, {thick:g} mm thick"
    joint = "tin it where it is soldered" if metal == "aluminium" else "flat and bare"
    yield Part("patch", 1, size, f"{metal} sheet", f"cut as in sheet.pdf; {joint}")
    if not layer.is_air:
        yield Part("foam", 1, f"{outline}, {layer.thickness:g} mm thick", material, figures)


def _cover(artwork: Artwork) -> Iterator[Part]:
    if (lid := artwork.geometry.cover).thickness:
        size = (
            f"at least {artwork.side_x:.4g} x {artwork.side_y:.4g} mm, {lid.thickness:g} mm thick"
        )
        material = f"permittivity {lid.eps_r:g}, loss tangent {lid.loss_tangent:g}"
        needs = f"flat, {lid.gap:g} mm above the patch; hollow it where it meets solder or a nut"
        yield Part("cover", 1, size, material, needs)


def _plate(artwork: Artwork) -> Iterator[Part]:
    if artwork.geometry.has_ground_plate:
        size = f"{artwork.side_x:.4g} x {artwork.side_y:.4g} mm, {PLATE:g} mm thick"
        needs = "flat and not anodized; drilled as in sheet.pdf or ground.dxf"
        yield Part("ground plate", 1, size, "aluminium", needs)


def _supports(geometry: Geometry) -> Iterator[Part]:
    if not (count := len(geometry.post_places)):
        return
    posts, (thread, _), length = geometry.posts, _screw(geometry), supports.length(geometry.board)
    material = post_material(posts.eps_r)
    size = f"{posts.diameter:g} mm in diameter, {length:g} mm long"
    if not thread:
        fixed = "soldered" if posts.eps_r == inf else "glued"
        yield Part(
            "spacer", count, size, material, f"a rod, {fixed} through both holes at that gap"
        )
        return
    needs = f"round, bored for {thread}; length within 0.1 mm, with any washer"
    yield Part("spacer", count, size, material, needs)
    through = PLATE + geometry.height + geometry.board.metal_thickness + float(thread[1:])
    long = next((each for each in SCREW_LENGTHS if each >= through), 10 * ceil(through / 10))
    screws = "brass" if posts.eps_r == inf and geometry.is_sheet_metal else "nylon"
    yield Part("screw", count, f"{thread} x {long} mm", screws, "countersunk, from below")
    yield Part("nut", count, thread, screws, "on top; cut the screw off just above it")


def _feed(artwork: Artwork) -> Iterator[Part]:
    geometry = artwork.geometry
    if geometry.is_line_fed:
        between = geometry.line.end_width + 2 * connectors.CLEARANCE
        needs = f"at least {between:.1f} mm between its legs"
        yield Part("connector", 1, connectors.name(geometry.line), "brass and PTFE", needs)
        return
    feed, connector = geometry.probe, catalogue.connector_for(geometry.probe.pin)
    reach = geometry.height + geometry.board.metal_thickness + SOLDER
    size = f"{connector.family} jack, {connector.flange:g} mm square flange, pin of {feed.pin:g} mm"
    needs = f"pin at least {reach:.1f} mm long above the ground; trim it and solder it"
    if geometry.has_ground_plate:
        needs += f"; {PLATE:g} mm of dielectric, {feed.connector:.1f} mm across, to fill the plate"
    yield Part("connector", 1, size, "brass and PTFE", needs)
    if geometry.has_ground_plate:
        size, needs = f"{connector.screw}, 3 mm long", "must not stand above the ground plate"
        yield Part("flange screw", len(flange_holes(geometry)), size, "steel", needs)
    if feed.capacitor:
        grade = f"within {capacitor_grade(feed.capacitor):.2g} pF"
        needs = f"{grade}; an RF type, self-resonant above {artwork.frequency:.3g} GHz"
        yield Part("capacitor", 1, f"{feed.capacitor:.3g} pF, 0402 or 0603", "C0G ceramic", needs)
