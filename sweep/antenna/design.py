"""One antenna. It is a sweep of one point."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from math import inf, isfinite

import numpy as np

from sweep.antenna.curves import Curves
from sweep.antenna.geometry import Feed, Geometry, Layer, Point, truncated
from sweep.engine.running import execute
from sweep.engine.schedule import Arrays
from sweep.model.parameters import DIMENSIONS, NAMES, PARAMETERS
from sweep.model.plan import Plan
from sweep.model.quantities import QUANTITIES
from sweep.model.study import Input, Settings, Study
from sweep.physics.constants import C

Value = float | bool | str

CURVE_POINTS = 401
CURVE_MARGIN = 1.5  # how far the curves reach beyond the modes, in units of f/Q
CURVE_REACH = 0.5  # and at most, as a share of the frequency


@dataclass(frozen=True)
class Antenna:
    """`antenna[name]` is a number, `word(name)` is text, and `holds(name)` is true or false."""

    parameters: Mapping[str, Value]  # given or defaulted, in GHz and mm
    values: Mapping[str, Value]  # quantities
    settings: Settings

    def __contains__(self, name: str) -> bool:
        return name in self.values or name in self.parameters

    def __getitem__(self, name: str) -> float:
        return float(self._value(name))

    def get(self, name: str, otherwise: float) -> float:
        return self[name] if name in self else otherwise  # noqa: SIM401

    def word(self, name: str) -> str:
        return str(self._value(name))

    def holds(self, name: str) -> bool:
        return bool(self._value(name))

    def _value(self, name: str) -> Value:
        return self.values[name] if name in self.values else self.parameters[name]

    @property
    def is_buildable(self) -> bool:
        return all(isfinite(self[name]) for name in (*DIMENSIONS, "input_vswr"))

    @property
    def is_linear(self) -> bool:
        return self.word("hand") == "linear"

    @property
    def geometry(self) -> Geometry:
        # A design of format 1 has none of the parameters that came after it.
        cut, capacitor = self.get("cut_mm", 0.0), self.get("series_capacitor", inf)
        gap, mask = self.get("air_gap", 0.0), self.get("solder_mask", 0.0)
        corners = self.word("cut_corners") if cut else ""
        board = Layer(self["thickness"], self["eps_r"], self["loss_tangent"])
        return Geometry(
            outline=truncated(self["a_mm"], self["b_mm"], cut, corners),
            feed=Feed(
                Point(self["feed_x_mm"], self["feed_y_mm"]),
                self["probe_diameter"],
                self["drill_diameter"],
                self["ground_hole"],
                capacitor if isfinite(capacitor) else None,
            ),
            ground=self.get("ground", C / self["frequency"]),
            layers=(Layer(gap, 1.0, 0.0), board) if gap else (board,),
            conductivity=self["conductivity"],
            metal=self["metal_thickness"],
            mask=Layer(mask, self["solder_mask_eps_r"], 0.0) if mask else None,
        )

    def changed(self, **parameters: Value) -> "Antenna":
        """The same copper on the same board but for these parameters, as the model sees it."""
        return evaluate(self._as_built({n: Input(np.array(v)) for n, v in _floats(parameters)}))

    def with_present_response(self) -> "Antenna":
        """The same design, with what today's model predicts of its copper."""
        built = self.changed()
        if "feasible" not in self:
            return built
        response = {name: value for name, value in built.values.items() if name != "q_total"}
        return replace(self, values={**self.values, **response})

    def redesigned(self, **parameters: Value) -> "Antenna":
        """What the same request gives with these parameters. An existing patch keeps its copper."""
        given = _floats({**self.parameters, **parameters})
        inputs = {name: Input(np.array(value)) for name, value in given}
        optimized = [name for name in self.settings.optimized if name not in parameters]
        settings = replace(self.settings, optimized=tuple(optimized), tolerances=False)
        return evaluate(Study({}, inputs, settings))

    def curves(self) -> Curves:
        """The predicted response, over both modes and the working frequency."""
        working = self["frequency"]
        furthest = max(abs(self[mode] / working - 1) for mode in ("f10_ghz", "f01_ghz"))
        reach = min(furthest + CURVE_MARGIN / self["patch_q"], CURVE_REACH)
        frequency = working * (1 + reach * np.linspace(-1, 1, CURVE_POINTS))
        study = self._as_built({"frequency": Input(frequency, "frequency")})
        study.outputs = ["input_resistance_ohm", "input_reactance_ohm", "axial_ratio_db"]
        resistance, reactance, axial_ratio = _compute(Plan(study)).values()
        return Curves(frequency, resistance + 1j * reactance, axial_ratio)

    def _as_built(self, changes: dict[str, Input]) -> Study:
        """As an existing patch: every parameter is given, also those that the design chose."""
        given = {name: self._value(name) for name in NAMES if name in self}
        for name, parameter in PARAMETERS.items():
            if parameter.instead_of in given:
                given.pop(name, None)
        inputs = {name: Input(np.array(value)) for name, value in _floats(given)} | changes
        sizes = {entry.dim: len(entry.values) for entry in changes.values() if entry.dim}
        return Study(sizes, inputs, replace(self.settings, optimized=(), tolerances=False))


def _floats(given: Mapping[str, Value]) -> list[tuple[str, float | str]]:
    return [(name, v if isinstance(v, str) else float(v)) for name, v in given.items()]


def _compute(plan: Plan) -> Arrays:
    return execute.in_memory(plan.schedule, execute.Workers(1))


def evaluate(study: Study) -> Antenna:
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
    return Antenna(parameters, values, study.settings)


def for_json(values: Mapping[str, Value]) -> dict[str, Value | None]:
    """JSON has no NaN and no infinity; both become null."""
    return {
        name: None if isinstance(value, float) and not isfinite(value) else value
        for name, value in values.items()
    }
