"""Evaluates the paper's equations on numbers, arrays and DataArrays, broadcasting as NumPy does.

These run the very kernels that a sweep runs, so the two agree to the last digit. All arguments
and results are ratios without a unit, except for the bandwidth in %. Where an argument is outside
its parameter's range, or no patch exists, a number is NaN and `feasible` is false.
The numbers in brackets are the equations of Xie's paper; docs/sources.md has the reference.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from sweep.common.errors import ConfigError
from sweep.jit.kernels import Kernel
from sweep.model.parameters import PARAMETERS
from sweep.model.quantities import QUANTITIES
from sweep.physics import paper

__all__ = ["aspect_ratio", "bandwidth_percent", "feasible", "feed_x", "q_total"]

_Array = NDArray[Any]
Values = ArrayLike | xr.DataArray
Result = float | _Array | xr.DataArray  # a DataArray if any argument is one; `feasible` is boolean


def q_total(eps_r: Values, h_over_lambda0: Values) -> Result:
    """Returns the total Q of one mode, by Xie's (9) and (10). With t = h/λ0:

        100/Q = t/(0.000009 εr³ − 0.0002 εr² + 0.00277 εr + 0.0013) + 0.0008/t^1.2

    This is a fit for tan δ = 0.001. Use it for εr up to 12, t from 0.004 to 0.05, and tan δ up to
    0.002. Beyond that it still gives a number; it is NaN only for an argument that is not allowed.

    Parameters
    ----------
    eps_r
        The substrate's relative permittivity, at least 1.
    h_over_lambda0
        Its thickness in free-space wavelengths.

    Raises
    ------
    ConfigError
        If an argument is not made of real numbers.

    Examples
    --------
    >>> round(sweep.formulas.q_total(2.7, 0.008), 1)
    75.2
    """
    return _apply("q_total", _q_total, eps_r=eps_r, h_over_lambda0=h_over_lambda0)


def bandwidth_percent(eps_r: Values, h_over_lambda0: Values, vswr: Values) -> Result:
    """Returns the bandwidth of one mode, in % of its frequency, by Xie's (9).

    This is 100 (S − 1)/(√S Q), with the Q of `q_total`, whose range applies.

    Parameters
    ----------
    eps_r, h_over_lambda0
        As for `q_total`.
    vswr
        The VSWR S at the band's edges, at least 1.

    Raises
    ------
    ConfigError
        If an argument is not made of real numbers.

    Examples
    --------
    >>> sweep.formulas.bandwidth_percent(2.7, 0.008, [1.5, 2]).round(2).tolist()
    [0.54, 0.94]
    """
    board = {"eps_r": eps_r, "h_over_lambda0": h_over_lambda0}
    return _apply("bandwidth_percent", _bandwidth_percent, **board, vswr=vswr)


def aspect_ratio(q_total: Values, x: Values) -> Result:
    """Returns b/a = x (2Q + x)/(2Qx − 1), by Xie's (6), or NaN where 2Qx ≤ 1.

    The sides include their fringing fields, so the copper's b/a differs a little.

    Parameters
    ----------
    q_total
        The total Q.
    x
        The phase parameter of (5), above 0.

    Raises
    ------
    ConfigError
        If an argument is not made of real numbers.

    Examples
    --------
    >>> round(sweep.formulas.aspect_ratio(75.2, 1.225), 5)
    1.01365
    """
    return _apply("aspect_ratio", _aspect_ratio, q_total=q_total, x=x)


def feed_x(x: Values, feed_y: Values) -> Result:
    """Returns x0/a of the feed point, by Xie's (8): cos(π x0/a) = x cos(π y0/b).

    It is NaN where |x cos(π y0/b)| > 1.

    Parameters
    ----------
    x
        The phase parameter of (5), above 0.
    feed_y
        y0/b, from 0 to 1.

    Raises
    ------
    ConfigError
        If an argument is not made of real numbers.

    Examples
    --------
    >>> round(sweep.formulas.feed_x(1.225, 0.35), 3)
    0.312
    """
    return _apply("feed_x", _feed_x, x=x, feed_y=feed_y)


def feasible(eps_r: Values, h_over_lambda0: Values, vswr: Values, x: Values) -> Result:
    """Says whether Xie's (11) and (12) hold: max(a/b, b/a) ≤ 1 + 1.5 BW, and 0.816 ≤ x ≤ 1.225.

    Parameters
    ----------
    eps_r, h_over_lambda0, vswr
        As for `bandwidth_percent`.
    x
        The phase parameter of (5).

    Raises
    ------
    ConfigError
        If an argument is not made of real numbers.

    Examples
    --------
    >>> sweep.formulas.feasible(2.7, 0.008, 2, [1.225, 1.3]).tolist()
    [True, False]
    """
    board = {"eps_r": eps_r, "h_over_lambda0": h_over_lambda0}
    return _apply("feasible", _feasible, **board, vswr=vswr, x=x)


def _q_total(eps_r: _Array, t: _Array) -> _Array:
    return _call(paper.q_total, eps_r, t)[0]


def _bandwidth_percent(eps_r: _Array, t: _Array, vswr: _Array) -> _Array:
    (bandwidth_times_q,) = _call(paper.bandwidth_times_q, vswr)
    return _call(paper.bandwidth_percent, bandwidth_times_q, _q_total(eps_r, t))[0]


def _aspect_ratio(q: _Array, x: _Array) -> _Array:
    return _call(paper.aspect_ratio, q, x)[0]


def _feed_x(x: _Array, feed_y: _Array) -> _Array:
    return _call(paper.feed_x, x, feed_y)[0]


def _feasible(eps_r: _Array, t: _Array, vswr: _Array, x: _Array) -> _Array:
    names = ("split_factor", "x_limit_low", "x_limit_high")
    split_factor, *x_limits = (np.array(PARAMETERS[name].default, float) for name in names)
    (bandwidth_times_q,) = _call(paper.bandwidth_times_q, vswr)
    (u,) = _call(paper.split_u, bandwidth_times_q, split_factor)
    (inverse_q,) = _call(paper.inverse, _q_total(eps_r, t))
    low, high = _call(paper.feasible_interval, u, inverse_q, *x_limits, results=2)
    return (low <= x) & (x <= high)


def _call(formula: Callable[..., Any], *arguments: _Array, results: int = 1) -> list[_Array]:
    """Evaluates a formula at every point of arguments that broadcast."""
    spread = np.broadcast_arrays(*arguments)
    found = [np.empty(spread[0].shape) for _ in range(results)]
    kernel = Kernel(formula, ("float64",) * len(arguments), ("float64",) * results)
    kernel.compiled()(*(array.flatten() for array in spread), *(array.ravel() for array in found))
    return found


def _apply(name: str, compute: Callable[..., _Array], **arguments: Values) -> Result:
    """Gives back what was given: a DataArray, an array or a number."""

    def on_arrays(*given: ArrayLike) -> _Array:
        return np.asarray(compute(*map(_in_range, arguments, given)))

    quantity = QUANTITIES[name]
    if any(isinstance(value, xr.DataArray) for value in arguments.values()):
        dtype = bool if quantity.is_boolean else float
        labelled: xr.DataArray = xr.apply_ufunc(
            on_arrays, *arguments.values(), dask="parallelized", output_dtypes=[dtype]
        )
        labelled.name, labelled.attrs = name, quantity.attributes
        return labelled
    result = on_arrays(*arguments.values())
    return result if result.ndim else result.item()


def _in_range(name: str, given: ArrayLike) -> _Array:
    """Returns the values as floats, with NaN for those that the parameter does not allow."""
    values = np.asarray(given)
    if values.dtype.kind not in "fiu":
        raise ConfigError(f"`{name}` is not made of real numbers. Give a number or an array.")
    values = values.astype(float)
    if name in PARAMETERS:
        values[~PARAMETERS[name].is_in_range(values)] = np.nan
    return values
