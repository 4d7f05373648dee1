"""What `sweep verify` prints."""

from typing import Any

from sweep.antenna.saving import files
from sweep.cli import console
from sweep.results.labels import text
from sweep.solver import run, tune
from sweep.solver.verify import Verification

_LABELS = (
    "CP frequency (GHz)",
    "least axial ratio (dB)",
    "hand",
    "Q",
    "axial ratio at {f} GHz (dB)",
    "resistance at {f} GHz (Ω)",
    "reactance at {f} GHz (Ω)",
    "S11 at {f} GHz (dB)",
    "gain at {f} GHz (dBic)",
)


def show(verification: Verification) -> None:
    folder, first, best = verification.folder, verification.rounds[0], verification.tuned
    shown = [first, best] if best and best is not first else [first]
    columns = [first.antenna.values, *(entry.values for entry in shown)]

    def cell(name: str, value: Any) -> str:
        return text(value) if name in ("hand", "cp_frequency_ghz") else f"{value:.2f}"

    rows = [
        [
            label.format(f=f"{first.antenna['frequency']:.6g}"),
            *(cell(name, column[name]) for column in columns),
        ]
        for name, label in zip(tune.COMPARED, _LABELS, strict=True)
    ]
    rows += [
        [name, *(f"{entry.antenna[name]:.3f}" for entry in (first, *shown))]
        for name in tune.tuned_names(first.antenna)
    ]
    console.table(["", "predicted", "simulated", "tuned"][: len(columns) + 1], rows)
    off = 100 * (first.antenna["cp_frequency_ghz"] / first.values["cp_frequency_ghz"] - 1)
    print(f"The prediction is {off:+.2f} % from the solver in frequency.")
    meshes = " and ".join(
        f"{f:.5g} GHz with {cells} cells" for cells, f in first.simulation.by_mesh.items()
    )
    if (error := first.simulation.mesh_error_percent) is None:
        print(
            f"Mesh error: not measured from one mesh ({meshes} under the patch); "
            "it reads up to 0.5 % low, or 0.7 % on thick air."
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
    if (shift := run.metal_shift(first.antenna.geometry, first.antenna["frequency"])) != 1:
        print(
            f"The patch's metal is thinner than a cell: its shift of {100 * (shift - 1):+.2f} % "
            "comes from the model."
        )
    print(f"Plots: {folder / files.VERIFIED}")
    if best:
        unchanged = " (dimensions unchanged)" if best is first else ""
        print(f"Tuned design: {folder / files.TUNED}{unchanged}")
