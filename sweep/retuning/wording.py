"""Writes what `sweep retune` prints."""

import shlex
from pathlib import Path

from sweep.common import caller
from sweep.common.caller import aligned, listed
from sweep.designing.wording import paragraphs
from sweep.fabrication.artwork import FITTED, Material
from sweep.fabrication.feeds import cautions
from sweep.model.parameters import PARAMETERS
from sweep.physics.temperature import ROOM
from sweep.retuning.findings import CpFindings, Findings, LinearFindings, has_own_laminate, total
from sweep.retuning.fit import CONFIDENCE, Fit

# The label of each of `circuit.Figures`, and its format.
FIGURES = (
    ("CP frequency (GHz)", "#.5g"),
    ("least axial ratio (dB)", ".1f"),
    ("axial ratio at {f:.6g} GHz (dB)", ".1f"),
    ("S11 at {f:.6g} GHz (dB)", ".1f"),
    ("Q", ".1f"),
)
# The same, of `circuit.Resonance`.
RESONANCE = (("resonance (GHz)", "#.5g"), ("dip of S11 (GHz)", "#.5g"), ("Q", ".1f"))
MOST_NAMED = 6  # bad points in the text; the record has them all
GOOD_AXIAL_RATIO_DB, GOOD_S11_DB = 1.5, -10.0


def report(findings: CpFindings, folder: Path) -> str:
    limits = [
        f"The axial ratio is inferred from the fit, and each ± is a {CONFIDENCE} % interval.",
        f"S11 cannot show the hand: {findings.designed.hand.upper()} is the design's.",
    ]
    fit = _fit(findings.fit) + limits
    return _paragraphs(_table(findings), fit, _board(findings), _outlook(findings, folder))


def linear_report(findings: LinearFindings, folder: Path) -> str:
    return _paragraphs(
        _linear_table(findings),
        [*_fit(findings.fit), f"Each ± is a {CONFIDENCE} % interval."],
        _doubts(findings),
        _board(findings),
        _cp_design(findings),
        [f"Plots of the fit: {folder / 'measured'}"],
    )


def _paragraphs(*parts: list[str]) -> str:
    return "\n\n".join("\n".join(lines) for lines in parts if lines)


def _with_doubt(measured: float, uncertainty: float, form: str) -> str:
    value = format(measured, form)
    decimals = len(value.partition(".")[2])
    return f"{value} ± {max(uncertainty, 10**-decimals):.{decimals}f}"


def _table(findings: CpFindings) -> list[str]:
    designed, following = findings.designed, findings.next_board.antenna
    rows = [("", "measured board", "next board")]
    columns = zip(FIGURES, findings.measured, findings.uncertainty, findings.expected, strict=True)
    for (label, form), measured, uncertainty, expected in columns:
        name = label.format(f=designed.specification.frequency)
        rows.append((name, _with_doubt(measured, uncertainty, form), format(expected, form)))
    before, after = findings.dimensions(designed), findings.dimensions(following)
    rows += [(name, f"{before[name]:.3f}", f"{after[name]:.3f}") for name in before]
    return aligned(rows)


def _linear_table(findings: LinearFindings) -> list[str]:
    columns = zip(RESONANCE, findings.measured, findings.uncertainty, strict=True)
    rows = [(label, _with_doubt(value, doubt, form)) for (label, form), value, doubt in columns]
    if findings.doubts:
        laminate, doubt = findings.built.laminate, total(findings.doubts)
        rows.append(("εr", _with_doubt(laminate.eps_r, doubt.eps_r, ".3f")))
        rows.append(("tan δ", _with_doubt(laminate.loss_tangent, doubt.loss_tangent, ".4f")))
    return aligned([("", "linear test board"), *rows])


def _doubts(findings: LinearFindings) -> list[str]:
    rows = [
        (cause, f"±{doubt.eps_r:.3f}", f"±{doubt.loss_tangent:.4f}")
        for cause, doubt in findings.doubts.items()
    ]
    return aligned([("the uncertainty comes from", "εr", "tan δ"), *rows]) if rows else []


