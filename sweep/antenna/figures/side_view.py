"""Draws the parts of a section that every kind of feed has.

A section is not to scale. The ground spans x from 0 to 1, the layers span y from 0 to about 1, and
the labels stand to the right.
"""

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle

from sweep.antenna.figures.pictures import LAMINATE
from sweep.antenna.geometry import Geometry
from sweep.charts import style

FONT_SIZE = 9
LEAST_LAYER = 0.4  # of the height, so that each layer has space for its label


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
