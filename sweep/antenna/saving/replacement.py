"""Clears a folder of one design, so that a different one can take its place.

A design that holds only what sweep can write again is deleted. Any other may have been built, so
it is moved whole into a subfolder, where it can still be opened and retuned.
"""

import logging
import re
import shutil
from pathlib import Path

from sweep.common import folders, own_files
from sweep.results.store.identity import UNFINISHED
from sweep.results.store.result import RESULT

DESIGN, VERIFIED, TUNED, RETUNED, MEASURED = "design.json", "verify", "tuned", "retuned", "measured"
REPLACED = "replaced-design"

_DESIGN_FILES = (
    DESIGN,
    "design.txt",
    "drawing.png",
    "axial-ratio.png",
    "s11.png",
    "smith.png",
    "pattern.png",
    "gerber.zip",
    "sheet.pdf",
    "patch.kicad_mod",
    "patch.dxf",
    "patch.s1p",
)
_TOUCHSTONE = re.compile(r".*\.(s\d+p|ts)")
_GERBER = re.compile(r".*\.(g[tb][lso]|gko|gbr|drl)|.*gerber.*\.zip")  # unpacked, or copied
_BOOKKEEPING = (own_files.OF_DESIGN, folders.MARK, folders.LOCK, folders.PLAIN_LOCK, ".DS_Store")
_SWEEP_RESULT = (RESULT, UNFINISHED, "charts")  # `sweep run` may have written to the same folder


def make_way(folder: Path) -> None:
    """Deletes the folder's design or moves it aside, and says where it went."""
    entries = sorted(folder.iterdir())
    if not any(_is_named_by_a_design(entry) for entry in entries):
        return
    belongings = [entry for entry in entries if _belongs_to_the_design(entry)]
    if all(_is_disposable(entry) for entry in belongings):
        _delete(belongings)
    else:
        _move_aside(belongings, folder)


def _is_named_by_a_design(entry: Path) -> bool:
    name = entry.name.lower()
    return name in (*_DESIGN_FILES, VERIFIED, TUNED) or (
        entry.is_dir() and name.startswith(RETUNED)
    )


def _belongs_to_the_design(entry: Path) -> bool:
    """Says whether this would pass for a part of the next design if it stayed.

    A user's other files stay, such as a config. So do the results of sweeps, and other designs.
    """
    name = entry.name.lower()
    if _is_named_by_a_design(entry):
        return True
    if name.startswith(".") or name in _SWEEP_RESULT:
        return False
    if entry.is_dir():
        return any(entry.iterdir()) and not any(entry.rglob(folders.MARK))
    return bool(_TOUCHSTONE.fullmatch(name) or _GERBER.fullmatch(name))


def _is_disposable(entry: Path) -> bool:
    """Says whether sweep can write all of this again. It cannot repeat a measurement."""
    if entry.name in (VERIFIED, TUNED) and entry.is_dir() and not entry.is_symlink():
        return all(_is_disposable(inner) for inner in entry.iterdir())
    return entry.name in _BOOKKEEPING or entry.name in own_files.find(entry.parent)


def _delete(entries: list[Path]) -> None:
    for entry in entries:
        if entry.is_dir():
            shutil.rmtree(entry)
        else:
            entry.unlink()


def _move_aside(entries: list[Path], folder: Path) -> None:
    aside = folders.new_subfolder(folder, REPLACED)
    (aside / folders.MARK).touch()
    if (folder / own_files.OF_DESIGN).exists():
        shutil.copyfile(folder / own_files.OF_DESIGN, aside / own_files.OF_DESIGN)
    # design.json goes last, so that after a failure it still describes whatever is left.
    for entry in sorted(entries, key=lambda entry: entry.name == DESIGN):
        folders.move(entry, aside / entry.name)
    logging.getLogger("sweep").warning(
        f"The design that was in {folder} is now in {aside}, with all that belongs to it. "
        "It can still be opened and retuned there."
    )
