"""Refuses values that cannot go together, and warns of those that may not give what is expected."""

import re
from collections.abc import Collection, Iterator
from functools import partial
from math import prod

import numpy as np
from numpy.typing import NDArray

from sweep.common import caller, limits
from sweep.config import catalogue, schema
from sweep.config.axes import feed_of
from sweep.config.inputs import Inputs
from sweep.model.parameters import DIMENSIONS, PARAMETERS, SPACERS
from sweep.model.quantities import QUANTITIES
from sweep.model.rules import is_covered, is_on_air
from sweep.model.study import Input, Settings, frequency_of, has_frequency
from sweep.physics import paper, temperature
from sweep.physics.board import LEAST_LAMINATE_EPS_R, C
from sweep.physics.probe.holes import DRILL_PLAY

Faults = Iterator[tuple[str, str]]  # the parameter to point at, and the message


def has_point(*masks: Input) -> bool:
    """Says whether all these are true at some point. Each is a scalar, or lies along one axis."""
    by_axis: dict[str | None, NDArray[np.bool]] = {}
    for mask in masks:
        by_axis[mask.dim] = by_axis.get(mask.dim, np.array(True)) & mask.values
    return all(along.any() for along in by_axis.values())


def where(given: Input, is_true: NDArray[np.bool]) -> Input:
    """Lays a mask, which was made from this input's values, along the input's axis."""
    return Input(np.asarray(is_true), given.dim)


def cuts(given: dict[str, Input]) -> Faults:
    """Finds each fault in the shape or its cuts."""
    implied = "truncated" if "cut_mm" in given else "nearly_square"
    shape = given.get("shape", Input(np.array(implied)))
    is_truncated = shape.values == "truncated"
    is_existing = "a_mm" in given
    if "cut_mm" not in given:
        if is_truncated.any() and is_existing:
            yield "shape", "an existing truncated patch needs cut_mm, the leg of each cut. Add it."
    elif not is_existing:
        remedy = "Add a_mm, b_mm and the feed, or give the shape `truncated` to have one designed."
        yield "cut_mm", f"cut_mm describes an existing patch. {remedy}"
    elif _has_a_cut_square(given["cut_mm"], shape):
        remedy = "Make the shape `truncated`" + (", or its cut_mm 0." if shape.dim else ".")
        yield "cut_mm", f"a nearly square patch has no cuts. {remedy}"
    elif given["cut_mm"].values.min() >= min(given[n].values.max() for n in ("a_mm", "b_mm")):
        yield "cut_mm", "the cut is as long as a side. Give the leg of each cut corner, in mm."
    if "cut_corners" in given and not is_truncated.all():
        if shape.dim or "cut_mm" in given:
            remedy = "Leave cut_corners out, or make every shape `truncated`."
        else:
            remedy = "Add cut_mm." if is_existing else "Add the shape `truncated`."
        yield "cut_corners", f"only a truncated patch has cut corners. {remedy}"


def _has_a_cut_square(cut: Input, shape: Input) -> bool:
    """Says whether the sweep has a point that is nearly square and has a cut above 0."""
    return has_point(where(cut, cut.values > 0), where(shape, shape.values == "nearly_square"))


def ground(given: dict[str, Input]) -> Faults:
    """Finds a point at which only one side of the ground is infinite."""
    if "ground_y" not in given:
        return
    sides = given.get("ground", Input(np.array(0.0))), given["ground_y"]  # the default is finite
    for one, other in (sides, sides[::-1]):
        if has_point(where(one, np.isinf(one.values)), where(other, np.isfinite(other.values))):
            yield (
                "ground_y",
                "one side of the ground is infinite and the other is not, which the model does "
                "not cover. Give two lengths, such as 82 x 98 mm, or just `infinite`.",
            )


def holes(given: dict[str, Input]) -> Faults:
    """Finds a hole that is too small at every point of the sweep."""
    pin = given.get("probe_diameter", Input(np.array(PARAMETERS["probe_diameter"].default)))
    drill = given.get("drill_diameter", Input(pin.values + DRILL_PLAY, pin.dim))
    if _most_clearance(drill, pin) < 0:
        yield (
            "drill_diameter",
            f"the pin of {pin.values.min():g} mm does not fit through this hole. Make the hole "
            f"about {DRILL_PLAY:g} mm wider than the pin, or give a thinner probe_diameter.",
        )
    hole = given.get("ground_hole")
    # A ground_hole of 0 stands for `none`, which needs no clearance.
    if hole is not None and hole.values.all() and _most_clearance(hole, drill) <= 0:
        origin = "" if "drill_diameter" in given else f" (the pin and {DRILL_PLAY:g} mm)"
        yield (
            "ground_hole",
            f"this is not wider than the drill of {drill.values.min():g} mm{origin}, so the probe "
            "would touch the ground. Give a larger diameter, or leave it out for the usual one.",
        )


def _most_clearance(outer: Input, inner: Input) -> float:
    """Gives the most by which one diameter exceeds the other at any point, to a nanometre."""
    if outer.dim == inner.dim:
        clearance = np.max(outer.values - inner.values)
    else:
        clearance = outer.values.max() - inner.values.min()
    return round(float(clearance), 6)


