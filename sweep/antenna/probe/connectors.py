"""Says whether the connector suits the patch, and which one would."""

from sweep.antenna.design import Antenna
from sweep.antenna.geometry import Geometry
from sweep.common import caller
from sweep.config.catalogue import CONNECTORS, Connector
from sweep.physics.probe import holes
from sweep.physics.probe import pin as pin_model


def is_probe_too_thick(geometry: Geometry) -> bool:
    """Says whether the pin is beyond the model's range for this patch."""
    return not pin_model.in_range(geometry.probe.probe, geometry.a, geometry.b)


def is_hole_too_wide(geometry: Geometry) -> bool:
    """Says whether the holes around the pin are beyond the model's range for this patch."""
    feed, has_gap = geometry.probe, geometry.probe.capacitor is not None
    return not holes.in_range(
        feed.board, feed.probe, feed.hole_area, has_gap, geometry.a, geometry.b
    )


def _suits(antenna: Antenna) -> bool:
    if not antenna.is_buildable:
        return False
    return not (is_probe_too_thick(antenna.geometry) or is_hole_too_wide(antenna.geometry))


def _with_pin(antenna: Antenna, pin: float) -> Antenna:
    """Designs the same request for this pin, with the holes that are usual for it."""
    drill, gap = holes.usual_drill(pin), antenna.board.air_gap
    hole = holes.usual_ground_hole(antenna.board.eps_r, gap, pin, drill)
    return antenna.redesigned(probe_diameter=pin, drill_diameter=drill, ground_hole=hole)


def advice(antenna: Antenna) -> str | None:
    """Says so if the pin or its hole is too large for the patch, and names one that was tried."""
    if _suits(antenna):
        return None
    pin, hole = antenna.geometry.probe.pin, antenna.geometry.probe.ground_hole
    parts = f"The {pin:g} mm pin" + (f" with its {hole:.3g} mm hole" if hole else "")
    problem = f"{parts} is too large for this patch."
    for connector in CONNECTORS:
        if connector.pin <= pin and _suits(_with_pin(antenna, connector.pin)):
            return f"{problem} Use {connector.name}: {_how(antenna, connector)}."
    smallest = CONNECTORS[-1]
    if smallest.pin < pin and _with_pin(antenna, smallest.pin).is_buildable:
        return (
            f"{problem} The smallest is {smallest.name}: {_how(antenna, smallest)}. "
            "Even that is beyond the model's range, unless the board is thicker or of lower εr."
        )
    return f"{problem} Use a board of lower εr." if antenna.is_buildable else None


def _how(antenna: Antenna, connector: Connector) -> str:
    steps = []
    if connector.pin != antenna.geometry.probe.pin:
        steps.append(f"give {caller.argument('probe_diameter')} as {connector.pin:g} mm")
    if given := [name for name in ("drill_diameter", "ground_hole") if antenna.was_given(name)]:
        steps.append(f"leave out {' and '.join(map(caller.argument, given))}")
    return ", and ".join(steps)
