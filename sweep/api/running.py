"""Runs a sweep from Python, in memory, lazily or to disk, or estimates what it would take."""

import os
from dataclasses import dataclass

import xarray as xr

from sweep.advice.summary import summarize
from sweep.common import limits
from sweep.common.caller import Progress, counted, size_text, unwatched
from sweep.common.errors import ConfigError, warn
from sweep.common.folders import PathLike, claim, user_path
from sweep.common.limits import free_memory
from sweep.config.load import ConfigLike, load
from sweep.engine import execute, layout
from sweep.engine.schedule import AnyScan
from sweep.model.plan import Plan
from sweep.results import dataset
from sweep.results.store import result

USABLE = 0.9  # of the free memory
LIBRARY_BYTES = 300 * 2**20  # Python with numba, xarray and dask loaded
COPIES = 3  # of a block while it is stored: as computed, as a chunk, and compressed
FLOAT_BYTES = 8


def run(
    config: ConfigLike,
    out: PathLike | None = None,
    *,
    lazy: bool = False,
    overwrite: bool = False,
    workers: int | None = None,
    progress: Progress | None = None,
) -> xr.Dataset:
    """Runs a sweep. By default the result is computed in memory, and nothing is written.

    Parameters
    ----------
    config
        The path of a YAML file, or a dict of the same shape.
    out
        A folder to stream the result into. The same call finishes an unfinished run there.
    lazy
        Return dask arrays that are not yet computed.
    overwrite
        Replace a different sweep in `out`.
    workers
        The number of local threads. By default the work goes to an active
        `dask.distributed.Client`, or else to a thread for each core.
    progress
        Called with the blocks done and the blocks in all.

    Returns
    -------
    A variable for each output, on only the axes that it depends on. The parameters are its
    coordinates, in GHz and mm.

    Raises
    ------
    ConfigError
        If the config is wrong, the result will not fit, or `out` holds something else.
    RunError
        If a cluster cannot do the work.

    Examples
    --------
    >>> ds = sweep.run({"parameters": {"eps_r": 2.7, "h_over_lambda0": 0.008, "x": [1, 1.5]}})
    >>> ds.feasible.values.tolist()
    [True, False]
    """
    if lazy and out is not None:
        raise ConfigError("lazy=True computes nothing, so it cannot write to `out`. Choose one.")
    plan = Plan(load(config))
    for note in plan.study.notes:
        warn(note)
    if lazy:
        return _lazily(plan)
    with execute.connect(workers) as pool:
        if out is None:
            return _in_memory(plan, pool, progress or unwatched)
        from sweep.results.store import stream  # Zarr is slow to import

        with claim(folder := user_path(out)):
            command = f"sweep.run(config, out={os.fspath(out)!r})"
            stream.write(plan, folder, overwrite, pool, command, progress or unwatched, summarize)
    return result.open_result(folder)


def _in_memory(plan: Plan, workers: execute.Workers, progress: Progress) -> xr.Dataset:
    needed, free = plan.schedule.nbytes(), free_memory()
    if needed > USABLE * free:
        raise ConfigError(
            f"The result needs {size_text(needed)} of memory, and {size_text(free)} is free. "
            "Stream it to disk with out=, ask for fewer `outputs`, or use `reduce`."
        )
    return dataset.label(plan, execute.in_memory(plan.schedule, workers, progress))


def _lazily(plan: Plan) -> xr.Dataset:
    if len(plan.schedule) > limits.LAZY_BLOCKS:
        raise ConfigError(
            f"This sweep has {len(plan.schedule):,} blocks, over the limit of "
            f"{limits.LAZY_BLOCKS:,} for a lazy result. Use `reduce`, or shorten the axes."
        )
    return dataset.label(plan, execute.lazily(plan.schedule))


@dataclass(frozen=True)
class Estimate:
    """Holds the size of a sweep and what it will take. `sweep.plan` returns one.

    Attributes
    ----------
    axes
        The length of each axis.
    points
        The size of the grid.
    variables
        The axes of each variable of the result.
    result_bytes
        The result's size in memory, or on disk before compression.
    streaming_bytes
        About the memory that a run to disk needs.
    blocks
        The number of pieces in which it is computed.
    """

    axes: dict[str, int]
    points: int
    variables: dict[str, tuple[str, ...]]
    result_bytes: int
    streaming_bytes: int
    blocks: int

    def __str__(self) -> str:
        axes = " × ".join(f"{size:,} {dim}" for dim, size in self.axes.items()) or "no axes"
        blocks = counted(self.blocks, "block")
        return (
            f"Points     {self.points:,} ({axes})\n"
            f"Variables  {', '.join(self.variables) or 'none'}\n"
            f"Memory     about {size_text(self.streaming_bytes)} to stream it in {blocks}; "
            f"{size_text(self.result_bytes)} to hold the result\n"
            f"Disk       {size_text(self.result_bytes)} before compression"
        )


def plan(config: ConfigLike) -> Estimate:
    """Checks a config and says what it will take, without computing anything.

    Parameters
    ----------
    config
        The path of a YAML file, or a dict of the same shape.

    Returns
    -------
    The axes, the variables, and the sizes in bytes. Printed, it reads like `--dry-run`.

    Raises
    ------
    ConfigError
        If the config is wrong.

    Examples
    --------
    >>> sweep.plan({"parameters": {"eps_r": [2.2, 4.4], "h_over_lambda0": 0.01}}).axes
    {'eps_r': 2}
    """
    return estimate(Plan(load(config)), execute.cores())


def estimate(plan: Plan, threads: int) -> Estimate:
    schedule = plan.stored_schedule
    block = max(_block_bytes(scan, schedule.sizes) for scan in schedule.scans)
    inputs = sum(given.values.nbytes for given in plan.study.inputs.values())
    return Estimate(
        axes=dict(plan.study.sizes),
        points=plan.points,
        variables={name: schedule.dims(name) for name in plan.schedule.variables},
        result_bytes=plan.schedule.nbytes(),
        streaming_bytes=LIBRARY_BYTES + inputs + COPIES * block * min(threads, len(schedule)),
        blocks=len(schedule),
    )


def _block_bytes(scan: AnyScan, sizes: layout.Sizes) -> int:
    """Adds up a block's pieces of the result, and a tile's array for each node."""
    pieces = (layout.points(scan.shape, v.dims) * v.dtype.itemsize for v in scan.chunked.values())
    lengths = (min(layout.points(sizes, node.dims), layout.TILE_POINTS) for node in scan.nodes)
    return sum(pieces) + FLOAT_BYTES * sum(lengths)
