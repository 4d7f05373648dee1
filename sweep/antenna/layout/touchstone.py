"""Writes S11 for a circuit simulator."""

from sweep.antenna.curves import Curves


def touchstone(curves: Curves, z0: float, port: str, source: str) -> str:
    """Writes the file. `port` names the place of S11, and `source` where the curves come from."""
    rows = zip(curves.frequency, curves.reflection(z0), strict=True)
    lines = [f"! S11 at {port}, {source} by cp-patch-sweep", f"# GHz S RI R {z0:.10g}"]
    return "\n".join([*lines, *(f"{f:.9f} {s.real:.9f} {s.imag:.9f}" for f, s in rows), ""])
