"""Tells the files that sweep wrote into a design's folder from those of its user.

A name proves nothing: a measurement may be saved as `patch.s1p`, and `design.txt` may have been
edited. So each folder has a hidden list of checksums, and a file is ours only while it matches.
Releases up to 0.2.0 wrote no list, so their files are treated with the same care as a user's.
"""

import hashlib
import json
import logging
from collections.abc import Mapping
from pathlib import Path

from sweep.common import folders
from sweep.common.errors import ConfigError
from sweep.common.wording import listed

CHECKSUMS = ".cp-patch-sweep.files"
KEPT = "kept"  # the subfolder for a user's files that have the names of ours
_BOOKKEEPING = (CHECKSUMS, folders.MARK, folders.LOCK, folders.PLAIN_LOCK, ".DS_Store")


def is_ours(file: Path) -> bool:
    """Says whether sweep wrote this file, and nobody has changed it since."""
    if file.is_symlink() or not file.is_file():
        return False
    if file.name in _BOOKKEEPING:
        return True
    expected = _checksums(file.parent).get(file.name)
    return expected is not None and expected == _checksum(file.read_bytes())


def write(folder: Path, contents: Mapping[str, bytes]) -> None:
    """Writes these files, by name, in place of all that sweep wrote into the folder before.

    Anything else that has one of the names is first moved to a subfolder, and the user is told.
    """
    folder.mkdir(exist_ok=True)
    earlier = _checksums(folder)
    entries = sorted(folder.iterdir())
    # Some file systems take PATCH.S1P and patch.s1p for one file.
    in_the_way = [entry for entry in entries if entry.name.lower() in contents]
    _keep([entry for entry in in_the_way if not is_ours(entry)], folder)
    for entry in entries:
        if entry.name in earlier and entry.name not in contents and is_ours(entry):
            entry.unlink()
    for name, content in contents.items():
        with folders.replacing(folder / name) as draft:
            draft.write_bytes(content)
    checksums = {name: _checksum(content) for name, content in contents.items()}
    folders.write_text(folder / CHECKSUMS, json.dumps(checksums, indent=1))


def _keep(entries: list[Path], folder: Path) -> None:
    if not entries:
        return
    kept = folders.new_subfolder(folder, KEPT)
    for entry in entries:
        folders.move(entry, kept / entry.name)
    names = listed([entry.name for entry in entries])
    logging.getLogger("sweep").warning(
        f"Moved {names} to {kept}. Sweep replaces only files that it knows to be its own."
    )


def _checksums(folder: Path) -> dict[str, str]:
    """Reads the folder's list. Without a readable one, no file is known to be ours."""
    try:
        return folders.read_json(folder / CHECKSUMS)
    except ConfigError:
        return {}


def _checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
