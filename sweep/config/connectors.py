"""Lists the connectors that are sold."""

from typing import NamedTuple


class Connector(NamedTuple):
    pin: float  # mm
    name: str


# Flange connectors that are sold, from the thickest pin down.
CONNECTORS = (
    Connector(3.04, "an N connector"),
    Connector(1.27, "a standard SMA"),
    Connector(0.91, "an SMA for 0.036 inch pins"),
    Connector(0.51, "an SMA for 0.020 inch pins"),
    Connector(0.3, "an SMA or a 2.92 mm connector for 0.012 inch pins"),
)
