"""Turns the keywords of `sweep.find`, or the flags of `sweep find`, into a request."""

from collections.abc import Mapping
from dataclasses import replace
from math import nan
from typing import Any

from sweep.common import caller
from sweep.common.document import Document
from sweep.common.errors import ConfigError, warn
from sweep.common.text import plain_name
from sweep.config import schema, shorthands
from sweep.config.catalogue import OF_A_COVER, PROPERTIES, Laminate
from sweep.config.checks import refuse_conflicts
from sweep.config.inputs import Inputs
from sweep.config.load import settings_of
from sweep.config.shorthands import Amounts
from sweep.designing.request import Arguments, document_of, with_own_names
from sweep.finding.search.request import (
    GOALS,
    IN_THE_CONE,
    LIMITS,
    MAX_SIZE,
    Goal,
    Request,
    Sides,
    Value,
)
from sweep.model.names import SHARE_OF
from sweep.model.parameters import PARAMETERS, Choice, Role, with_role
from sweep.model.study import frequency_of, has_frequency
from sweep.physics.board import C, is_sheet_metal

BY = Choice("by", "what to rank by", tuple(GOALS))
_SETTINGS = {"q_model": "fullwave", "criteria": "specification"}
_CHOSEN = ("eps_r", "thickness", "air_gap")
_SEARCHED_ANYWAY = {"laminate": "all", "thickness": "stock"}


def goal_of(by: object) -> Goal:
    with Arguments({}).at("by"):
        return GOALS[BY.read(by)]


def request_of(keywords: Mapping[str, Any]) -> Request:
    """Reads the limits and the held parameters. Each is checked as a config's would be."""
    given = with_own_names(keywords)
    bounds = {name: given.pop(name) for name in LIMITS if name in given and name not in PARAMETERS}
    size = given.pop(MAX_SIZE.name, None)
    for name, word in _SEARCHED_ANYWAY.items():
        if isinstance(given.get(name), str) and plain_name(given[name]) == word:
            del given[name]
    inputs = _inputs(given)
    held, settings = _held(inputs), replace(settings_of(inputs), tolerances=True)
    left_open = [name for name in settings.optimized if name != "x" or "x" in given]
    if "model_tolerance" not in inputs.paths:
        left_open.append("model_tolerance")
    request = Request(
        held={name: value for name, value in held.items() if name not in PROPERTIES},
        settings=replace(settings, optimized=tuple(left_open)),
        catalogue=[_as_held(laminate, held) for laminate in inputs.catalogue.laminates.values()],
        named=tuple(_named(inputs, given, held)),
        bounds={name: _bound(name, value, inputs.document) for name, value in bounds.items()},
        max_size=Sides() if size is None else _max_size(size, inputs.document),
        percentages={name: float(share.values) for name, share in _percentages(inputs).items()},
    )
    _check_stock(request, inputs.document)
    return request


def check_cone(request: Request, goal: Goal) -> None:
    """Refuses a limit or a ranking that is about the cone, if there is none."""
    asked = {limit.name: limit.quantity for limit, _ in request.limits} | {"by": goal.quantity}
    for name, quantity in asked.items():
        if quantity in IN_THE_CONE and "coverage" not in request.held:
            example = caller.either("--coverage 60deg", 'coverage="60 deg"')
            raise ConfigError(
                f"{caller.argument(name)}: this needs a cone. Give its angle from broadside, as "
                f"in {example}."
            )


