"""Where a result's best design lies on its grid."""

import json

import numpy as np

from sweep.model.ranking import PREFIX
from sweep.results.views.view import View


def position(view: View) -> dict[str, int]:
    """Along each axis of the view. Empty if nothing is ranked, or the view leaves it out."""
    found = {}
    for dim in json.loads(view.ds.attrs["axes"]):
        if PREFIX + dim not in view.ds:
            return {}
        matches = np.flatnonzero(view.ds[dim].values == view.ds[PREFIX + dim].values[0])
        if not len(matches):
            return {}
        if dim in view.sizes:
            found[dim] = int(matches[0])
    return found
