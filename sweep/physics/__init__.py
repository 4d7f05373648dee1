"""Holds the formulas, as functions of scalars.

Lengths are in mm, frequencies in GHz and impedances in Ω, unless a docstring says otherwise. The
patch has side `a` along x and side `b` along y, and its two modes resonate at `f10` and `f01`. `f`
is a frequency, `z0` the reference impedance, and `cut` the leg of a cut corner. NaN means that no
such antenna exists. A formula still gives a number outside its range; `in_range` tests for that.

Each module names its source. docs/sources.md has the full references, docs/method.md the equations,
and docs/validation.md the errors. Numbers in brackets, such as (5), are equations of Xie's paper.
"""
