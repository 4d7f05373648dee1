"""What `sweep retune` prints."""

from pathlib import Path

from sweep.antenna.probe.cautions import cautions
from sweep.antenna.material import FITTED, Material
from sweep.retuning.findings import Findings
from sweep.retuning.fit import CONFIDENCE

# The label of each figure, and its format.
FIGURES = {
    "cp_frequency_ghz": ("CP frequency (GHz)", "#.5g"),
    "axial_ratio_min_db": ("least axial ratio (dB)", ".1f"),
    "axial_ratio_db": ("axial ratio at {f:.6g} GHz (dB)", ".1f"),
    "s11_db": ("S11 at {f:.6g} GHz (dB)", ".1f"),
    "q_total": ("Q", ".1f"),
}
GOOD_AXIAL_RATIO_DB, GOOD_S11_DB = 1.5, -10.0


def report(findings: Findings, folder: Path) -> str:
    parts = [_table(findings), _fit(findings), _board(findings), _outlook(findings, folder)]
    return "\n\n".join("\n".join(lines) for lines in parts)


def _table(findings: Findings) -> list[str]:
    designed, following = findings.designed, findings.next_board.antenna
    rows = [("", "measured board", "next board")]
    for name, (label, form) in FIGURES.items():
        value = format(findings.measured[name], form)
        decimals = len(value.partition(".")[2])
        doubt = max(findings.uncertainty[name], 10**-decimals)
        expected = format(findings.expected[name], form)
        rows.append(
            (label.format(f=designed["frequency"]), f"{value} ± {doubt:.{decimals}f}", expected)
        )
    rows += [
        (name, f"{designed[name]:.3f}", f"{following[name]:.3f}") for name in findings.dimensions
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _fit(findings: Findings) -> list[str]:
    fit, circuit = findings.fit, findings.fit.circuit
    low, high = (f"{mode.f:#.5g} GHz ({mode.r:.0f} Ω)" for mode in (circuit.low, circuit.high))
    return [
        f"The modes are at {low} and {high}. The fit leaves {fit.rms:.3f} rms in S11.",
        f"The probe has {circuit.reactance:.0f} Ω and the connector delays by "
        f"{round(1000 * fit.connector.delay_ns)} ps; these two trade against each other.",
        f"The axial ratio is inferred from the fit, and each ± is a {CONFIDENCE} % interval.",
        f"S11 cannot show the hand: {findings.designed.word('hand').upper()} is the design's.",
    ]


def _board(findings: Findings) -> list[str]:
    designed, built = findings.designed, findings.built
    if findings.laminate is None:
        return [
            "Over air or foam, S11 cannot tell εr from the heights, so εr stays as it was.",
            f"For later sweeps of it, give `frequency_scale: {built['frequency_scale']:g}`.",
        ]
    eps_r, loss = built["eps_r"], built["loss_tangent"]
    lines = [
        f"The board acts as εr {eps_r:.4g} and tan δ {loss:.2g}, where the design had "
        f"{designed['eps_r']:.4g} and {designed['loss_tangent']:.2g}.",
        "These absorb the model's own error, and that of the etching and the thickness.",
    ]
    if loss == 0:
        lines.append("Its Q is above the model's for a board without loss.")
    return [
        *lines,
        "For later sweeps on this board, near this frequency:",
        "",
        "laminates:",
        f"  - {{name: {FITTED}, eps_r: {eps_r:g}, loss_tangent: {loss:g}}}",
    ]


def _outlook(findings: Findings, folder: Path) -> list[str]:
    lines = ["The next board's figures are aims, and as uncertain as the measured ones."]
    worst = findings.measured["axial_ratio_db"] + findings.uncertainty["axial_ratio_db"]
    if worst <= GOOD_AXIAL_RATIO_DB and findings.measured["s11_db"] <= GOOD_S11_DB:
        lines.append("The measured board is already CP and matched; another would gain little.")
    if findings.expected["s11_db"] > GOOD_S11_DB:
        lines.append("No feed point matches the next board to -10 dB. Design anew on this board.")
    following = findings.next_board.antenna
    material = Material.of(following).name or "material"
    return [
        *lines,
        *cautions(following),
        f"Plots of the fit: {folder / 'measured'}",
        f"Next board: {folder} (make it from the same batch of {material})",
    ]
