"""Brings a design that an earlier release saved up to the present format."""

from sweep.antenna.design import Value

FIRST_WITH_HOLES = 3  # the first format whose designs name their holes and their metal


def _migrated(stored: dict[str, Value], format_version: int) -> dict[str, Value]:
    """Gives an older design the holes of its own layout files, since that board may be built.

    These figures are those of the releases, and must not follow today's defaults.
    """
    if format_version >= FIRST_WITH_HOLES:
        return stored
    pin = float(stored["probe_diameter"])
    return stored | {
        "drill_diameter": pin,
        "ground_hole": max(3.35 * pin, pin + 1.2),
        "metal_thickness": 0.035,
    }
