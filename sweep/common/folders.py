"""Guards an output folder: checks that it is ours, locks it, and writes its files whole."""

import errno
import json
import logging
import os
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any
from uuid import uuid4

import filelock

from sweep.common import caller
from sweep.common.caller import listed
from sweep.common.errors import ConfigError

PathLike = str | os.PathLike[str]

MARK = ".cp-patch-sweep"
LOCK = ".cp-patch-sweep.lock"
PLAIN_LOCK = ".cp-patch-sweep.busy"  # locks by existing, where the file system refuses real locks
KEPT = "kept"  # the subfolder for a user's files that have the names of ours
RETRY_SECONDS = (0.05, 0.1, 0.2, 0.5, 1, 2)

_DEVICE = re.compile(r"(?i)(con|prn|aux|nul|(com|lpt)[\d¹²³])(\..*)?")
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP)


def user_path(path: PathLike) -> Path:
    """Expands the ~ of a user's path, which no shell has done for Python or for a config."""
    return Path(os.path.expanduser(path))


def is_device(name: str) -> bool:
    """Says whether Windows keeps this file name for a device."""
    return bool(_DEVICE.fullmatch(name))


def slug(name: str) -> str:
    """Turns a name into a file name that stays inside its folder on any system."""
    safe = re.sub(r"[^\w.+-]+", "-", name).strip(".-")[:60].rstrip(".") or "sweep"
    if is_device(safe):
        stem, dot, rest = safe.partition(".")
        return f"{stem}-run{dot}{rest}"
    return safe


def numbered(folder: Path, name: str) -> Iterator[Path]:
    """Yields `name`, `name-2`, `name-3` and so on in the folder, without end."""
    yield folder / name
    for number in count(2):
        yield folder / f"{name}-{number}"


def new_subfolder(folder: Path, name: str) -> Path:
    """Makes a subfolder of this name, with a number after it if the name is taken."""
    free = next(path for path in numbered(folder, name) if not os.path.lexists(path))
    free.mkdir()
    return free


def keep(entries: list[Path]) -> None:
    """Moves entries of one folder out of our way, into a new subfolder, and tells the user."""
    if not entries:
        return
    kept = new_subfolder(entries[0].parent, KEPT)
    for entry in entries:
        move(entry, kept / entry.name)
    logging.getLogger("sweep").warning(
        f"Moved {listed([entry.name for entry in entries])} to {kept}. "
        "A command replaces only files that it knows to be its own."
    )


def make_folder(folder: Path) -> None:
    """Makes a folder if there is none, and keeps any file that has its name."""
    if os.path.lexists(folder) and not folder.is_dir():
        keep([folder])
    folder.mkdir(parents=True, exist_ok=True)


def check_ours(folder: Path) -> None:
    """Refuses a folder unless it is new, empty, or marked as one that sweep has written to."""
    blocker = next((path for path in (folder, *folder.parents) if path.exists()), None)
    if blocker and not blocker.is_dir():
        raise ConfigError(
            f"{blocker} is a file. Give {caller.argument('out')} a new or empty folder."
        )
    names = {entry.name for entry in folder.iterdir()} if folder.exists() else set()
    if MARK not in names and names - {LOCK, ".DS_Store"}:
        raise ConfigError(
            f"{folder} holds files that sweep did not write, and is left alone even with "
            f"{caller.switch('overwrite')}. Give {caller.argument('out')} a new or empty folder."
        )


@contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Marks the folder as ours, and locks it against a second run.

    The system drops the lock when its process dies, so a killed run leaves none behind.

    On a file system without locks, the lock is a file that names its process. That one outlives
    a machine's crash, and only the user can tell that the machine is gone.
    """
    check_ours(folder)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / MARK).touch()
    try:
        lock = _acquire(filelock.FileLock(folder / LOCK))
    except OSError as error:
        if error.errno not in _NO_LOCKS:
            raise
        lock = _acquire(filelock.SoftFileLock(folder / PLAIN_LOCK))
    try:
        yield
    finally:
        lock.release()


def _acquire(lock: filelock.BaseFileLock) -> filelock.BaseFileLock:
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        file = Path(lock.lock_file)
        raise ConfigError(
            f"{file.parent} is being written by another run{_holder(file)}. Wait for it, or give "
            f"another {caller.argument('out')}. If that run's machine has died, delete {file}."
        ) from None
    return lock


def _holder(lock_file: Path) -> str:
    try:
        process, host, *_ = lock_file.read_text(encoding="utf-8").split()
    except (OSError, ValueError):
        return ""
    return f" (process {process} on {host!r})" if process.isdigit() else ""


def move(source: Path, target: Path) -> None:
    """Renames, patiently: Windows refuses while a virus scanner or an indexer has a file open."""
    for pause in RETRY_SECONDS:
        try:
            source.replace(target)
            return
        except PermissionError:
            time.sleep(pause)
    try:
        source.replace(target)
    except PermissionError as error:
        raise PermissionError(
            f"{source} cannot be renamed to {target} ({error.strerror}). "
            "Close any program that has one of them open, and try again."
        ) from None


@contextmanager
def replacing(file: Path) -> Iterator[Path]:
    """Yields a draft to write, which takes the file's place only once it is whole."""
    draft = file.with_name(f".{uuid4().hex[:8]}.partial")
    try:
        yield draft
        move(draft, file)
    finally:
        draft.unlink(missing_ok=True)


def write_text(file: Path, text: str) -> None:
    with replacing(file) as draft:
        draft.write_text(text, encoding="utf-8", newline="\n")


def damaged(what: Path | str) -> ConfigError:
    return ConfigError(
        f"{what} is missing or damaged. "
        f"Restore it, or make it again with {caller.switch('overwrite')}."
    )


@contextmanager
def reported_as_damage(file: Path) -> Iterator[None]:
    """Reports an error in taking apart one of our own files as damage to that file."""
    try:
        yield
    except ConfigError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError):
        raise damaged(file) from None


def read_json(file: Path) -> dict[str, Any]:
    try:
        content = json.loads(file.read_text(encoding="utf-8"))
    except PermissionError:
        raise
    except (OSError, ValueError):
        raise damaged(file) from None
    if not isinstance(content, dict):
        raise damaged(file)
    return content
