"""Describes a design: the paper's six steps, the dimensions, and how far to trust them."""

from math import isfinite, isnan

from sweep.advice.diagnosis import GREATEST, LEAST, diagnose, why_infeasible
from sweep.antenna.design import Antenna
from sweep.antenna.geometry import LOWER_LEFT, Geometry
from sweep.antenna.records import Criteria, Performance, Response
from sweep.antenna.response import least_total_gain
from sweep.common.caller import frequency_text, yield_text
from sweep.designing import trust
from sweep.designing.wording import (
    Rows,
    bullets,
    cover_in_words,
    ground_size,
    impedance_text,
    paragraphs,
    temperatures,
    text_of,
)
from sweep.fabrication import feeds, parts
from sweep.fabrication.artwork import Material
from sweep.model.wiring import Trial
from sweep.physics import linear, paper
from sweep.physics.board import C

ONLY_BY_THE_PAPER = "It meets the specification, but is not feasible by the paper's criteria."


def problems(antenna: Antenna) -> list[str]:
    """Lists a design's problems. If there is no antenna to build, the last one says why."""
    if antenna.is_fed_at_the_null:
        return [
            "The feed is at the patch's centre, where it excites neither mode. Move it outward."
        ]
    of_feed = text_of(antenna).problem()
    if of_feed and not antenna.is_buildable:
        return [of_feed]
    return [*filter(None, [of_feed]), *_against_criteria(antenna)]


def _against_criteria(antenna: Antenna) -> list[str]:
    failures = diagnose(Trial(antenna.parameters, antenna.settings))
    criteria = antenna.criteria
    if criteria is None or criteria.feasible or antenna.settings.is_by_specification:
        return failures
    known = {**antenna.parameters, **antenna.values}
    found = {name: float(known[name]) for name in (*LEAST, *GREATEST)}
    why = " ".join(why_infeasible(found, criteria.criterion_12))
    if failures:
        return [f"Not feasible. {why}", *failures]
    return [f"{ONLY_BY_THE_PAPER} {why}"]


Q_STEPS = {"paper": "3 Q (10)", "jackson": "3 Q (Jackson)", "fullwave": "3 Q (full wave)"}
LEAST_OFFSET = 0.005  # mm: a patch that is nearer to the middle of its ground is said to be there


def explain(antenna: Antenna) -> str:
    """Returns the text that `sweep design` prints: the verdict, and then what it rests on."""
    criteria, found = antenna.criteria, problems(antenna)
    steps = {"The paper's six steps": _steps(antenna, criteria)} if criteria else {}
    if not antenna.is_buildable:
        return "\n\n".join(paragraphs({}, ["There is no antenna.", *found]) + paragraphs(steps, []))
    sections = {
        "Build (seen from above)": build_rows(antenna),
        f"At {frequency_text(antenna.specification.frequency)}": response_rows(antenna),
    }
    # Of an antenna that works, the paper's criteria are a remark, and no second verdict.
    remarks = [remark for remark in found if remark.startswith(ONLY_BY_THE_PAPER)]
    first = [_verdict(antenna), *(problem for problem in found if problem not in remarks)]
    return "\n\n".join(
        [
            *paragraphs({}, first),
            *paragraphs(sections, feeds.cautions(antenna)),
            bullets("How far to trust it", trust.notes(antenna)),
            *paragraphs(steps, remarks),
        ]
    )


def _verdict(antenna: Antenna) -> str:
    wanted, geometry = antenna.specification, antenna.geometry
    kind = "linear" if antenna.is_linear else antenna.hand.upper()
    meets = "meets" if antenna.values["meets_spec"] else "misses"
    over = f"over {frequency_text(wanted.band)} about" if wanted.band else "at"
    return (
        f"This {kind} patch of {geometry.a:.2f} × {geometry.b:.2f} mm {meets} the specification "
        f"{over} {frequency_text(wanted.frequency)}."
    )


def tuned(antenna: Antenna, simulated: Performance, is_retuned: bool, shortfall: str | None) -> str:
    """Describes a tuned design by the solver's figures. `shortfall` says how tuning missed."""
    figures = f"εr {antenna.board.eps_r:g}, h {antenna.board.thickness:.4g} mm"
    substrate = ("Substrate", Material.of(antenna, is_retuned).before(figures))
    least = frequency_text(simulated.cp_frequency_ghz, 5)
    impedance = impedance_text(simulated.input_impedance)
    sections = {
        "Build (seen from above), as tuned in openEMS": [substrate, *build_rows(antenna)],
        f"Simulated at {frequency_text(antenna.specification.frequency)}": [
            ("Axial ratio", f"{simulated.axial_ratio_db:.2f} dB; least at {least}"),
            ("Input impedance", f"{impedance}; S11 {simulated.s11_db:.1f} dB"),
            ("Gain", f"{simulated.gain_dbic:.1f} dBic"),
            *_pattern(antenna, simulated),
        ],
    }
    remarks = [shortfall] if shortfall else []
    return "\n\n".join(paragraphs(sections, remarks + feeds.cautions(antenna)))


