"""Draws the chart of a simulated radiation pattern."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes

from sweep.antenna.design import Antenna
from sweep.antenna.figures import pictures
from sweep.antenna.pattern import Cut
from sweep.charts import style
from sweep.common.wording import frequency_text

RING_DB, RINGS = 10, 4
SPOKE_DEGREES = 30


@style.own_settings()
def chart(antenna: Antenna, cuts: dict[int, Cut]) -> Figure:
    """Plots both hands in each plane. The stronger hand at broadside is the co-polar one."""
    figure = Figure(figsize=(10, 6.4), layout="constrained")
    peak = max(max(cut.rhcp.max(), cut.lhcp.max()) for cut in cuts.values())
    rim = RING_DB * np.ceil(peak / RING_DB)
    rings = rim - RING_DB * np.arange(RINGS, -1, -1)
    for place, (plane, cut) in enumerate(cuts.items(), 1):
        ax = figure.add_subplot(1, len(cuts), place, projection="polar")
        assert isinstance(ax, PolarAxes)
        broadside = abs(cut.angle).argmin()
        hands = sorted({"RHCP": cut.rhcp, "LHCP": cut.lhcp}.items(), key=lambda h: -h[1][broadside])
        for number, (hand, gain) in enumerate(hands):
            label = f"{('co', 'cross')[number]}-polar ({hand}), {gain[broadside]:.1f} dBic at 0°"
            look = style.line_style(number)
            ax.plot(np.radians(cut.angle), gain.clip(min=rings[0]), **look, label=label)
        ax.set_theta_zero_location("N")
        ax.set_theta_direction(-1)
        spokes = np.arange(0, 360, SPOKE_DEGREES)
        ax.set_thetagrids(
            spokes, [f"{s if s <= 180 else s - 360}°".replace("-", "−") for s in spokes]
        )
        ax.set(ylim=(rings[0], rim), yticks=rings[1:], rlabel_position=15)
        ax.tick_params(axis="x", pad=8)
        ax.tick_params(axis="y", labelsize=8)
        ax.set_title(f"plane at {plane}° from x", fontsize=10, pad=14)
    figure.legend(
        *ax.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False
    )
    working = frequency_text(antenna.specification.frequency)
    title = f"Simulated gain in dBic at {working}, without the mismatch"
    figure.suptitle(f"{title}\n{pictures.board_in_words(antenna)}", fontsize=11)
    return figure
