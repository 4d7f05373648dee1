"""Draws a radiation pattern as a polar plot for each plane."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes

from sweep.antenna.design import Antenna
from sweep.antenna.figures import pictures
from sweep.antenna.pattern import PLANES, Cut, Pattern, Real
from sweep.charts import style
from sweep.common.wording import frequency_text

RING_DB, RINGS = 10, 3
SPOKE_DEGREES = 30
PLANE_NAMES = {0: "xz plane", 45: "45° from x", 90: "yz plane", 135: "135° from x"}


@style.own_settings()
def chart(antenna: Antenna, patterns: dict[str, Pattern]) -> Figure:
    """Lays these patterns over each other, by name. Only a simulated one has a back."""
    cuts = [cut for pattern in patterns.values() for cut in pattern.values()]
    is_whole = any(cut.angle.max() > 90 for cut in cuts)
    peak = max(gain.max() for cut in cuts for gain in _curves(antenna, cut).values())
    rings = RING_DB * (np.ceil(peak / RING_DB) - np.arange(RINGS, -1, -1))

    figure = Figure(figsize=(8.4, 9.6 if is_whole else 6.4))
    for place, plane in enumerate(PLANES):
        ax = _panel(figure, place, rings, is_whole)
        curves = {
            f"{name}, {source}": (pattern[plane].angle, gain)
            for source, pattern in patterns.items()
            for name, gain in _curves(antenna, pattern[plane]).items()
        }
        for number, (label, (angle, gain)) in enumerate(curves.items()):
            look = style.line_style(number)
            ax.plot(np.radians(angle), gain.clip(min=rings[0]), **look, label=label)
        if coverage := antenna.specification.coverage:
            cone = np.radians(np.linspace(-coverage, coverage))
            label = f"within {coverage:g}°"
            ax.fill_between(cone, rings[0], rings[-1], color=style.GRID, zorder=0, label=label)
        ax.set_title(PLANE_NAMES[plane], fontsize=10, loc="left", y=1.0 if is_whole else 0.78)
    figure.legend(
        *ax.get_legend_handles_labels(),
        loc="lower center",
        ncols=2 if is_whole else 3,
        frameon=False,
    )
    working = frequency_text(antenna.specification.frequency)
    unit = "dBi" if antenna.is_linear else "dBic"
    title = f"Gain in {unit} at {working}, without the mismatch, against the angle from broadside"
    figure.suptitle(f"{title}\n{pictures.board_in_words(antenna)}", fontsize=10)
    return figure


def _curves(antenna: Antenna, cut: Cut) -> dict[str, Real]:
    """Returns the patch's own hand and then the other, or a linear patch's whole gain."""
    if antenna.is_linear:
        return {"gain": cut.total}
    hands = {"RHCP": cut.rhcp, "LHCP": cut.lhcp}
    return dict(sorted(hands.items(), key=lambda hand: hand[0] != antenna.hand.upper()))


def _panel(figure: Figure, place: int, rings: Real, is_whole: bool) -> PolarAxes:
    """Adds one of four polar axes. Half a circle lies in the middle of its square box."""
    row, column = divmod(place, 2)
    height = 0.38 * figure.get_figwidth() / figure.get_figheight()
    middle = (0.71, 0.29)[row] if is_whole else (0.68, 0.28)[row]
    box = (0.06 + 0.5 * column, middle - height / 2, 0.38, height)
    ax = figure.add_axes(box, projection="polar")
    assert isinstance(ax, PolarAxes)
    ax.set_theta_zero_location("N")
    ax.set_theta_direction(-1)
    reach = 180 if is_whole else 90
    spokes = np.arange(reach, -min(reach, 180 - SPOKE_DEGREES) - 1, -SPOKE_DEGREES)
    ax.set_thetagrids(spokes, [f"{spoke}°".replace("-", "−") for spoke in spokes], fontsize=9)
    ax.set_thetalim(-np.radians(reach), np.radians(reach))
    ax.set(ylim=(rings[0], rings[-1]), yticks=rings[1:-1] if is_whole else rings[:-1])
    ax.set_rlabel_position(135)
    ax.tick_params(axis="y", labelsize=8)
    return ax
