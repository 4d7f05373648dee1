"""Independent versions of the formulas, against which tests and benchmarks check results."""
