"""A design in words: the paper's six steps, the dimensions, and how far to trust them."""

import textwrap
from math import isnan

from sweep.antenna.design import Antenna
from sweep.antenna.geometry import LOWER_LEFT
from sweep.antenna.probe.cautions import cautions
from sweep.antenna.text import trust
from sweep.antenna.text.problems import problems
from sweep.common.wording import frequency_text
from sweep.physics import paper
from sweep.physics.constants import C

WIDTH = 98
Q_STEPS = {"paper": "3 Q (10)", "jackson": "3 Q (Jackson)", "fullwave": "3 Q (full wave)"}
BOTH_HANDS_DB = 3.01  # a linear patch puts half of its power into each hand

Rows = list[tuple[str, str]]


def explain(d: Antenna) -> str:
    sections = {}
    if "feasible" in d.values:
        sections["The paper's six steps"] = _steps(d)
    if d.is_buildable:
        sections |= {
            "Build (seen from above)": build_rows(d),
            f"At {frequency_text(d['frequency'])}": response_rows(d),
        }
    lines = []
    for heading, rows in sections.items():
        lines += [heading, *(f"  {label:<22}{value}" for label, value in rows), ""]
    for problem in [*problems(d), *(cautions(d) if d.is_buildable else ())]:
        lines += [textwrap.fill(problem, WIDTH, break_on_hyphens=False), ""]
    if d.is_buildable:
        bullet = textwrap.TextWrapper(
            WIDTH, initial_indent="  - ", subsequent_indent="    ", break_on_hyphens=False
        )
        lines += ["How far to trust it", *map(bullet.fill, trust.notes(d))]
    return "\n".join(lines).rstrip()


def _binding(d: Antenna) -> str:
    low, high = d["feasible_x_min"], d["feasible_x_max"]
    if isnan(low):
        return "(11) binds, and leaves no x"
    below, above = (
        "(12)" if free else "(11)" for free in (low == d["x_limit_low"], high == d["x_limit_high"])
    )
    which = f"{below} binds" if below == above else f"{below} binds below and {above} above"
    return f"{which}: x may be {low:.4g} to {high:.4g}"


def _steps(d: Antenna) -> Rows:
    is_paper = d.word("q_model") == "paper"
    board = f"{d.word('laminate')}, " if "laminate" in d.parameters else ""
    board += f"εr {d['eps_r']:g}, h {d['thickness']:.4g} mm, λ0 {C / d['frequency']:.4g} mm"
    bandwidth = f"{d['bandwidth_percent']:.3g} % for one mode, at a VSWR of {d['vswr']:g}"
    loss = paper.LOSS_TANGENT if is_paper else d["loss_tangent"]
    chosen = " (the best match)" if "x" in d.settings.optimized and d.holds("feasible") else ""
    feed = f"x0/a = {d['feed_x_mm'] / d['a_mm']:.4f}, y0/b = {d['feed_y_mm'] / d['b_mm']:.4f}"
    ratio = "the modes' ratio, set by the cuts, is" if "cut_mm" in d else "b/a ="
    fringing = "" if "cut_mm" in d else ", fringing included"
    return [
        ("1 Substrate", f"{board}, h/λ0 {d['h_over_lambda0']:.4g}"),
        ("2 Bandwidth (9)" if is_paper else "2 Bandwidth (10)", bandwidth),
        (Q_STEPS[d.word("q_model")], f"{d['q_total']:.1f}, for tan δ {loss:g}"),
        ("4 Criteria (11), (12)", f"{_binding(d)}; x = {d['x']:.4g}{chosen}"),
        ("5 Aspect ratio (6)", f"{ratio} {d['aspect_ratio']:.5f}{fringing}"),
        ("6 Feed (8)", f"{feed}, for {d['impedance']:g} Ω" if d.is_buildable else "none"),
    ]