def _binding(criteria: Criteria) -> str:
    """Says which of the paper's criteria bounds x on each side."""
    low, high = criteria.feasible_x_min, criteria.feasible_x_max
    if isnan(low):
        return "(11) binds, and leaves no x"
    below = "(12)" if low == criteria.x_limit_low else "(11)"
    above = "(12)" if high == criteria.x_limit_high else "(11)"
    which = f"{below} binds" if below == above else f"{below} binds below and {above} above"
    return f"{which}: x may be {low:.4g} to {high:.4g}"


def _steps(antenna: Antenna, criteria: Criteria) -> Rows:
    board, wanted, is_paper = antenna.board, antenna.specification, criteria.q_model == "paper"
    substrate = f"{antenna.laminate.name}, " if antenna.laminate.name else ""
    substrate += f"εr {board.eps_r:g}, h {board.thickness:.4g} mm, λ0 {C / wanted.frequency:.4g} mm"
    bandwidth = f"{criteria.bandwidth_percent:.3g} % for one mode, at a VSWR of {wanted.vswr:g}"
    loss = paper.LOSS_TANGENT if is_paper else board.loss_tangent
    chosen = " (the best match)" if "x" in antenna.settings.optimized and criteria.feasible else ""
    if antenna.copper.cut_mm is None:
        ratio = f"b/a = {criteria.aspect_ratio:.5f}, fringing included"
    else:
        ratio = f"the modes' ratio, set by the cuts, is {criteria.aspect_ratio:.5f}"
    return [
        ("1 Substrate", f"{substrate}, h/λ0 {criteria.h_over_lambda0:.4g}"),
        ("2 Bandwidth (9)" if is_paper else "2 Bandwidth (10)", bandwidth),
        (
            Q_STEPS.get(criteria.q_model, "3 Q (your own)"),
            f"{criteria.q_total:.1f}, for tan δ {loss:g}",
        ),
        ("4 Criteria (11), (12)", f"{_binding(criteria)}; x = {criteria.x:.4g}{chosen}"),
        ("5 Aspect ratio (6)", ratio),
        ("6 Feed (8)", text_of(antenna).as_step() if antenna.is_buildable else "none"),
    ]


def build_rows(antenna: Antenna) -> Rows:
    """Returns the rows on the dimensions to build."""
    geometry = antenna.geometry
    rows = [("Patch", f"a = {geometry.a:.3f} mm along x, b = {geometry.b:.3f} mm along y")]
    if geometry.cut:
        is_lower_left = geometry.cut_corners == LOWER_LEFT
        pair = "lower left and upper right" if is_lower_left else "upper left and lower right"
        rows.append(("Cut corners", f"{pair}, with legs of {geometry.cut:.3f} mm"))
    feed = text_of(antenna)
    rows += [*feed.feed_rows(), ("Ground", _ground(geometry)), *feed.ground_rows()]
    rows.append(("Metal", f"{geometry.board.metal_thickness:.3g} mm thick"))
    rows += [("Air gap", f"{air.thickness:.4g} mm under the board") for air in geometry.layers[:-1]]
    if places := geometry.post_places:
        posts = geometry.posts
        at = f"±{posts.x:g}, ±{posts.y:g} mm from the centre" if places[1:] else "the centre"
        made_of = parts.post_material(posts.eps_r)
        rows.append(("Supports", f"{len(places)} of {made_of}, ⌀ {posts.diameter:g} mm, at {at}"))
    if mask := geometry.mask:
        rows.append(("Solder mask", f"{1000 * mask.thickness:.3g} µm of εr {mask.eps_r:g}"))
    if geometry.cover.thickness:
        rows.append(("Cover", cover_in_words(antenna)))
    if antenna.was_given("temperature"):
        rows.append(("In use", f"{temperatures(antenna.parameters)}; sizes are those at 23 °C"))
    if antenna.was_given("temperature") or geometry.cover.thickness:
        bench = antenna.on_the_bench().response
        least = f"{frequency_text(bench.cp_frequency_ghz, 5)} ({bench.axial_ratio_min_db:.1f} dB)"
        rows.append(("On the bench", f"bare and at 23 °C, its axial ratio is least at {least}"))
    rows.append(("Hand", antenna.hand.upper()))
    if (scale := antenna.board.frequency_scale) != 1:
        rows.append(
            ("Corrected", f"for a board that came out {100 * (scale - 1):+.2f} % in frequency")
        )
    return rows


def _ground(geometry: Geometry) -> str:
    if geometry.is_endless:
        return "infinite"
    size = f"{ground_size(geometry)} {'square' if geometry.is_ground_square else '(x by y)'}"
    above = geometry.centre.y - geometry.ground_centre.y
    if abs(above) < LEAST_OFFSET:
        return f"{size}, about the patch"
    way = "above" if above > 0 else "below"
    return f"{size}; the patch is {abs(above):.2f} mm {way} its middle"


