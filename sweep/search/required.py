"""Relates the limits under a config's `require` to those of a search."""

from collections.abc import Collection
from math import isfinite

from sweep.common.errors import Invalid
from sweep.model.study import Requirement, Settings
from sweep.model.trials import Trial
from sweep.search.limits import HEIGHT, IN_THE_CONE, LIMITS

# An antenna that keeps a search's limit on the first also keeps that limit on the second.
_IMPLIED = {HEIGHT: "thickness", "realized_gain_dbic": "gain_dbic"}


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


def _limits_kept(antenna: Trial) -> dict[str, bool | None]:
    """Says whether an antenna keeps each of its settings' limits. None is for one it lacks."""
    found: dict[str, bool | None] = {}
    for name, (low, high) in antenna.settings.require.items():
        try:
            found[name] = low <= antenna.own_value(name) <= high
        except Invalid:  # such as the price in a table's column
            found[name] = None
    return found
