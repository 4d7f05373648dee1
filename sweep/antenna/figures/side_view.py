"""Draws the parts of a section that every kind of feed has.

A section is not to scale. The ground spans x from 0 to 1, the layers span y from 0 to about 1, and
the labels stand to the right.
"""

from collections.abc import Iterable

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from sweep.antenna.figures.pictures import LAMINATE, MASK
from sweep.antenna.geometry import Geometry
from sweep.charts import style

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


def frame(ax: Axes, title: str, left: float, top: float) -> None:
    """Sets the limits for a drawing that begins at `left`, and whose patch is at `top`."""
    ax.set(xlim=(left - 0.02, 1.5), ylim=(-BELOW, top + 0.8))
    ax.set_title(f"{title}, not to scale", fontsize=FONT_SIZE, color="#444444", loc="left")
    ax.set_axis_off()
