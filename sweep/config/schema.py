"""Checks the shape of a config. Values with units stay as written until their meaning is known.

The config's schema, the command's help and the checks before a run all follow from the record, so
this module imports nothing heavy. `sweep.charts.kinds` draws each kind of chart.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from enum import Enum, StrEnum, auto
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator

from sweep.common import limits, units
from sweep.common.document import is_list
from sweep.common.errors import Invalid, nearest, shown, suggestion
from sweep.common.text import plain_name
from sweep.model.names import meant, resolve
from sweep.model.parameters import NAMES

USUAL_GOALS = ("max", "max")  # of a Pareto chart


class FoldRule(StrEnum):
    """Says how a boolean is judged over the axes that a chart neither draws nor fixes."""

    ANY = "any"
    ALL = "all"
    SHARE = "share"


class UsualAxes(Enum):
    """Says which axes are drawn where the user names none."""

    OF_THE_VERDICT = auto()  # those that decide whether a point will do
    OF_THE_QUANTITY = auto()  # those that the quantity depends on, in the config's order
    LONGEST_FIRST = auto()  # the same, by falling length


@dataclass(frozen=True)
class Kind:
    name: str
    quantities: int = 0  # how many it takes in `of`
    takes_more: bool = False
    axes: tuple[int, ...] = (0,)  # how many of the sweep's axes it can draw
    laid_axes: int = 2  # how many of them at most lie along the chart's own
    usual_axes: UsualAxes = UsualAxes.OF_THE_QUANTITY
    title: str = ""  # without one, it is named after its quantity
    shows_verdict: bool = False  # alone, and so as a share or on one axis as a strip
    needs_design: bool = False  # it says nothing of an existing patch
    legend_per_facet: bool = False


# Where `sweep plot` is given no kind, it takes the first that fits the number of quantities.
_KINDS = (
    Kind(
        "feasibility",
        axes=(1, 2),
        usual_axes=UsualAxes.OF_THE_VERDICT,
        title="Where the criteria hold",
        shows_verdict=True,
    ),
    Kind("map", quantities=1, axes=(2,)),
    Kind("curves", quantities=1, axes=(1, 2), laid_axes=1, usual_axes=UsualAxes.LONGEST_FIRST),
    Kind("feed_locus", title="Feed locus (8)", needs_design=True),
    Kind("pareto", quantities=2, title="Pareto front", legend_per_facet=True),
    Kind("influence", quantities=1, title="Which input matters"),
    Kind("scatter", quantities=2, title="Which points pass", legend_per_facet=True),
    Kind(
        "parallel", quantities=3, takes_more=True, title="Which points pass", legend_per_facet=True
    ),
)
KINDS = {kind.name: kind for kind in _KINDS}


def usual_kind(quantities: int) -> Kind:
    """Returns the first kind that takes this many quantities, or else the nearest number."""
    return min(_KINDS, key=lambda kind: abs(kind.quantities - quantities))


@dataclass(frozen=True)
class ChartRequest:
    """Holds the flags of `sweep plot`, not yet checked. They are the keys of a config's chart."""

    kind: str | None = None
    of: list[str] | None = None
    axes: list[str] | None = None
    at: dict[str, str] | None = None
    fold: str | None = None
    facet: str | None = None
    goals: list[str] | None = None
    size: str | None = None
    font_size: str | None = None


TRUTH = {"true": True, "yes": True, "false": False, "no": False}


def _name(value: Any) -> Any:
    return plain_name(value) if isinstance(value, str) else value


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | Mapping) else value


def _whole(value: Any) -> int:
    number = units.read(value, units.PLAIN)
    if number != number.to_integral_value():
        raise Invalid(f"{shown(value)} is not a whole number. Round it.")
    return int(number)


def _points(value: Any) -> float:
    return float(units.read(str(value).removesuffix("pt"), units.PLAIN))


def _truth(value: Any) -> bool:
    if plain_name(value) not in TRUTH:
        raise Invalid(f"{shown(value)} is neither true nor false. Write one of the two.")
    return TRUTH[plain_name(value)]


def _with_plain_keys(value: Any, own_key: Callable[[Any], Any] = lambda key: key) -> Any:
    if not isinstance(value, Mapping):
        return value
    entries: dict[str, Any] = {}
    for key, entry in value.items():
        if (name := plain_name(own_key(key))) in entries:
            raise Invalid(f"{shown(key)} is repeated. Keep one.")
        entries[name] = entry
    return entries


PlainName = BeforeValidator(_name)
Name = Annotated[str, PlainName]
Names = Annotated[list[Name], BeforeValidator(_listed), Field(max_length=limits.ENTRIES)]
Whole = Annotated[int, BeforeValidator(_whole)]
ByName = Annotated[
    dict[str, Any], BeforeValidator(_with_plain_keys), Field(max_length=limits.ENTRIES)
]
Format = Annotated[Literal["png", "svg", "pdf"], PlainName]


