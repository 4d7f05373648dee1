"""Gathers the groups of steps that the patch's rules and its feed's rules both take."""

from sweep.model.rules import Group, Is, Renames, gather
from sweep.physics import modes, response, sizing

IS_TRUNCATED = Is("shape", "truncated")
FITTED, CLOSED_FORM = {"length_model": "fitted"}, {"length_model": "kirschning_jansen"}
AIM = gather(sizing.Aim, f="frequency", f10="_f10", f01="_f01", has_own_q=Is("q_model", "fullwave"))
DRAWING = gather(
    response.Drawing,
    a="a_mm",
    b="b_mm",
    cut="cut_mm",
    is_upper_left="_is_upper_left",
    feed_x="feed_x_mm",
    feed_y="feed_y_mm",
)
COSINES = ("_cosine_x", "_cosine_y")  # of the modes along x and y, at the feed point

# The steps of the circuit's fields, but for the series capacitor and the port's susceptance.
OF_MODES = {name: f"_patch_{name}" for name in ("f10", "f01", "q10", "q01")}
AT_FEED = {name: f"_{name}" for name in ("r10", "r01", "field10", "field01", "rp", "xp_per_ghz")}
CIRCUIT = gather(response.Circuit, **OF_MODES, **AT_FEED, xc_ghz="_xc", b_per_ghz="_b_per_ghz")

# What most formulas of the response take.
AT_FREQUENCY: Renames = {"c": CIRCUIT, "f": "frequency"}
ON_THE_LINE: Renames = {**AT_FREQUENCY, "z0": "impedance"}


def modes_of(prefix: str) -> Group:
    """Gathers the modes that were declared with this prefix."""
    return gather(modes.Modes, **{name: f"{prefix}_{name}" for name in modes.Modes._fields})
