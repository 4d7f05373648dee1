"""Runs a sweep from Python: in memory, lazily, or to disk."""

import os

import xarray as xr

from sweep.common import limits
from sweep.common.caller import Progress, unwatched
from sweep.common.errors import ConfigError, warn
from sweep.common.folders import PathLike, claim, user_path
from sweep.common.limits import free_memory
from sweep.common.wording import size_text
from sweep.config.load import ConfigLike, load
from sweep.engine import execute
from sweep.model.plan import Plan
from sweep.results import dataset
from sweep.results.store import result

USABLE = 0.9  # of the free memory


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
            stream.write(plan, folder, overwrite, pool, command, progress or unwatched)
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
