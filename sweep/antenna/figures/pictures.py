"""Plots one antenna's response against frequency."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sweep.antenna import feeds
from sweep.antenna.curves import Curves
from sweep.antenna.design import Antenna
from sweep.antenna.text.sections import ground_size
from sweep.charts import style
from sweep.common.wording import frequency_text
from sweep.results.labels import natural_unit

COPPER, LAMINATE, MASK = "#f3d2ae", "#e3ecdc", "#2e7d4f"
_MARKERS = "osD"
_LIMIT: dict[str, Any] = {"color": style.GREY, "linewidth": 0.9, "linestyle": (0, (8, 3))}
_BAND: dict[str, Any] = {"facecolor": "#fdf0c2", "edgecolor": "#b08900", "linewidth": 0.8}


def board_in_words(antenna: Antenna) -> str:
    """Describes the board and the feed in one line, for the heading of a figure."""
    geometry, board = antenna.geometry, antenna.board
    material = f"εr {board.eps_r:g}, tan δ {board.loss_tangent:g}"
    parts = ["air" if geometry.substrate.is_air else material, f"h {board.thickness:.4g} mm"]
    if board.air_gap:
        parts.append(f"over {board.air_gap:.4g} mm of air")
    parts.append("infinite ground" if geometry.is_endless else f"ground {ground_size(geometry)}")
    if board.solder_mask:
        parts.append(f"mask {1000 * board.solder_mask:.3g} µm")
    return ", ".join([*parts, feeds.text_of(antenna).in_brief()])


@style.own_settings()
def response(antenna: Antenna, curves: dict[str, Curves]) -> dict[str, Figure]:
    """Plots axial ratio, S11 and the Smith chart, by file name. The first curve sets the span."""
    f0, z0 = antenna.specification.frequency, antenna.specification.impedance
    low, high = next(iter(curves.values())).frequency[[0, -1]]
    unit, size = natural_unit("GHz", f0)
    figures = {
        name: Figure(figsize=(8.4, 5), layout="constrained")
        for name in ("axial-ratio", "s11", "smith")
    }
    ratio, s11, smith = (figure.add_subplot() for figure in figures.values())
    _smith_grid(smith)
    for number, (name, whole) in enumerate(curves.items()):
        curve = whole.between(low, high)
        look, gamma = style.line_style(number), curve.reflection(z0)
        ratio.plot(curve.frequency / size, curve.axial_ratio_db.clip(max=99), **look, label=name)
        s11.plot(curve.frequency / size, curve.s11_db(z0), **look, label=name)
        smith.plot(gamma.real, gamma.imag, **look, label=name)
        at = np.interp(f0, curve.frequency, gamma)
        smith.plot(
            at.real,
            at.imag,
            _MARKERS[number],
            color=look["color"],
            label=f"  at {frequency_text(f0)}",
        )
        for end, marker in ((0, "^"), (-1, "v")) if number == 0 else ():
            label = f"  at {frequency_text(curve.frequency[end], 4)}"
            smith.plot(gamma[end].real, gamma[end].imag, marker, color=look["color"], label=label)
    if band := antenna.specification.band:
        edges = f0 - band / 2, f0 + band / 2
        _mark_band(smith, next(iter(curves.values())), edges, z0)
        for ax in (ratio, s11):
            ax.axvspan(edges[0] / size, edges[1] / size, **_BAND, label=_band_in_words(edges))
    limit, vswr = antenna.specification.axial_ratio_limit_db, antenna.specification.vswr
    least = max(curve.axial_ratio_db.min() for curve in curves.values())
    ratio.set(
        ylabel="axial ratio at broadside (dB)", ylim=(0, min(max(15, limit + 5, least + 8), 100))
    )
    s11.set(ylabel="S11 (dB)", ylim=(max(s11.get_ylim()[0], -45), 0))
    ratio.axhline(limit, **_LIMIT, label=f"limit: {limit:g} dB")
    if vswr > 1:
        level = 20 * np.log10((vswr - 1) / (vswr + 1))
        s11.axhline(level, **_LIMIT, label=f"VSWR {vswr:g}: {level:.1f} dB")
    for ax in (ratio, s11):
        ax.axvline(
            f0 / size, color=style.INK, linewidth=0.9, linestyle=":", label=f"{frequency_text(f0)}"
        )
        ax.set(xlabel=f"frequency ({unit})", xlim=(low / size, high / size))
        ax.ticklabel_format(useOffset=False)
        ax.grid(color="#e6e6e6", linewidth=0.6)
    for ax, title in (
        (ratio, "Axial ratio"),
        (s11, f"S11 in {z0:g} Ω"),
        (smith, f"Input impedance over {z0:g} Ω"),
    ):
        style.heading(ax, title, board_in_words(antenna))
        style.legend(ax, ax.get_legend_handles_labels()[0])
    return figures


def _band_in_words(edges: tuple[float, float]) -> str:
    unit, size = natural_unit("GHz", edges[0])
    return f"band: {edges[0] / size:.6g} to\n{edges[1] / size:.6g} {unit}"


def _mark_band(smith: Axes, curve: Curves, edges: tuple[float, float], z0: float) -> None:
    """Draws a broad stroke under the part of the locus that lies within the band."""
    gamma = np.interp(np.linspace(*edges, 101), curve.frequency, curve.reflection(z0))
    look: dict[str, Any] = {"linewidth": 8, "solid_capstyle": "round", "zorder": 1}
    smith.plot(gamma.real, gamma.imag, color="#f3d577", **look, label=_band_in_words(edges))


def as_files(figures: dict[str, Figure]) -> dict[str, bytes]:
    """Renders each figure as a PNG file of its name."""
    return {f"{name}.png": style.render(figure, "png") for name, figure in figures.items()}


def _smith_grid(ax: Axes) -> None:
    sweep = np.tan(np.linspace(-1, 1, 401) * 0.4999 * np.pi)

    def trace(z: np.ndarray, colour: str = "#d5d5d5") -> None:
        gamma = (z - 1) / (z + 1)
        ax.plot(gamma.real, gamma.imag, color=colour, linewidth=0.7, zorder=0)

    trace(abs(sweep) + 0j)
    for value in (0.2, 0.5, 1, 2, 5):
        trace(value + 1j * sweep)
        ax.text(
            (value - 1) / (value + 1), -0.02, f"{value:g}", fontsize=7, color=style.GREY, va="top"
        )
        for reactance in (value, -value):
            trace(abs(sweep) + 1j * reactance)
            rim = 1.09 * (1j * reactance - 1) / (1j * reactance + 1)
            ax.text(
                rim.real,
                rim.imag,
                f"{reactance:+g}j",
                fontsize=7,
                color=style.GREY,
                ha="center",
                va="center",
            )
    trace(1j * sweep, style.GREY)
    ax.set(aspect="equal", xlim=(-1.15, 1.15), ylim=(-1.15, 1.15))
    ax.set_axis_off()
