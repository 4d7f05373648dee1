"""Writes and reads a design's folder."""

import json
from collections.abc import Mapping
from math import nan
from pathlib import Path
from typing import Any

from sweep.antenna import feeds
from sweep.antenna.curves import Curves
from sweep.antenna.design import Antenna, Value, for_json
from sweep.antenna.figures import drawing, pictures, polar
from sweep.antenna.layout import touchstone
from sweep.antenna.layout.artwork import Artwork
from sweep.antenna.material import Material
from sweep.antenna.saving import migration, replacement
from sweep.antenna.text import explain
from sweep.antenna.text.problems import problems
from sweep.common import caller, own_files
from sweep.common.errors import ConfigError
from sweep.common.folders import claim, read_json
from sweep.model.parameters import PARAMETERS
from sweep.model.study import Settings
from sweep.results.dataset import FORMAT_VERSION, versions
from sweep.results.store.result import check_format

DESIGN, VERIFIED, TUNED = replacement.DESIGN, replacement.VERIFIED, replacement.TUNED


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
    from sweep.antenna.layout import folder as layout  # its libraries are slow to import

    record = {
        "format_version": FORMAT_VERSION,
        "versions": versions(),
        "retuned": is_retuned,
        **_record(antenna),
    }
    whole = antenna.with_response()  # a tuned or retuned design stores few figures
    figures = pictures.response(whole, {source: curves})
    figures["drawing"] = drawing.draw(antenna, is_retuned)
    if "pattern.png" not in further:
        figures["pattern"] = polar.chart(whole, {"predicted": whole.pattern()})
    z0, port = antenna.specification.impedance, feeds.text_of(antenna).port
    contents = {
        DESIGN: json.dumps(record, indent=1).encode(),
        "patch.s1p": touchstone.touchstone(curves, z0, port, source).encode(),
        **layout.contents(Artwork.of(antenna, is_retuned)),
        **pictures.as_files(figures),
        **further,
    }
    if not holds(folder, antenna):
        replacement.make_way(folder)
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
    return (origin / replacement.MEASURED / "result.json").is_file()


def load(folder: Path) -> Antenna:
    """Reads the design in a folder, of any format that a release has written."""
    file = folder / DESIGN
    if not file.exists():
        how = caller.either(f"sweep design ... -o {folder}", f"sweep.design(..., out='{folder}')")
        raise ConfigError(f"{folder} holds no design. Save one with: {how}")
    record = read_json(file)
    check_format(record, file)
    try:
        parameters = migration._migrated(_restored(record["parameters"]), record["format_version"])
        values = _restored(record["values"])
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
