"""Gathers the groups of steps that the patch's rules and its feed's rules both take."""

from typing import Any

from sweep.model.rules import Group, Is, Renames, gather
from sweep.physics import modes, response, sizing, tolerance
from sweep.physics.effect import Effect

IS_TRUNCATED = Is("shape", "truncated")
FITTED, CLOSED_FORM = {"length_model": "fitted"}, {"length_model": "kirschning_jansen"}
AIM = gather(sizing.Aim, f="frequency", f10="_f10", f01="_f01", has_own_q=Is("q_model", "fullwave"))
DRAWING = gather(
    modes.Drawing,
    a="a_mm",
    b="b_mm",
    cut="cut_mm",
    is_upper_left="_is_upper_left",
    feed_x="feed_x_mm",
    feed_y="feed_y_mm",
)
# A feed's place is the steps `<place>_cosine_x` and `_cosine_y`, of the modes along x and y there,
# and `_width` if the feed has need of it. The sides are found for a planned place.
PLANNED, FED = "_planned", "_fed"
OF_PLACE = ("cosine_x", "cosine_y", "width")
COSINES = (f"{FED}_cosine_x", f"{FED}_cosine_y")

# The fields of `Modes` that belong to each side's mode.
ALONG_A = ("f10", "q10", "edge10", "fringe_a", "radiated_a")
ALONG_B = ("f01", "q01", "edge01", "fringe_b", "radiated_b")

# The steps of the circuit's fields.
OF_MODES = {name: f"_patch_{name}" for name in ("f10", "f01", "q10", "q01")}
AT_FEED = {name: f"_{name}" for name in ("r10", "r01", "field10", "field01", "rp", "xp_per_ghz")}
OF_LINE = {
    name: f"_{name}"
    for name in ("transformer_ohm", "transformer_per_ghz", "line_per_ghz", "through")
}


def circuit_with(xc_ghz: str) -> Group:
    """Gathers the circuit, with this step for its series capacitor."""
    port = {"xc_ghz": xc_ghz, "b_per_ghz": "_b_per_ghz", "lead": "_lead"}
    return gather(response.Circuit, **OF_MODES, **AT_FEED, **port, **OF_LINE)


CIRCUIT = circuit_with("_xc")
LINE_END = ("_drive_end_real", "_drive_end_imag", "_drive_end_mm")  # of `pattern.beam.Drive`

# What most formulas of the response take.
AT_FREQUENCY: Renames = {"c": CIRCUIT, "f": "frequency"}
ON_THE_LINE: Renames = {**AT_FREQUENCY, "z0": "impedance"}


def names_of(kind: Any, prefix: str) -> dict[str, str]:
    """Names a step for each field of a NamedTuple."""
    return {field: f"{prefix}_{field}" for field in kind._fields}


def modes_of(prefix: str) -> Group:
    """Gathers the modes that were declared with this prefix."""
    return gather(modes.Modes, **names_of(modes.Modes, prefix))


def effect_of(prefix: str) -> Group:
    """Gathers the effect that was declared with this prefix."""
    return gather(Effect, **names_of(Effect, prefix))


# What the yield takes from a feed: its sizes, and all that it and the ground add to the modes.
TOLERANCED_FEED = names_of(tolerance.Feed, "_toleranced")
SURROUNDINGS = names_of(Effect, "_surroundings")
