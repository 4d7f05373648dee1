"""Turns a column of grounds such as `82 x 98 mm` into one column for each side."""

from dataclasses import replace

from sweep.common.errors import Invalid
from sweep.config import ground_sides
from sweep.config.tables import numeric_columns
from sweep.config.tables.named_columns import Field, Sheet


def with_each_side(sheet: Sheet, fields: dict[str, Field]) -> dict[str, Field]:
    """Returns the fields by name, with `ground` and `ground_y` in place of such a column."""
    column = fields.get("ground")
    if column is None or not column.has_two_sides:
        return fields
    if "ground_y" in fields:
        raise sheet.error(ground_sides.GIVEN_TWICE, None, column)
    picks, cells = numeric_columns.distinct(column.cells)
    pairs = []
    for number, cell in enumerate(cells):
        try:
            pairs.append(ground_sides.split_sides(cell))
        except Invalid as invalid:
            raise sheet.error(str(invalid), picks.tolist().index(number), column) from None
    along_x = replace(column, cells=[pairs[pick][0] for pick in picks])
    along_y = replace(column, cells=[pairs[pick][1] for pick in picks], name="ground_y")
    return fields | {"ground": along_x, "ground_y": along_y}
