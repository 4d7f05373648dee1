"""Draws a probe from above, and the section through it."""

from matplotlib.axes import Axes
from matplotlib.patches import Circle, Rectangle

from sweep.antenna.figures import dimensions, side_view
from sweep.antenna.figures.dimensions import dimension
from sweep.antenna.figures.pictures import COPPER
from sweep.antenna.figures.side_view import FONT_SIZE
from sweep.antenna.geometry import Geometry
from sweep.antenna.shapes import ORIGIN
from sweep.charts import style

PATCH_LEFT, PATCH_RIGHT = 0.12, 0.88
# How far each part reaches to either side of the probe's axis.
PIN, DRILL, PAD, GROUND_HOLE, PATCH_HOLE = 0.01, 0.016, 0.04, 0.08, 0.1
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
        dimension(ax, name, (ORIGIN, geometry.probe.at), axis, -dimensions._spacing(geometry), -1)


def _probe_section(ax: Axes, geometry: Geometry) -> None:
    """Draws the layers, the metal and the probe with its capacitor, not to scale."""
    share = min(max(geometry.probe.at.x / geometry.a, 0.2), 0.8)  # leaves space for the holes
    probe = PATCH_LEFT + share * (PATCH_RIGHT - PATCH_LEFT)
    *_, underside, top = side_view.layers(ax, geometry)
    _ground_in_section(ax, geometry, probe)
    _patch(ax, geometry, probe, top)
    _probe(ax, geometry, probe, underside, top)
    if geometry.probe.capacitor:
        _capacitor(ax, geometry, probe, top)
    beside = PATCH_HOLE + 0.05
    side_view.mask(ax, geometry, top, [(0, probe - beside), (probe + beside, 1)])
    side_view.frame(ax, "Section", left=0, top=top)


def _ground_in_section(ax: Axes, geometry: Geometry, probe: float) -> None:
    hole = geometry.probe.ground_hole
    opening = GROUND_HOLE if hole else 0.0
    side_view.metal(ax, 0, probe - opening, 0)
    side_view.metal(ax, probe + opening, 1, 0)
    name = "ground plate" if geometry.has_ground_plate else "ground"
    side_view.label(ax, -0.05, f"{name}, hole ⌀ {hole:.2f} mm" if hole else f"{name}, with no hole")


def _patch(ax: Axes, geometry: Geometry, probe: float, top: float) -> None:
    opening = PATCH_HOLE if geometry.probe.patch_hole else 0.0
    side_view.metal(ax, PATCH_LEFT, probe - opening, top)
    side_view.metal(ax, probe + opening, PATCH_RIGHT, top)
    words = f"patch: {geometry.board.metal_thickness:g} mm"
    if geometry.probe.patch_hole:
        words += f", hole ⌀ {geometry.probe.patch_hole:.2f} mm"
    side_view.label(ax, top + 0.04, words)


def _probe(ax: Axes, geometry: Geometry, probe: float, underside: float, top: float) -> None:
    """Draws the pin, and in a laminate the plated hole with a pad at each end."""
    feed = geometry.probe
    sizes = [f"pin ⌀ {feed.pin:g} mm"]
    if geometry.probe.pad:
        plating = Rectangle((probe - DRILL, underside), 2 * DRILL, top - underside, color=style.INK)
        ax.add_patch(plating)
        for height in (underside, top):
            side_view.metal(ax, probe - PAD, probe + PAD, height)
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
