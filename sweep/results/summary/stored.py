"""Reads the summary that is stored with a result, in any format."""

import json
from collections.abc import Iterable, Mapping

import xarray as xr

from sweep.results.dataset import settings_of
from sweep.results.summary.findings import Excluded, Summary


def summary_of(ds: xr.Dataset) -> Summary:
    """Returns the summary of a stored run."""
    fields = json.loads(ds.attrs["summary"])
    if "excluded" in fields:  # formats 1 and 2
        excluded = _from_labels(fields.pop("excluded"), settings_of(ds).require)
    else:
        excluded = Excluded(**fields.pop("excluded_by"))
    return Summary(**fields, excluded_by=excluded)


def _from_labels(by_label: Mapping[str, int], required: Iterable[str]) -> Excluded:
    """Converts the counts of formats 1 and 2, whose keys are the labels that were printed.

    The three fixed labels are spelled here as those formats have them, whatever is printed today.
    The other counts are those of the user's limits, in the order of `require`.
    """
    counts = dict(by_label)
    return Excluded(
        criterion_11=counts.pop("(11), the mode split", None),
        criterion_12=counts.pop("(12), the limits on x", None),
        buildable=counts.pop("having no patch or no feed point", None),
        require=dict(zip(required, counts.values(), strict=True)),
    )
