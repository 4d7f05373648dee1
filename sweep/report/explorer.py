"""Builds the explorer with Bokeh: a slice of a sweep, with a slider for each other axis.

It draws from a block of points. A report and a notebook hold one block, an even sample of the grid.
`sweep explore` sends a new one at each change. explorer.js cuts the slice out of either.
"""

import json
from collections.abc import Iterator
from math import inf, prod
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from bokeh import models
from bokeh.document import Document
from bokeh.embed import json_item
from bokeh.plotting import figure
from bokeh.resources import Resources

from sweep.charts import gallery, style
from sweep.charts.panel import BOUNDED_BY, focus, usual_axes
from sweep.config.schema import UsualAxes
from sweep.results import labels, pixels
from sweep.results.view import View

BYTES, NANOSECONDS = 2_400_000, 2e8  # of the sample, before base 64
STATUS_BYTES = 0.25  # at most, for a point, once Bokeh has compressed them
MOST_ALONG, MOST_QUANTITIES = 250, 16
STATUS, SPLIT_LIMIT = "_status", "_split_limit"  # two fields that are no quantities
SPLIT_INPUTS = ("split_factor", "bandwidth_percent")
LOOKS = [style.LOOKS[code] for code in pixels.Status]
SCRIPT = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
WRAPPED = {"flex-wrap": "wrap", "column-gap": "1rem"}


class Check(NamedTuple):
    """Says that a field must lie between two bounds, which are fields, numbers or None."""

    words: str
    field: str
    low: str | float | None
    high: str | float | None


def checks(view: View) -> Iterator[Check]:
    own = view.plan.study.result_name  # the model's, even where a user has taken its name
    if view.is_by_paper and view.is_current:
        yield Check("(11)", own("aspect_ratio"), None, SPLIT_LIMIT)
        yield Check("(12)", own("x"), own("x_limit_low"), own("x_limit_high"))
    for name in gallery.specified(view) if view.judges_antennas and view.is_current else ():
        yield Check("the specification", own(name), None, own(BOUNDED_BY[name]))
    for name, bounds in view.require.items():
        if view.dtype(name).kind != "b":
            yield Check("your limit", name, *(None if abs(end) == inf else end for end in bounds))


def plain(text: str) -> str:
    """Keeps Bokeh from reading a user's text as mathematics, by a space of no width."""
    return text.replace("$", "$\u200b").replace("\\", "\\\u200b")


