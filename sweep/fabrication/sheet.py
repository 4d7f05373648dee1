"""Draws a PDF to cut metal from, at 1:1: the patch and the stack, and then the ground."""

import io
import textwrap

import numpy as np
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon

from sweep.antenna.geometry import Geometry, Outline, Point, rectangle
from sweep.charts import style
from sweep.charts.style import GREY, INK
from sweep.config.catalogue import connector_for
from sweep.fabrication import notes, parts
from sweep.fabrication.artwork import Artwork
from sweep.physics import supports

# Every length is in mm on the paper.
INCH = 25.4
PAPERS: dict[str, tuple[float, float]] = {
    "A4": (210, 297),
    "A3": (297, 420),
    "A2": (420, 594),
    "A1": (594, 841),
    "A0": (841, 1189),
}
MARGIN = 10.0  # which a printer cannot reach
BORDER = 11.0  # around a view, for its dimensions
STAND_OFF = 6.0  # from a view to a dimension's line
LINE = 4.2  # of text
LINE_CHARACTERS = 115  # as many as fit across A4
RULER = 100.0
RULER_SPACE = 10.0
OVERHANG = 5.0  # how much of the ground the side view shows beyond the patch
CONNECTOR = 6.0  # how far the side view shows the pin below the ground
CHIP_HEIGHT, CHIP_OVERLAP = 1.0, 0.4  # of the capacitor, and of each end on its metal
FONT_SIZE = 8  # points
LAMINATE = "#d5d5d5"

UP, DOWN, LEFT, RIGHT = Point(0, 1), Point(0, -1), Point(-1, 0), Point(1, 0)


class _Page:
    """Fills a page from the top. Within a view, points are the geometry's own."""

    def __init__(self, title: str, lines: list[str], width: float, heights: list[float]) -> None:
        """Chooses the paper for views of these `heights`, the widest of which has this `width`."""
        lines = [part for line in lines for part in textwrap.wrap(line, LINE_CHARACTERS)]
        heading = (len(lines) + 3) * LINE + RULER_SPACE
        needed = (
            width + 2 * (BORDER + MARGIN),
            heading + sum(height + 2 * BORDER for height in heights) + 2 * MARGIN,
        )
        fitting = (name for name, size in PAPERS.items() if np.less_equal(needed, size).all())
        paper = next(fitting, "a plotter")
        self.width, height = PAPERS.get(paper, needed)
        self.figure = Figure(figsize=(self.width / INCH, height / INCH))
        self.ax = self.figure.add_axes((0, 0, 1, 1), xlim=(0, self.width), ylim=(0, height))
        self.ax.set_axis_off()
        self.origin = np.array([MARGIN, height - MARGIN])
        self.free = height - MARGIN - heading  # the top of what is still empty

        self.text(Point(0, -LINE), title, fontsize=FONT_SIZE + 4, fontweight="bold")
        advice = f"In mm. Print on {paper} at actual size, not to fit, and check this ruler."
        for number, line in enumerate([*lines, advice]):
            self.text(Point(0, -(number + 2.5) * LINE), line)
        self._ruler(-heading + RULER_SPACE / 2)

    def _ruler(self, y: float) -> None:
        self.line(Point(0, y), Point(RULER, y))
        for x in np.linspace(0, RULER, 11):
            self.line(Point(x, y), Point(x, y + 2))
        self.text(Point(RULER + 2, y), f"{RULER:g} mm")

    def begin_view(self, lower_left: Point, width: float, height: float) -> None:
        self.origin = np.array([(self.width - width) / 2, self.free - BORDER - height]) - lower_left
        self.free -= height + 2 * BORDER

    def text(self, at: Point, words: str, **look: object) -> None:
        x, y = self.origin + at
        look = {"fontsize": FONT_SIZE, "color": INK, **look}
        self.ax.text(x, y, style.literal(words)).set(**look)

    def line(self, start: Point, stop: Point, width: float = 0.5, colour: str = INK) -> None:
        x, y = (self.origin + np.array([start, stop])).T
        self.ax.plot(x, y, color=colour, linewidth=width, solid_capstyle="butt")

    def shape(self, outline: Outline, fill: str = "none") -> None:
        corners = self.origin + np.array(outline)
        self.ax.add_patch(Polygon(corners, facecolor=fill, edgecolor=INK, linewidth=0.5))

    def circle(self, at: Point, diameter: float) -> None:
        x, y = self.origin + at
        self.ax.add_patch(Circle((x, y), diameter / 2, fill=False, edgecolor=INK, linewidth=0.5))

    def hole(self, at: Point, diameter: float, is_labelled: bool = True) -> None:
        """Draws a circle with its diameter, and a cross to punch on."""
        self.circle(at, diameter)
        arm = diameter / 2 + 2
        self.line(Point(at.x - arm, at.y), Point(at.x + arm, at.y), 0.25)
        self.line(Point(at.x, at.y - arm), Point(at.x, at.y + arm), 0.25)
        if is_labelled:
            self.text(Point(at.x + arm, at.y + arm / 2), f"⌀ {diameter:.2f}")

    def dimension(self, start: Point, stop: Point, outward: Point, name: str = "") -> None:
        """Writes the distance across `outward`, beyond the further of the two points."""
        points, way = np.array([start, stop]), np.array(outward)
        depth = points @ way
        ends = points + np.outer(depth.max() + STAND_OFF - depth, way)
        for point, end in zip(points, ends, strict=True):
            self.line(Point(*point), Point(*(end + way)), 0.25, GREY)
        (x0, y0), (x1, y1) = self.origin + ends
        arrows = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.5}
        self.ax.annotate("", (x0, y0), (x1, y1), arrowprops=arrows, fontsize=FONT_SIZE)
        self.text(
            Point(*(ends.mean(axis=0) + way * LINE * 0.7)),
            f"{name} {np.hypot(x1 - x0, y1 - y0):.2f}".strip(),
            horizontalalignment="center",
            verticalalignment="center",
            rotation=90 if outward.x else 0,
        )


