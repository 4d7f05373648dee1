"""Searches for other parts with which one antenna would meet its specification."""

from collections.abc import Collection
from dataclasses import replace
from math import inf, isfinite
from typing import Any

from sweep.common import caller
from sweep.common.caller import listed
from sweep.common.document import Document
from sweep.common.errors import Invalid
from sweep.config import catalogue
from sweep.config.catalogue import PROPERTIES, Laminate
from sweep.finding.search.request import (
    GOALS,
    HEIGHT,
    IN_THE_CONE,
    LIMITS,
    MARGIN,
    Request,
    written,
)
from sweep.finding.search.shortlist import Chosen, search
from sweep.model.parameters import CHOICES, NAMES, PARAMETERS, PARTS, TOLERANCES
from sweep.model.rules import BEST
from sweep.model.study import Requirement, Settings
from sweep.model.wiring import Trial
from sweep.physics.board import is_sheet_metal

# What a point has where it gives nothing.
_USUAL: dict[str, Any] = {
    **{name: PARAMETERS[name].default for name in ("air_gap", "metal_thickness", "probe_diameter")},
    **{name: CHOICES[name].default for name in ("shape", "feed")},
    "series_capacitor": inf,
    "band": 0.0,
}

# An antenna that keeps a search's limit on the first also keeps that limit on the second.
_IMPLIED = {HEIGHT: "thickness", "realized_gain_dbic": "gain_dbic"}


def advice(point: Trial) -> str:
    """Names the lowest antenna that works on this point's ground, or says that none does.

    The point's own board is tried first, at other heights and with a capacitor. The search keeps
    those of the config's limits that it can express.
    """
    own = _request_for(point)
    height = "thickness" if is_sheet_metal(own.named[0].eps_r) else "air_gap"
    command = caller.either("`sweep find`", "sweep.find")
    for request in (own.freed(height, "series_capacitor"), _with_any_parts(own)):
        if best := search(request, GOALS["height"]).best:
            return (
                f"It meets the specification with {listed(_changes(point, own, best[0]))}. "
                f"That is about the lowest that does, and has a margin of "
                f"±{best[0].values[MARGIN]:.2f} %; {command} looks for the one most likely to work."
                f"{_against_the_limits(point, best[0])}"
            )
    limits = [LIMITS[name].words.format(bound, **own.held) for name, bound in own.bounds.items()]
    return (
        "No stock board, board over air or sheet metal that was tried meets it on this ground, "
        f"with {listed(['one feed', *limits])}{',' if limits else ''} and within the model's "
        f"range. {command} says which limit to relax."
    )


def _against_the_limits(point: Trial, chosen: Chosen) -> str:
    """Names the config's limits that the chosen antenna breaks, and those that cannot judge it."""
    found = {**chosen.space.fixed, **chosen.values}
    given = {name: point.given[name] for name in TOLERANCES if name in point.given}
    given |= {name: found[name] for name in NAMES if name in found and name not in given}
    if "ground_y" not in point.given:
        del given["ground_y"]
    given = {name: v if isinstance(v, str) else float(v) for name, v in given.items()}
    optimized = chosen.space.request.settings.optimized
    settings = replace(point.settings, q_model="fullwave", optimized=optimized)
    verdicts = _limits_kept(Trial(given, settings))
    sentences = {False: "It lies beyond your limit on", None: "It was not judged by your limit on"}
    return "".join(
        f" {words} {listed(names)}."
        for verdict, words in sentences.items()
        if (names := [name for name in verdicts if verdicts[name] is verdict])
    )


def _limits_kept(antenna: Trial) -> dict[str, bool | None]:
    """Says whether an antenna keeps each of its settings' limits. None is for one it lacks."""
    found: dict[str, bool | None] = {}
    for name, (low, high) in antenna.settings.require.items():
        try:
            found[name] = low <= antenna.own_value(name) <= high
        except Invalid:  # such as the price in a table's column
            found[name] = None
    return found


def _request_for(point: Trial) -> Request:
    """Returns the request that holds every part of this point."""
    derived = point.values(["frequency", "thickness", "ground", "loss_tangent", "x"])
    known = _USUAL | {name: point.given[name] for name in NAMES if name in point.given} | derived
    material = Laminate(
        str(known.get("laminate", "")), known["eps_r"], known["loss_tangent"], 0, ()
    )
    unused = {"laminate", "wavelength", "h_over_lambda0", *PROPERTIES, *TOLERANCES}
    return Request(
        held={n: v for n, v in known.items() if n not in {*unused, *point.settings.optimized}},
        settings=replace(point.settings, q_model="fullwave", tolerances=False, define={}),
        catalogue=list(catalogue.catalogue(None, Document({})).laminates.values()),
        named=(material,),
        bounds=required_bounds(point.settings, point.given),
    )


def required_bounds(settings: Settings, given: Collection[str]) -> dict[str, float]:
    """Returns the bound of each of a search's limits that the config sets, by its keyword."""
    found = {}
    for name, limit in LIMITS.items():
        if limit.quantity in IN_THE_CONE and "coverage" not in given:
            continue
        quantities = [limit.quantity, _IMPLIED.get(limit.quantity, "")]
        # `sweep find` writes its height as a definition. Any other one is the user's own.
        meant = [each for each in quantities if each == HEIGHT or each not in settings.define]
        lows, highs = zip(*(settings.require.get(n, Requirement()) for n in meant), strict=True)
        if isfinite(bound := min(highs) if limit.is_upper else max(lows)):
            found[name] = bound
    return found


def _with_any_parts(own: Request) -> Request:
    """Keeps the ground, a probe and the specification, and frees the other parts and x."""
    kept = ["ground", "shape"] if "cut_corners" in own.held else ["ground"]
    if own.held["feed"] == "probe":  # with a line, the config's own probe would be refused
        kept.append("feed")
    freed = own.freed("x", *(name for name in PARTS if name not in kept))
    return replace(freed, settings=replace(own.settings, optimized=("x",)))


def _changes(point: Trial, own: Request, chosen: Chosen) -> list[str]:
    """Lists each setting in which the chosen antenna differs from the point."""
    material = own.named[0]
    before = {**own.held, "laminate": material.name, **_choices(point.settings)}
    after = {**_USUAL, **chosen.space.fixed, **chosen.values}
    after |= _choices(chosen.space.request.settings)
    compared = [*PARTS, "x", "q_model"]
    if after["laminate"] == material.name:  # the point may have given it other figures
        before |= {"eps_r": material.eps_r, "loss_tangent": material.loss_tangent}
        compared += ["eps_r", "loss_tangent"]
    return [f"`{n}: {written(n, after[n])}`" for n in compared if after.get(n) != before.get(n)]


def _choices(settings: Settings) -> dict[str, str]:
    return {"q_model": settings.q_model, **dict.fromkeys(settings.optimized, BEST)}