class Explorer:
    """Holds the widgets, and the block that they show."""

    def __init__(self, view: View, stops: View | None = None) -> None:
        """Starts with a sample of `view`. The sliders stop at its values, or those of `stops`."""
        stored = [str(name) for name in view.ds if set(view.ds[name].dims) & set(view.sizes)]
        usual = gallery.usual_quantities(view) if view.is_current else []
        names = dict.fromkeys([*gallery.quantities_asked_for(view), *stored, *usual])
        numbers = [name for name in names if view.dtype(name).kind in "fi"]
        self.quantities = [n for n in numbers if not stops or view.is_quantity(n)][:MOST_QUANTITIES]
        sample = self._sample(pixels.without_large_quantities(view))
        self.is_sampled, self.stops = sample.sizes != view.sizes, stops or sample
        fields = self._fields(sample)
        self.spans = {name: _span(field.values) for name, field in fields.items()}
        self.block = models.ColumnDataSource({} if stops else self._packed(sample, fields))
        self._widgets(view)

    def show(self, view: View) -> None:
        self.block.data = self._packed(view, self._fields(view))

    def needed(self, view: View) -> list[str]:
        """Names all that a block is made from."""
        limited = [part for check in checks(view) for part in check[1:] if isinstance(part, str)]
        names = [*self.quantities, *pixels.booleans(view), *limited]
        names += map(view.plan.study.result_name, SPLIT_INPUTS if SPLIT_LIMIT in names else ())
        return [name for name in dict.fromkeys(names) if name != SPLIT_LIMIT]

    def _sample(self, view: View) -> View:
        names = self.needed(view)
        dims = [view.dims(name) for name in names if view.dtype(name).kind != "b"]

        def page_bytes(sizes: pixels.Sizes) -> float:  # SPLIT_LIMIT is as large as one of them
            values = [prod(sizes[dim] for dim in own) for own in dims]
            return STATUS_BYTES * prod(sizes.values()) + 4 * (sum(values) + max(values, default=0))

        sizes: pixels.Sizes = {dim: min(size, MOST_ALONG) for dim, size in view.sizes.items()}
        nanoseconds = pixels.cost_of(view, names, list(sizes))
        for cost, most in ((page_bytes, BYTES), (nanoseconds, NANOSECONDS)):
            sizes = pixels.affordable_sizes(sizes, cost, most, drawn=[])
        return pixels.ordered(pixels.sampled(view, sizes, focus(view)))

    def _fields(self, view: View) -> dict[str, xr.Variable]:
        axes = list(view.sizes)
        fields = view.fields(self.needed(view), axes)
        holds = {name: view.spread(fields.pop(name), axes) for name in pixels.booleans(view)}
        if any(check.high == SPLIT_LIMIT for check in checks(view)):
            factor, bandwidth = (fields[view.plan.study.result_name(n)] for n in SPLIT_INPUTS)
            fields[SPLIT_LIMIT] = 1 + factor * bandwidth / 100
        with np.errstate(over="ignore"):
            numbers = {name: field.astype("f4") for name, field in fields.items()}
        return numbers | {STATUS: xr.Variable(axes, pixels.classify(view, holds))}

    def _packed(self, view: View, fields: dict[str, xr.Variable]) -> dict[str, Any]:
        """Returns one row: the values of each field, and in JSON what they mean."""
        worded = [name for name in fields if name not in (STATUS, SPLIT_LIMIT)]
        about = {
            "points": {dim: places(view, dim).tolist() for dim in view.sizes},
            "dims": {name: field.dims for name, field in fields.items()},
            "words": {n: [labels.symbol(view, n), labels.unit(view, n)] for n in worded},
            "checks": list(checks(view)),
            "statuses": pixels.names(view),
        }
        values = {name: [np.ravel(field.values)] for name, field in fields.items()}
        return values | {"_about": [json.dumps(about)]}

    def _widgets(self, view: View) -> None:
        stops, start = self.stops, focus(self.stops)
        first = list(dict.fromkeys([*usual_axes(view, UsualAxes.OF_THE_VERDICT), *view.sizes]))
        axes: list[Any] = [(dim, labels.long_name(view, dim)) for dim in view.sizes]
        self.across, self.up = (
            models.Select(title=title, value=dim, options=axes)
            for title, dim in zip(("Across", "Up"), gallery.as_plane(view, first[:2]), strict=True)
        )
        shown: list[Any] = [(name, labels.label(view, name)) for name in self.quantities]
        show = models.Select(title="Show", value=STATUS, options=[(STATUS, "what fails"), *shown])
        self.sliders = {
            dim: models.Slider(start=0, end=max(size - 1, 1), value=start[dim], show_value=False)
            for dim, size in stops.sizes.items()
        }
        plot, picture, bar = _chart()
        key = models.Div(disable_math=True, syncable=False, margin=(30, 5, 0, 5))
        readout = text_box("Point at the chart, or touch it, to read its values.")
        about_axes = {
            dim: {
                "symbol": plain(labels.symbol(view, dim)),
                "label": plain(labels.label(view, dim)),
                "unit": labels.unit(view, dim),
                "names": [plain(name) for name in labels.values_at(stops, dim, slice(None))],
                "places": places(stops, dim).tolist(),
                "is_named": is_named(stops, dim),
            }
            for dim in stops.sizes
        }
        parts = {"block": self.block, "across": self.across, "up": self.up, "show": show}
        parts |= {"sliders": self.sliders, "plot": plot, "picture": picture, "key": key, "bar": bar}
        parts |= {"readout": readout, "x_axis": plot.xaxis[0], "y_axis": plot.yaxis[0]}
        facts = {"axes": about_axes, "spans": self.spans, "looks": LOOKS, "passing": pixels.PASSING}
        facts |= {"titles": {name: plain(words) for name, words in shown}}
        self.draw = models.CustomJS(args=parts | facts, code=SCRIPT)
        for widget in (self.across, self.up, show, *self.sliders.values()):
            widget.js_on_change("value", self.draw)
        self.block.js_on_change("data", self.draw)
        plot.js_on_change("inner_width", self.draw)
        for event in ("rangesupdate", "mousemove", "tap"):
            plot.js_on_event(event, self.draw)
        self.plot, readout.syncable = plot, False
        self.controls = models.Row(children=list(self.sliders.values()), styles=WRAPPED)
        side = models.Column(children=[key, readout], styles={"flex": "1 1 16rem"})
        rows = [models.Row(self.across, self.up, show), self.controls, models.Row(plot, side)]
        for row in rows:
            row.update(styles=WRAPPED, sizing_mode="stretch_width")
        self.layout = models.Column(*rows, sizing_mode="stretch_width")

    def add_to(self, document: Document) -> None:
        document.add_root(self.layout)
        document.js_on_event("document_ready", self.draw)


