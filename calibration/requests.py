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


if __name__ == "__main__":
    tables.fill(DATA, "s11_db", simulate)
