"""Checks that a result will fit on the disk."""

import shutil
from pathlib import Path

import numpy as np

from sweep.common import caller
from sweep.common.errors import ConfigError
from sweep.common.wording import size_text
from sweep.engine.schedule import Schedule
from sweep.model.plan import Plan
from sweep.results.store.writer import CODEC

SAMPLED_BLOCKS = 12  # of each scan
SAMPLE_MARGIN = 1.2  # the other blocks may compress less well
FILE_BYTES = 4096  # the least that a file takes


def check_space(plan: Plan, folder: Path, share_left: float = 1) -> None:
    """Refuses a result that will not fit. If the raw size is too large, it compresses a sample."""
    schedule = plan.stored_schedule
    free = shutil.disk_usage(folder).free
    coordinates = sum(given.values.nbytes for given in plan.study.given.values())
    fixed = share_left * (FILE_BYTES * len(schedule) + coordinates)
    variables = share_left * schedule.nbytes()
    if fixed < free < fixed + variables:
        variables *= SAMPLE_MARGIN * _compressed_share(schedule)
    if fixed + variables > free:
        raise ConfigError(
            f"{folder}: the result needs about {size_text(fixed + variables)} of disk, and "
            f"{size_text(free)} is free. Store fewer `outputs`, use `reduce`, "
            f"or give {caller.argument('out')} a larger disk."
        )


def _compressed_share(schedule: Schedule) -> float:
    raw = compressed = 0
    for scan in schedule.scans:
        numbers = schedule.numbers(scan)
        count = min(len(numbers), SAMPLED_BLOCKS)
        for pick in np.random.default_rng(0).choice(len(numbers), count, replace=False):
            for values in schedule.compute(numbers[pick]).values.values():
                raw += values.nbytes
                compressed += len(CODEC.encode(values.ravel())) + FILE_BYTES
    return compressed / raw if raw else 1
