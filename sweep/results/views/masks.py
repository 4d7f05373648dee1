"""Recognizes the points that a user has masked with `Dataset.where`.

`where` turns booleans into numbers, with NaN at those points. Read as they stand, they would fail
every limit.
"""

import numpy as np
import xarray as xr

from sweep.results.views.view import KEPT, View

MOST_COMPARED = 2**24  # points


def unmasked(view: View) -> View:
    """Restores the result's booleans, and adds the mask `KEPT` if any point was masked."""
    ds = view.ds
    quantities = [
        str(name)
        for name, variable in ds.data_vars.items()
        if set(variable.dims) <= set(view.sizes) and view.is_quantity(str(name))
    ]
    types = {name: view.plan.wiring.column(name).dtype.kind for name in quantities}
    booleans = [name for name in quantities if types[name] == "b"]
    numbers = [name for name in quantities if types[name] == "f"]
    if masked := [name for name in booleans if ds[name].dtype.kind == "f"]:
        kept = ds[masked[0]].notnull().variable
        return view.of(ds.assign({name: ds[name] == 1 for name in masked} | {KEPT: kept}))
    if booleans or not numbers or not view.is_current:
        return view
    # With no boolean to go by, a point was masked if it is NaN where the model has a number.
    witness = min((ds[name] for name in numbers), key=lambda variable: variable.size)
    if witness.size > MOST_COMPARED or not witness.isnull().any():
        return view
    dims = list(map(str, witness.dims))
    undefined = np.isnan(view.of(ds.drop_vars(numbers)).read(str(witness.name), dims))
    kept = witness.notnull().variable | xr.Variable(dims, undefined)
    return view if kept.all() else view.of(ds.assign({KEPT: kept}))
