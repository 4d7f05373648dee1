"""Checks the configs of `sweep run`, and chooses their folders.

It imports none of the slow libraries, so that a bad config is refused at once.
"""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sweep.common import own_files
from sweep.common.errors import ConfigError
from sweep.common.folders import slug
from sweep.config.load import load
from sweep.model.plan import Plan

RESULTS, MANIFEST = Path("results"), "manifest.json"


@dataclass(frozen=True)
class Run:
    """Holds a config that has been checked, and the folder for its result."""

    config: Path
    plan: Plan
    folder: Path


def prepare(configs: Sequence[Path], out: Path | None, overrides: Sequence[str]) -> list[Run]:
    """Checks every config, and reports all the bad ones, before any runs."""
    runs: list[Run] = []
    faults = []
    is_batch = len(configs) > 1
    for config in configs:
        try:
            plan = Plan(load(config, overrides))
            _check_charts(plan)
        except ConfigError as error:
            faults.append(str(error))
            continue
        folder = out if out and not is_batch else (out or RESULTS) / slug(plan.study.name)
        faults += [
            f"{config} and {other.config} would both write {folder}. Give one another `name`."
            for other in runs
            if str(other.folder).lower() == str(folder).lower()
        ]
        runs.append(Run(config, plan, folder))
    if is_batch:
        faults += _in_the_way(manifest_in(out))
    if faults:
        raise ConfigError("\n".join(faults))
    return runs


def _check_charts(plan: Plan) -> None:
    if plan.study.charts:
        from sweep.charts import panel  # xarray is slow to import

        panel.check(plan)


def manifest_in(out: Path | None) -> Path:
    return (out or RESULTS) / MANIFEST


def _in_the_way(manifest: Path) -> list[str]:
    """Refuses what the manifest would displace: a batch's folder is the user's, not ours."""
    folder = manifest.parent
    if os.path.lexists(folder) and not folder.is_dir():
        return [f"{folder} is a file. Give -o a folder."]
    if os.path.lexists(manifest) and not own_files.find(folder, own_files.OF_BATCH):
        cause = f"{manifest} was not written by sweep, or has been changed."
        return [f"{cause} Rename it, or give -o another folder."]
    return []
