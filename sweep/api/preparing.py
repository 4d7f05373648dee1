"""Checks the configs of `sweep run`, and chooses their folders.

It imports none of the slow libraries, so that a bad config is refused at once.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from sweep.common.errors import ConfigError
from sweep.common.folders import slug
from sweep.common.version import SOFTWARE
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
    if is_batch and _is_foreign(manifest := manifest_in(out)):
        faults.append(f"{manifest} was not written by sweep. Give -o another folder.")
    if faults:
        raise ConfigError("\n".join(faults))
    return runs


def _check_charts(plan: Plan) -> None:
    if plan.study.charts:
        from sweep.charts import checking  # xarray is slow to import

        checking.check(plan)


def manifest_in(out: Path | None) -> Path:
    return (out or RESULTS) / MANIFEST


def _is_foreign(manifest: Path) -> bool:
    return manifest.is_file() and SOFTWARE.encode() not in manifest.read_bytes()[:100]
