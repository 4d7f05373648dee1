"""Serves the explorer to this machine alone, and has the engine compute each slice it shows."""

import asyncio
import json
from collections.abc import Callable
from dataclasses import replace
from math import isfinite
from typing import Any

import numpy as np
from bokeh import models
from bokeh.application import Application
from bokeh.application.handlers import FunctionHandler
from bokeh.document import Document
from bokeh.server.server import BaseServer
from bokeh.server.tornado import BokehTornado
from matplotlib.ticker import MaxNLocator
from tornado import httpserver, ioloop, netutil, routing
from tornado.httputil import HTTPServerRequest

from sweep.charts.panel import focus
from sweep.common import caller
from sweep.common.errors import ConfigError
from sweep.config.catalogue import shipped
from sweep.designing import explain
from sweep.designing.request import arguments_of, design
from sweep.engine.graph import Array
from sweep.report.explorer import Explorer, places, plain, text_box
from sweep.results import labels, pixels
from sweep.results.view import View

LOOPBACK = "127.0.0.1"
MOST_STOPS = 2000  # of a slider
FINE, NANOSECONDS = (300, 150, 60, 30), 1e8  # points along an axis: the most that cost so little
# The parameters that are limits, with the ends of their sliders.
LIMITS = {
    "vswr": (1.05, 4),
    "axial_ratio_limit_db": (0.5, 6),
    "split_factor": (1, 2),
    "x_limit_low": (0.5, 1),
    "x_limit_high": (1, 2),
}


class Session:
    """Follows one page's widgets."""

    def __init__(self, view: View, document: Document) -> None:
        sizes = {dim: min(size, MOST_STOPS) for dim, size in view.sizes.items()}
        stops = pixels.ordered(pixels.sampled(view, sizes, focus(view)))
        self.page, self.document, self.is_due = Explorer(view, stops), document, False
        self.view = self.slice = stops.bare()
        page, spans = self.page, self.page.spans
        self.limits: dict[tuple[str, str], models.Slider] = {}
        for name, ends in LIMITS.items():
            if (key := view.plan.study.result_name(name)) in spans and not view.dims(key):
                self._add_limit((key, ""), labels.label(view, key), view.read(key, []).item(), ends)
        for name in filter(spans.__contains__, view.require):
            for side, sign in (("low", "≥"), ("high", "≤")):
                words, bound = labels.label(view, name), getattr(view.require[name], side)
                if isfinite(bound):
                    self._add_limit((name, side), f"{words} {sign}", bound, spans[name])
        self.frequency = models.TextInput(title="Frequency for a design", value="2.4 GHz")
        self.frequency.visible = not labels.has_antennas(view.ds)
        self.design = text_box("Click on the chart for the design at that point.")
        self.design.styles |= {"font-family": "monospace"}
        page.layout.children += [self.frequency, self.design]
        for widget in (page.across, page.up, *page.controls.children):
            widget.on_change("value", self._changed)
        for span in (page.plot.x_range, page.plot.y_range):
            for end in ("start", "end"):
                span.on_change(end, self._changed)
        page.plot.on_event("tap", self._clicked)
        document.title = labels.text(view.ds.attrs["title"])
        self._update()
        page.add_to(document)

    def _add_limit(self, key: tuple[str, str], words: str, value: float, ends: Any) -> None:
        steps = _round_values(min(ends[0], value) - 1e-9, max(ends[1], value) + 1e-9, 200)
        slider = models.Slider(title=plain(words), start=steps[0], end=steps[-1], value=value)
        self.limits[key] = slider.clone(step=steps[1] - steps[0], format="0[.][0000]")
        self.page.controls.children += [self.limits[key]]

    def _changed(self, attr: str, old: Any, new: Any) -> None:
        """Computes once for all the changes that have come meanwhile."""
        if not self.is_due:
            self.is_due = True
            self.document.add_timeout_callback(self._update, 5)

    def _update(self) -> None:
        self.is_due, page = False, self.page
        windows = {page.across.value: page.plot.x_range, page.up.value: page.plot.y_range}
        held = [dim for dim in self.view.sizes if dim not in windows]
        at = {dim: min(page.sliders[dim].value, self.view.sizes[dim] - 1) for dim in held}
        view = self._with_limits(self.view.select(at))
        cost = pixels.cost_of(view, page.needed(view), list(windows))
        free = [dim for dim in windows if pixels.can_vary(view, dim)]
        quick = [n for n in FINE if cost(view.sizes | dict.fromkeys(free, n)) < NANOSECONDS]
        fine = {}
        for dim in free:
            low, high = view.ds[dim].values[[0, -1]]
            start, end = np.clip([windows[dim].start, windows[dim].end], low, high)
            ends = (start, end) if start < end and windows[dim].tags == [dim] else (low, high)
            values = _round_values(*ends, max(quick, default=FINE[-1]))
            fine[dim] = np.unique(values.clip(low, high))
        self.slice = pixels.moved(view, fine)
        page.show(self.slice)

    def _with_limits(self, view: View) -> View:
        ds, settings = view.ds, view.plan.study.settings
        require = dict(settings.require)
        for (name, side), slider in self.limits.items():
            if side:
                require[name] = require[name]._replace(**{side: slider.value})
            else:
                ds = ds.assign_coords({name: float(slider.value)})
        written = json.dumps(replace(settings, require=require).as_json())
        return view.of(ds.assign_attrs(settings=written))

    def _clicked(self, tap: Any) -> None:
        drawn = {self.page.across.value: tap.x, self.page.up.value: tap.y}
        if set(drawn) != set(self.slice.sizes):
            return
        at = {dim: pixels.nearest(places(self.slice, dim), place) for dim, place in drawn.items()}
        try:
            self.design.text = design_at(self.slice.select(at), self.frequency.value)
        except ConfigError as error:
            self.design.text = str(error)


