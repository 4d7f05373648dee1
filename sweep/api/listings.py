"""Lists the parameters, the quantities and the laminates, and copies the example configs."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from sweep.common import caller
from sweep.common.document import Document
from sweep.common.errors import ConfigError, shown, suggestion, warn
from sweep.config import catalogue as catalogues
from sweep.model.parameters import PARAMETERS, described
from sweep.model.rules import Quantity, Rule


def parameters() -> pd.DataFrame:
    """Lists everything that a config or `sweep.design` may be given.

    Returns
    -------
    By name: the `units` that results use, the `default` and the `meaning`, all as text.

    Examples
    --------
    >>> sweep.parameters().default["probe_diameter"]
    '1.27 mm'
    """
    rows = [
        (name, PARAMETERS[name].unit.symbol if name in PARAMETERS else "text", default, meaning)
        for name, (meaning, default) in described().items()
    ]
    return pd.DataFrame(rows, columns=["name", "units", "default", "meaning"]).set_index("name")


def quantities() -> pd.DataFrame:
    """Lists everything that can be an output, and be required, reduced, ranked or drawn.

    Returns
    -------
    By name: the `units`, the `meaning` and the `equation`.

    Examples
    --------
    >>> sweep.quantities().units["gain_dbic"]
    'dBic'
    """
    from sweep.model.quantities import QUANTITIES, RULES  # numba is slow to import

    rows = [
        (name, _units(quantity), quantity.long_name, _equations(quantity, RULES[name]))
        for name, quantity in QUANTITIES.items()
    ]
    return pd.DataFrame(rows, columns=["name", "units", "meaning", "equation"]).set_index("name")


def _units(quantity: Quantity) -> str:
    if quantity.is_boolean:
        return "true/false"
    return "text" if quantity.labels else quantity.units


def _equations(quantity: Quantity, rules: list[Rule]) -> str:
    """Joins a quantity's equations, since it can have a different rule under each model."""
    outputs = [output for rule in rules for output in rule.outputs]
    return "; or ".join(dict.fromkeys(o.equation for o in outputs if o.name == quantity.name))


def laminates(additions: Any = None) -> pd.DataFrame:
    """Lists the catalogue of laminates. Its figures are second-hand: check the data sheet.

    Parameters
    ----------
    additions
        Your own, as under a config's `laminates`: the path of a table, or a list of mappings.

    Returns
    -------
    By name: `eps_r`, `loss_tangent`, `eps_r_tolerance`, the stock `thicknesses` in mm, and the
    three rates with temperature in ppm/K. What is unknown is NaN.

    Raises
    ------
    ConfigError
        If `additions` cannot be read.

    Examples
    --------
    >>> float(sweep.laminates().eps_r["RO4003C"])
    3.55
    """
    document = Document({}, caller.either("--laminates", "sweep.laminates"))
    catalogue = catalogues.catalogue(additions, document)
    for note in catalogue.notes:
        warn(note)
    entries = catalogue.laminates.values()
    return pd.DataFrame([asdict(entry) for entry in entries]).set_index("name")


_PACKAGE = Path(__file__).parents[1]
# A wheel carries the examples inside the package; a checkout has them beside it.
_HOMES = (_PACKAGE / "examples", _PACKAGE.parent / "configs")


def copy_example(name: str) -> list[Path]:
    """Writes a config, and any table that it reads, into the working folder. The config is last."""
    home = next(folder for folder in _HOMES if folder.is_dir())
    examples = sorted(file.stem for file in home.glob("*.yaml"))
    name = name.removesuffix(".yaml")
    if name not in examples:
        raise ConfigError(f"{shown(name)} is not an example. {suggestion(name, examples)}")
    copies = {Path(file.name): file for file in sorted(home.glob(f"{name}.*"))}
    for copy in copies:
        if copy.exists():
            raise ConfigError(
                f"{copy} exists, and is left as it is. Rename it, or go to another folder."
            )
    for copy, file in copies.items():
        copy.write_bytes(file.read_bytes())
    return sorted(copies, key=lambda copy: copy.suffix == ".yaml")
