"""From a config, with any overrides, to a `Study`."""

import os
import re
from collections.abc import Mapping, Sequence
from math import inf, prod
from pathlib import Path
from typing import Any

import numpy as np

from sweep import _limits
from sweep._config import numbers, schema
from sweep._config.document import Document, Invalid, parse
from sweep._config.inputs import Inputs
from sweep._config.parameters import GEOMETRY, PARAMETERS
from sweep._config.text import fold
from sweep._errors import ConfigError, shown, suggestion
from sweep._physics import paper
from sweep._physics.constants import C
from sweep._quantities import QUANTITIES
from sweep._study import Input, Limit, Settings, Study

ConfigLike = str | os.PathLike[str] | Mapping[str, Any]

_RIVALS = (
    ("h_over_lambda0", "thickness"),
    ("frequency", "wavelength"),
    ("thickness_tolerance", "thickness_tolerance_percent"),
)
_TRUTH = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}


def load(config: ConfigLike, overrides: Sequence[str] = ()) -> Study:
    """`overrides` are NAME=VALUE, as `--set` takes them."""
    if isinstance(config, Mapping):
        document = Document(config)
    elif isinstance(config, str | os.PathLike):
        document = Document.read(Path(config))
    else:
        raise ConfigError(f"a config is a path or a dict, not {type(config).__name__}.")
    for override in overrides:
        name, equals, value = override.partition("=")
        place, keys = f"--set {override[:80]}", name.strip().split(".")
        if not equals or not value.strip():
            raise ConfigError(f"{place}: expected NAME=VALUE, such as --set vswr=2.5.")
        if fold(keys[0]) not in schema.Config.model_fields:
            keys.insert(0, "parameters")
        document.set(keys[: _limits.NESTING], parse(value, place, numbered=False), place)
    return study_of(document)


def study_of(document: Document) -> Study:
    with document.at():
        config = schema.validate(schema.Config, document.tree)
    inputs = Inputs(config, document, {*QUANTITIES, "rank"})
    _check_together(inputs)
    require = {}
    for name, value in config.require.items():
        with document.at("require", name):
            require[name] = _limit(name, value)
    losses_known = "loss_tangent" in inputs.values
    q_model = config.q_model or ("jackson" if losses_known else "paper")
    sampling = config.tolerances or schema.Tolerances()
    settings = Settings(
        q_model=q_model,
        length_model=config.length_model,
        hand=config.hand,
        best_x=inputs.best_x,
        losses_known=losses_known or q_model == "jackson",
        tolerances=config.tolerances is not None,
        samples=sampling.samples,
        seed=sampling.seed,
        distribution=sampling.distribution,
        require=require,
    )
    return Study(
        sizes=inputs.sizes,
        inputs=inputs.values,
        settings=settings,
        outputs=[] if config.outputs is None and config.reduce else config.outputs,
        reduce=config.reduce,
        best=config.best,
        charts=config.charts,
        name=_name(config, document),
        notes=inputs.notes + _cautions(inputs.values, settings),
        document=document,
    )


def _name(config: schema.Config, document: Document) -> str:
    if config.name is None:
        return document.path.stem if document.path else "sweep"
    if not config.name.strip(". ") or re.search(
        r"^[/\\~]|^\w:[/\\]|(^|[/\\])\.\.([/\\]|$)", config.name
    ):
        raise document.error("must be a name, not a path. Choose the folder with -o.", "name")
    return config.name


def _limit(name: str, value: Any) -> Limit:
    if name in PARAMETERS:
        unit = PARAMETERS[name].unit
    elif name not in QUANTITIES:
        mend = suggestion(name, [*QUANTITIES, *PARAMETERS], "See `sweep list quantities`.")
        raise Invalid(f"{shown(name)} is not a quantity. {mend}")
    elif QUANTITIES[name].labels or name == "acceptable":
        raise Invalid(f"{name} cannot be required. Limit a number or another true/false quantity.")
    elif QUANTITIES[name].is_flag:
        if fold(value) not in _TRUTH:
            raise Invalid(f"{name} is true or false. Write `{name}: true`.")
        return Limit(_TRUTH[fold(value)], _TRUTH[fold(value)])
    else:
        plain = numbers.VSWR if "vswr" in name else numbers.PLAIN
        unit = numbers.BY_SYMBOL.get(QUANTITIES[name].units, plain)
    spec = schema.validate(schema.Limit, value)
    if spec.min is None and spec.max is None:
        raise Invalid("give `min`, `max` or both.")
    low = -inf if spec.min is None else float(numbers.read(spec.min, unit))
    high = inf if spec.max is None else float(numbers.read(spec.max, unit))
    if low > high:
        raise Invalid(f"min ({low:g}) is above max ({high:g}). Swap them.")
    return Limit(low, high)


def _check_together(inputs: Inputs) -> None:
    """Faults that no single value shows."""
    given = inputs.values

    def refuse(name: str, message: str) -> ConfigError:
        return inputs.document.error(message, *inputs.paths[name])

    for first, second in _RIVALS:
        if first in given and second in given:
            raise refuse(second, f"{first} and {second} say the same thing. Keep one.")
    if drawn := [name for name in GEOMETRY if name in given]:
        if missing := ", ".join(name for name in GEOMETRY if name not in given):
            raise refuse(drawn[0], f"an existing patch needs {missing} too. Add what is missing.")
        for feed, side in (("feed_x_mm", "a_mm"), ("feed_y_mm", "b_mm")):
            if given[feed].values.min() > given[side].values.max():
                raise refuse(
                    feed, f"the feed is off the patch. Measure it from the corner, within {side}."
                )
    low, high = (
        given.get(n) or Input(np.array(PARAMETERS[n].default))
        for n in ("x_limit_low", "x_limit_high")
    )
    if low.values.min() > high.values.max():
        name = "x_limit_low" if "x_limit_low" in given else "x_limit_high"
        raise refuse(name, "x_limit_low is above x_limit_high, so no x is allowed. Correct one.")
    if "frequency" in given or "wavelength" in given:
        frequency = (
            given["frequency"].values if "frequency" in given else C / given["wavelength"].values
        )
        if (
            "thickness" in given
            and (t := given["thickness"].values.min() * frequency.min() / C) > 0.5
        ):
            raise refuse(
                "thickness",
                f"this is {t:.3g} wavelengths, and at most 0.5 is taken. Check the units.",
            )
        if "band" in given and given["band"].values.max() > frequency.max() / 2:
            raise refuse(
                "band", "`band` is a width about `frequency`, not its edges. Write, say, 20 MHz."
            )
    if (count := prod(inputs.sizes.values())) > _limits.POINTS:
        raise inputs.document.error(
            f"the grid has {count:.3g} points, over the limit of {_limits.POINTS:.0e}. "
            "Shorten the axes.",
            "parameters",
        )


def _cautions(given: dict[str, Input], settings: Settings) -> list[str]:
    notes = []
    loss = given["loss_tangent"].values.max() if "loss_tangent" in given else 0
    if settings.q_model == "paper" and loss > paper.LOSSY:
        notes.append(
            f"q_model is paper, whose (9) assumes a loss tangent of {paper.LOSS_TANGENT}, but this "
            f"board has {loss:g}. Its Q will be too high and the patch will not be CP. Use jackson."
        )
    if settings.tolerances and np.isnan(unknown := given["eps_r_tolerance"].values).any():
        names = ", ".join(np.unique(given["laminate"].values[np.isnan(unknown)]))
        notes.append(
            f"No εr tolerance is listed for {names}, so the yield is NaN. Give tolerances.eps_r."
        )
    return notes
