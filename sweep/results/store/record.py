"""Keeps the record of an unfinished run. While it exists, the folder's run is not whole."""

import json
import os
import re
import shutil
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self
from uuid import uuid4

from sweep.common.errors import ConfigError
from sweep.common.folders import keep, read_json, reported_as_damage, write_text
from sweep.model.plan import Plan
from sweep.model.quantities import model_digest
from sweep.results.store.identity import Identity, blocks_digest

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