def build_rows(d: Antenna) -> Rows:
    geometry = d.geometry
    x, y = geometry.feed.at
    rows = [("Patch", f"a = {geometry.a:.3f} mm along x, b = {geometry.b:.3f} mm along y")]
    corner = "the lower left corner"
    if geometry.cut:
        is_lower_left = geometry.cut_corners == LOWER_LEFT
        pair = "lower left and upper right" if is_lower_left else "upper left and lower right"
        rows.append(("Cut corners", f"{pair}, with legs of {geometry.cut:.3f} mm"))
        corner += ", before it is cut" if is_lower_left else ""
    rows.append(("Feed", f"x = {x:.3f} mm, y = {y:.3f} mm from {corner}"))
    feed, plated = geometry.feed, "" if geometry.is_sheet_metal else "plated "
    rows.append(("Probe", f"{feed.diameter:g} mm in diameter, in a {feed.drill:g} mm {plated}hole"))
    if "series_capacitor" in d:
        capacitor = geometry.feed.capacitor
        rows.append(("Series capacitor", f"{capacitor:.3g} pF" if capacitor else "none"))
    size = (
        "infinite" if geometry.is_endless else f"{geometry.ground:.4g} mm square, about the patch"
    )
    rows.append(("Ground", size))
    hole = f"{feed.ground_hole:.3g} mm in diameter, around the probe"
    rows.append(("Hole in the ground", hole if feed.ground_hole else "none"))
    rows.append(("Metal", f"{geometry.metal:.3g} mm thick"))
    rows += [("Air gap", f"{air.thickness:.4g} mm under the board") for air in geometry.layers[:-1]]
    if mask := geometry.mask:
        rows.append(("Solder mask", f"{1000 * mask.thickness:.3g} µm of εr {mask.eps_r:g}"))
    rows.append(("Hand", d.word("hand").upper()))
    if (scale := d["frequency_scale"]) != 1:
        rows.append(
            ("Corrected", f"for a board that came out {100 * (scale - 1):+.2f} % in frequency")
        )
    return rows


def _modes(d: Antenna) -> Rows:
    first, second = ("the cut diagonal", "the other") if d.geometry.cut else ("a", "b")
    f10, f01 = (frequency_text(d[name], 5) for name in ("f10_ghz", "f01_ghz"))
    return [("Modes", f"{f10} along {first}, {f01} along {second}; Q {d['patch_q']:.1f}")]


def _polarization(d: Antenna) -> Rows:
    if d.is_linear:
        modes = d["f10_ghz"], d["f01_ghz"]
        fed = max(modes, key=lambda f: d.changed(frequency=f)["input_resistance_ohm"])
        return [("Polarization", f"linear; the mode that is fed is at {frequency_text(fed, 5)}")]
    least = f"least at {frequency_text(d['cp_frequency_ghz'], 5)}"
    within = f"within {d['axial_ratio_limit_db']:g} dB"
    return [
        ("Axial ratio", f"{d['axial_ratio_db']:.2f} dB; {least}"),
        ("Axial-ratio bandwidth", f"{_band(d, 'axial_ratio_bandwidth_percent')} {within}"),
    ]


def _band(d: Antenna, name: str) -> str:
    return f"{d[name]:.3g} % ({frequency_text(d[name] / 100 * d['frequency'], 3)})"


def _margin(percent: float) -> str:
    return f"±{percent:.2f} % in frequency" if percent > 0 else "none"


def response_rows(d: Antenna) -> Rows:
    resistance, reactance = d["input_resistance_ohm"], d["input_reactance_ohm"]
    impedance = f"{resistance:.1f} {'−' if reactance < 0 else '+'} j{abs(reactance):.1f} Ω"
    gain = f"{d['gain_dbic']:.1f} dBic"
    if d.is_linear:
        gain = f"{d['gain_dbic'] + BOTH_HANDS_DB:.1f} dBi"
    rows = [
        *([] if "feasible" in d else _modes(d)),
        *_polarization(d),
        ("Input impedance", f"{impedance}; VSWR {d['input_vswr']:.2f}, S11 {d['s11_db']:.1f} dB"),
        (
            "Impedance bandwidth",
            f"{_band(d, 'impedance_bandwidth_percent')} within a VSWR of {d['vswr']:g}",
        ),
        ("Gain", f"{gain}, at {d['efficiency_percent']:.0f} % efficiency"),
    ]
    if "band_vswr" in d.values:
        worst = f"axial ratio {d['band_axial_ratio_db']:.2f} dB, VSWR {d['band_vswr']:.2f}"
        rows.append((f"Worst over {frequency_text(d['band'])}", worst))
    if not d.is_linear:
        rows.append(("Margin", _margin(d["margin_percent"])))
    if "yield_percent" in d:
        cause = d.word("worst_tolerance")
        rows.append(("Yield", f"{d['yield_percent']:.0f} %; the worst tolerance is {cause}"))
    return rows
