"""Draws a line from above, and the section along it."""

from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

from sweep.antenna.figures import dimensions, side_view
from sweep.antenna.figures.dimensions import dimension
from sweep.antenna.figures.pictures import COPPER
from sweep.antenna.figures.side_view import FONT_SIZE
from sweep.antenna.geometry import Geometry
from sweep.antenna.line.feed import LineFeed
from sweep.antenna.shapes import Point
from sweep.charts import style

LONGEST = 2.5  # in sides of the patch; a longer line is drawn broken
# In the section, from the connector at 0.
PIN_END, TRANSFORMER_START, PATCH_START, PATCH_END = 0.08, 0.28, 0.52, 0.9
BODY, PIN_HEIGHT = 0.06, 0.14
METAL_FILL = "#bbbbbb"


def _line_from_above(ax: Axes, geometry: Geometry) -> None:
    """Draws the line to scale. Its lengths stand beyond the patch's sides, clear of it."""
    feed, step = _shortened(geometry), dimensions._spacing(geometry)
    line, (x, end) = geometry.line.line, feed.end
    ax.add_patch(Polygon(feed.outline, facecolor=COPPER, edgecolor=style.INK))
    corners = Point(geometry.a, 0), Point(x + feed.end_width / 2, end)
    dimension(ax, "whole line", corners, 1, geometry.a + step, 1, size=line.length)
    _label(ax, f"{feed.end_width:.3f} wide at the board's edge", feed.end, (0, -9), "center")
    if feed != geometry.line:
        _break(ax, Point(x, end + feed.end_length / 2), feed.end_width + step)
    if length := line.transformer_length:
        half = line.transformer_width / 2
        dimension(ax, "transformer", (Point(0, 0), Point(x - half, -length)), 1, -step, -1)
        _label(ax, f"{2 * half:.3f}\nwide", Point(x + half, -length / 2), (4, 0), "left")


def _shortened(geometry: Geometry) -> LineFeed:
    feed, line = geometry.line, geometry.line.line
    if dimensions.is_ground_drawn(geometry) or line.length <= LONGEST * geometry.b:
        return feed
    length = min(line.length, line.transformer_length + geometry.b)
    return replace(feed, line=line._replace(length=length))


def _break(ax: Axes, at: Point, width: float) -> None:
    """Marks where a part of the line is left out."""
    x, y = (at.x - width / 2, at.x + width / 2), (at.y - width / 6, at.y + width / 6)
    for colour, points in ((style.INK, 7), ("white", 5)):
        ax.plot(x, y, color=colour, linewidth=points, solid_capstyle="butt")


def _label(ax: Axes, words: str, at: Point, points: tuple[float, float], side: str) -> None:
    ax.annotate(words, at, points, textcoords="offset points", ha=side, va="center")


def _line_section(ax: Axes, geometry: Geometry) -> None:
    """Draws the board from the connector, at the left, to beyond the patch."""
    top = side_view.layers(ax, geometry)[-1]
    side_view.metal(ax, 0, 1, 0)
    side_view.label(ax, -0.05, "ground, with no hole")
    side_view.metal(ax, 0, PATCH_END, top)
    side_view.label(ax, top + 0.04, f"copper: {geometry.board.metal_thickness:g} mm")
    stretches = {"line": (0.0, PATCH_START), "patch": (PATCH_START, PATCH_END)}
    if geometry.line.line.transformer_length:
        stretches["line"] = 0.0, TRANSFORMER_START
        stretches["transformer"] = TRANSFORMER_START, PATCH_START
    for name, (start, stop) in stretches.items():
        ax.plot((stop, stop), (top, top + 0.45), color=style.GREY, linewidth=0.6)
        ax.text((start + stop) / 2, top + 0.3, name, ha="center", fontsize=FONT_SIZE)
    _connector(ax, top)
    side_view.mask(ax, geometry, top, [(PIN_END + 0.02, 1)])
    side_view.frame(ax, "Section along the line", left=-BODY, top=top)


def _connector(ax: Axes, top: float) -> None:
    """Draws its body, its pin on the line, and a leg under the ground."""
    below = -2 * PIN_HEIGHT
    parts = (
        Rectangle((-BODY, below), BODY - 0.01, top + 0.5 - below),
        Rectangle((-BODY, below), BODY + PIN_END, -below - 0.03),
        Rectangle((-BODY, top + 0.03), BODY + PIN_END, PIN_HEIGHT),
    )
    for part in parts:
        part.set(facecolor=METAL_FILL, edgecolor=style.INK, linewidth=0.7, zorder=3)
        ax.add_patch(part)
    words = "edge-mounted SMA: pin on the line, lower legs on the ground"
    ax.text(0, -0.5, words, va="center", fontsize=FONT_SIZE)
