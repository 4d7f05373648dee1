"""Opens, exports and draws a stored result."""

import os
from html import escape
from importlib.util import find_spec
from pathlib import Path
from typing import Literal, get_args

import pandas as pd
import xarray as xr

from sweep.common.document import Document
from sweep.common.errors import ConfigError, shown
from sweep.common.folders import PathLike, claim, user_path
from sweep.config.schema import ChartRequest
from sweep.report.files import REPORT, template
from sweep.results import export as exports
from sweep.results import pixels
from sweep.results.influence import indices
from sweep.results.store.result import RESULT, open_result
from sweep.results.view import Derived, View, unmasked, view_of

ChartFormat = Literal["png", "svg", "pdf"]


def open(path: PathLike) -> xr.Dataset:
    """Opens a stored result. Its variables are read when they are used.

    Parameters
    ----------
    path
        The folder of a run, or the `results.zarr` in it.

    Returns
    -------
    The Dataset that `sweep.run` returned.

    Raises
    ------
    ConfigError
        If the result is missing, unfinished or damaged. The message says how to get a whole one.

    Examples
    --------
    >>> _ = sweep.run({"parameters": {"eps_r": 2.7, "h_over_lambda0": 0.008}}, out="example")
    >>> round(float(sweep.open("example").q_total), 1)
    75.2
    """
    return open_result(user_path(path))


def export(
    result: PathLike | xr.Dataset,
    file: PathLike,
    *,
    where: str | None = None,
    overwrite: bool = False,
) -> list[Path]:
    """Writes a result for other programs, in bounded memory.

    The rows and the size are first logged to the "sweep" logger, at the level INFO.

    Parameters
    ----------
    result
        The folder of a run, or a Dataset from `sweep.run` or `sweep.open`.
    file
        Its ending chooses the format: `.csv`, `.parquet` or `.nc`.
    where
        A true/false variable, such as `"acceptable"`. A table keeps only the rows where it holds.
    overwrite
        Replace a file that exists.

    Returns
    -------
    The files written. In a table, the best designs are a file of their own.

    Raises
    ------
    ConfigError
        If the file exists, will not fit on the disk, or needs an extra that is not installed.

    Examples
    --------
    >>> ds = sweep.run({"parameters": {"eps_r": [2.2, 4.4], "h_over_lambda0": 0.01}})
    >>> [file.name for file in sweep.export(ds, "boards.csv")]
    ['boards.csv']
    """
    if isinstance(result, xr.DataArray):
        raise ConfigError(f"This is one variable. Export the Dataset ds[[{result.name!r}]].")
    ds = result if isinstance(result, xr.Dataset) else open(result)
    return exports.export(ds, user_path(file), overwrite, where)


def influence(result: PathLike | xr.Dataset, of: str) -> pd.DataFrame:
    """Says how much each axis matters to a quantity, by Sobol's indices over the whole grid.

    They are exact, and come from reductions. The quantity need not be among the outputs.

    Parameters
    ----------
    result
        The folder of a run, or a Dataset.
    of
        A number or a true/false quantity, such as `"feasible"`.

    Returns
    -------
    A row for each axis. `first_order` is the share of the variance that it explains alone, and
    `total` adds its interactions with the others. Both are NaN if the quantity does not vary.

    Raises
    ------
    ConfigError
        If `of` is unknown, or is not a finite number at every point.

    Examples
    --------
    >>> grid = {"eps_r": [2.2, 4.4], "h_over_lambda0": 0.01, "x": [1, 2]}
    >>> sweep.influence(sweep.run({"parameters": grid}), "feasible").total.to_dict()
    {'eps_r': 0.0, 'x': 1.0}
    """
    view = view_of(ds := open(result) if isinstance(result, str | os.PathLike) else result)
    with Document({"of": of}, "sweep.influence").at():
        return indices(Derived(ds) if pixels.is_altered(view, [of]) else view, of)


class _Frame(str):
    """Holds a whole page, which a notebook shows in a frame."""

    def _repr_html_(self) -> str:
        return f'<iframe srcdoc="{escape(self)}" width="100%" height="820"></iframe>'

    def __repr__(self) -> str:
        return "<the explorer, which a notebook shows>"


def explore(result: PathLike | xr.Dataset) -> str:
    """Shows the report's explorer in a notebook. `sweep explore` also computes as you go.

    Parameters
    ----------
    result
        The folder of a run, or a Dataset from `sweep.run` or `sweep.open`, with two axes or more.

    Returns
    -------
    A page of HTML that works offline. As a cell's last value, it is shown.

    Examples
    --------
    >>> sweep.explore(sweep.run({"parameters": {"eps_r": [2, 4], "h_over_lambda0": [0.01, 0.02]}}))
    <the explorer, which a notebook shows>
    """
    view = explorable(result if isinstance(result, xr.Dataset) else open(result))
    from sweep.report import explorer

    page = template("base.html").render(
        title=view.ds.attrs["title"], explorer=explorer.embedded(view)
    )
    return _Frame(page)


def explorable(ds: xr.Dataset) -> View:
    if not find_spec("bokeh"):
        raise ConfigError.needs_extra("The explorer", "explore")
    if len((view := unmasked(View(ds))).sizes) < 2:
        raise ConfigError("The explorer needs two axes. Make another parameter a list or a range.")
    return view


def write_report(path: PathLike, *, format: ChartFormat | None = None) -> list[Path]:
    """Draws a stored result's charts and writes its report, as `sweep plot DIR` does.

    Parameters
    ----------
    path
        The folder of a run.
    format
        Of the charts' files. By default each has the one that its config gave.

    Returns
    -------
    The charts' files, and last the report's.

    Raises
    ------
    ConfigError
        If the folder holds no whole result.

    Examples
    --------
    >>> _ = sweep.run({"parameters": {"eps_r": 2.7, "h_over_lambda0": 0.008}}, out="example")
    >>> sweep.write_report("example")[-1].name
    'report.html'
    """
    from sweep.report import page  # matplotlib is slow to import

    if format not in (None, *get_args(ChartFormat)):
        raise ConfigError(f"`format`: {shown(format)} is not a choice. Use png, svg or pdf.")
    ds, folder = open(path), folder_of(path)
    with claim(folder):
        return [*page.publish(ds, folder, format), folder / REPORT]


def add_chart(path: PathLike, request: ChartRequest, file_format: str | None) -> Path:
    """Draws one more chart into a run's folder."""
    from sweep.report import page  # matplotlib is slow to import

    ds, folder = open(path), folder_of(path)
    with claim(folder):
        return page.add_chart(ds, request, folder, file_format)


def folder_of(path: PathLike) -> Path:
    """Returns a run's folder, given either that folder or the store in it."""
    given = user_path(path)
    return given.parent if given.name == RESULT else given