@style.own_settings()
def document(artwork: Artwork) -> bytes:
    stream = io.BytesIO()
    # The name is in the properties too, in case no installed font has its characters.
    metadata = {"Title": artwork.label, "Subject": artwork.material.name, "CreationDate": None}
    with PdfPages(stream, metadata=metadata) as pages:
        for page in (_patch_page(artwork), _ground_page(artwork)):
            style.make_drawable(page.figure)
            pages.savefig(page.figure)
    return stream.getvalue()


def _patch_page(artwork: Artwork) -> _Page:
    geometry = artwork.geometry
    title = f"{artwork.label}: the patch from above, and the stack from the side"
    facing = "The side that is drawn must face away from the ground, or the hand reverses."
    lines = [*notes.stack(artwork), facing]
    page = _Page(title, lines, geometry.a, [geometry.b, geometry.height])
    _top_view(page, artwork)
    _side_view(page, artwork)
    return page


def _top_view(page: _Page, artwork: Artwork) -> None:
    geometry, feed = artwork.geometry, artwork.geometry.probe
    a, b, cut = geometry.a, geometry.b, geometry.cut
    page.begin_view(Point(0, 0), a, b)
    page.shape(geometry.outline)
    page.hole(feed.at, geometry.probe.patch_hole or feed.drill)
    if geometry.probe.patch_hole and geometry.probe.pad:
        page.circle(feed.at, geometry.probe.pad)
        page.circle(feed.at, feed.drill)
    for hole in parts.post_holes(geometry) if geometry.is_sheet_metal else ():
        page.hole(hole.at, hole.diameter)
    page.dimension(Point(0, b), Point(a, b), UP, "a")
    page.dimension(Point(a, 0), Point(a, b), RIGHT, "b")
    page.dimension(Point(0, 0), feed.at, DOWN, "feed x")
    page.dimension(Point(0, 0), feed.at, LEFT, "feed y")
    if cut:
        is_upper_right = Point(a, b) not in geometry.outline
        inside = Point(a - cut / 2 - 2, b - cut / 2 - LINE if is_upper_right else cut / 2 + 2)
        page.text(inside, f"two cuts, {cut:.2f} × {cut:.2f}", horizontalalignment="right")


