"""Estimates the memory and the disk that a sweep will take, before it runs."""

from dataclasses import dataclass

from sweep.common.wording import counted, size_text
from sweep.config.load import ConfigLike, load
from sweep.engine import execute, layout
from sweep.engine.schedule import AnyScan
from sweep.model.plan import Plan

LIBRARY_BYTES = 300 * 2**20  # Python with numba, xarray and dask loaded
COPIES = 3  # of a block while it is stored: as computed, as a chunk, and compressed
FLOAT_BYTES = 8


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