ROUNDING = 0.01  # mm by which a line's feed point may miss the middle of its edge
USE_A_PROBE = "or use the feed `probe`"


def parts(given: dict[str, Input], optimized: Collection[str]) -> Faults:
    """Finds a parameter of a kind of feed that no point has. `optimized` are given as `best`."""
    for name, parameter in PARAMETERS.items():
        is_given = name in optimized or (name in given and not _is_none(name, given[name]))
        if is_given and (kind := parameter.feed) and not np.any(feed_of(given).values == kind):
            yield name, f"only a {kind} feed has this. Leave it out, or give the feed `{kind}`."


def _is_none(name: str, given: Input) -> bool:
    words = PARAMETERS[name].words
    return "none" in words and bool(np.all(given.values == words["none"]))


def line(given: dict[str, Input]) -> Faults:
    """Finds what a line feed cannot go with."""
    feed = feed_of(given)
    is_line = where(feed, feed.values == "line")
    if is_line.values.all():
        yield from _no_point_works(given)
    if is_line.values.any() and "a_mm" in given:
        yield from _feed_point(given, is_line)
    elif is_line.values.any() and "cut_corners" in given:
        yield (
            "cut_corners",
            "a line feeds the lower edge, so the hand decides which corners are cut. "
            "Leave this out, and give `hand`.",
        )


def _no_point_works(given: dict[str, Input]) -> Faults:
    """Finds the first need of a line that leaves no point, together with those before it."""
    met = []
    for name, is_met, message in _needs(given):
        met.append(is_met)
        if not has_point(*met):
            yield name, message


def _needs(given: dict[str, Input]) -> Iterator[tuple[str, Input, str]]:
    """Yields the parameter to point at, where it suits a line, and the message if it never does."""
    if "a_mm" not in given and (shape := given.get("shape")):
        yield (
            "shape",
            where(shape, shape.values == "truncated"),
            "a line at the middle of an edge feeds only one mode of a nearly square patch, so "
            f"that is not CP. Make the shape `truncated`, {USE_A_PROBE}.",
        )
    if eps_r := given.get("eps_r"):
        yield (
            "feed",
            where(eps_r, eps_r.values >= LEAST_LAMINATE_EPS_R),
            f"a line is etched, and air or foam cannot carry one. Give a laminate, {USE_A_PROBE}.",
        )
    if gap := given.get("air_gap"):
        yield (
            "air_gap",
            where(gap, gap.values == 0),
            f"a line needs its laminate to lie on the ground. Leave out the gap, {USE_A_PROBE}.",
        )


def _feed_point(given: dict[str, Input], is_line: Input) -> Faults:
    message = (
        "a line meets the middle of the patch's lower edge, so leave out feed_x_mm and feed_y_mm. "
        "If yours meets another edge, turn the drawing until the line points down, without "
        "mirroring it. A quarter turn swaps a_mm with b_mm, the ground's sides, and `lower-left` "
        "with `upper-left`."
    )
    if (y := given.get("feed_y_mm")) and has_point(is_line, where(y, y.values > ROUNDING)):
        yield "feed_y_mm", message
    if (x := given.get("feed_x_mm")) and _is_off_the_middle(x, given["a_mm"], is_line):
        yield "feed_x_mm", message


def _is_off_the_middle(x: Input, side: Input, is_line: Input) -> bool:
    """Says whether x misses half the side at any point that a line feeds."""
    feeds, sides = (
        one.values[is_line.values] if one.dim and one.dim == is_line.dim else one.values
        for one in (x, side)
    )
    if x.dim == side.dim:
        return bool(np.any(abs(feeds - sides / 2) > ROUNDING))
    return bool(max(feeds.max() - sides.min() / 2, sides.max() / 2 - feeds.min()) > ROUNDING)


def refuse_conflicts(inputs: Inputs) -> None:
    of_the_feed = (partial(parts, optimized=inputs.optimized), line)
    of_the_board = (_geometry, cuts, holes, ground, _supports, _cover, _temperature, _variants)
    for check in (_alternatives, *of_the_feed, *of_the_board, _limits_of_x, _against_frequency):
        for name, message in check(inputs.values):
            raise inputs.document.error(message, *inputs.paths.get(name, ("parameters", name)))
    if (count := prod(inputs.sizes.values())) > limits.POINTS:
        raise inputs.document.error(
            f"the grid has {count:,} points, over the limit of {limits.POINTS:.0e}. "
            "Shorten the axes.",
            "parameters",
        )


def _alternatives(given: dict[str, Input]) -> Faults:
    for name, parameter in PARAMETERS.items():
        if name in given and parameter.instead_of in given:
            first, second = sorted((name, parameter.instead_of), key=list(given).index)
            yield second, f"{first} and {second} say the same thing. Keep one."