def _round_values(low: float, high: float, most: int) -> Array:
    """Returns evenly spaced round numbers that reach from `low` to `high`, or just beyond."""
    values = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    return np.array([float(f"{value:.12g}") for value in values])


def design_at(point: View, frequency: str) -> str:
    """Words the design at a point, after the command that saves it."""
    changes = {"hand": point.plan.study.settings.hand}  # any change leaves the defaults out
    changes |= {} if labels.has_antennas(point.ds) else {"frequency": frequency}
    arguments = arguments_of(point.ds.drop_dims("rank", errors="ignore"), 1, changes)
    arguments.pop("tolerances", None)
    for entry in arguments.pop("laminates", []):
        usual = shipped(entry.pop("name"))
        if not usual or any(getattr(usual, figure) != entry[figure] for figure in entry):
            arguments |= entry  # no flag can name the user's own laminate
            del arguments["laminate"]
    if "define" in arguments:  # no flag can give a Q
        return explain.explain(design(arguments))
    flags = [word for name, value in arguments.items() for word in (caller.flag(name), str(value))]
    command = caller.quoted(["sweep", "design", *flags, "-o", "patch"])
    return f"{command}\n\n{explain.explain(design(arguments))}"


class _OwnPages(routing.Matcher):
    """Admits what the user typed and what our page asks for, but nothing from another site."""

    def __init__(self, hosts: list[str]) -> None:
        self.hosts = hosts

    def match(self, request: HTTPServerRequest) -> dict[str, Any] | None:
        own, headers = f"http://{request.host}", request.headers
        is_ours = request.host in self.hosts and headers.get("Origin", own) == own
        return (
            {}
            if is_ours and headers.get("Sec-Fetch-Site", "none") in ("none", "same-origin")
            else None
        )


async def serve(view: View, port: int, started: Callable[[str], object]) -> None:
    """Serves until it is interrupted. `started` is given the address; port 0 takes a free one."""
    try:
        sockets = netutil.bind_sockets(port, LOOPBACK)
    except OSError as error:
        raise ConfigError(
            f"--port: {port} cannot be used ({error.strerror}). Give another."
        ) from None
    hosts = [f"{name}:{sockets[0].getsockname()[1]}" for name in (LOOPBACK, "localhost")]
    Session(view, Document())  # so that any fault or any compiling comes first
    application = Application(FunctionHandler(lambda document: Session(view, document)))
    pages = BokehTornado({"/": application}, extra_websocket_origins=hosts)
    listener = httpserver.HTTPServer(routing.RuleRouter([routing.Rule(_OwnPages(hosts), pages)]))
    listener.add_sockets(sockets)
    BaseServer(ioloop.IOLoop.current(), pages, listener).start()
    started(f"http://{hosts[0]}/")
    await asyncio.Event().wait()
