"""Turns a config, with any overrides, into a `Study`."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from sweep.common import caller, limits
from sweep.common.document import Document
from sweep.common.errors import ConfigError
from sweep.common.text import plain_name
from sweep.config import formulas, schema, yaml_text
from sweep.config.checks import cautions, refuse_conflicts
from sweep.config.inputs import Inputs
from sweep.config.tables import cases, loading
from sweep.config.tables.columns import Field
from sweep.engine.reductions import RANK
from sweep.model import names
from sweep.model.parameters import BUILD, CHOICES
from sweep.model.plan import Plan
from sweep.model.releases import NOT_FOR_DEFINITIONS, VERSION_0_1, VERSION_0_2
from sweep.model.study import Best, Reduce, Settings, Study, has_frequency


def apply_override(document: Document, override: str) -> None:
    """Sets one key. A name that is not a top-level key is taken as a parameter."""
    name, equals, value = override.partition("=")
    place, keys = f"--set {override[:80]}", name.strip().split(".")
    if not equals or not value.strip():
        raise ConfigError(f"{place}: expected NAME=VALUE, such as --set vswr=2.5.")
    if plain_name(keys[0]) not in schema.Config.model_fields:
        is_own = _entry(_entry(document.tree, "variables"), keys[0]) is not None
        keys.insert(0, "variables" if is_own else "parameters")
    keys = _as_in_config(document, keys)
    document.set(keys[: limits.NESTING], yaml_text.parse(value, place, numbered=False), place)


def _as_in_config(document: Document, keys: list[str]) -> list[str]:
    """Returns the keys at which `--set dk=3` replaces `eps_r: 2.7`, and may rename that key."""
    section = _entry(document.tree, keys[0]) if plain_name(keys[0]) == "parameters" else None
    wanted = names.resolve(keys[1]) if keys[1:] else None
    if not isinstance(section, Mapping) or wanted is None:
        return keys
    for old in section:
        written = names.resolve(str(old))
        if written is None or written.name != wanted.name:
            continue
        if not keys[2:]:  # the whole value is replaced, and the unit in the old key with it
            renamed = {keys[1] if key is old else key: value for key, value in section.items()}
            document.tree = {
                key: renamed if value is section else value for key, value in document.tree.items()
            }
        elif wanted.unit in ("", written.unit):
            return [keys[0], old, *keys[2:]]
        break
    return keys


def _entry(tree: object, name: str) -> object:
    entries = tree.items() if isinstance(tree, Mapping) else ()
    return next((value for key, value in entries if plain_name(key) == plain_name(name)), None)


ConfigLike = str | os.PathLike[str] | Mapping[str, Any]

_PATH = re.compile(r"^[/\\~]|^\w:[/\\]|(^|[/\\])\.\.([/\\]|$)")


def load(config: ConfigLike, overrides: Sequence[str] = ()) -> Study:
    """Reads a file or a dict. Each override is NAME=VALUE, as `--set` takes it."""
    if isinstance(config, Mapping):
        document = Document(config)
    elif isinstance(config, str | os.PathLike):
        document = yaml_text.read(Path(config))
    else:
        raise ConfigError(f"a config is a path or a dict, not {type(config).__name__}.")
    for override in overrides:
        apply_override(document, override)
    return study_of(document)


def study_of(document: Document) -> Study:
    with document.at():
        config = schema.validate(schema.Config, document.tree)
    if config.cases is None:
        return _study(Inputs(config, document, None, {}))
    table = loading.load(config.cases, cases.VOCABULARY, document, "cases")
    inputs = Inputs(config, document, table, {})
    once_labels = cases.once_labels(table, inputs.release)
    if not once_labels:
        return _study(inputs)

    def attempt(conflicts: cases.Conflicts) -> Study:
        study = _study(Inputs(config, document, table, conflicts))
        Plan(study)  # some conflicts show only once the quantities are wired
        return study

    return _with_the_columns_that_fit(once_labels, attempt)


def _with_the_columns_that_fit(
    once_labels: list[Field], attempt: Callable[[cases.Conflicts], Study]
) -> Study:
    """Lets each column that was once a label count, unless that would get the config refused."""
    try:
        return attempt({})
    except ConfigError as error:
        conflicts = dict.fromkeys(once_labels, str(error))
        try:
            attempt(conflicts)
        except ConfigError:
            raise error from None  # those columns are not at fault
    # One column may need another, as a loss tangent needs a frequency, so each gets a second try.
    for field in once_labels * 2:
        if field in conflicts:
            del conflicts[field]
            try:
                attempt(conflicts)
            except ConfigError as error:
                conflicts[field] = str(error)
    return attempt(conflicts)


def _study(inputs: Inputs) -> Study:
    config, document = inputs.config, inputs.document
    inputs.gather()
    refuse_conflicts(inputs)
    define = formulas.read_definitions(config.define, _taken_names(inputs), document, inputs.notes)
    require = {}
    for name, value in config.require.items():
        with document.at("require", name):
            require[name] = formulas.read_limits(
                name, value, inputs.values, inputs.namesakes, define
            )
    settings = replace(settings_of(inputs), require=require, define=define)
    if settings.is_by_specification and not has_frequency(inputs.values):
        raise document.error(
            "the specification judges antennas, and without a frequency there are only ratios. "
            "Add `frequency`, or use the criteria `paper`.",
            "criteria",
        )
    return Study(
        sizes=inputs.sizes,
        inputs=inputs.values,
        settings=settings,
        outputs=[] if config.outputs is None and config.reduce else config.outputs,
        reduce={name: Reduce(**entry.model_dump()) for name, entry in config.reduce.items()},
        best=Best(**config.best.model_dump()) if config.best else None,
        charts=None if config.charts is None else [chart.model_dump() for chart in config.charts],
        name=_name(config, document),
        notes=[*inputs.notes, *cautions(config, inputs, settings)],
        document=document,
        namesakes=inputs.namesakes,
        ranges=inputs.ranges,
        sampled=[name for name, path in inputs.paths.items() if path[0] == "sample"],
        release=VERSION_0_1 if inputs.release is VERSION_0_1 else VERSION_0_2,
        ran_before_0_3=inputs.release in (VERSION_0_1, VERSION_0_2),
        was_probe_fed=inputs.release in (VERSION_0_1, VERSION_0_2) and "feed" in inputs.values,
    )


def settings_of(inputs: Inputs) -> Settings:
    """Gives the settings of gathered inputs, but for the user's limits and definitions."""
    config = inputs.config
    losses_known = "loss_tangent" in inputs.values
    is_real_board = losses_known or inputs.values.keys() & BUILD
    q_model = _chosen("q_model", inputs) or ("fullwave" if is_real_board else "paper")
    sampling = config.tolerances or schema.Tolerances()
    return Settings(
        q_model=q_model,
        length_model=_chosen("length_model", inputs),
        hand=_chosen("hand", inputs),
        criteria=_chosen("criteria", inputs),
        optimized=tuple(inputs.optimized),
        losses_known=losses_known or q_model != "paper",
        tolerances=config.tolerances is not None,
        samples=sampling.samples,
        seed=sampling.seed,
        exact_counts=config.counts == "exact",
        distribution=sampling.distribution,
    )


def _taken_names(inputs: Inputs) -> set[str]:
    """Gives the names that a definition cannot have. It may share one with a parameter's column."""
    from_columns = {name for name, path in inputs.paths.items() if path == ("cases",)}
    given = (inputs.values.keys() - from_columns) | inputs.namesakes.keys()
    return {*NOT_FOR_DEFINITIONS, *given, *inputs.sizes, *inputs.config.reduce, RANK}


def _chosen(name: str, inputs: Inputs) -> str:
    """Returns the option taken, or else the default, or else an empty text."""
    choice, written = CHOICES[name], inputs.choices.get(name, getattr(inputs.config, name))
    is_defined = name == "q_model" and plain_name(written) in inputs.config.define
    if is_defined and written is not None:
        return plain_name(written)
    with inputs.document.at(name):
        return (choice.default or "") if written is None else choice.read(written)


def _name(config: schema.Config, document: Document) -> str:
    if config.name is None:
        return document.path.stem if document.path else "sweep"
    if not config.name.strip(". ") or _PATH.search(config.name):
        raise document.error(
            f"must be a name, not a path. Choose the folder with {caller.argument('out')}.", "name"
        )
    return config.name
