"""Written by `python -m benchmarks.calibrate fit`."""

FREQUENCY = (0.00407719, -0.0177297, -0.45072, 0.483511, 4.44102, 0.957757)
RESISTANCE = (-0.0702922, 0.231157)
