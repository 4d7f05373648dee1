"""Warns of a config that can run, but may not give what its author expects."""

import re
from collections.abc import Iterator

import numpy as np

from sweep.common import caller
from sweep.config import schema
from sweep.config.feeds import feed_of
from sweep.config.inputs import Inputs
from sweep.model.quantities import QUANTITIES
from sweep.model.study import Settings, has_frequency
from sweep.physics import paper

AIRY = 1.5  # below this εr, the Q of (9) is a quarter too low, or more
_COSTS = re.compile(r"cost|price|area|size|mass|weight")  # of users' own quantities


def cautions(config: schema.Config, inputs: Inputs, settings: Settings) -> list[str]:
    """Returns a sentence for each thing that may not mean what the config's author expects."""
    return [
        *_too_lossy_for_the_paper(inputs, settings),
        *_impossible_tolerances(inputs),
        *_omissions(config, inputs),
    ]


def _impossible_tolerances(inputs: Inputs) -> Iterator[str]:
    for name in ("eps_r", "thickness", "air_gap"):
        whole, tolerance = inputs.values.get(name), inputs.values.get(f"{name}_tolerance")
        if whole and tolerance and 0 < whole.values.max() < tolerance.values.min():
            yield (
                f"The tolerance on {name} is larger than {name} itself, so the yield counts boards "
                "that cannot exist. If it is a percentage, write it with %."
            )


def _too_lossy_for_the_paper(inputs: Inputs, settings: Settings) -> Iterator[str]:
    given = inputs.values
    loss = given["loss_tangent"].values.max() if "loss_tangent" in given else 0
    if settings.q_model == "paper" and loss > paper.LOSSY:
        yield (
            f"q_model is paper, whose (9) assumes a loss tangent of {paper.LOSS_TANGENT}, but this "
            f"board has {loss:g}. Its Q is too high, so the patch will not be CP. Use fullwave."
        )


def _omissions(config: schema.Config, inputs: Inputs) -> Iterator[str]:
    given = inputs.values
    if config.tolerances and "eps_r_tolerance" not in inputs.paths and "laminate" not in given:
        how = caller.either("tolerances.eps_r or --eps-r-tolerance", "tolerances.eps_r")
        yield (
            "εr is taken as exact, and its tolerance is usually what decides the yield. "
            f"Give {how}, such as 0.2 for FR-4."
        )
    if config.tolerances:
        yield from _unlisted_tolerances(inputs)
    if _has_tolerance_on_no_gap(inputs):
        yield (
            "The tolerance on the air gap has no effect, since there is no gap. Give `air_gap` "
            "for a board on spacers. The height of sheet metal over air is `thickness`, so its "
            "error is the tolerance on the thickness."
        )
    moved = given.get("feed_position_tolerance")
    if moved and moved.values.any() and np.all(feed_of(given).values == "line"):
        yield "The tolerance on the feed position has no effect: a line is etched with its patch."
    is_designed = has_frequency(given) and "a_mm" not in given
    has_default_q = config.q_model is None and "loss_tangent" not in given
    if is_designed and has_default_q and "eps_r" in given and given["eps_r"].values.min() < AIRY:
        yield (
            "Without a loss tangent the patch is designed with the paper's (9), whose Q is far too "
            "low on air and foam, so it will be poorly CP. Give `loss_tangent` (0 for air), "
            "or a `laminate`."
        )
    if config.best and config.best.refine and not inputs.ranges:
        yield (
            "`best.refine` has nothing to look between: lists and stock thicknesses are choices. "
            "Write a parameter as a range, such as {start: 5 mm, stop: 20 mm, step: 1 mm}."
        )
    if config.best and "goal" not in config.best.model_fields_set:
        by = config.best.by
        if is_cost(by, is_users=by in config.define or by in inputs.namesakes):
            yield (
                f"`best` ranks the highest {by} first, though less is better. "
                "Add `goal: min`, or `goal: max` if that is what you want."
            )


def _unlisted_tolerances(inputs: Inputs) -> Iterator[str]:
    """Says how to give a laminate the tolerance that it lacks, and leave the others' alone."""
    is_unlisted = np.isnan(inputs.values["eps_r_tolerance"].values)
    if not is_unlisted.any():
        return
    names = inputs.values["laminate"].values
    for name in np.unique(names[is_unlisted]):
        laminate = inputs.catalogue.find(name)
        if names.size == 1:
            how = caller.either("tolerances.eps_r or --eps-r-tolerance", "tolerances.eps_r")
            remedy = f"Give {how}."
        elif laminate in inputs.catalogue.additions:
            remedy = "Add eps_r_tolerance to its entry under `laminates`."
        else:
            remedy = (
                f"To give it one, list it under `laminates` as {laminate.entry_with_tolerance()}"
            )
        yield f"No εr tolerance is listed for {name}, so its yield is NaN. {remedy}"


def _has_tolerance_on_no_gap(inputs: Inputs) -> bool:
    def is_above_0(name: str) -> bool:
        return name in inputs.values and bool(inputs.values[name].values.any())

    # Any percentage of no gap comes to 0 mm.
    has_tolerance = is_above_0("air_gap_tolerance") or "air_gap_tolerance" in inputs.shares
    return has_tolerance and not is_above_0("air_gap")


def is_cost(name: str, is_users: bool = False) -> bool:
    """Says whether less of a quantity is plainly better."""
    if name in QUANTITIES and not is_users:
        return QUANTITIES[name].better == "min"
    return bool(_COSTS.search(name))
