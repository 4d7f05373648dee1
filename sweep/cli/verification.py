"""Prints what `sweep verify` found."""

from sweep.antenna.records import Performance, Specification
from sweep.cli import console
from sweep.designing import saving
from sweep.results.labels import text
from sweep.verifying import run
from sweep.verifying.verify import Round, Verification


def _column(found: Performance, wanted: Specification, is_linear: bool) -> dict[str, str]:
    """Returns each figure by its label. A linear patch has none of those that judge CP."""
    at, cone = f"at {wanted.frequency:.6g} GHz", f"within {wanted.coverage or 0:g}°"
    of_cp = {
        "least axial ratio (dB)": found.axial_ratio_min_db,
        f"axial ratio {at} (dB)": found.axial_ratio_db,
        "worst axial ratio in the band (dB)": found.band_axial_ratio_db,
        f"gain {at} (dBic)": found.gain_dbic,
        f"least gain {cone} (dBic)": found.coverage_gain_dbic,
        f"worst axial ratio {cone} (dB)": found.coverage_axial_ratio_db,
    }
    figures = {
        "Q": found.patch_q,
        f"resistance {at} (Ω)": found.input_resistance_ohm,
        f"reactance {at} (Ω)": found.input_reactance_ohm,
        f"S11 {at} (dB)": found.s11_db,
        "worst VSWR in the band": found.band_vswr,
        **({f"gain {at} (dBi)": found.gain_dbi} if is_linear else of_cp),
        "beamwidth (°)": found.beamwidth_deg,
    }
    return {
        "resonance (GHz)" if is_linear else "CP frequency (GHz)": text(found.cp_frequency_ghz),
        "hand": found.hand,
        **{label: f"{figure:.2f}" for label, figure in figures.items() if figure is not None},
    }


def _table(first: Round, best: Round | None) -> None:
    shown = {
        "predicted": (first.antenna.response, first.antenna.copper),
        "simulated": (first.performance, first.antenna.copper),
    }
    if best and best is not first:
        shown["tuned"] = best.performance, best.antenna.copper
    columns = [
        _column(found, first.antenna.specification, first.antenna.is_linear)
        | {name: f"{size:.3f}" for name, size in copper.dimensions().items()}
        for found, copper in shown.values()
    ]
    rows = [[label, *(column[label] for column in columns)] for label in columns[0]]
    console.table(["", *shown], rows)


def show_verification(verification: Verification) -> None:
    """Prints the prediction beside the simulation, and how far to trust the simulation."""
    folder, first, best = verification.folder, verification.rounds[0], verification.tuned
    _table(first, best)
    off = 100 * (first.antenna.response.cp_frequency_ghz / first.performance.cp_frequency_ghz - 1)
    print(f"The prediction is {off:+.2f} % from the solver in frequency.")
    meshes = " and ".join(
        f"{f:.5g} GHz with {cells} cells" for cells, f in first.simulation.by_mesh.items()
    )
    if (error := first.simulation.mesh_error_percent) is None:
        print(
            f"Mesh error: not measured from one mesh ({meshes} under the patch); "
            "it can read 0.5 % low, 0.7 % on thick air, and 1 % with a line."
        )
    else:
        print(
            f"Mesh error: {meshes} under the patch, extrapolated by {error:+.2f} %. "
            f"Allow ±{max(abs(error), 0.15):.2f} %."
        )
    if (shift := run.mask_shift(first.antenna.geometry)) != 1:
        print(
            f"The mask is thinner than a cell: its shift of {100 * (shift - 1):+.2f} % "
            "comes from the moment method."
        )
    shift = run.metal_shift(first.antenna.geometry, first.antenna.specification.frequency)
    if shift != 1:
        print(
            f"The patch's metal is thinner than a cell: its shift of {100 * (shift - 1):+.2f} % "
            "comes from the model."
        )
    print(f"Plots: {folder / saving.VERIFIED}")
    if best:
        unchanged = " (dimensions unchanged)" if best is first else ""
        print(f"Tuned design: {folder / saving.TUNED}{unchanged}")
