"""Plots one antenna's response against frequency, and its pattern against angle."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.projections.polar import PolarAxes
from numpy.typing import ArrayLike, NDArray

from sweep.antenna.design import Antenna
from sweep.antenna.response import PLANES, Curves, Cut, Pattern, Real
from sweep.charts import style
from sweep.common.caller import frequency_text
from sweep.designing.wording import ground_size, text_of
from sweep.engine import execute
from sweep.model.plan import Plan
from sweep.model.study import Input, Study
from sweep.physics import linear
from sweep.physics.tolerance import LEG_PER_ETCHING
from sweep.results.labels import natural_unit

COPPER, LAMINATE, MASK = "#f3d2ae", "#e3ecdc", "#2e7d4f"
_MARKERS = "osD"
_LIMIT: dict[str, Any] = {"color": style.GREY, "linewidth": 0.9, "linestyle": (0, (8, 3))}
SPREAD_BOARDS, SPREAD_STEP = 16, 3  # and of the response's frequencies, each third is taken
_SPREAD: dict[str, Any] = {"color": "#a9a9a9", "linewidth": 0.6, "zorder": 1.5}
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
    return ", ".join([*parts, text_of(antenna).in_brief()])


@style.own_settings()
def response(antenna: Antenna, curves: dict[str, Curves]) -> dict[str, Figure]:
    """Plots axial ratio, S11 and the Smith chart, by file name. The first curve sets the span.

    A linear patch has the resonance of its fed mode in place of the axial ratio.
    """
    low, high = next(iter(curves.values())).frequency[[0, -1]]
    curves = {name: curve.between(low, high) for name, curve in curves.items()}
    polarization = _fed_mode if antenna.is_linear else _axial_ratio
    spread = _spread(antenna, curves["predicted"]) if list(curves) == ["predicted"] else None
    figures = {}
    for name, draw in {"axial-ratio": polarization, "s11": _s11, "smith": _smith}.items():
        figures[name] = Figure(figsize=(8.4, 5), layout="constrained")
        ax = figures[name].add_subplot()
        title = draw(ax, antenna, curves)
        if spread and draw in (_axial_ratio, _s11):
            z0 = antenna.specification.impedance
            values = spread.s11_db(z0) if draw is _s11 else spread.axial_ratio_db
            first, *_ = ax.plot(_in_chart_unit(antenna, spread.frequency), values, **_SPREAD)
            first.set_label(f"{SPREAD_BOARDS} boards within\nthe tolerances")
        if draw is not _smith:
            _lay_frequency(ax, antenna, low, high)
        style.heading(ax, title, board_in_words(antenna))
        style.legend(ax, ax.get_legend_handles_labels()[0])
    return figures


def _spread(antenna: Antenna, nominal: Curves) -> Curves | None:
    """Predicts some boards that lie within the tolerances, with a column for each."""
    limits = antenna.tolerances
    feed = 0 if antenna.geometry.is_line_fed else antenna.parameters.get("feed_position_tolerance")
    thickness = limits.thickness_tolerance_percent / 100 * antenna.board.thickness
    etching = {"a_mm": 1, "b_mm": 1, "feed_x_mm": 0.5, "feed_y_mm": 0.5, "cut_mm": LEG_PER_ETCHING}
    errors: list[tuple[Any, dict[str, float]]] = [  # each with how far it moves some parameters
        (limits.eps_r_tolerance, {"eps_r": 1}),
        (limits.thickness_tolerance or thickness, {"thickness": 1}),
        (limits.air_gap_tolerance, {"air_gap": 1}),
        (limits.etching_tolerance, etching | {"transformer_width_mm": 1}),
        (feed, {"feed_x_mm": 1}),
        (feed, {"feed_y_mm": 1}),
        (limits.cover_gap_tolerance, {"cover_gap": 1}),
        (limits.cover_eps_r_tolerance, {"cover_eps_r": 1}),
        (limits.model_tolerance / 100, {"frequency_scale": 1}),
    ]
    if not any(size for size, _ in errors):
        return None
    built, random = antenna.changed(), np.random.default_rng(0)
    inputs = {name: Input(np.array(value)) for name, value in built.parameters.items()}
    for size, moves in errors:
        error = (size or 0) * random.permutation(np.linspace(-1, 1, SPREAD_BOARDS))
        for name in (name for name in moves if size and built.parameters.get(name)):
            moved = inputs[name].values + moves[name] * error
            inputs[name] = Input(np.maximum(moved, 0), "case")  # a gap can only close
    inputs["frequency"] = Input(frequency := nominal.frequency[::SPREAD_STEP], "frequency")
    outputs = ["input_resistance_ohm", "input_reactance_ohm", "axial_ratio_db"]
    study = Study(
        {"frequency": len(frequency), "case": SPREAD_BOARDS}, inputs, built.settings, outputs
    )
    resistance, reactance, ratio = execute.in_memory(
        Plan(study).schedule, execute.Workers(1)
    ).values()
    return Curves(frequency, resistance + 1j * reactance, ratio)


def _in_chart_unit(antenna: Antenna, ghz: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(np.divide(ghz, natural_unit("GHz", antenna.specification.frequency)[1]))


def _axial_ratio(ax: Axes, antenna: Antenna, curves: dict[str, Curves]) -> str:
    """Draws the plot and returns its title, as the next three functions do."""
    for number, (name, curve) in enumerate(curves.items()):
        frequency = _in_chart_unit(antenna, curve.frequency)
        ax.plot(
            frequency, curve.axial_ratio_db.clip(max=99), **style.line_style(number), label=name
        )
    limit = antenna.specification.axial_ratio_limit_db
    ax.axhline(limit, **_LIMIT, label=f"limit: {limit:g} dB")
    least = max(curve.axial_ratio_db.min() for curve in curves.values())
    top = min(max(15, limit + 5, least + 8), 100)
    ax.set(ylabel="axial ratio at broadside (dB)", ylim=(0, top))
    return "Axial ratio"


def _fed_mode(ax: Axes, antenna: Antenna, curves: dict[str, Curves]) -> str:
    for number, (name, curve) in enumerate(curves.items()):
        frequency = _in_chart_unit(antenna, curve.frequency)
        resistance, reactance = (style.line_style(2 * number + part) for part in (0, 1))
        ax.plot(frequency, curve.impedance.real, **resistance, label=f"resistance,\n{name}")
        ax.plot(frequency, curve.impedance.imag, **reactance, label=f"reactance,\n{name}")
    resonance, ratio = antenna.response.cp_frequency_ghz, antenna.response.axial_ratio_min_db
    label = f"resonance:\n{frequency_text(resonance, 5)}"
    ax.axvline(float(_in_chart_unit(antenna, resonance)), **_LIMIT, label=label)
    ax.set(ylabel="input impedance (Ω)")
    purity = f"an axial ratio of {ratio:.0f} dB" if ratio < 99 else "an infinite axial ratio"
    if antenna.geometry.cut:  # which turns the modes away from the sides
        return f"Linear, with {purity}"
    return (
        f"Linear along {'a' if linear.of_fed_mode(antenna.circuit, 1, 0) else 'b'}, with {purity}"
    )


def _s11(ax: Axes, antenna: Antenna, curves: dict[str, Curves]) -> str:
    z0, vswr = antenna.specification.impedance, antenna.specification.vswr
    for number, (name, curve) in enumerate(curves.items()):
        frequency = _in_chart_unit(antenna, curve.frequency)
        ax.plot(frequency, curve.s11_db(z0), **style.line_style(number), label=name)
    ax.set(ylabel="S11 (dB)", ylim=(max(ax.get_ylim()[0], -45), 0))
    if vswr > 1:
        level = 20 * np.log10((vswr - 1) / (vswr + 1))
        ax.axhline(level, **_LIMIT, label=f"VSWR {vswr:g}: {level:.1f} dB")
    return f"S11 in {z0:g} Ω"


def _smith(ax: Axes, antenna: Antenna, curves: dict[str, Curves]) -> str:
    f0, z0 = antenna.specification.frequency, antenna.specification.impedance
    _smith_grid(ax)
    vswr = antenna.specification.vswr
    circle = (vswr - 1) / (vswr + 1) * np.exp(2j * np.pi * np.linspace(0, 1, 181))
    ax.plot(circle.real, circle.imag, "--", color=style.INK, linewidth=0.9, label=f"VSWR {vswr:g}")
    for number, (name, curve) in enumerate(curves.items()):
        look, gamma = style.line_style(number), curve.reflection(z0)
        ax.plot(gamma.real, gamma.imag, **look, label=name)
        marks = [(_MARKERS[number], f0, frequency_text(f0))]
        if number == 0:
            ends = zip("^v", curve.frequency[[0, -1]], strict=True)
            marks += [(marker, end, frequency_text(end, 4)) for marker, end in ends]
        for marker, frequency, words in marks:
            at = np.interp(frequency, curve.frequency, gamma)
            ax.plot(at.real, at.imag, marker, color=look["color"], label=f"  at {words}")
    if edges := _band_edges(antenna):
        _mark_band(ax, next(iter(curves.values())), edges, z0)
    return f"Input impedance over {z0:g} Ω"


def _lay_frequency(ax: Axes, antenna: Antenna, low: float, high: float) -> None:
    """Labels the axis of frequency, and marks the band and the working frequency on it."""
    f0 = antenna.specification.frequency
    unit, size = natural_unit("GHz", f0)
    if edges := _band_edges(antenna):
        ax.axvspan(edges[0] / size, edges[1] / size, **_BAND, label=_band_in_words(edges))
    ax.axvline(f0 / size, color=style.INK, linewidth=0.9, linestyle=":", label=frequency_text(f0))
    ax.set(xlabel=f"frequency ({unit})", xlim=(low / size, high / size))
    ax.ticklabel_format(useOffset=False)
    ax.grid(color=style.GRID, linewidth=0.6)


def _band_edges(antenna: Antenna) -> tuple[float, float] | None:
    f0, band = antenna.specification.frequency, antenna.specification.band
    return (f0 - band / 2, f0 + band / 2) if band else None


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
    small: dict[str, Any] = {"fontsize": 7, "color": style.GREY}

    def trace(z: np.ndarray, colour: str = "#d5d5d5") -> None:
        gamma = (z - 1) / (z + 1)
        ax.plot(gamma.real, gamma.imag, color=colour, linewidth=0.7, zorder=0)

    trace(abs(sweep) + 0j)
    for value in (0.2, 0.5, 1, 2, 5):
        trace(value + 1j * sweep)
        ax.text((value - 1) / (value + 1), -0.02, f"{value:g}", va="top", **small)
        for reactance in (value, -value):
            trace(abs(sweep) + 1j * reactance)
            rim = 1.09 * (1j * reactance - 1) / (1j * reactance + 1)
            ax.text(rim.real, rim.imag, f"{reactance:+g}j", ha="center", va="center", **small)
    trace(1j * sweep, style.GREY)
    ax.set(aspect="equal", xlim=(-1.15, 1.15), ylim=(-1.15, 1.15))
    ax.set_axis_off()


RING_DB, RINGS = 10, 3
SPOKE_DEGREES = 30
PLANE_NAMES = {0: "xz plane", 45: "45° from x", 90: "yz plane", 135: "135° from x"}


@style.own_settings()
def chart(antenna: Antenna, patterns: dict[str, Pattern]) -> Figure:
    """Lays these patterns over each other, with their axial ratios. A simulated one has a back."""
    cuts = [cut for pattern in patterns.values() for cut in pattern.values()]
    is_whole = any(cut.angle.max() > 90 for cut in cuts)
    peak = max(gain.max() for cut in cuts for gain in _curves(antenna, cut).values())
    rings = RING_DB * (np.ceil(peak / RING_DB) - np.arange(RINGS, -1, -1))

    heights = [9.6 if is_whole else 6.4] + ([] if antenna.is_linear else [3.2])
    whole = Figure(figsize=(8.4, sum(heights)))
    figure, *below = whole.subfigures(len(heights), 1, False, height_ratios=heights).flat
    for part in below:
        _axial_ratio_by_angle(part.add_axes((0.09, 0.17, 0.62, 0.7)), antenna, patterns)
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
    figure.suptitle(style.literal(f"{title}\n{board_in_words(antenna)}"), fontsize=10)
    return whole


def _axial_ratio_by_angle(ax: Axes, antenna: Antenna, patterns: dict[str, Pattern]) -> None:
    for order, (source, pattern) in enumerate(patterns.items()):
        for number, (plane, cut) in enumerate(pattern.items()):
            look = style.line_style(number)
            if order:
                look.update(marker=".", linewidth=0.7)
            label = PLANE_NAMES[plane] + (f", {source}" if len(patterns) > 1 else "")
            ax.plot(cut.angle, cut.axial_ratio_db, **look, label=label)
    if coverage := antenna.specification.coverage:
        ax.axvspan(-coverage, coverage, color=style.GRID, zorder=0)
    ax.set(
        xlim=(-90, 90), xticks=range(-90, 91, SPOKE_DEGREES), ylim=(0, 18), yticks=range(0, 19, 3)
    )
    ax.set(xlabel="angle from broadside (°)", ylabel="axial ratio (dB)")
    ax.grid(color="#d5d5d5", linewidth=0.6)
    style.legend(ax, ax.get_legend_handles_labels()[0])


def _curves(antenna: Antenna, cut: Cut) -> dict[str, Real]:
    """Returns the patch's own hand and then the other, or a linear patch's whole gain."""
    if antenna.is_linear:
        return {"gain": cut.total}
    hands = {"RHCP": cut.rhcp, "LHCP": cut.lhcp}
    return dict(sorted(hands.items(), key=lambda hand: hand[0] != antenna.hand.upper()))


def _panel(figure: SubFigure, place: int, rings: Real, is_whole: bool) -> PolarAxes:
    """Adds one of four polar axes. Half a circle lies in the middle of its square box."""
    row, column = divmod(place, 2)
    height = 0.38 * figure.bbox.width / figure.bbox.height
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
