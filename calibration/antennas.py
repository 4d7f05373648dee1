"""Simulates whole antennas with their band and pattern: `python -m calibration.antennas`.

No fit sees these. A row holds the arguments of `sweep.design` as JSON, and takes several minutes.
Its `use` is `installed` for an antenna with its supports or its cover, `floating` for one without
its supports, `request` for a board as it would be ordered, or `check` for a trial of the outlines.
"""

from pathlib import Path
from typing import Any

from calibration import requests, tables

DATA = Path(__file__).parent / "data" / "openems-antennas.csv"
# Beside the sides and the feed point, which every row has.
COPPER = (
    "cut_mm",
    "series_capacitor",
    "transformer_width_mm",
    "transformer_length_mm",
    "line_length_mm",
)
FIGURES = (
    *COPPER,
    *requests.FIGURES,
    *("band_axial_ratio_db", "band_vswr", "patch_q"),
    *("beamwidth_deg", "coverage_gain_dbic", "coverage_axial_ratio_db"),
)


def simulate(row: Any) -> dict[str, float]:
    return requests.simulate(row, FIGURES)


if __name__ == "__main__":
    tables.fill(DATA, "s11_db", simulate)
