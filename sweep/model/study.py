"""Holds a sweep as the user meant it, in plain values, once its config has been read."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import asdict, dataclass, field
from math import inf, isfinite
from typing import Any, NamedTuple, Self

from numpy.typing import NDArray

from sweep.common.document import Document
from sweep.model.parameters import CHOICES
from sweep.model.releases import VERSION_0_2, Release
from sweep.physics.board import C

# Where a user's variable has the name of one of the model's, the model's is `model.NAME`.
MODEL = "model."


class Input(NamedTuple):
    """Holds a parameter or a label: a scalar, or values along the axis `dim`."""

    values: NDArray[Any]
    dim: str | None = None
    long_name: str = ""  # of a label; parameters have their own


class Requirement(NamedTuple):
    """Holds one of the user's requirements. A boolean has both bounds at 1, or both at 0."""

    low: float = -inf
    high: float = inf

    def describe(self, name: str) -> str:
        if self.low == self.high:
            return f"{name} = {self.low:g}"
        if not isfinite(self.high):
            return f"{name} ≥ {self.low:g}"
        if not isfinite(self.low):
            return f"{name} ≤ {self.high:g}"
        return f"{self.low:g} ≤ {name} ≤ {self.high:g}"


@dataclass(frozen=True)
class Reduce:
    """Holds one entry of a config's `reduce`."""

    of: str
    op: str
    over: list[str] | None = None  # None for every axis
    where: str | None = None


@dataclass(frozen=True)
class Best:
    """Holds a config's `best`."""

    by: str
    goal: str
    count: int | None  # None for the usual number, or with `per` for one of each
    show: list[str]
    per: str | None = None
    refine: bool = False  # also look between the points of each range


@dataclass(frozen=True)
class Settings:
    """Holds all that decides a quantity's value, apart from the inputs. Results carry it."""

    q_model: str = "paper"
    length_model: str = "fitted"
    hand: str = "rhcp"
    criteria: str = "paper"
    optimized: tuple[str, ...] = ()  # the parameters that were given as `best`
    losses_known: bool = False
    tolerances: bool = False
    samples: int = 1024
    seed: int = 0
    exact_counts: bool = False  # even where that means designing every point
    distribution: str = "uniform"
    require: dict[str, Requirement] = field(default_factory=dict)
    define: dict[str, str] = field(default_factory=dict)  # the user's own quantities

    @property
    def is_by_specification(self) -> bool:
        """Says whether `acceptable` needs `meets_spec`, in place of the paper's (11) and (12)."""
        return self.criteria == "specification"

    @property
    def has_defined_q(self) -> bool:
        return self.q_model not in CHOICES["q_model"].options

    def as_json(self) -> dict[str, Any]:
        """Gives the settings for JSON, which has no infinity: a bound that is not set is null."""
        bounds = {
            name: [bound if isfinite(bound) else None for bound in limit]
            for name, limit in self.require.items()
        }
        return asdict(self) | {"optimized": list(self.optimized), "require": bounds}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        fields = dict(stored)
        if fields.pop("best_x", False):  # as format 1 has it
            fields["optimized"] = ["x"]
        fields["optimized"] = tuple(fields.get("optimized", ()))
        fields["require"] = {
            name: Requirement(-inf if low is None else low, inf if high is None else high)
            for name, (low, high) in fields["require"].items()
        }
        return cls(**fields)


@dataclass
class Study:
    """Holds a whole sweep.

    Under a parameter's name, `inputs` always holds that parameter, and never a user's label.
    """

    sizes: dict[str, int]
    inputs: dict[str, Input]
    settings: Settings
    outputs: list[str] | None = None
    reduce: dict[str, Reduce] = field(default_factory=dict)
    best: Best | None = None
    charts: list[dict[str, Any]] | None = None  # as `charts/` reads them
    name: str = "sweep"
    notes: list[str] = field(default_factory=list)
    document: Document = field(default_factory=lambda: Document({}))
    # The user's labels that have the name of one of the model's parameters or quantities.
    namesakes: dict[str, Input] = field(default_factory=dict)
    sampled: list[str] = field(default_factory=list)  # the inputs that `sample` drew
    # For `best.refine`: says of each gap along these axes whether it was written as a range.
    ranges: dict[str, NDArray[Any]] = field(default_factory=dict)
    # The release whose columns come first. Those after 0.2.0 only add columns at the end.
    release: Release = VERSION_0_2
    ran_before_0_3: bool = False  # version 0.1.0 or 0.2.0 could run it
    # A release took its column of feeds for a label, so the result keeps the probe's variables.
    was_probe_fed: bool = False

    def is_users(self, name: str) -> bool:
        """Says whether a definition or a namesake gives this name a meaning of its own."""
        return name in self.settings.define or name in self.namesakes

    def result_name(self, name: str) -> str:
        """Gives the name under which the result has this parameter or quantity of the model."""
        return MODEL + name if self.is_users(name) else name

    @property
    def given(self) -> dict[str, Input]:
        """Gives all the parameters and labels, under the names that they have in the result."""
        return {self.result_name(name): one for name, one in self.inputs.items()} | self.namesakes


def has_frequency(names: Collection[Hashable]) -> bool:
    """Says whether these parameters fix a frequency. Without one, a sweep has only ratios."""
    return "frequency" in names or "wavelength" in names


def frequency_of(inputs: Mapping[str, Input]) -> Input:
    """Returns the frequency in GHz, on its own axis. `has_frequency` must hold for the inputs."""
    if "frequency" in inputs:
        return inputs["frequency"]
    wavelength = inputs["wavelength"]
    return Input(C / wavelength.values, wavelength.dim)
