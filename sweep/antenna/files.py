"""A design's folder."""

import json
import shutil
from collections.abc import Mapping
from math import nan
from pathlib import Path
from typing import Any

from sweep.antenna import drawing, explain, migration
from sweep.antenna import pictures as charts
from sweep.antenna.curves import Curves
from sweep.antenna.design import Antenna, Value, for_json
from sweep.antenna.layout import touchstone
from sweep.antenna.layout.artwork import Artwork
from sweep.antenna.problems import problems
from sweep.charts import style
from sweep.common import caller
from sweep.common.errors import ConfigError
from sweep.common.folders import claim, read_json, write_text
from sweep.model.parameters import PARAMETERS
from sweep.model.study import Settings
from sweep.results.dataset import FORMAT_VERSION, versions
from sweep.results.result import check_format

DESIGN, VERIFIED, TUNED = "design.json", "verify", "tuned"


def _record(antenna: Antenna) -> dict[str, Any]:
    return {
        "parameters": _stored(antenna.parameters),
        "settings": antenna.settings.as_json(),
        "values": _stored(antenna.values),
    }


def _stored(values: Mapping[str, Value]) -> dict[str, Value | None]:
    """A value that has a name is stored under it, since JSON would lose an infinite one."""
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


def save_new(antenna: Antenna, folder: Path, overwrite: bool) -> None:
    if not antenna.is_buildable:
        raise ConfigError(f"There is no antenna to save. {problems(antenna)[-1]}")
    with claim(folder):
        if (folder / DESIGN).exists():
            if overwrite:
                for outdated in (VERIFIED, TUNED):
                    shutil.rmtree(folder / outdated, ignore_errors=True)
            elif _record(load(folder)) != _record(antenna):
                raise ConfigError(
                    f"{folder} holds another design. "
                    f"Add {caller.switch('overwrite')}, or give another {caller.argument('out')}."
                )
        save(antenna, folder, antenna.curves(), "predicted")
        write_text(folder / "design.txt", explain.explain(antenna) + "\n")


def save(antenna: Antenna, folder: Path, curves: Curves, source: str) -> None:
    """`source` says where the curves come from."""
    from sweep.antenna.layout import folder as layout  # its libraries are slow to import

    record = {"format_version": FORMAT_VERSION, "versions": versions(), **_record(antenna)}
    write_text(folder / DESIGN, json.dumps(record, indent=1))
    layout.write(Artwork.of(antenna), folder)
    write_text(folder / "patch.s1p", touchstone.text(curves, antenna["impedance"], source))
    for name, figure in {
        "drawing": drawing.draw(antenna),
        **charts.response(antenna, {source: curves}),
    }.items():
        style.save(figure, folder / f"{name}.png")


def load(folder: Path) -> Antenna:
    file = folder / DESIGN
    if not file.exists():
        how = caller.either(f"sweep design ... -o {folder}", f"sweep.design(..., out='{folder}')")
        raise ConfigError(f"{folder} holds no design. Save one with: {how}")
    record = read_json(file)
    check_format(record, file)
    try:
        parameters = migration.parameters(_restored(record["parameters"]), record["format_version"])
        values = _restored(record["values"])
        antenna = Antenna(parameters, values, Settings.from_json(record["settings"]))
        if antenna.changed().is_buildable:
            return antenna
    except (KeyError, TypeError, ValueError, AttributeError):
        pass
    raise ConfigError(
        f"{file} is damaged. Save the design again with {caller.switch('overwrite')}."
    )
