"""Holds one antenna, which is evaluated as a sweep of one point."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from math import isfinite, isnan
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from sweep.antenna.geometry import NO_COVER, Geometry
from sweep.antenna.records import Copper, Criteria, Laminate, Response, Specification, Tolerances
from sweep.antenna.response import PLANES, Curves, Cut, Pattern, decibels
from sweep.engine import execute
from sweep.engine.schedule import Arrays
from sweep.model.parameters import NAMES, PARAMETERS
from sweep.model.plan import Plan
from sweep.model.quantities import QUANTITIES, installed, line, probe
from sweep.model.quantities import board as board_rules
from sweep.model.quantities.groups import CIRCUIT
from sweep.model.quantities.response import MATCH_CENTRE, STEPS
from sweep.model.study import Input, Settings, Study
from sweep.model.wiring import Trial
from sweep.physics import modes
from sweep.physics.board import Board
from sweep.physics.cover import Cover
from sweep.physics.line.run import Line
from sweep.physics.pattern import beam
from sweep.physics.probe.holes import Probe
from sweep.physics.response import Circuit
from sweep.physics.supports import Posts
from sweep.physics.temperature import ROOM

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Value = float | bool | str
Part = TypeVar("Part", bound="DataclassInstance")

PATTERN_STEP = 2.5  # degrees
CURVE_POINTS = 401
CURVE_MARGIN = 1.5  # how far the curves reach beyond the modes, in units of f/Q
BAND_REACH = 0.6  # and at least, either way from the frequency, in widths of the band
CURVE_REACH = 0.5  # and at most, as a share of the frequency


@dataclass(frozen=True)
class Antenna:
    """Holds one design. Read it through its typed parts: `board`, `copper`, `response` and so on.

    `parameters` and `values` are what design.json stores, and what `sweep.design` returns.
    """

    parameters: Mapping[str, Value]  # given or defaulted, in GHz and mm
    values: Mapping[str, Value]  # quantities
    settings: Settings

    @cached_property
    def board(self) -> Board:
        """Returns the board as it is ordered. The model works with that of `working`."""
        return Board(**self._steps(board_rules.ORDERED))

    @cached_property
    def feed(self) -> Probe | Line:
        """Returns the probe or the line that the model's formulas are given."""
        if self.parameters.get("feed") == "line":
            return Line(**self._steps(line.STEPS))
        return Probe(**self._steps(probe.STEPS))

    @cached_property
    def posts(self) -> Posts:
        return Posts(**self._steps(installed.POST_STEPS))

    @cached_property
    def circuit(self) -> Circuit:
        """Returns the two modes behind their feed, from which the model has the response."""
        steps = map(str, CIRCUIT.members)
        return Circuit(**self._steps(dict(zip(Circuit._fields, steps, strict=True))))

    @cached_property
    def laminate(self) -> Laminate:
        return self._part(Laminate)

    @cached_property
    def copper(self) -> Copper:
        return self._part(Copper)

    @cached_property
    def specification(self) -> Specification:
        return self._part(Specification)

    @cached_property
    def tolerances(self) -> Tolerances:
        """Returns the tolerances. That of a laminate which states none is 0."""
        given = asdict(self._part(Tolerances))
        return Tolerances(**{name: size for name, size in given.items() if not isnan(size)})

    @cached_property
    def criteria(self) -> Criteria | None:
        """Returns the paper's criteria, or None for an existing patch, which was not designed."""
        return self._part(Criteria) if "feasible" in self.values else None

    @cached_property
    def response(self) -> Response:
        """Returns the model's prediction. For a loaded design, ask `with_response` first."""
        return self._part(Response)

    @cached_property
    def geometry(self) -> Geometry:
        """Returns the antenna as it is ordered, which the drawings and the layout files show."""
        return Geometry.of(self.board, self.copper, self.feed, self.posts, self.cover)

    @cached_property
    def working(self) -> Geometry:
        """Returns the antenna at the temperature of its use, as the field solver is given it."""
        if self.specification.temperature is None:
            return self.geometry
        # The model keeps the sides, and lowers the frequency by as much as they grow.
        board = Board(**self._steps(board_rules.STEPS))
        growth = self.board.frequency_scale / board.frequency_scale
        built = self._as_built() | {"thickness": board.thickness, "air_gap": board.air_gap}
        lengths = [name for name in built.keys() & PARAMETERS if _is_length(name)]
        grown: dict[str, Value] = {name: growth * float(built[name]) for name in lengths}
        return self.changed(**grown, eps_r=board.eps_r, temperature=ROOM).geometry

    @cached_property
    def cover(self) -> Cover:
        found = Cover(**self._steps(installed.COVER_STEPS))
        return found if found.thickness and found.eps_r > 1 else NO_COVER

    @property
    def hand(self) -> str:
        """Returns `rhcp`, `lhcp` or `linear`. Every saved design has this."""
        return str(self.values["hand"])

    @property
    def is_linear(self) -> bool:
        return self.hand == "linear"

    @property
    def is_buildable(self) -> bool:
        return bool(self.values["buildable"]) and not self.is_fed_at_the_null

    @property
    def is_fed_at_the_null(self) -> bool:
        """Says whether the probe is at the very centre, where it excites neither mode."""
        return bool(self.values["buildable"]) and isnan(self.response.cp_frequency_ghz)

    @property
    def has_misplaced_supports(self) -> bool:
        return any(Trial(self.parameters, self.settings).values([installed.FAULT]).values())

    @property
    def is_capacitor_free(self) -> bool:
        """Says whether the series capacitor was left to be chosen, so that tuning may change it."""
        return "series_capacitor" in self.settings.optimized

    @cached_property
    def match_centre_ghz(self) -> float:
        """Returns the CP frequency, or where the S11 of a linear patch is least."""
        return self._steps({"centre": MATCH_CENTRE})["centre"]

    @cached_property
    def judged_band(self) -> float:
        """Returns the working band in GHz, widened by the drift over any range of temperature."""
        return self._steps({"band": "_judged_band"})["band"]

    def was_given(self, parameter: str) -> bool:
        """Says whether the request has this parameter, where a rule could have derived it."""
        return PARAMETERS[parameter].name in self.parameters  # a misspelt name raises

    def changed(self, **parameters: Value) -> "Antenna":
        """Evaluates the same copper on the same board, but for these parameters.

        They describe the antenna as it is ordered.
        """
        return evaluate(_study(self._as_built() | parameters, self._plain_settings))

    def with_copper(self, copper: Copper) -> "Antenna":
        """Evaluates other dimensions on the same board."""
        return self.changed(**copper.dimensions())

    def scaled(self, factor: float, *parameters: str) -> "Antenna":
        """Evaluates the same antenna with each of these parameters multiplied by `factor`."""
        given = self._as_built()
        return self.changed(**{name: factor * float(given[name]) for name in parameters})

    def redesigned(self, **parameters: Value) -> "Antenna":
        """Repeats the request with these parameters. An existing patch keeps its copper."""
        optimized = tuple(name for name in self.settings.optimized if name not in parameters)
        settings = replace(self.settings, optimized=optimized, tolerances=False)
        return evaluate(_study({**self.parameters, **parameters}, settings))

    def on_the_bench(self) -> "Antenna":
        """Evaluates the same copper without its cover, at room temperature."""
        is_of_use = ("cover", "temperature")
        kept = {n: v for n, v in self._as_built().items() if not n.startswith(is_of_use)}
        return evaluate(_study(kept, self._plain_settings))

    def with_response(self) -> "Antenna":
        """Returns a loaded design with a whole response, from today's model if it has none.

        A tuned design stores few values, and those of an older release lack the effect of its
        holes.
        """
        if "margin_percent" in self.values:
            return self
        built = self.changed()
        if self.criteria is None:
            return built
        response = {name: value for name, value in built.values.items() if name != "q_total"}
        return replace(self, values={**self.values, **response})

    def with_figures(self, figures: Mapping[str, Value], is_capacitor_free: bool) -> "Antenna":
        """Returns a tuned design as it is saved: with these figures in place of the model's."""
        kept = {
            name: value
            for name, value in self.values.items()
            if name in (*NAMES, "hand") and name not in figures
        }
        optimized = ("series_capacitor",) if is_capacitor_free else ()
        settings = replace(self.settings, optimized=optimized)
        return Antenna(self.parameters, {**kept, **figures}, settings)

    def curves(self) -> Curves:
        """Predicts the response over the fed modes and the working band."""
        working = self.specification.frequency
        furthest = max(abs(mode / working - 1) for mode in self.response.fed_modes)
        band = BAND_REACH * self.judged_band / working
        reach = min(max(furthest + CURVE_MARGIN / self.response.patch_q, band), CURVE_REACH)
        frequency = working * (1 + reach * np.linspace(-1, 1, CURVE_POINTS))
        inputs = _inputs(self._as_built()) | {"frequency": Input(frequency, "frequency")}
        study = Study({"frequency": CURVE_POINTS}, inputs, self._plain_settings)
        study.outputs = ["input_resistance_ohm", "input_reactance_ohm", "axial_ratio_db"]
        resistance, reactance, axial_ratio = _compute(Plan(study)).values()
        return Curves(frequency, resistance + 1j * reactance, axial_ratio)

    def pattern(self) -> Pattern:
        """Predicts the gain of each hand at the working frequency, down to the horizon."""
        drive = beam.Drive(**self._steps(STEPS))
        side = modes.mean_side(self.copper.a_mm, self.copper.b_mm)
        radiator = beam.radiator(self.working.board, drive, side, self.specification.frequency)
        scale = 10 ** (self.response.gain_dbic / 10) / max(beam.broadside(drive))
        angles, cuts = np.arange(0.0, 91, PATTERN_STEP), {}
        for plane in PLANES:
            powers = scale * np.array([beam.both_sides(radiator, plane, at) for at in angles])
            right, left = decibels(np.vstack([powers[:0:-1, 2:], powers[:, :2]])).T
            cuts[plane] = Cut(np.append(-angles[:0:-1], angles), right, left)
        return cuts

    @property
    def _known(self) -> dict[str, Value]:
        return {**self.parameters, **self.values}

    @property
    def _plain_settings(self) -> Settings:
        """Returns the settings that choose nothing and sample nothing."""
        return replace(self.settings, optimized=(), tolerances=False)

    def _part(self, kind: type[Part]) -> Part:
        """Fills a dataclass with the parameters and quantities that have its fields' names."""
        known = self._known
        return kind(**{f.name: known[f.name] for f in fields(kind) if f.name in known})

    def _steps(self, steps: Mapping[str, str]) -> dict[str, float]:
        """Computes a step of the model for each field."""
        found = Trial(_floats(self._as_built()), self._plain_settings).values(steps.values())
        return {field: found[step] for field, step in steps.items()}

    def _as_built(self) -> dict[str, Value]:
        """Returns the parameters of this as an existing patch, with those that the design chose."""
        known = self._known
        given = {name: known[name] for name in NAMES if name in known}
        for name, parameter in PARAMETERS.items():
            if parameter.instead_of in given:
                given.pop(name, None)
        return given


