"""Finds how many threads this process can keep busy."""

import os
from math import ceil
from pathlib import Path

from sweep.common.memory import cgroup_folders


def cores() -> int:
    """Counts the cores that it may run on, within any quota of a container or a batch job."""
    has_affinity = hasattr(os, "sched_getaffinity")
    allowed = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min([allowed, *filter(None, map(_quota, cgroup_folders("cpu")))])


def _quota(folder: Path) -> int | None:
    """Reads a control group's quota as cores: its processor time in each period."""
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):  # versions 2 and 1
        try:
            granted, period = map(int, " ".join((folder / n).read_text() for n in names).split())
        except (OSError, ValueError):  # no such file, or "max"
            continue
        if granted > 0:
            return ceil(granted / period)
    return None
