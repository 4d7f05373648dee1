"""Draws one antenna with its dimensions: the patch from above, and a section through its feed.

A section is not to scale. The ground spans x from 0 to 1, the layers span y from 0 to about 1, and
the labels stand to the right.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Polygon, Rectangle

from sweep.antenna.design import Antenna
from sweep.antenna.geometry import LOWER_LEFT, ORIGIN, Geometry, LineFeed, Point
from sweep.charts import style
from sweep.common.caller import frequency_text
from sweep.designing.plots import COPPER, LAMINATE, MASK, board_in_words
from sweep.fabrication.artwork import Material

LABEL_POINTS = 10  # from a dimension line to its label
STEP = 0.1  # from the copper to a dimension line, as a share of the longer side
# The ground's shorter and longer side, in the patch's. A larger one would dwarf the patch.
WIDEST_GROUND, LONGEST_GROUND = 2.5, 3.6


def _spacing(geometry: Geometry) -> float:
    """Returns the distance from the copper to a dimension line."""
    return STEP * max(geometry.a, geometry.b)


def is_ground_drawn(geometry: Geometry) -> bool:
    """Says whether the view shows the ground. Otherwise only its heading names it."""
    shorter, longer = sorted(side / max(geometry.a, geometry.b) for side in geometry.ground_sides)
    return shorter <= WIDEST_GROUND and longer <= LONGEST_GROUND


def dimension(
    ax: Axes,
    name: str,
    points: Sequence[Point],
    axis: int,
    line_at: float,
    way: int,
    size: float | None = None,
) -> None:
    """Measures two points along an axis, on a line at `line_at`, labelled on the side `way`.

    `size` is the true distance, where the drawing has another.
    """
    ends = [Point(p.x, line_at) if axis == 0 else Point(line_at, p.y) for p in points]
    for point, end in zip(points, ends, strict=True):
        ax.plot(*zip(point, end, strict=True), color=style.GREY, linewidth=0.6)
    arrows = {"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.9}
    ax.annotate("", ends[0], ends[1], arrowprops=arrows)
    ax.annotate(
        f"{name} = {size or abs(ends[1][axis] - ends[0][axis]):.3f}",
        Point(*np.mean(ends, axis=0)),
        (0, way * LABEL_POINTS) if axis == 0 else (way * LABEL_POINTS, 0),
        textcoords="offset points",
        ha="center",
        va="center",
        rotation=90 * axis,
        path_effects=style.ON_COLOUR["path_effects"],  # it may cross the ground's edge
    )


@style.own_settings()
def draw(antenna: Antenna, is_retuned: bool = False) -> Figure:
    """Returns the drawing. `is_retuned` says that the copper is sized for a measured board."""
    figure = Figure(figsize=(7, 9.6), layout="constrained")
    above, below = figure.subplots(2, height_ratios=(5, 1.7))
    _from_above(above, antenna.geometry)
    section = _line_section if antenna.geometry.is_line_fed else _probe_section
    section(below, antenna.geometry)
    title = f"{antenna.hand.upper()} patch for {frequency_text(antenna.specification.frequency)}"
    build = Material.of(antenna, is_retuned).before(board_in_words(antenna))
    style.heading(above, title, f"Seen from above, in mm: {build}")
    return figure


def _from_above(ax: Axes, geometry: Geometry) -> None:
    a, b, cut, step = geometry.a, geometry.b, geometry.cut, _spacing(geometry)
    if is_ground_drawn(geometry):
        _ground(ax, geometry)
    ax.add_patch(Polygon(geometry.outline, facecolor=COPPER, edgecolor=style.INK))
    feed = _line_from_above if geometry.is_line_fed else _probe_from_above
    feed(ax, geometry)
    _posts_from_above(ax, geometry)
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


def _posts_from_above(ax: Axes, geometry: Geometry) -> None:
    """Draws the supports to scale. They are hidden, so dashed."""
    radius = geometry.posts.diameter / 2
    for at in geometry.post_places:
        ax.add_patch(Circle(at, radius, fill=False, edgecolor=style.INK, linestyle="--", zorder=3))
    for x, y in geometry.post_places[-1:]:
        _label(ax, f"support ⌀ {2 * radius:g}", Point(x, y + radius), (0, 18), "center")


def _ground(ax: Axes, geometry: Geometry) -> None:
    """Draws the ground, with its dimension lines outside all others."""
    corners, step = geometry.ground_outline, _spacing(geometry)
    ax.add_patch(Polygon(corners, facecolor=LAMINATE, edgecolor=style.GREY))
    (_, bottom), (right, _), *_ = corners
    dimension(ax, "ground", corners[:2], 0, min(bottom, -step) - 2 * step, -1)
    if not geometry.is_ground_square:
        dimension(ax, "ground", corners[1:3], 1, max(right, geometry.a + 2 * step) + step, 1)


FONT_SIZE = 9
LEAST_LAYER = 0.4  # of the height, so that each layer has space for its label
BELOW = 0.65  # how far the view reaches under the ground


def label(ax: Axes, height: float, words: str) -> None:
    ax.text(1.03, height, words, va="center", fontsize=FONT_SIZE)


def metal(ax: Axes, start: float, stop: float, height: float) -> None:
    ax.plot((start, stop), (height, height), color=style.INK, linewidth=3, solid_capstyle="butt")


def layers(ax: Axes, geometry: Geometry) -> list[float]:
    """Draws the dielectrics, and returns the heights of their faces from the ground up."""
    faces = [0.0]
    for layer in geometry.layers:
        bottom, height = faces[-1], max(layer.thickness / geometry.height, LEAST_LAYER)
        material = "air"
        if not layer.is_air:
            ax.add_patch(
                Rectangle((0, bottom), 1, height, facecolor=LAMINATE, edgecolor=style.GREY)
            )
            material = f"{'foam' if geometry.is_sheet_metal else 'board'}, εr {layer.eps_r:g}"
        label(ax, bottom + height / 2, f"{material}: {layer.thickness:.4g} mm")
        faces.append(bottom + height)
    return faces


def mask(ax: Axes, geometry: Geometry, top: float, spans: Iterable[tuple[float, float]]) -> None:
    """Draws the solder mask, if there is one, over these spans of x."""
    if layer := geometry.mask:
        for span in spans:
            ax.plot(span, (top + 0.1,) * 2, color=MASK, linewidth=1.5, linestyle="--")
        label(ax, top + 0.28, f"mask, εr {layer.eps_r:g}: {1000 * layer.thickness:.3g} µm")


def frame(ax: Axes, geometry: Geometry, title: str, left: float, top: float) -> None:
    """Adds any cover, and sets the limits. The drawing begins at `left`; its patch is at `top`."""
    if (lid := geometry.cover).thickness:
        top += 0.9
        ax.add_patch(
            Rectangle((0, top), 1, 0.3, facecolor="white", edgecolor=style.GREY, hatch="..")
        )
        label(ax, top + 0.15, f"cover, εr {lid.eps_r:g}: {lid.thickness:g} mm")
        label(ax, top - 0.25, f"air: {lid.gap:g} mm" if lid.gap else "(it lies on the patch)")
        top -= 0.4
    ax.set(xlim=(left - 0.02, 1.5), ylim=(-BELOW, top + 0.8))
    ax.set_title(f"{title}, not to scale", fontsize=FONT_SIZE, color="#444444", loc="left")
    ax.set_axis_off()


PATCH_LEFT, PATCH_RIGHT = 0.12, 0.88
# How far each part reaches to either side of the probe's axis.
PIN, DRILL, PAD, GROUND_HOLE, PATCH_HOLE = 0.01, 0.016, 0.04, 0.08, 0.1
POST = 0.02  # and a support, to either side of its own
PIN_BELOW, PIN_ABOVE = 0.6, 0.1  # how far it stands out
CAPACITOR_HEIGHT, PLATE_HEIGHT, PLATE_GAP = 0.36, 0.24, 0.014


def _probe_from_above(ax: Axes, geometry: Geometry) -> None:
    """Draws the circles about the probe to scale. The hole in the ground is hidden, so dashed."""

    def circle(diameter: float | None, fill: str, dashes: str = "-") -> None:
        if diameter:
            shape = Circle(geometry.probe.at, diameter / 2, linewidth=0.7, zorder=3)
            shape.set(facecolor=fill, edgecolor=style.INK, linestyle=dashes)
            ax.add_patch(shape)

    if geometry.probe.patch_hole:
        circle(geometry.probe.patch_hole, "white")
        circle(geometry.probe.pad, COPPER)
    circle(geometry.probe.drill, style.INK)
    circle(geometry.probe.ground_hole, "none", "--")
    for axis, name in enumerate(("feed x", "feed y")):
        dimension(ax, name, (ORIGIN, geometry.probe.at), axis, -_spacing(geometry), -1)


def _probe_section(ax: Axes, geometry: Geometry) -> None:
    """Draws the layers, the metal and the probe with its capacitor, not to scale."""
    share = min(max(geometry.probe.at.x / geometry.a, 0.2), 0.8)  # leaves space for the holes
    probe = PATCH_LEFT + share * (PATCH_RIGHT - PATCH_LEFT)
    *_, underside, top = layers(ax, geometry)
    _ground_in_section(ax, geometry, probe)
    _patch(ax, geometry, probe, top)
    for x in {at.x for at in geometry.post_places}:
        across = min(max(PATCH_LEFT + x / geometry.a * (PATCH_RIGHT - PATCH_LEFT), POST), 1 - POST)
        post = Rectangle((across - POST, 0), 2 * POST, underside or top, hatch="///")
        post.set(facecolor="white", edgecolor=style.INK, linewidth=0.7, zorder=0.5)
        ax.add_patch(post)
    _probe(ax, geometry, probe, underside, top)
    if geometry.probe.capacitor:
        _capacitor(ax, geometry, probe, top)
    beside = PATCH_HOLE + 0.05
    mask(ax, geometry, top, [(0, probe - beside), (probe + beside, 1)])
    frame(ax, geometry, "Section", left=0, top=top)


def _ground_in_section(ax: Axes, geometry: Geometry, probe: float) -> None:
    hole = geometry.probe.ground_hole
    opening = GROUND_HOLE if hole else 0.0
    metal(ax, 0, probe - opening, 0)
    metal(ax, probe + opening, 1, 0)
    name = "ground plate" if geometry.has_ground_plate else "ground"
    label(ax, -0.05, f"{name}, hole ⌀ {hole:.2f} mm" if hole else f"{name}, with no hole")


def _patch(ax: Axes, geometry: Geometry, probe: float, top: float) -> None:
    opening = PATCH_HOLE if geometry.probe.patch_hole else 0.0
    metal(ax, PATCH_LEFT, probe - opening, top)
    metal(ax, probe + opening, PATCH_RIGHT, top)
    words = f"patch: {geometry.board.metal_thickness:g} mm"
    if geometry.probe.patch_hole:
        words += f", hole ⌀ {geometry.probe.patch_hole:.2f} mm"
    label(ax, top + 0.04, words)


def _probe(ax: Axes, geometry: Geometry, probe: float, underside: float, top: float) -> None:
    """Draws the pin, and in a laminate the plated hole with a pad at each end."""
    feed = geometry.probe
    sizes = [f"pin ⌀ {feed.pin:g} mm"]
    if geometry.probe.pad:
        plating = Rectangle((probe - DRILL, underside), 2 * DRILL, top - underside, color=style.INK)
        ax.add_patch(plating)
        for height in (underside, top):
            metal(ax, probe - PAD, probe + PAD, height)
        sizes += [f"plated hole ⌀ {feed.drill:g} mm", f"pads ⌀ {geometry.probe.pad:.2f} mm"]
    elif not geometry.probe.patch_hole:
        sizes.append(f"hole in the patch ⌀ {feed.drill:g} mm")
    bottom = -PIN_BELOW if feed.ground_hole else 0.0
    pin = Rectangle((probe - PIN, bottom), 2 * PIN, top + PIN_ABOVE - bottom, zorder=3)
    pin.set(facecolor="#bbbbbb", edgecolor=style.INK, linewidth=0.7)
    ax.add_patch(pin)
    ax.text(probe + 0.03, -0.42, ", ".join(sizes), va="center", fontsize=FONT_SIZE)


def _capacitor(ax: Axes, geometry: Geometry, probe: float, top: float) -> None:
    """Draws its symbol over the gap, with one lead on the probe and the other on the patch."""
    inner = probe + (PAD - 0.01 if geometry.probe.pad else 0.0)
    outer = probe + PATCH_HOLE + 0.02
    middle, height = (inner + outer) / 2, top + CAPACITOR_HEIGHT
    for foot, plate in ((inner, middle - PLATE_GAP / 2), (outer, middle + PLATE_GAP / 2)):
        ax.plot((foot, foot, plate), (top, height, height), color=style.INK, linewidth=1)
        ends = height - PLATE_HEIGHT / 2, height + PLATE_HEIGHT / 2
        ax.plot((plate, plate), ends, color=style.INK, linewidth=1.5)
    source = "pad" if geometry.probe.pad else "pin"
    words = f"{geometry.probe.capacitor:.3g} pF, from the {source} to the patch"
    ax.text(middle, height + 0.28, words, ha="center", va="center", fontsize=FONT_SIZE)


LONGEST = 2.5  # in sides of the patch; a longer line is drawn broken
# In the section, from the connector at 0.
PIN_END, TRANSFORMER_START, PATCH_START, PATCH_END = 0.08, 0.28, 0.52, 0.9
BODY, PIN_HEIGHT = 0.06, 0.14
METAL_FILL = "#bbbbbb"


def _line_from_above(ax: Axes, geometry: Geometry) -> None:
    """Draws the line to scale. Its lengths stand beyond the patch's sides, clear of it."""
    feed, step = _shortened(geometry), _spacing(geometry)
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
    if is_ground_drawn(geometry) or line.length <= LONGEST * geometry.b:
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
    top = layers(ax, geometry)[-1]
    metal(ax, 0, 1, 0)
    label(ax, -0.05, "ground, with no hole")
    metal(ax, 0, PATCH_END, top)
    label(ax, top + 0.04, f"copper: {geometry.board.metal_thickness:g} mm")
    stretches = {"line": (0.0, PATCH_START), "patch": (PATCH_START, PATCH_END)}
    if geometry.line.line.transformer_length:
        stretches["line"] = 0.0, TRANSFORMER_START
        stretches["transformer"] = TRANSFORMER_START, PATCH_START
    for name, (start, stop) in stretches.items():
        ax.plot((stop, stop), (top, top + 0.45), color=style.GREY, linewidth=0.6)
        ax.text((start + stop) / 2, top + 0.3, name, ha="center", fontsize=FONT_SIZE)
    _connector(ax, top)
    mask(ax, geometry, top, [(PIN_END + 0.02, 1)])
    frame(ax, geometry, "Section along the line", left=-BODY, top=top)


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
