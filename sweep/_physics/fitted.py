"""Written by `python -m benchmarks.calibrate fit`."""

FREQUENCY = (0.00471035, -0.0196041, -0.504436, 0.649531, 3.22805, 1.04322)
RESISTANCE = (-0.0612998,)
