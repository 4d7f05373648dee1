"""Tells the files that sweep wrote from those of its user, and replaces only the former.

A name proves nothing: a measurement may be saved as `patch.s1p`, and `report.html` may have been
edited. So each set of files has a hidden list of checksums in its folder, and a file is ours only
while it matches. A design and a run can share a folder, since each goes by its own list.
"""

import hashlib
import json
import os
import re
from collections.abc import Mapping
from pathlib import Path

from sweep.common import folders

# The lists of a design, a run's report, a batch's manifest, a run's charts, and the added charts.
OF_DESIGN, OF_REPORT, OF_BATCH = (f"{folders.MARK}.{end}" for end in ("files", "report", "batch"))
DRAWN, ADDED = ".drawn", ".added"
# Releases up to 0.3.0 did not list these files, but named themselves in them.
_SIGNED = {
    OF_REPORT: ("report.html", rb"\ncp-patch-sweep \S+, numpy "),
    OF_BATCH: ("manifest.json", rb'\A{\s*"software": "cp-patch-sweep",'),
}


def find(folder: Path, listing: str = OF_DESIGN) -> dict[str, str]:
    """Returns the checksum of each file of the list that nobody has changed, by its name."""
    listed = _read(folder, listing)
    present = {file.name: _checksum(file) for file in folder.glob("*") if file.name in listed}
    return {name: found for name, found in present.items() if found in listed[name].split()}


def write(
    folder: Path, contents: Mapping[str, bytes], listing: str = OF_DESIGN, adds: bool = False
) -> None:
    """Writes these files, by name, in place of all that are on the list, or with `adds` beside.

    Anything else that has one of the names is first moved to a subfolder, and the user is told.
    """
    folders.make_folder(folder)
    earlier = find(folder, listing)
    new = {name: hashlib.sha256(content).hexdigest() for name, content in contents.items()}
    taken = [folder / name for name in new if name not in earlier]
    folders.keep([f for f in taken if os.path.lexists(f) and _checksum(f) != new[f.name]])
    # Until all are written, a file may have either checksum: the disk can fill at any of them.
    either = {name: f"{earlier.get(name, '')} {new.get(name, '')}" for name in earlier | new}
    folders.write_text(folder / listing, json.dumps(either, indent=1))
    if not adds:
        for name in earlier.keys() - new.keys():
            (folder / name).unlink()
    for name, content in contents.items():
        with folders.replacing(folder / name) as draft:
            draft.write_bytes(content)
    folders.write_text(folder / listing, json.dumps(earlier | new if adds else new, indent=1))


def _read(folder: Path, listing: str) -> dict[str, str]:
    """Reads a list. Without a readable one, only a signed file is known to be ours."""
    try:
        if listing in _SIGNED and not (folder / listing).exists():
            name, signature = _SIGNED[listing]
            names = [name] if re.search(signature, (folder / name).read_bytes()) else []
        else:
            text = (folder / listing).read_text(encoding="utf-8")
            if text.startswith("{"):
                return {name: str(checksums) for name, checksums in json.loads(text).items()}
            names = text.split()  # releases up to 0.3.0 listed charts by their names alone
    except (OSError, ValueError):
        return {}
    return {name: _checksum(folder / name) for name in names}


def _checksum(file: Path) -> str:
    if file.is_symlink() or not file.is_file():
        return ""
    with file.open("rb") as content:
        return hashlib.file_digest(content, "sha256").hexdigest()
