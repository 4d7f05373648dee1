"""Decides whether two runs are the same sweep, and keeps the record of an unfinished one."""

import hashlib
import json
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Self
from uuid import uuid4

import numpy as np

from sweep.common.errors import ConfigError
from sweep.common.folders import keep, read_json, reported_as_damage, write_text
from sweep.engine.schedule import Schedule
from sweep.model.plan import Plan
from sweep.model.quantities import model_digest
from sweep.model.study import Input, Study

DIGEST_LENGTH = 12
SHOWN_LENGTH = 30  # of an axis's first and last value

# How a message names each part. A part that is a mapping has one line for each entry.
_WORDING = {
    "model": "the model (this version's formulas)",
    "axes": "the order of axes",
    "inputs": "{}",
    "require": "require.{}",
    "settings": "{} setting",
    "outputs": "the outputs",
    "reduce": "reduce.{}",
    "best": "the best designs",
}


@dataclass(frozen=True)
class Identity:
    """Holds what determines a result, as text for people. Its name and charts are no part."""

    model: str
    axes: str
    inputs: dict[str, str]  # with the defaults that were used
    require: dict[str, str]
    settings: dict[str, str]
    outputs: str
    reduce: dict[str, str]
    best: str

    @classmethod
    def of(cls, plan: Plan) -> Self:
        study = plan.study
        inputs = study.given | plan.stored_defaults
        settings = study.settings.as_json()
        require = settings.pop("require")
        return cls(
            model=model_digest(),
            axes=", ".join(study.sizes),
            inputs={name: _described(given) for name, given in inputs.items()},
            require={name: str(bounds) for name, bounds in require.items()},
            settings={name: str(value) for name, value in settings.items()},
            outputs=", ".join(sorted({*plan.columns, *(study.outputs or ())})),
            reduce={name: json.dumps(asdict(spec)) for name, spec in study.reduce.items()},
            best=_ranking(study),
        )

    @classmethod
    def from_json(cls, stored: Any) -> Self | None:
        """Reads a stored identity, or returns None if a version with other fields wrote it."""
        if isinstance(stored, dict) and stored.keys() == _WORDING.keys():
            return cls(**stored)
        return None

    def changes_since(self, earlier: Self) -> list[str]:
        """Returns one line for each difference from an earlier identity."""
        old, new = dict(earlier._entries()), dict(self._entries())
        return [
            f"{label}: was {old.get(label, 'not given')}; is now {new.get(label, 'not given')}"
            for label in old | new
            if old.get(label) != new.get(label)
        ]

    def _entries(self) -> Iterator[tuple[str, str]]:
        for part, content in asdict(self).items():
            if isinstance(content, dict):
                for name, value in content.items():
                    yield _WORDING[part].format(name), value
            else:
                yield _WORDING[part], content


def blocks_digest(schedule: Schedule) -> str:
    """Digests how the sweep is cut. Only a run that is cut alike can use another's blocks."""
    scans = [(scan.shape, [list(r.variables) for r in scan.spanning]) for scan in schedule.scans]
    return _digest(repr(scans).encode())


def _digest(data: bytes | memoryview) -> str:
    return hashlib.sha256(data).hexdigest()[:DIGEST_LENGTH]


def _ranking(study: Study) -> str:
    """Describes `best`. A list and a range of the same values are refined differently."""
    if study.best is None:
        return "none"
    ranges = (f", along {dim} [{_digest(gaps.tobytes())}]" for dim, gaps in study.ranges.items())
    return json.dumps(asdict(study.best)) + "".join(ranges)


def _described(given: Input) -> str:
    values = given.values
    if given.dim is None:
        return str(values)
    if values.dtype.kind in "fiu":
        digest = _digest(np.ascontiguousarray(values).data)
    else:
        digest = _digest(json.dumps(values.tolist()).encode())
    first, last = str(values[0])[:SHOWN_LENGTH], str(values[-1])[:SHOWN_LENGTH]
    return f"{len(values)} values from {first} to {last} [{digest}]"


UNFINISHED = "unfinished"
RECORD = f"{UNFINISHED}/run.json"
_WORK = re.compile(r"sweep-[0-9a-f]{12}")  # also finds the work of a run that left no record


@dataclass(frozen=True)
class RunRecord:
    work: str  # a folder of its own keeps out late writes from the workers of a killed run
    command: str  # that began the run, and would finish it
    identity: Identity | None  # None if another version of sweep began it
    blocks: str

    @classmethod
    def new(cls, plan: Plan, command: str) -> Self:
        work = f"sweep-{uuid4().hex[:12]}"
        return cls(work, command, Identity.of(plan), blocks_digest(plan.stored_schedule))

    @classmethod
    def load(cls, folder: Path) -> Self | None:
        """Reads the record, or returns None if the folder holds no unfinished run."""
        file = folder / RECORD
        if not file.exists():
            return None
        stored = read_json(file)
        with reported_as_damage(file):
            return cls(
                work=Path(stored["work"]).name,
                command=stored["command"],
                identity=Identity.from_json(stored["identity"]),
                blocks=stored.get("blocks", ""),
            )

    def save(self, folder: Path) -> None:
        write_text(folder / RECORD, json.dumps(asdict(self), indent=1))

    def work_folder(self, folder: Path) -> Path:
        return folder.absolute() / UNFINISHED / self.work

    @property
    def has_these_formulas(self) -> bool:
        return self.identity is not None and self.identity.model == model_digest()


def discard(folder: Path) -> None:
    """Removes an unfinished run, and leaves whatever else is in `unfinished/`.

    The record goes first, so that it never names files that are gone.
    """
    run = None
    with suppress(ConfigError):
        run = RunRecord.load(folder)
    if run:
        (folder / RECORD).unlink()
    elif os.path.lexists(folder / RECORD):
        keep([folder / RECORD])
    for entry in list((folder / UNFINISHED).glob("*")):
        if _WORK.fullmatch(entry.name) or (run and entry.name == run.work):
            shutil.rmtree(entry, ignore_errors=True)
    with suppress(OSError):
        (folder / UNFINISHED).rmdir()
