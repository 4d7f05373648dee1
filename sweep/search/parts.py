"""Lists the parts that can be bought, beside the laminates and the connectors of `config`.

Lengths are in mm. docs/find.md gives the same lists.
"""

from math import ceil, floor, inf

import numpy as np

from sweep.config.axes import Floats
from sweep.config.catalogue import CONNECTORS

# Spacers come in whole millimetres, and a washer adds half of one. Long ones come in steps of 5.
SPACERS = (*(half / 2 for half in range(1, 60)), *map(float, range(30, 201, 5)))
SHEETS = (0.5, 0.8, 1.0, 1.5)
THINNEST_ON_SPACERS = 0.5  # a thinner laminate sags, and does not keep its gap

STANDARD_PIN = 1.27  # an SMA's
# In GHz. Above the first, an N connector dwarfs the patch; below the second, none needs a thin pin.
THICK_PINS_UP_TO, THIN_PINS_FROM = 1.5, 3.0
MOST_HEIGHT_OVER_PIN = 20  # a more slender pin bends

# fmt: off
_E24 = (10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30,
        33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91)
# fmt: on
_DECADES = [digits / divisor for divisor in (100, 10, 1) for digits in _E24]
# In pF. Below these a chip's own tolerance decides, and above them it is as good as a wire.
CAPACITORS = (*(value for value in _DECADES if 0.56 <= value <= 47), inf)  # inf is none

LEAST_GROUND = 20  # it takes an SMA's flange, off its centre
# In wavelengths. No patch in the model's range fits a smaller ground, and a larger adds nothing.
GROUND_WAVELENGTHS = (1 / 6, 2)


def pins(frequency: float) -> list[float]:
    """Returns the pins of the connectors that suit a frequency."""
    least = 0 if frequency >= THIN_PINS_FROM else STANDARD_PIN
    most = inf if frequency <= THICK_PINS_UP_TO else STANDARD_PIN
    return [connector.pin for connector in CONNECTORS if least <= connector.pin <= most]


def grounds(wavelength: float) -> Floats:
    """Returns the sides to which a ground is cut: every whole millimetre."""
    least, most = (max(share * wavelength, LEAST_GROUND) for share in GROUND_WAVELENGTHS)
    return np.arange(floor(least), ceil(most) + 1, dtype=float)
