"""Models where a feed line's radiation goes. Most of it leaves from the connector's end.

At broadside that field is already a part of the mode along y. These terms move it to the board's
edge, and add that of the current which runs down to the ground there. Their weights are fitted to
openEMS.
"""

from sweep.jit.elementary import cospi
from sweep.jit.marks import formula
from sweep.physics.pattern.mode import Direction, read_table

Field = tuple[complex, complex]  # along θ and φ

_MOVED, _UPRIGHT, _LEANING = map(complex, read_table("connector.csv").view(complex)[0])


@formula
def shapes(wavelengths: float, to: Direction, of_mode: Field) -> tuple[Field, Field, Field]:
    """Returns three fields that vanish at broadside, for a connector so far below the patch.

    `of_mode` is the field of the mode along y in this direction.
    """
    along = to.out * to.y
    lag = cospi(2 * wavelengths * along) - 1j * cospi(2 * wavelengths * along - 0.5)
    theta, phi = of_mode
    return (
        (lag * to.y - theta, lag * (to.up * to.x) - phi),
        (lag * to.out, 0j),
        (along * (lag * (to.up * to.y) - theta), along * (lag * to.x - phi)),
    )


@formula
def field(wavelengths: float, to: Direction, of_mode: Field) -> Field:
    """Returns what the connector's end adds, for each unit of `junction.moments`."""
    moved, upright, leaning = shapes(wavelengths, to, of_mode)
    return (
        _MOVED * moved[0] + _UPRIGHT * upright[0] + _LEANING * leaning[0],
        _MOVED * moved[1] + _LEANING * leaning[1],
    )