class Section(BaseModel):
    model_config = ConfigDict(coerce_numbers_to_str=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            keys = ", ".join(list(cls.model_fields)[:4])
            found = "nothing" if data is None else shown(data)
            raise Invalid(f"expected `key: value` entries such as {keys}, but found {found}.")
        data = _with_plain_keys(data, cls._own_key)
        for key in data:
            if key not in cls.model_fields:
                raise Invalid(f"{shown(key)} is not a key here. {cls._remedy(key)}", key)
        return {key: value for key, value in data.items() if value is not None}

    @classmethod
    def _own_key(cls, key: Any) -> Any:
        """Returns a key's own name. A section whose keys have other names too overrides this."""
        return key

    @classmethod
    def _remedy(cls, key: str) -> str:
        return suggestion(key, cls.model_fields)


class Range(Section):
    start: Any
    stop: Any
    num: Annotated[Whole, Field(ge=1)] | None = None
    step: Any = None
    scale: Annotated[Literal["linear", "log"], PlainName] = "linear"


class Span(Section):
    min: Any
    max: Any
    scale: Annotated[Literal["linear", "log"], PlainName] = "linear"


class Sample(Section):
    count: Annotated[Whole, Field(ge=1, le=limits.AXIS_LENGTH)]
    method: Annotated[Literal["sobol", "latin_hypercube", "random"], PlainName] = "sobol"
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 0
    parameters: Annotated[dict[str, Span], BeforeValidator(_with_plain_keys), Field(min_length=1)]


class Bounds(Section):
    min: Any = None
    max: Any = None


class Reduce(Section):
    of: Name
    op: Annotated[
        Literal["count", "mean", "any", "all", "min", "max", "argmin", "argmax"], PlainName
    ]
    over: Names | None = None
    where: Name | None = None


class Best(Section):
    by: Name
    goal: Annotated[Literal["max", "min"], PlainName] = "max"
    count: Annotated[Whole, Field(ge=1, le=limits.BEST)] | None = None
    per: Name | None = None
    show: Names = []
    refine: Annotated[bool, BeforeValidator(_truth)] = False


class Tolerances(Section):
    eps_r: Any = None
    thickness: Any = None
    etching: Any = None
    feed_position: Any = None
    air_gap: Any = None
    cover_gap: Any = None
    cover_eps_r: Any = None
    model: Any = None
    samples: Annotated[Whole, Field(ge=1, le=limits.SAMPLES)] = 1024
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 0
    distribution: Annotated[Literal["uniform", "normal"], PlainName] = "uniform"

    @classmethod
    def _own_key(cls, key: Any) -> Any:
        named = resolve(str(key))
        return named.name if named and named.name in cls.model_fields and not named.unit else key


def _one_of(choices: Collection[str]) -> BeforeValidator:
    def check(value: Any) -> Any:
        if not isinstance(name := _name(value), str) or name not in choices:
            raise Invalid(f"{shown(name)} is not a choice. {suggestion(str(name), choices)}")
        return name

    return BeforeValidator(check)


class Chart(Section):
    kind: Annotated[str, _one_of(KINDS)]
    of: Names = []
    axes: Names = []
    at: ByName = {}
    facet: Name | None = None
    fold: Annotated[FoldRule, _one_of(list(FoldRule))] = FoldRule.ANY
    goals: (
        Annotated[
            list[Annotated[Literal["max", "min"], PlainName]], Field(min_length=2, max_length=2)
        ]
        | None
    ) = None
    x: Annotated[
        list[Any], BeforeValidator(lambda v: v if is_list(v) else [v]), Field(max_length=8)
    ] = []
    title: Annotated[str, Field(max_length=200)] | None = None
    format: Format = "png"
    size: Any = None
    font_size: Annotated[float, BeforeValidator(_points), Field(ge=4, le=40)] | None = None
    marks: Annotated[dict[str, ByName], Field(max_length=12)] = {}  # each point, by its label


class Config(Section):
    name: Annotated[str, Field(max_length=200)] | None = None
    parameters: ByName = {}
    variables: ByName = {}
    cases: Any = None
    sample: Sample | None = None
    laminates: Any = None
    q_model: Any = None
    length_model: Any = None
    hand: Any = None
    criteria: Any = None
    counts: Annotated[Literal["estimate", "exact"], PlainName] = "estimate"
    tolerances: Tolerances | None = None
    define: ByName = {}
    require: ByName = {}
    outputs: Names | None = None
    reduce: Annotated[dict[str, Reduce], Field(max_length=limits.ENTRIES)] = {}
    best: Best | None = None
    charts: (
        Annotated[list[Chart], BeforeValidator(_listed), Field(max_length=limits.CHARTS)] | None
    ) = None

    @classmethod
    def _remedy(cls, key: str) -> str:
        if meant(key) in NAMES and (key in NAMES or not nearest(key, cls.model_fields)):
            return f"Put '{meant(key)}' under `parameters:`, indented."
        return super()._remedy(key)


S = TypeVar("S", bound=Section)


def validate(section: type[S], data: Any) -> S:
    """Raises the first fault as `Invalid`."""
    try:
        return section.model_validate(data)
    except ValidationError as error:
        fault = error.errors(include_url=False)[0]
    path, context, found = fault["loc"], fault.get("ctx", {}), shown(fault["input"])
    if isinstance(cause := context.get("error"), Invalid):
        raise Invalid(str(cause), *path, *cause.path)
    if fault["type"] == "missing":
        raise Invalid(f"`{path[-1]}` is missing. Add it.", *path[:-1])
    if fault["type"] == "literal_error":
        choices = context["expected"].split("'")[1::2]
        raise Invalid(f"{found} is not a choice. {suggestion(str(found), choices)}", *path)
    if fault["type"] == "too_long":
        raise Invalid(
            f"has more than the limit of {context['max_length']} entries. Remove some.", *path
        )
    if fault["type"] == "dict_type":
        raise Invalid(
            f"expected `key: value` entries, but found {found}. "
            "Indent them, and put a space after each colon.",
            *path,
        )
    raise Invalid(f"{fault['msg'][0].lower()}{fault['msg'][1:]}, but it is {found}.", *path)