def _is_length(name: str) -> bool:
    return PARAMETERS[name].unit.symbol == "mm"


def _floats(given: Mapping[str, Value]) -> dict[str, float | str]:
    return {
        name: value if isinstance(value, str) else float(value) for name, value in given.items()
    }


def _inputs(given: Mapping[str, Value]) -> dict[str, Input]:
    return {name: Input(np.array(value)) for name, value in _floats(given).items()}


def _study(given: Mapping[str, Value], settings: Settings) -> Study:
    return Study({}, _inputs(given), settings)


def _compute(plan: Plan) -> Arrays:
    return execute.in_memory(plan.schedule, execute.Workers(1))


def evaluate(study: Study) -> Antenna:
    """Computes every quantity of a study that has one point."""
    plan = Plan(study, with_details=True)
    with study.document.at():
        plan.wiring["a_mm"], plan.wiring["frequency"]
    if study.sizes:
        axis = next(iter(study.sizes))
        message = "a design takes one value. For several, run a sweep."
        raise study.document.error(message, "parameters", axis)
    parameters = {name: given.values.item() for name, given in plan.coordinates.items()}
    known = parameters | {name: array.item() for name, array in _compute(plan).items()}
    values = {name: known[name] for name in QUANTITIES if name in known}
    settings = study.settings
    if settings.has_defined_q and isfinite(known["q_total"]):  # a saved design keeps no code
        settings = replace(settings, define={settings.q_model: repr(known["q_total"])})
    return Antenna(parameters, values, settings)


def for_json(values: Mapping[str, Value]) -> dict[str, Value | None]:
    """Replaces NaN and infinity with None, since JSON has neither."""
    return {
        name: None if isinstance(value, float) and not isfinite(value) else value
        for name, value in values.items()
    }