def _modes(antenna: Antenna) -> Rows:
    first, second = ("the cut diagonal", "the other") if antenna.geometry.cut else ("a", "b")
    f10, f01 = (frequency_text(mode, 5) for mode in antenna.response.modes)
    q = antenna.response.patch_q
    return [("Modes", f"{f10} along {first}, {f01} along {second}; Q {q:.1f}")]


def _polarization(antenna: Antenna) -> Rows:
    response = antenna.response
    if antenna.is_linear and linear.is_both_fed(antenna.circuit):
        return [("Polarization", "linear; both modes are fed, each at its own frequency")]
    if antenna.is_linear:
        fed = frequency_text(response.cp_frequency_ghz, 5)
        return [
            ("Polarization", f"linear; the mode that is fed is at {fed}"),
            ("Dip of S11", frequency_text(antenna.match_centre_ghz, 4)),
        ]
    least = f"least at {frequency_text(response.cp_frequency_ghz, 5)}"
    band = _band(antenna, response.axial_ratio_bandwidth_percent)
    return [
        ("Axial ratio", f"{response.axial_ratio_db:.2f} dB; {least}"),
        (
            "Axial-ratio bandwidth",
            f"{band} within {antenna.specification.axial_ratio_limit_db:g} dB",
        ),
    ]


def _band(antenna: Antenna, percent: float, is_of_match: bool = False) -> str:
    centre = antenna.match_centre_ghz if antenna.is_linear else antenna.response.cp_frequency_ghz
    if abs(antenna.specification.frequency - centre) > percent / 100 * centre and is_of_match:
        centre = antenna.specification.frequency if antenna.values["matched"] else centre
    return f"{percent:.3g} % ({frequency_text(percent / 100 * centre, 3)})"


def _pattern(antenna: Antenna, figures: Performance) -> Rows:
    """Returns a row for each figure of the pattern. A design of an earlier release has none."""
    rows = []
    if figures.beamwidth_deg is not None:
        rows.append(("Beamwidth", f"{figures.beamwidth_deg:.0f}°, in the narrowest plane"))
    gain, ratio = figures.coverage_gain_dbic, figures.coverage_axial_ratio_db
    if (cone := antenna.specification.coverage) and gain is not None and ratio is not None:
        purity = f"axial ratio {ratio:.1f} dB" if isfinite(ratio) else "linear in some directions"
        worst = f"gain {gain:.1f} dBic, {purity}"
        if isinstance(figures, Response) and antenna.is_linear:
            worst = f"gain {least_total_gain(antenna.pattern(), cone):.1f} dBi"
        rows.append((f"Worst within {cone:g}°", worst))
    return rows


def _margin(percent: float) -> str:
    return f"±{percent:.2f} % in frequency" if percent > 0 else "none"


def response_rows(antenna: Antenna) -> Rows:
    """Returns the rows on what the model predicts at the working frequency."""
    response, wanted = antenna.response, antenna.specification
    match = f"VSWR {response.input_vswr:.2f}, S11 {response.s11_db:.1f} dB"
    band = _band(antenna, response.impedance_bandwidth_percent, is_of_match=True)
    gain = f"{response.gain_dbic:.1f} dBic"
    if antenna.is_linear:
        gain = f"{response.gain_dbi:.1f} dBi"
    rows = [
        *([] if antenna.criteria else _modes(antenna)),
        *_polarization(antenna),
        ("Input impedance", f"{impedance_text(response.input_impedance)}; {match}"),
        ("Impedance bandwidth", f"{band} within a VSWR of {wanted.vswr:g}"),
        ("Gain", f"{gain}, at {response.efficiency_percent:.0f} % efficiency"),
    ]
    if response.line_loss_db is not None:
        rows.append(
            ("Loss of the line", f"{response.line_loss_db:.2f} dB, which the gain includes")
        )
    rows += _pattern(antenna, response)
    if response.band_vswr is not None:
        worst = f"VSWR {response.band_vswr:.2f}"
        if not antenna.is_linear:
            worst = f"axial ratio {response.band_axial_ratio_db:.2f} dB, {worst}"
        over = "the range" if wanted.band is None else frequency_text(wanted.band)
        when = f", {temperatures(antenna.parameters)}" if wanted.temperature_range else ""
        rows.append((f"Worst over {over}", worst + when))
    if not antenna.is_linear:
        rows.append(("Margin", _margin(response.margin_percent)))
    if response.yield_percent is not None:
        culprit = response.worst_tolerance
        cause = "" if culprit == "none" else f"; the worst tolerance is {culprit}"
        rows.append(("Yield", f"{yield_text(response.yield_percent)}{cause}"))
    if (of_any := response.variants_yield_percent) is not None:
        spaced = f"{antenna.parameters['variants']:g}, {response.variants_step_percent:.2g} % apart"
        rows.append(("Variants", f"{spaced}; the chance that one works is {yield_text(of_any)}"))
    return rows
