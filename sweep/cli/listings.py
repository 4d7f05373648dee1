"""Prints the tables of `sweep list`."""

from math import isnan

import pandas as pd

from sweep.cli import console
from sweep.config.catalogue import CAUTION, FR4_THICKNESS, FR4_TOLERANCE


def show(table: pd.DataFrame) -> None:
    rows = table.reset_index().to_numpy().tolist()
    console.table(["name", *table.columns], [[cell.replace("`", "") for cell in r] for r in rows])


def show_laminates(table: pd.DataFrame) -> None:
    rows = [
        [
            entry.Index,
            f"{entry.eps_r:g}",
            "" if isnan(entry.eps_r_tolerance) else f"±{entry.eps_r_tolerance:g}",
            f"{entry.loss_tangent:g}",
            " ".join(f"{thickness:g}" for thickness in entry.thicknesses),
        ]
        for entry in table.itertuples()
    ]
    console.table(["name", "eps_r", "tolerance", "loss_tangent", "stock thicknesses (mm)"], rows)
    print(FR4_THICKNESS, FR4_TOLERANCE, CAUTION, sep="\n")
