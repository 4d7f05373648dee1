"""Designs each request and simulates it untuned, as a user would: `python -m calibration.requests`.

No fit sees these. A row holds the arguments of `sweep.design` as JSON, and takes several minutes.
"""

import json
from math import nan
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import sweep
from calibration import tables
from sweep.model.parameters import DIMENSIONS

DATA = Path(__file__).parent / "data" / "openems-requests.csv"
FIGURES = ("cp_frequency_ghz", "axial_ratio_min_db", "axial_ratio_db", "s11_db", "gain_dbic")


def simulate(row: Any, figures: tuple[str, ...] = FIGURES) -> dict[str, float]:
    with TemporaryDirectory() as folder:
        sweep.design(**json.loads(row.arguments), out=Path(folder, "design"))
        found = sweep.verify(Path(folder, "design"))["simulated"]
    return {name: found.get(name, nan) for name in (*DIMENSIONS, *figures, "mesh_error_percent")}


def unchanged_design(row: Any) -> dict[str, Any]:
    """Returns today's design for a row, which must be the one that was simulated."""
    model = sweep.design(**json.loads(row.arguments))
    moved = max(abs(model[name] - getattr(row, name)) for name in DIMENSIONS)
    assert moved < 0.01, f"{row.request}: the design has changed. Simulate it again."
    return model


if __name__ == "__main__":
    tables.fill(DATA, "s11_db", simulate)
