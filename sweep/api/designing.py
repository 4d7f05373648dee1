"""Designs one antenna, from Python."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from sweep.antenna.design import Antenna
from sweep.common import caller
from sweep.common.document import is_list
from sweep.common.errors import ConfigError
from sweep.common.folders import PathLike, user_path
from sweep.designing import explain as explanation
from sweep.designing import request
from sweep.designing.explain import problems
from sweep.model.quantities import QUANTITIES

if TYPE_CHECKING:
    import xarray as xr


def design(
    *,
    from_result: "PathLike | xr.Dataset | None" = None,
    rank: int | None = None,
    measured: str | Sequence[str] = (),
    out: PathLike | None = None,
    overwrite: bool = False,
    **parameters: Any,
) -> dict[str, Any]:
    """Designs one antenna, or says what an existing patch does.

    Parameters
    ----------
    from_result
        A sweep with `best`, or its folder: design one of its best points. Parameters that are
        given too take the place of the sweep's.
    rank
        Which of them; 1 by default.
    measured
        Where the board built from this call was CP, with a unit. List each later board too.
        For a linear patch, give the dip of its S11.
    out
        A folder for the design, with its drawing, plots and layout files.
    overwrite
        Replace a different design in `out`. If that one has been measured or retuned, or holds
        files of yours, it is moved to `out/replaced-design`.
    **parameters
        One value for any of `sweep.parameters()`, and `laminates` and `tolerances` as in a config.
        A frequency or a length is text with its unit.

    Returns
    -------
    The value of each of `sweep.quantities()` that applies, as `sweep design --json` prints them.
    What cannot exist is NaN.

    Raises
    ------
    ConfigError
        If a parameter is missing or wrong, or `out` is given and there is no antenna to save.

    Examples
    --------
    >>> patch = sweep.design(frequency="2.4 GHz", thickness="1.524 mm", laminate="RO4003C")
    >>> round(patch["a_mm"]), patch["hand"]
    (32, 'rhcp')
    """
    boards = list(measured) if is_list(measured) else [measured]
    antenna = antenna_for(parameters, from_result, rank, boards)
    if out is not None:
        save(antenna, out, overwrite)
    return dict(antenna.values)


def antenna_for(
    arguments: dict[str, Any],
    from_result: "PathLike | xr.Dataset | None",
    rank: int | None,
    measured: Sequence[Any],
) -> Antenna:
    given = {name: value for name, value in arguments.items() if value is not None}
    request.check_used(given)
    if from_result is None:
        if rank is not None:
            source = caller.either("--from DIR", "`from_result`")
            raise ConfigError(
                f"{caller.argument('rank')} chooses among a sweep's best. Add {source}."
            )
        return request.design(given, measured)
    from sweep.results.store.result import open_result  # it imports Zarr, which is slow

    if isinstance(from_result, str | os.PathLike):
        from_result = open_result(user_path(from_result))
    arguments = request.arguments_of(from_result, 1 if rank is None else rank, given)
    return request.design(arguments, measured)


def save(antenna: Antenna, out: PathLike, overwrite: bool) -> None:
    from sweep.designing import saving  # matplotlib is slow to import

    saving.save_new(antenna, user_path(out), overwrite)


def explain(saved: PathLike | None = None, /, **parameters: Any) -> str:
    """Describes a design as `sweep design` prints it: the steps, the dimensions and the doubts.

    Parameters
    ----------
    saved
        The folder of a saved design.
    **parameters
        Or those of `sweep.design`.

    Returns
    -------
    The text, in lines of under 100 characters.

    Raises
    ------
    ConfigError
        If the folder holds no design, or a parameter is missing or wrong.

    Examples
    --------
    >>> text = sweep.explain(frequency="2.4 GHz", thickness="1.524 mm", laminate="RO4003C")
    >>> "RHCP" in text
    True
    """
    return explanation.explain(_antenna(saved, parameters))


def response(saved: PathLike | None = None, /, **parameters: Any) -> "xr.Dataset":
    """Predicts a design's response, across the modes that are fed.

    Parameters
    ----------
    saved
        The folder of a saved design.
    **parameters
        Or those of `sweep.design`.

    Returns
    -------
    `axial_ratio_db`, `s11_db`, `input_resistance_ohm` and `input_reactance_ohm`, along
    `frequency` in GHz.

    Raises
    ------
    ConfigError
        If the folder holds no design, a parameter is wrong, or no such antenna exists.

    Examples
    --------
    >>> curves = sweep.response(frequency="2.4 GHz", thickness="1.524 mm", laminate="RO4003C")
    >>> round(float(curves.axial_ratio_db.idxmin()), 2)
    2.4
    """
    import xarray as xr  # slow to import, and a design does not need it

    antenna = _antenna(saved, parameters)
    if not antenna.is_buildable:
        raise ConfigError(f"There is no antenna. {problems(antenna)[-1]}")
    curves = antenna.curves()
    columns = {
        "frequency": curves.frequency,
        "axial_ratio_db": curves.axial_ratio_db,
        "s11_db": curves.s11_db(antenna.specification.impedance),
        "input_resistance_ohm": curves.impedance.real,
        "input_reactance_ohm": curves.impedance.imag,
    }
    return xr.Dataset(
        {
            name: ("frequency", values, QUANTITIES[name].attributes)
            for name, values in columns.items()
        }
    )


def _antenna(saved: PathLike | None, parameters: dict[str, Any]) -> Antenna:
    if saved is None:
        return request.design(parameters)
    if parameters:
        raise ConfigError("Give a saved design or parameters, not both.")
    from sweep.designing import saving

    return saving.load(user_path(saved)).with_response()