def _chart() -> tuple[Any, models.ColumnDataSource, models.ColorBar]:
    """Returns an empty chart, the source of its two images, and its colour bar.

    One image holds a quantity. The other holds a status, the ink of a hatch, or nothing.
    """
    plot = figure(x_range=(0, 1), y_range=(0, 1), tools="pan,box_zoom,wheel_zoom,reset")
    plot.update(height=470, sizing_mode="stretch_width", styles={"flex": "2 1 26rem"})
    plot.toolbar.update(logo=None, active_drag=None)  # so that a finger scrolls the page
    plot.grid.visible, plot.axis.axis_label_text_font_style = False, "normal"
    picture = models.ColumnDataSource({"x": [0], "y": [0], "dw": [1], "dh": [1]}, syncable=False)
    inks = [*(look.fill for look in LOOKS), "#8c8c8c", "#00000000"]
    colours = models.LinearColorMapper(palette="Viridis256", nan_color="white", syncable=False)
    marks = models.LinearColorMapper(palette=inks, low=-0.5, high=len(inks) - 0.5)
    for column, dtype, mapper in (("values", "f4", colours), ("marks", "u1", marks)):
        picture.data[column] = [np.zeros((1, 1), dtype)]
        plot.image(column, "x", "y", "dw", "dh", source=picture, color_mapper=mapper)
    plot.add_layout(bar := models.ColorBar(color_mapper=colours, height=12), "below")
    return plot, picture, bar


def text_box(text: str) -> models.Div:
    styles = {"white-space": "pre-wrap", "overflow-wrap": "anywhere"}
    return models.Div(text=text, render_as_text=True, disable_math=True, styles=styles)


def is_named(view: View, dim: str) -> bool:
    return not (view.is_numeric(dim) and pixels.is_range(view, dim))


def places(view: View, dim: str) -> np.ndarray:
    """Returns where an axis's points lie on the chart. Choices lie at 0, 1, 2 and so on."""
    return np.arange(view.sizes[dim]) if is_named(view, dim) else view.ds[dim].values


def _span(values: np.ndarray) -> tuple[float, float]:
    finite = values[np.isfinite(values)]
    return (float(finite.min()), float(finite.max())) if len(finite) else (0, 1)


def embedded(view: View) -> dict[str, Any]:
    """Returns what a page needs to show the explorer offline."""
    explorer, document = Explorer(view), Document()
    explorer.add_to(document)
    library = Resources("inline", components=["bokeh", "bokeh-widgets"], log_level="warn")
    item = json_item(explorer.layout, "explorer")
    return {"library": library.render_js(), "item": item, "is_sampled": explorer.is_sampled}
