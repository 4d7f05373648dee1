"""Times reading a table of cases, and exporting a result, against pandas."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import sweep
from benchmarks.grids import grid, sized
from benchmarks.timing import Row, best_time
from tests.oracles.random_boards import boards


def write_boards(file: Path, count: int) -> None:
    """Writes five columns of numbers and one of text."""
    table = pd.DataFrame(boards(count)).round(5)
    table.assign(note=[f"board {n}" for n in range(count)]).to_csv(file, index=False)


def reading() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "boards.csv")
        write_boards(file, 10**6)
        ours = partial(sweep.run, {"cases": str(file), "outputs": []})
        peer = partial(pd.read_csv, file)
        ds, table = ours(), peer()
        np.testing.assert_allclose(ds.eps_r, table.eps_r, 1e-15)
        assert list(ds.note.values) == list(table.note)
        yield Row("read a CSV of 1e6 rows", best_time(ours), "pandas", best_time(peer))


def exporting() -> Iterator[Row]:
    outputs = ["q_total", "bandwidth_percent", "aspect_ratio", "feasible"]
    ds = sweep.run({"parameters": grid(sized(50, 20, 10, 100)), "outputs": outputs})
    table = ds[outputs].to_dataframe().reset_index()
    formats = {
        "CSV": (partial(table.to_csv, index=False), pd.read_csv),
        "Parquet": (table.to_parquet, pd.read_parquet),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, (write, read) in formats.items():
            file, theirs = (Path(folder, f"{who}.{name.lower()}") for who in ("ours", "theirs"))
            ours = partial(sweep.export, ds, file, overwrite=True)
            ours()
            np.testing.assert_allclose(
                read(file)[outputs].astype(float), table[outputs].astype(float)
            )
            peer_seconds = best_time(partial(write, theirs), 1)
            yield Row(f"export 1e6 rows as {name}", best_time(ours, 2), "pandas", peer_seconds)