def _inputs(given: Mapping[str, Any]) -> Inputs:
    # These laminates stand in for those of the search, so that a tolerance in % of εr can be read.
    stand_ins = {} if "eps_r" in given else {"laminate": "all"}
    document = document_of({**_SETTINGS, **stand_ins, **given})
    for name in (*with_role(Role.COPPER), "feed_y"):
        if name in given:
            remedy = f"Leave it out, or use {caller.either('`sweep design`', 'sweep.design')}."
            raise document.error(f"the search chooses the copper. {remedy}", "parameters", name)
    if plain_name(given.get("criteria")) == "paper":
        message = "the search judges by the specification alone. Leave this out."
        raise document.error(message, "criteria")
    with document.at():
        config = schema.validate(schema.Config, document.tree)
    inputs = Inputs(config, document, None, {})
    inputs.gather()
    if not has_frequency(inputs.values):
        example = caller.either("--band 902-928MHz", 'band="902-928 MHz"')
        raise ConfigError(
            f"{caller.argument('band')}: give the edges of the band, as in {example}, or its "
            f"width and {caller.argument('frequency')}."
        )
    refuse_conflicts(inputs)
    for note in inputs.notes:
        warn(note)
    return inputs


def _percentages(inputs: Inputs) -> dict[str, Amounts]:
    """Returns the tolerances that are in % of a part, which the search has yet to choose."""
    return {name: share for name, share in inputs.shares.items() if SHARE_OF[name] in _CHOSEN}


def _held(inputs: Inputs) -> dict[str, Value]:
    """Returns the parameters that were given, with a frequency, and any thickness in mm."""
    held: dict[str, Value] = {"band": 0.0}
    for name, path in inputs.paths.items():
        if name in inputs.sizes and name != "laminate":
            message = "a search holds one value. Give one, or leave it out to have it searched."
            raise inputs.document.error(message, *path)
        if name not in ("laminate", *inputs.optimized, *_percentages(inputs)):
            held[name] = inputs.values[name].values.item()
    held |= {
        name: inputs.values[name].values.item() for name in OF_A_COVER if name in inputs.values
    }
    held["frequency"] = frequency = frequency_of(inputs.values).values.item()
    held.pop("wavelength", None)
    if "h_over_lambda0" in held:
        held["thickness"] = float(held.pop("h_over_lambda0")) * C / frequency
    return held


def _named(inputs: Inputs, given: Mapping[str, Any], held: Mapping[str, Value]) -> list[Laminate]:
    """Returns the laminates that were named, or the nameless one of a given εr."""
    if "laminate" in given:
        return [_as_held(each, held) for each in inputs.catalogue.select(given["laminate"])]
    if "eps_r" in held:
        usual_loss = PARAMETERS["loss_tangent"].default or 0
        return [_as_held(Laminate("", float(held["eps_r"]), usual_loss, nan), held)]
    return []


def _as_held(laminate: Laminate, held: Mapping[str, Value]) -> Laminate:
    """Gives a laminate the properties that are held. Air has none but its own."""
    properties: dict[str, Any] = {name: held[name] for name in PROPERTIES if name in held}
    is_air = laminate.eps_r == 1 and laminate.name and "eps_r" not in held
    return laminate if is_air else replace(laminate, **properties)


def _bound(name: str, value: Any, document: Document) -> float:
    with document.at(name):
        return float(LIMITS[name].keyword.read(value))


def _max_size(value: Any, document: Document) -> Sides:
    with document.at(MAX_SIZE.name):
        return Sides(*(float(MAX_SIZE.read(side)) for side in shorthands.split_sides(value)))


def _check_stock(request: Request, document: Document) -> None:
    """Refuses, or else warns of, named laminates of which no thickness is known."""
    bare = [
        laminate.name or f"a laminate of εr {laminate.eps_r:g}"
        for laminate in request.named
        if not (laminate.thicknesses or is_sheet_metal(laminate.eps_r))
    ]
    if not bare or "thickness" in request.held:
        return
    if len(bare) < len(request.named):
        warn(f"Left out, as no stock thicknesses are listed: {', '.join(bare)}.")
        return
    raise document.error(
        f"no stock thicknesses are listed for {', '.join(bare)}. Give one, or list them in a "
        f"table of {caller.argument('laminates')}.",
        "parameters",
        "thickness",
    )
