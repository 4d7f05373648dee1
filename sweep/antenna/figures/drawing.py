"""Draws one antenna with its dimensions: the patch from above, and a section through its feed."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from sweep.antenna import feeds
from sweep.antenna.design import Antenna
from sweep.antenna.figures.dimensions import dimension
from sweep.antenna.figures.pictures import COPPER, LAMINATE, board_in_words
from sweep.antenna.geometry import Geometry
from sweep.antenna.material import Material
from sweep.antenna.shapes import LOWER_LEFT, Point
from sweep.charts import style
from sweep.common.wording import frequency_text

STEP = 0.1  # from the copper to a dimension line, as a share of the longer side
WIDEST_GROUND = 2.5  # in sides; a wider one would dwarf the patch, and is only named


@style.own_settings()
def draw(antenna: Antenna, is_retuned: bool = False) -> Figure:
    """Returns the drawing. `is_retuned` says that the copper is sized for a measured board."""
    figure = Figure(figsize=(7, 9.6), layout="constrained")
    above, below = figure.subplots(2, height_ratios=(5, 1.7))
    _from_above(above, antenna.geometry)
    feeds.figures_of(antenna.geometry).section(below, antenna.geometry)
    title = f"{antenna.hand.upper()} patch for {frequency_text(antenna.specification.frequency)}"
    build = Material.of(antenna, is_retuned).before(board_in_words(antenna))
    style.heading(above, title, f"Seen from above, in mm: {build}")
    return figure


def _from_above(ax: Axes, geometry: Geometry) -> None:
    a, b, cut, feed = geometry.a, geometry.b, geometry.cut, geometry.feed.at
    step, origin = STEP * max(a, b), Point(0, 0)
    reach = max(a, b) / 2 + 3 * step
    if max(geometry.ground_sides) <= WIDEST_GROUND * max(a, b):
        rim = max(max(geometry.ground_sides) / 2, reach - step)  # clear of the other dimensions
        _ground(ax, geometry, rim + step)
        reach = rim + 2 * step
    ax.add_patch(Polygon(geometry.outline, facecolor=COPPER, edgecolor=style.INK))
    feeds.figures_of(geometry).from_above(ax, geometry)
    dimension(ax, "a", (Point(0, b), Point(a, b)), 0, b + step, 1)
    dimension(ax, "b", (Point(a, 0), Point(a, b)), 1, a + step, 1)
    dimension(ax, "feed x", (origin, feed), 0, -step, -1)
    dimension(ax, "feed y", (origin, feed), 1, -step, -1)
    if cut:
        is_lower_left = geometry.cut_corners == LOWER_LEFT
        ax.annotate(
            f"cut = {cut:.3f}\neach leg, two corners",
            (a - cut / 2 if is_lower_left else cut / 2, b - cut / 2),
            (a / 2, 0.7 * b),
            ha="center",
            va="center",
            arrowprops={"arrowstyle": "->", "linewidth": 0.9},
        )
    x, y = geometry.centre
    ax.set(aspect="equal", xlim=(x - reach, x + reach), ylim=(y - reach, y + reach))
    ax.set_axis_off()


def _ground(ax: Axes, geometry: Geometry, offset: float) -> None:
    """Draws the ground, with its dimension lines at `offset` from the centre."""
    corners, (x, y) = geometry.ground_outline, geometry.centre
    ax.add_patch(Polygon(corners, facecolor=LAMINATE, edgecolor=style.GREY))
    dimension(ax, "ground", corners[:2], 0, y - offset, -1)
    if not geometry.is_ground_square:
        dimension(ax, "ground", corners[1:3], 1, x + offset, 1)
