"""Reads a column of bands that are given by their edges, such as `902-928 MHz`."""

import numpy as np

from sweep.common.errors import Invalid
from sweep.config import band_edges
from sweep.config.axes import is_numeric
from sweep.config.band_edges import Bands
from sweep.config.tables import numeric_columns
from sweep.config.tables.bulk import Decimals
from sweep.config.tables.named_columns import Field, Sheet


def read(sheet: Sheet, column: Field | None) -> Bands | None:
    """Returns the band of each row, or None unless this column has edges."""
    if column is None or isinstance(column.cells, Decimals) or is_numeric(column.cells):
        return None
    picks, cells = numeric_columns.distinct(column.cells)
    if not band_edges.has_edges(cells):
        return None
    try:
        centre, width = band_edges.read_band(cells, column.unit)
    except Invalid as invalid:
        raise sheet.error(str(invalid), int(np.argmax(picks == invalid.path[0])), column) from None
    return Bands(centre[picks], width[picks])