def _side_view(page: _Page, artwork: Artwork) -> None:
    geometry, feed = artwork.geometry, artwork.geometry.probe
    a, top, x = geometry.a, geometry.height, feed.at.x
    left, right = -OVERHANG, a + OVERHANG
    page.begin_view(Point(0, 0), a, top)
    if not artwork.geometry.substrate.is_air:
        air = top - artwork.geometry.substrate.thickness
        page.shape(rectangle(right - left, top - air, Point(left, air)), LAMINATE)
        if air:
            page.dimension(Point(0, 0), Point(0, air), LEFT, "air")
    page.dimension(Point(a, 0), Point(a, top), RIGHT)
    for start, stop, height, hole in (
        (0.0, a, top, geometry.probe.patch_hole or feed.drill),
        (left, right, 0.0, feed.ground_hole),
    ):
        page.line(Point(start, height), Point(max(x - hole / 2, start), height), 1.5)
        page.line(Point(min(x + hole / 2, stop), height), Point(stop, height), 1.5)
    pin = rectangle(feed.pin, top + CONNECTOR, Point(x - feed.pin / 2, -CONNECTOR))
    page.shape(pin, GREY)
    width, length = geometry.posts.diameter, supports.length(geometry.board)
    for post in (post for post in geometry.post_places if left <= post.x <= right):
        page.shape(rectangle(width, length, Point(post.x - width / 2, 0)), LAMINATE)
    if geometry.probe.patch_hole:
        _capacitor(page, geometry, geometry.probe.patch_hole)
    is_feed_on_the_left = x <= a / 2
    page.text(
        Point(a if is_feed_on_the_left else 0, top + 1.5),
        "patch",
        horizontalalignment="right" if is_feed_on_the_left else "left",
    )
    page.text(Point(right, -LINE), "ground", horizontalalignment="right")
    below = Point(x, -CONNECTOR - LINE)
    page.text(below, f"pin ⌀ {feed.pin:g}", horizontalalignment="center")


def _capacitor(page: _Page, geometry: Geometry, hole: float) -> None:
    """Draws it in the side view, across the gap between the top of the probe and the patch."""
    x, top = geometry.probe.at.x, geometry.height
    if geometry.probe.pad:
        page.line(
            Point(x - geometry.probe.pad / 2, top), Point(x + geometry.probe.pad / 2, top), 1.5
        )
    inner = (geometry.probe.pad or geometry.probe.pin) / 2 - CHIP_OVERLAP
    length = hole / 2 + CHIP_OVERLAP - inner
    page.shape(rectangle(length, CHIP_HEIGHT, Point(x + inner, top)), INK)
    above = Point(x + inner + length / 2, top + LINE + 1)
    page.line(Point(above.x, top), Point(above.x, above.y - 0.5), 0.25)
    page.text(above, f"{geometry.probe.capacitor:.3g} pF", horizontalalignment="center")


def _ground_page(artwork: Artwork) -> _Page:
    geometry, (lower_left, lower_right, upper_right, upper_left) = artwork.geometry, artwork.edge
    lines = [
        f"The connector goes underneath, at a hole of {geometry.probe.ground_hole:.2f} mm. "
        "The patch, in grey, is centred on the ground."
    ]
    posts, flange = parts.post_holes(geometry), parts.flange_holes(geometry)
    screw = connector_for(geometry.probe.pin).screw
    for holes, use in ((flange, f"tapped {screw}, for the flange"), (posts, "for the supports")):
        places = (f"({x - lower_left.x:.2f}, {y - lower_left.y:.2f})" for (x, y), *_ in holes)
        if holes:
            lines.append(f"Holes of {holes[0].diameter:g} mm, {use}, at {', '.join(places)}.")
    lines += ["Places are from the lower left corner. Countersink for the supports from below."]
    lines += notes.warnings(artwork)
    page = _Page(f"{artwork.label}: the ground from above", lines, artwork.side_x, [artwork.side_y])
    page.begin_view(lower_left, *artwork.sides)
    page.shape(artwork.edge)
    for start, stop in zip(geometry.outline, np.roll(geometry.outline, 1, axis=0), strict=True):
        page.line(start, stop, 0.5, GREY)
    page.hole(geometry.probe.at, geometry.probe.ground_hole, is_labelled=False)
    for hole in (*flange, *posts):
        page.hole(hole.at, hole.diameter, is_labelled=False)
    page.dimension(upper_left, upper_right, UP)
    page.dimension(lower_right, upper_right, RIGHT)
    page.dimension(lower_left, geometry.probe.at, DOWN)
    page.dimension(lower_left, geometry.probe.at, LEFT)
    return page
