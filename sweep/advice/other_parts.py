"""Searches for other parts with which one antenna would meet its specification."""

from collections.abc import Collection
from dataclasses import replace
from math import inf, isfinite, nan
from typing import Any

from sweep.common import caller
from sweep.common.caller import listed, yield_text
from sweep.common.document import Document
from sweep.common.errors import Invalid
from sweep.config import catalogue
from sweep.config.catalogue import PROPERTIES, Laminate
from sweep.finding.search.request import (
    HEIGHT,
    IN_THE_CONE,
    LIMITS,
    MARGIN,
    YIELD,
    Request,
)
from sweep.finding.search.shortlist import GAIN, LIKELY_PERCENT, Chosen, lowest_likely
from sweep.model.parameters import (
    CHOICES,
    NAMES,
    PARAMETERS,
    PARTS,
    THERMAL,
    TOLERANCES,
    left_open,
    written,
)
from sweep.model.study import Requirement, Settings
from sweep.model.wiring import Trial
from sweep.physics.board import is_sheet_metal

BEARABLE_LOSS_DB = 3  # of gain, for the sake of a lower antenna
STATED = "model_tolerance"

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
    """Names the lowest antenna on this point's ground that is likely to work, with its cost.

    The point's own board is tried first, at other heights and with a capacitor. The search keeps
    those of the config's limits that it can express.
    """
    own, gain = _request_for(point), point.values(["gain_dbic"])["gain_dbic"]
    height = "thickness" if is_sheet_metal(own.named[0].eps_r) else "air_gap"
    command = caller.either("`sweep find`", "sweep.find")
    found: list[Chosen] = []
    for request in (own.freed(height, "series_capacitor"), _with_any_parts(own)):
        found += filter(None, [lowest_likely(request, gain - BEARABLE_LOSS_DB)])
        if found and float(found[-1].values[YIELD]) >= LIKELY_PERCENT:
            break
    if found:
        best = max(found, key=lambda chosen: chosen.values[YIELD])
        return (
            f"It meets the specification with {listed(_changes(point, own, best))}. "
            f"{_cost(own, gain, best)} {command} looks for the one most likely to work."
            f"{_against_the_limits(point, best)}"
        )
    limits = [LIMITS[name].words.format(bound, **own.held) for name, bound in own.bounds.items()]
    return (
        "No stock board, board over air or sheet metal that was tried meets it on this ground, "
        f"with {listed(['one feed', *limits])}{',' if limits else ''} and within the model's "
        f"range. {command} says which limit to relax."
    )


def _cost(own: Request, gain: float, chosen: Chosen) -> str:
    after, share = chosen.values, float(chosen.values[YIELD])
    height = sum(float(own.held[name]) for name in ("thickness", "air_gap"))
    which = (
        "about the lowest that is likely to work" if share >= LIKELY_PERCENT else "the likeliest"
    )
    return (
        f"That is {which}, with a yield of {yield_text(share)} and a margin of "
        f"±{after[MARGIN]:.2f} %. On the same ground, the gain goes from {gain:.1f} to "
        f"{after[GAIN]:.1f} dBic, and the height from {height:.3g} to {after[HEIGHT]:.3g} mm."
    )


def _against_the_limits(point: Trial, chosen: Chosen) -> str:
    """Names the config's limits that the chosen antenna breaks, and those that cannot judge it."""
    found = {**chosen.space.fixed, **chosen.values}
    given = {name: point.given[name] for name in TOLERANCES if name in point.given}
    given |= {name: found[name] for name in NAMES if name in found and name not in given}
    if "ground_y" not in point.given:
        del given["ground_y"]
    given = {name: v if isinstance(v, str) else float(v) for name, v in given.items()}
    optimized = tuple(name for name in chosen.space.request.settings.optimized if name != STATED)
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
    name, tolerance = str(known.get("laminate", "")), known.get("eps_r_tolerance", nan)
    drift = {figure: known[figure] for figure in THERMAL if figure in known}
    material = Laminate(name, known["eps_r"], known["loss_tangent"], tolerance, **drift)
    optimized = tuple(dict.fromkeys([*point.settings.optimized, STATED]))
    unused = {"laminate", "wavelength", "h_over_lambda0", "variants", *PROPERTIES, *TOLERANCES}
    return Request(
        held={n: v for n, v in known.items() if n not in {*unused, *point.settings.optimized}},
        settings=replace(
            point.settings, q_model="fullwave", tolerances=True, define={}, optimized=optimized
        ),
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
    return replace(freed, settings=replace(own.settings, optimized=("x", STATED)))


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
    return {"q_model": settings.q_model, **left_open(settings.optimized)}
