"""Draws one antenna with its dimensions: the patch from above, and a section through its feed."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from sweep.antenna import feeds
from sweep.antenna.design import Antenna
from sweep.antenna.figures import dimensions
from sweep.antenna.figures.dimensions import dimension
from sweep.antenna.figures.pictures import COPPER, LAMINATE, board_in_words
from sweep.antenna.geometry import Geometry
from sweep.antenna.material import Material
from sweep.antenna.shapes import LOWER_LEFT, Point
from sweep.charts import style
from sweep.common.wording import frequency_text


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
    a, b, cut, step = geometry.a, geometry.b, geometry.cut, dimensions._spacing(geometry)
    if dimensions.is_ground_drawn(geometry):
        _ground(ax, geometry)
    ax.add_patch(Polygon(geometry.outline, facecolor=COPPER, edgecolor=style.INK))
    feeds.figures_of(geometry).from_above(ax, geometry)
    dimension(ax, "a", (Point(0, b), Point(a, b)), 0, b + step, 1)
    dimension(ax, "b", (Point(a, 0), Point(a, b)), 1, a + step, 1)
    if cut:
        is_lower_left = geometry.cut_corners == LOWER_LEFT
        ax.annotate(
            f"cut = {cut:.3f}\neach leg,\ntwo corners",
            (a - cut / 2 if is_lower_left else cut / 2, b - cut / 2),
            (a / 2, 0.65 * b),
            ha="center",
            va="center",
            arrowprops={"arrowstyle": "->", "linewidth": 0.9},
        )
    x, y = ax.dataLim.get_points().mean(axis=0)
    reach = max(ax.dataLim.size) / 2 + 1.5 * step  # with room for the labels
    ax.set(aspect="equal", xlim=(x - reach, x + reach), ylim=(y - reach, y + reach))
    ax.set_axis_off()


def _ground(ax: Axes, geometry: Geometry) -> None:
    """Draws the ground, with its dimension lines outside all others."""
    corners, step = geometry.ground_outline, dimensions._spacing(geometry)
    ax.add_patch(Polygon(corners, facecolor=LAMINATE, edgecolor=style.GREY))
    (_, bottom), (right, _), *_ = corners
    dimension(ax, "ground", corners[:2], 0, min(bottom, -step) - 2 * step, -1)
    if not geometry.is_ground_square:
        dimension(ax, "ground", corners[1:3], 1, max(right, geometry.a + 2 * step) + step, 1)