def _cp_design(findings: LinearFindings) -> list[str]:
    flags = (
        f"{caller.flag(name)} {shlex.quote(_as_typed(name, value))}"
        for name, value in findings.cp_parameters.items()
    )
    material = Material.of(findings.designed).name or "material"
    return [
        f"For a CP patch, to be made from the same batch of {material}:",
        "",
        f"sweep design {' '.join(flags)}",
    ]


def _as_typed(name: str, value: float | str) -> str:
    """Closes the gap between a number and its unit, so that a shell needs no quotes."""
    return str(value).replace(" ", "") if name in PARAMETERS else str(value)


def _fit(fit: Fit) -> list[str]:
    circuit = fit.circuit
    modes = listed([f"{mode.f:#.5g} GHz ({mode.r:.0f} Ω)" for mode in circuit.modes])
    subject = "The one mode is" if circuit.is_linear else "The modes are"
    return [
        f"{subject} at {modes}. The fit leaves {fit.rms:.3f} rms in S11.",
        *_left_out(fit),
        f"{circuit.feed.in_words()} and the connector delays by "
        f"{round(1000 * fit.connector.delay_ns)} ps; these two trade against each other.",
    ]


def _left_out(fit: Fit) -> list[str]:
    if not fit.left_out:
        return []
    named = [f"{frequency:.6g}" for frequency in fit.left_out[:MOST_NAMED]]
    others = len(fit.left_out) - len(named)
    count = "1 bad point was" if len(fit.left_out) == 1 else f"{len(fit.left_out)} bad points were"
    return [f"{count} left out, at {listed(named)} GHz{f', and {others} more' if others else ''}."]


def _board(findings: Findings) -> list[str]:
    designed, built = findings.designed, findings.built
    if not has_own_laminate(designed):
        return [
            "Over air or foam, S11 cannot tell εr from the heights, so εr stays as it was.",
            f"For later sweeps of it, give `frequency_scale: {built.board.frequency_scale:g}`.",
        ]
    eps_r, loss = built.board.eps_r, built.board.loss_tangent
    entry = built.laminate
    lines = [
        f"The board acts as εr {eps_r:.4g} and tan δ {loss:.2g}, where the design had "
        f"{designed.board.eps_r:.4g} and {designed.board.loss_tangent:.2g}.",
        "These absorb the model's own error, and that of the etching and the thickness.",
    ]
    if loss == 0:
        lines.append("Its Q is above the model's for a board without loss.")
    return [
        *lines,
        "For later sweeps on this board, near this frequency:",
        "",
        "laminates:",
        f"  - {{name: {FITTED}, eps_r: {entry.eps_r:g}, loss_tangent: {entry.loss_tangent:g}}}",
    ]


def _outlook(findings: CpFindings, folder: Path) -> list[str]:
    lines = ["The next board's figures are aims, and as uncertain as the measured ones."]
    worst = findings.measured.axial_ratio_db + findings.uncertainty.axial_ratio_db
    if worst <= GOOD_AXIAL_RATIO_DB and findings.measured.s11_db <= GOOD_S11_DB:
        lines.append("The measured board is already CP and matched; another would gain little.")
    if findings.expected.s11_db > GOOD_S11_DB:
        change = "such line" if findings.built.geometry.is_line_fed else "feed point"
        lines.append(f"No {change} matches the next board to -10 dB. Design anew on this board.")
    following = findings.next_board.antenna
    material = Material.of(following).name or "material"
    return [
        *lines,
        *cautions(following),
        f"Plots of the fit: {folder / 'measured'}",
        f"Next board: {folder} (make it from the same batch of {material})",
    ]


def conditions(findings: CpFindings) -> str:
    """Says how the trace is taken to have been measured, if the design has a cover or a warmth."""
    measured, in_use = findings.designed, findings.next_board.antenna
    if not (in_use.cover.thickness or in_use.was_given("temperature")):
        return ""
    lid = "under its cover" if measured.cover.thickness else "bare"
    degrees = measured.parameters.get("temperature", ROOM)
    words = (
        f"The trace is taken as measured {lid}, at {degrees:g} °C. If it was not, give "
        f"{caller.switch('bare')} or {caller.argument('temperature')}. The next board is for its "
        "use as designed."
    )
    return f"{paragraphs({}, [words])[0]}\n\n"
