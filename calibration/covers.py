"""Solves patches under flat covers, and fits sweep/physics/cover.py to them.

python -m calibration.covers   # about five minutes if the table is missing; writes fitted.json

Each row is one mode over an infinite ground, as its change from the bare one. Every fifth stack is
kept out of the fit and out of the choice of its terms.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import qmc

from calibration import moment
from calibration.sparse_fit import sparse_fit, store
from sweep.physics import cover, fullwave
from sweep.physics.board import Board, C, stack_of
from sweep.physics.cover import Cover

DATA = Path(__file__).parent / "data" / "moment-covers.csv"
LENGTH, WIDTHS, STACKS, COVERS = 100.0, (85, 100, 118), 300, 5
LOSS_TANGENT = 0.01


def _spread(low: float, high: float, share: float, power: float = 1.0) -> float:
    """Spreads values evenly in value**power, but denser at the ends, where a fit strays first."""
    share = (share + np.sin(np.pi * share / 2) ** 2) / 2
    return float(f"{(low**power + share * (high**power - low**power)) ** (1 / power):.4g}")


def _stack(draw: np.ndarray) -> moment.Layers:
    """Returns one layer, or a board over air, a little beyond the model's range at most."""
    is_over_air = draw[0] < 0.45
    eps_r = _spread(1.9, 5.3, draw[1]) if is_over_air else _spread(1, 13, draw[1], power=-0.5)
    index = 1.1 if is_over_air else np.sqrt(eps_r)
    height = _spread(0.35 * index, min(16 * index, 25), draw[2], power=0.5)
    thickness = _spread(0.02 * height, 0.95 * height, draw[3], 0.5) if is_over_air else height
    return moment.Layers(eps_r, thickness, float(f"{height - thickness:.4g}"))


def _covers(draws: np.ndarray, heavy: np.ndarray, wavelength: float) -> Iterator[dict[str, float]]:
    """Yields covers over the whole range, and a thick, near one, which lengthens the wave most."""
    for eps_r, thickness, gap, is_on in draws:
        yield {
            "cover_eps_r": _spread(1.05, 5.2, eps_r),
            "cover": _spread(3e-4 * wavelength, 0.043 * wavelength, thickness, power=0.6),
            "cover_gap": 0.0 if is_on < 0.12 else _spread(0, 0.27 * wavelength, gap, power=0.45),
        }
    eps_r, thickness, gap, is_on = heavy
    yield {
        "cover_eps_r": _spread(2, 5.2, eps_r),
        "cover": _spread(0.03 * wavelength, 0.055 * wavelength, thickness),
        "cover_gap": 0.0 if is_on < 0.4 else _spread(0, 0.03 * wavelength, gap, power=0.45),
    }


def _rows(width: float) -> Iterator[dict[str, object]]:
    usual, heavy = (qmc.Halton(4, rng=int(width) + n) for n in (1, 2))
    for number, draw in enumerate(qmc.Halton(4, rng=int(width)).random(STACKS)):
        stack = _stack(draw)
        bare = moment.solve(stack, LENGTH, width)
        for lid in _covers(usual.random(COVERS), heavy.random()[0], C / bare.frequency):
            layers = stack._replace(**lid)
            mode = moment.solve(layers, LENGTH, width)
            radiated, before = (each.space_wave + each.surface_wave for each in (mode, bare))
            upward = mode.directivity * mode.space_wave / (bare.directivity * bare.space_wave)
            yield {
                "use": "check" if number % 5 == 4 else "fit",
                "width": width,
                **{name: size for name, size in layers._asdict().items() if "mask" not in name},
                "frequency": bare.frequency,
                "shift": np.log(mode.frequency / bare.frequency),
                "radiation": np.log(radiated / before),
                "broadside": np.log(upward),
                "share": moment.cover_share(layers, LENGTH, width),
                "radiated": before,
            }


def _parts(row: Any, loss_tangent: float = 0.0) -> tuple[Board, Cover]:
    board = Board(row.eps_r, row.thickness, row.air_gap, 0, 1, np.inf, 0, np.inf, np.inf, 0, 1)
    return board, Cover(row.cover_eps_r, loss_tangent, row.cover, row.cover_gap)


def fit(data: pd.DataFrame) -> dict[str, dict[str, float]]:
    strengths, points = zip(
        *(
            cover.point(stack_of(board), lid, LENGTH, row.width, C / row.frequency)
            for row in data.itertuples()
            for board, lid in [_parts(row)]
        ),
        strict=True,
    )
    near, far, contrast = np.transpose(strengths)
    variables = dict(zip(cover.LETTERS, np.transpose(points), strict=True))
    # Each target's column, its strength, the error that would matter, and its number of terms.
    targets = {
        "SHIFT": ("shift", contrast * near, np.maximum(0.1 * abs(data["shift"]), 0.001), 220),
        "RADIATION": ("radiation", contrast * far, 1, 230),
        "BROADSIDE": ("broadside", contrast * far, 1, 80),
        "SHARE": ("share", data["cover_eps_r"] * near, data["radiated"] + 0.01, 50),
    }
    return {
        f"COVER_{name}": sparse_fit(
            variables,
            np.asarray(data[column] / strength),
            np.asarray(strength / matters),
            count,
            lambda term: "G" in term or "b" not in term,
        )
        for name, (column, strength, matters, count) in targets.items()
    }


def errors(data: pd.DataFrame) -> pd.DataFrame:
    """Compares the model with the rows in its range, for a cover whose loss tangent is 0.01."""
    found = []
    for row in data.itertuples():
        board, lid = _parts(row, LOSS_TANGENT)
        f = row.frequency * np.exp(row.shift)
        if cover.in_range(lid, f) and fullwave.in_range(stack_of(board), LENGTH, row.width, f):
            rise, more, upward, loss = cover.changes(board, lid, LENGTH, row.width, row.frequency)
            damping = row.radiated * np.exp(row.radiation) + LOSS_TANGENT * row.share
            shift = np.expm1(row.shift)
            found.append(
                {
                    "shift": (rise - 1 - shift) / max(0.1 * abs(shift), 0.001),
                    "q_percent": 100 * (damping / (row.radiated * more + loss) - 1),
                    "broadside_db": 10 * np.log10(upward / np.exp(row.broadside)),
                }
            )
    return pd.DataFrame(found)


if __name__ == "__main__":
    if not DATA.exists():
        table = pd.DataFrame(row for width in WIDTHS for row in _rows(width))
        table.to_csv(DATA, index=False, float_format="%.5g", lineterminator="\n")
    store(fit(pd.read_csv(DATA).query("use == 'fit'")))