def _geometry(given: dict[str, Input]) -> Faults:
    drawn = [name for name in DIMENSIONS if name in given]
    has_probe = np.any(feed_of(given).values == "probe")
    needed = DIMENSIONS if has_probe else ("a_mm", "b_mm")  # a line has only one place
    missing = ", ".join(name for name in needed if name not in given)
    if drawn and missing:
        yield drawn[0], f"an existing patch needs {missing} too. Add what is missing."
    elif drawn and has_probe:
        for feed, side in (("feed_x_mm", "a_mm"), ("feed_y_mm", "b_mm")):
            if given[feed].values.min() > given[side].values.max():
                yield feed, f"the feed is off the patch. Measure it from the corner, within {side}."


def _supports(given: dict[str, Input]) -> Faults:
    names = [name for name in SPACERS if name in given]
    if "spacer_diameter" in given and not given["spacer_diameter"].values.any():
        for name in names[1:]:
            yield name, "there are no supports, as spacer_diameter is `none`. Leave one out."
    elif names and "eps_r" in given and not is_on_air(given):
        remedy = "Give `air_gap`, or the laminate `air`, or leave this out."
        yield names[0], f"only a sheet or a board over air stands on supports. {remedy}"


def _cover(given: dict[str, Input]) -> Faults:
    material = "cover" if "cover" in given else "cover_eps_r"
    names = [name for name in given if name.startswith("cover_") and name in PARAMETERS]
    if "cover_thickness" in given and not given["cover_thickness"].values.any():
        return
    if names and "cover_eps_r" not in given:
        yield names[0], "the cover needs a material. Add `cover`, such as ABS, or `cover_eps_r`."
    elif names and "cover_thickness" not in given and (given["cover_eps_r"].values > 1).any():
        yield material, "the cover needs its thickness. Add `cover_thickness`, such as 2 mm."
    elif is_covered(given) and "cover_gap" not in given:
        remedy = "Add `cover_gap`, such as 3 mm, or 0 mm if it lies on the patch."
        yield material, f"the cover needs its distance from the patch. {remedy}"


def _temperature(given: dict[str, Input]) -> Faults:
    if "temperature_range" in given and "temperature" not in given:
        yield "temperature_range", "give both ends, with their unit, as in -40 to 85 C."
    elif lacks_drift(given).all():
        laminate = " or ".join(np.unique(given["laminate"].values)) if "laminate" in given else ""
        yield (
            "temperature",
            f"it is not known how the εr of {laminate or 'this board'} changes with temperature. "
            "Give `eps_r_ppm_per_k` from its data sheet, or choose a laminate that lists it.",
        )


def lacks_drift(given: dict[str, Input]) -> NDArray[np.bool]:
    """Says of each laminate whether a temperature is asked of it, for which it has no figure."""
    is_warmed = "temperature" in given and (given["temperature"].values != temperature.ROOM).any()
    if "eps_r" not in given or not (is_warmed or "temperature_range" in given):
        return np.array(False)
    if "eps_r_ppm_per_k" in given:
        return np.asarray(np.isnan(given["eps_r_ppm_per_k"].values))
    return np.asarray((given["eps_r"].values != 1).any())


def _variants(given: dict[str, Input]) -> Faults:
    if "variants" in given and (given["variants"].values % 1).any():
        yield "variants", "this counts the copies on the panel. Give a whole number."


def _limits_of_x(given: dict[str, Input]) -> Faults:
    names = ("x_limit_low", "x_limit_high")
    low, high = (given[n].values if n in given else np.array(PARAMETERS[n].default) for n in names)
    if low.min() > high.max():
        name = next(name for name in names if name in given)
        yield name, "x_limit_low is above x_limit_high, so no x is allowed. Correct one."


def _against_frequency(given: dict[str, Input]) -> Faults:
    if not has_frequency(given):
        return
    frequency = frequency_of(given).values
    if "thickness" in given and (t := given["thickness"].values.min() * frequency.min() / C) > 0.5:
        yield "thickness", f"this is {t:.3g} wavelengths, and 0.5 is the most. Check the units."
    if "band" in given and given["band"].values.max() > frequency.max() / 2:
        remedy = "Give a width, such as 20 MHz, or else only the edges, such as 902-928 MHz."
        yield "band", f"this band is over half as wide as its frequency. {remedy}"


AIRY = 1.5  # below this εr, the Q of (9) is a quarter too low, or more
_COSTS = re.compile(r"cost|price|area|size|mass|weight")  # of users' own quantities


def cautions(config: schema.Config, inputs: Inputs, settings: Settings) -> list[str]:
    """Returns a sentence for each thing that may not mean what the config's author expects."""
    return [
        *_too_lossy_for_the_paper(inputs, settings),
        *_impossible_tolerances(inputs),
        *_omissions(config, inputs),
        *doubtful_drifts(inputs.values),
    ]


def doubtful_drifts(given: dict[str, Input]) -> Iterator[str]:
    if "laminate" in given and "temperature" in given:
        names = given["laminate"].values
        if (lacking := lacks_drift(given)).any():
            yield (
                f"Without `eps_r_ppm_per_k`, {', '.join(np.unique(names[lacking]))} cannot be "
                "judged at this temperature, and cannot pass. Add it under `laminates`."
            )
        if catalogue.FR4 in names:
            yield catalogue.FR4_DRIFT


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
