"""Writes and reads a design's folder, and never deletes a user's file.

A design that holds only what sweep can write again is deleted. Any other may have been built, so
it is moved whole into a subfolder, where it can still be opened and retuned.
"""

import json
import logging
import re
import shutil
from collections.abc import Mapping
from dataclasses import replace
from math import nan
from pathlib import Path
from typing import Any

import numpy as np

from sweep.antenna.design import Antenna, Value, for_json
from sweep.antenna.response import Curves
from sweep.common import caller, folders, own_files
from sweep.common.errors import ConfigError
from sweep.common.folders import claim, read_json
from sweep.designing import drawing, explain, plots, variants
from sweep.designing.explain import problems
from sweep.designing.wording import text_of
from sweep.fabrication import files
from sweep.fabrication.artwork import Artwork, Material
from sweep.model.parameters import PARAMETERS
from sweep.model.rules import is_on_air
from sweep.model.study import Input, Settings
from sweep.results.dataset import FORMAT_VERSION, versions
from sweep.results.store.identity import UNFINISHED
from sweep.results.store.result import RESULT, check_format

FIRST_WITH_HOLES = 3  # the first format whose designs name their holes and their metal


def _migrated(stored: dict[str, Value], format_version: int) -> dict[str, Value]:
    """Gives an older design the holes of its own layout files, since that board may be built.

    These figures are those of the releases, and must not follow today's defaults.
    """
    if format_version >= FIRST_WITH_HOLES:
        return stored
    pin = float(stored["probe_diameter"])
    return stored | {
        "drill_diameter": pin,
        "ground_hole": max(3.35 * pin, pin + 1.2),
        "metal_thickness": 0.035,
    }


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
    "ground.dxf",
    "parts.csv",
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
    return name in (*_DESIGN_FILES, VERIFIED, TUNED, variants.FOLDER) or (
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
    is_made = (
        entry.name in (VERIFIED, TUNED, variants.FOLDER) or entry.parent.name == variants.FOLDER
    )
    if is_made and entry.is_dir() and not entry.is_symlink():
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


def _record(antenna: Antenna) -> dict[str, Any]:
    return {
        "parameters": _stored(antenna.parameters),
        "settings": antenna.settings.as_json(),
        "values": _stored(antenna.values),
    }


def _stored(values: Mapping[str, Value]) -> dict[str, Value | None]:
    """Prepares values for JSON. One that has a word, such as `infinite`, is stored as that word."""
    words = {
        name: word
        for name in values.keys() & PARAMETERS.keys()
        for word, meaning in PARAMETERS[name].words.items()
        if values[name] == meaning
    }
    return for_json(values) | words


def _restored(stored: Mapping[str, Value | None]) -> dict[str, Value]:
    values = {name: nan if value is None else value for name, value in stored.items()}
    for name in values.keys() & PARAMETERS.keys():
        if isinstance(word := values[name], str):
            values[name] = PARAMETERS[name].words[word]
    return values


def save_new(
    antenna: Antenna, folder: Path, overwrite: bool, further: Mapping[str, bytes] | None = None
) -> None:
    """Saves a design that was just made, and refuses to replace another unless told to.

    `further` holds more files by their names.
    """
    if not antenna.is_buildable:
        raise ConfigError(f"There is no antenna to save. {problems(antenna)[-1]}")
    with claim(folder):
        is_guarded = (folder / DESIGN).exists() and not overwrite
        if is_guarded and _record(load(folder)) != _record(antenna):
            raise ConfigError(
                f"{folder} holds another design. "
                f"Add {caller.switch('overwrite')}, or give another {caller.argument('out')}."
            )
        description = {"design.txt": f"{explain.explain(antenna)}\n".encode()}
        save(antenna, folder, antenna.curves(), "predicted", {**description, **(further or {})})
        if copies := variants.copies(antenna):
            _save_variants(antenna, copies, folder / variants.FOLDER)


def _save_variants(antenna: Antenna, copies: dict[str, Antenna], folder: Path) -> None:
    """Saves their panel, and each as a design that can be verified or retuned."""
    artworks = [replace(Artwork.of(each), variant=letter) for letter, each in copies.items()]
    contents = {
        variants.TABLE: variants.table(copies).encode(),
        "README.txt": variants.guide(antenna, copies).encode(),
    }
    own_files.write(folder, contents | files.panel(artworks))
    for artwork, (letter, each) in zip(artworks, copies.items(), strict=True):
        (folder / letter).mkdir(exist_ok=True)
        (folder / letter / folders.MARK).touch()
        own_files.write(folder / letter, {DESIGN: _as_json(each), **files.contents(artwork)})


def _as_json(antenna: Antenna, is_retuned: bool = False) -> bytes:
    heading = {"format_version": FORMAT_VERSION, "versions": versions(), "retuned": is_retuned}
    return json.dumps(heading | _record(antenna), indent=1).encode()


def save(
    antenna: Antenna,
    folder: Path,
    curves: Curves,
    source: str,
    further: Mapping[str, bytes],
    is_retuned: bool = False,
) -> None:
    """Saves a design in place of any other that is in the folder.

    `source` says where the curves come from, and `further` holds more files by their names.
    `is_retuned` says that the copper is sized for a board that was measured.
    """
    whole = antenna.with_response()  # a tuned or retuned design stores few figures
    figures = plots.response(whole, {source: curves})
    figures["drawing"] = drawing.draw(antenna, is_retuned)
    if "pattern.png" not in further:
        figures["pattern"] = plots.chart(whole, {"predicted": whole.pattern()})
    z0, port = antenna.specification.impedance, text_of(antenna).port
    contents = {
        DESIGN: _as_json(antenna, is_retuned),
        "patch.s1p": files.touchstone(curves, z0, port, source).encode(),
        **files.contents(Artwork.of(antenna, is_retuned)),
        **plots.as_files(figures),
        **further,
    }
    if not holds(folder, antenna):
        make_way(folder)
    own_files.write(folder, contents)


def holds(folder: Path, antenna: Antenna) -> bool:
    """Says whether this very design is saved in the folder."""
    try:
        return _record(load(folder)) == _record(antenna)
    except ConfigError:  # there is none, or it cannot be read
        return False


def was_retuned(folder: Path) -> bool:
    """Says whether the design in this folder goes back to a retuning, through any later tuning."""
    record = read_json(folder / DESIGN)
    if "retuned" in record:
        return bool(record["retuned"])
    # Releases up to 0.2.0 did not record it, but left the fit beside the retuned design.
    origin = folder.resolve()
    while origin.name == TUNED:
        origin = origin.parent
    return (origin / MEASURED / "result.json").is_file()


def load(folder: Path) -> Antenna:
    """Reads the design in a folder, of any format that a release has written."""
    file = folder / DESIGN
    if not file.exists():
        how = caller.either(f"sweep design ... -o {folder}", f"sweep.design(..., out='{folder}')")
        raise ConfigError(f"{folder} holds no design. Save one with: {how}")
    record = read_json(file)
    check_format(record, file)
    try:
        parameters = _migrated(_restored(record["parameters"]), record["format_version"])
        values = _restored(record["values"])
        if is_on_air({n: Input(np.array(v)) for n, v in parameters.items()}):
            # Releases up to 0.3.0 drew no supports, and so their designs name none.
            parameters = (
                {} if "spacer_diameter" in values else {"spacer_diameter": 0.0}
            ) | parameters
        antenna = Antenna(parameters, values, Settings.from_json(record["settings"]))
        if _is_sound(antenna):
            return antenna
    except (KeyError, TypeError, ValueError, AttributeError):
        pass
    raise ConfigError(
        f"{file} is damaged. Save the design again with {caller.switch('overwrite')}."
    )


def _is_sound(saved: Antenna) -> bool:
    """Says whether the stored values are of the right kinds. One that is missing raises."""
    fresh, whole = saved.changed().values, saved.with_response()
    _ = saved.hand, whole.is_buildable, whole.criteria, whole.specification, Material.of(whole)
    numbers = [name for name in saved.values if isinstance(fresh.get(name, ""), float)]
    is_numeric = all(isinstance(saved.values[name], int | float) for name in numbers)
    return is_numeric and bool(fresh["buildable"])
