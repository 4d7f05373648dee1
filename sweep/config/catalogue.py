"""Lists the laminates and the connectors that are sold, with the user's additions."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from math import nan
from typing import Any, NamedTuple

import numpy as np

from sweep.common import caller, units
from sweep.common.document import Document, is_list
from sweep.common.errors import ConfigError, Invalid, shown, suggestion
from sweep.common.text import plain_name
from sweep.config.axes import Floats
from sweep.config.tables import columns, labels, loading
from sweep.config.tables.columns import Field, Sheet, Vocabulary, is_total, text_of
from sweep.config.tables.labels import Label, Naming
from sweep.config.tables.loading import from_file
from sweep.model import names
from sweep.model.names import Named
from sweep.model.parameters import PARAMETERS, THERMAL

OF_ANY_MATERIAL = ("eps_r", "loss_tangent", "eps_r_tolerance")
PROPERTIES = (*OF_ANY_MATERIAL, *THERMAL)
OF_A_COVER = tuple(f"cover_{name}" for name in OF_ANY_MATERIAL)
NEEDED = ("name", "eps_r", "loss_tangent")
NAME_LENGTH = 80
CAUTION = "Laminate figures are quoted at second hand: check the data sheet before fabrication."
FR4 = "FR-4 generic"
FR4_THICKNESS = (
    "FR-4 is sold by its finished thickness, but `thickness` is taken as the dielectric alone: "
    "a 1.6 mm board has about 1.5 mm."
)
FR4_FINISH = 0.1  # mm of copper and mask. Copper alone is 0.07, and one large board house has 0.17
FR4_DRIFT = (
    "FR-4's εr is taken to rise by 200 ppm/K. Sources leave even its sign in doubt, so measure it."
)
FR4_TOLERANCE = "FR-4's ±0.2 on εr is a typical figure, which no maker guarantees."

_MAKERS = re.compile(r"^(rogers(corporation|corp\.?)?|罗杰斯|taconic|泰康利|wangling|旺灵)")
_ROGERS_SERIES = ("ro", "rt")  # 4003C is RO4003C, and RT5880 is RT/duroid 5880
_NAMES_OF_THE_NAME = ("laminate", "material", "product", "名称", "型号", "板材", "材料")


@dataclass(frozen=True)
class Laminate:
    name: str
    eps_r: float
    loss_tangent: float
    eps_r_tolerance: float  # NaN if unknown
    thicknesses: tuple[float, ...] = ()
    eps_r_ppm_per_k: float = nan
    expansion_ppm_per_k: float = nan
    expansion_z_ppm_per_k: float = nan

    def entry_with_tolerance(self) -> str:
        """Writes this laminate as an entry of `laminates`, with a place for its tolerance."""
        figures = f"eps_r: {self.eps_r:g}, loss_tangent: {self.loss_tangent:g}"
        stock = ", ".join(f"{thickness:g} mm" for thickness in self.thicknesses)
        return f"{{name: {self.name}, {figures}, thicknesses: [{stock}], eps_r_tolerance: VALUE}}"


# Typical figures at a few GHz. Grades differ by 0.1 to 0.2 in εr, and a printed part is partly air.
COVERS = (
    Laminate("ABS", 2.7, 0.006, 0.15),
    Laminate("polycarbonate", 2.9, 0.009, 0.15),
    Laminate("PLA", 2.7, 0.01, 0.15),
    Laminate("nylon", 3.0, 0.02, 0.15),
    Laminate("PTFE", 2.1, 0.0003, 0.05),
    Laminate("acrylic", 2.6, 0.006, 0.15),
    Laminate("none", 1.0, 0.0, 0.0),
)
_OTHER_COVER_NAMES = {"pc": "polycarbonate", "pmma": "acrylic", "teflon": "ptfe", "pa": "nylon"}


def _key(name: str) -> str:
    return re.sub("[_/]", "", plain_name(re.sub("[®™]", "", name)))


def _words(laminate: Laminate) -> list[str]:
    return [_key(word) for word in laminate.name.split()]


def _numbers(name: str) -> set[str]:
    return set(re.findall(r"\d{3,}", name))


def _short_names(laminate: Laminate) -> list[str]:
    """Lists what is left of the name without its maker, its series or its last words."""
    words = [_key(word) for word in re.split(r"[\s/]+", laminate.name)]
    runs = [words[start:stop] for stop in range(len(words) + 1) for start in range(stop)]
    short = [*map("".join, runs), *(series + words[-1] for series in _ROGERS_SERIES)]
    return [*short, *(name.partition(".")[0] for name in short)]  # 6010.2LM is known as 6010


@dataclass(frozen=True)
class Catalogue:
    laminates: dict[str, Laminate]
    additions: list[Laminate] = field(default_factory=list)  # the user's own
    labels: Mapping[str, Label] = field(default_factory=dict)  # with a value for each addition
    notes: list[str] = field(default_factory=list)

    def find(self, written: Any) -> Laminate:
        """Finds a laminate by its name, with or without the maker, or by a part such as 5880."""
        key = _key(text_of(written))
        bare = _MAKERS.sub("", key)
        for candidate in (key, bare):
            if candidate in self.laminates:
                return self.laminates[candidate]
        entries = self.laminates.values()
        for matches in (
            [entry for entry in entries if key in _words(entry)],
            [entry for entry in entries if bare in _short_names(entry)],
            [entry for entry in entries if _key(entry.name) == f"ro{bare}"],
        ):
            if len(matches) == 1:
                return matches[0]
        # A product's number says more than the letters before it, which many share. Letters after
        # it make another product.
        text = text_of(written)
        same_number = [e.name for e in entries if _numbers(e.name) & _numbers(text)]
        ending = re.split(r"\d{3,}", key)[-1]
        if not same_number:
            remedy = suggestion(
                text, [e.name for e in entries], f"See {caller.listing('laminates')}."
            )
        elif alike := [
            name for name in same_number if re.search(rf"\d{re.escape(ending)}", _key(name))
        ]:
            remedy = f"Did you mean '{alike[0]}'?"
        else:
            remedy = f"{same_number[0]} is another material."
        raise Invalid(
            f"{shown(text)} is not a known laminate. {remedy} For one of your own, give its eps_r "
            "and loss_tangent."
        )

    def material(self, kind: str, written: Any) -> Laminate:
        """Finds a `laminate`, or the material of a `cover`, which may be a laminate too."""
        if kind == "laminate":
            return self.find(written)
        key, plastics = _key(text_of(written)), {_key(each.name): each for each in COVERS}
        known = plastics | self.laminates
        try:
            return known.get(_OTHER_COVER_NAMES.get(key, key)) or self.find(written)
        except Invalid:
            raise Invalid(
                f"{shown(text_of(written))} is not a known material. Use a laminate or one of "
                f"{', '.join(each.name for each in COVERS)}, or give cover_eps_r in its place."
            ) from None

    def select(self, value: Any, kind: str = "laminate") -> list[Laminate]:
        if isinstance(value, str) and value.strip().lower() == "all":
            return list(self.laminates.values() if kind == "laminate" else COVERS)
        if not is_list(value):
            return [self.material(kind, value)]
        if not len(value):
            raise Invalid(f"the list is empty. Name at least one {kind}.")
        return [self.material(kind, entry) for entry in value]

    def labels_of(self, chosen: list[Laminate]) -> dict[str, Label]:
        """Returns the extra columns of the user's table, empty or NaN for a shipped laminate."""
        rows = {laminate.name: row for row, laminate in enumerate(self.additions)}
        picks = [rows.get(laminate.name, len(rows)) for laminate in chosen]
        found = {}
        for name, label in self.labels.items():
            blank = np.nan if label.values.dtype == float else ""
            found[name] = Label(label.header, np.append(label.values, blank)[picks])
        return found


def _resolve(header: str) -> Named | None:
    for stem, unit in names.readings(header):
        if plain_name(stem) == "thicknesses":
            return Named("thicknesses", unit)
    if plain_name(header) == "name":
        return Named("name")
    if plain_name(header).removesuffix("_name") in _NAMES_OF_THE_NAME:
        return Named("name", is_own=False)
    named = names.resolve(header)
    if named and named.name == "thickness":
        return Named("thicknesses", named.unit, is_own=False)
    return named if named and named.name in PROPERTIES else None


_VOCABULARY = Vocabulary(_resolve, "name, eps_r and loss_tangent")


def _thicknesses(sheet: Sheet, stock: Field | None, row: int) -> tuple[float, ...]:
    if stock is None:
        return ()
    cell = stock.cells[row]
    between = r"\s*[;|；、，]\s*|,?\s+(?=[\d.])"
    entries = cell if is_list(cell) else re.split(between, text_of(cell))
    read = PARAMETERS["thickness"].read
    separator: units.Separator = "," if "," in map(units.separator_shown, entries) else None
    try:
        return tuple(float(read(entry, stock.unit, separator)) for entry in entries if entry != "")
    except Invalid as invalid:
        raise sheet.error(str(invalid), row, stock) from None


def _fields(sheet: Sheet) -> dict[str, Field]:
    """Finds each property's column. Beside one with its own name, one with another is a label."""
    own = {field.name for field in sheet.fields if field.is_own_name}
    for other in sheet.fields:
        if not other.is_own_name and other.name in own:
            other.name = None
    fields = sheet.by_name()
    for name in NEEDED:
        if name not in fields:
            unknown = [other for other in sheet.fields if other.name is None]
            alike = [other for other in unknown if names.meant(other.header) == name]
            remedy = "Is it this column? Rename it." if alike else "Add it."
            at = (alike or sheet.fields)[0]
            raise sheet.error(f"a laminate needs `{name}` too. {remedy}", None, at)
    return fields


def _keep_unfit_rates_as_labels(sheet: Sheet) -> None:
    """Spares a table from before there were rates with temperature, whatever its cells are."""
    for rate in (column for column in sheet.fields if column.name in THERMAL):
        try:
            columns.read(
                sheet, rate, PARAMETERS[str(rate.name)], columns.decimal_mark([rate]), True
            )
        except ConfigError as error:
            sheet.notes.append(f"The column {shown(rate.header)} is kept as a label: {error}")
            rate.name = None


def _drop_totals(sheet: Sheet, name: Field) -> None:
    while len(sheet) > 1 and is_total(last := name.cells[-1]):
        sheet.notes.append(f"The row {shown(last)} is not a laminate, and is left out.")
        for column in sheet.fields:
            column.cells = list(column.cells)[:-1]


def _properties(sheet: Sheet, fields: dict[str, Field]) -> dict[str, Floats]:
    separator = columns.decimal_mark(fields[name] for name in PROPERTIES if name in fields)
    found = dict.fromkeys(PROPERTIES, np.full(len(sheet), nan))
    for name in filter(fields.get, PROPERTIES):
        amounts = columns.read(sheet, fields[name], PARAMETERS[name], separator, name not in NEEDED)
        found[name] = amounts.of(found["eps_r"])
    return found


def _read(sheet: Sheet) -> dict[str, Laminate]:
    fields = _fields(sheet)
    _drop_totals(sheet, fields["name"])
    sheet.note_guessed_letters(fields["name"])
    figures = _properties(sheet, fields)
    laminates = {}
    for row, name in enumerate(map(text_of, fields["name"].cells)):
        if not 0 < len(name) <= NAME_LENGTH or _key(name) in laminates:
            raise sheet.error("give each laminate a short name of its own.", row, fields["name"])
        stock = _thicknesses(sheet, fields.get("thicknesses"), row)
        own = {figure: column[row] for figure, column in figures.items()}
        laminates[_key(name)] = Laminate(name, thicknesses=stock, **own)
    return laminates


@cache
def _shipped() -> dict[str, Laminate]:
    data = files("sweep.config").joinpath("laminates.csv").read_bytes()
    return _read(from_file(data, "laminates.csv", _VOCABULARY))


def shipped(name: str | None) -> Laminate | None:
    """Finds a laminate or a cover's plastic that needs no table of the user's, by its full name."""
    return next((each for each in (*_shipped().values(), *COVERS) if each.name == name), None)


def catalogue(additions: Any, document: Document, naming: Naming | None = None) -> Catalogue:
    """Returns the shipped laminates and the additions, which replace any of the same name."""
    if additions is None:
        return Catalogue(_shipped())
    sheet = loading.load(additions, _VOCABULARY, document, "laminates")
    _keep_unfit_rates_as_labels(sheet)
    own = _read(sheet)
    extra = [field for field in sheet.fields if field.name is None]
    found = labels.read(sheet, extra, naming or Naming())
    doubts = [label.doubt for label in found.values() if label.resembles in PROPERTIES]
    return Catalogue(_shipped() | own, list(own.values()), found, sheet.notes + doubts)


class Connector(NamedTuple):
    """Describes a connector with a square flange of four holes. Sizes are in mm.

    The flanges are the inch sizes that makers share: 0.5 in with holes 0.34 in apart for SMA, and
    1 in with 0.718 in for N. They are quoted at second hand, so check the data sheet.
    """

    pin: float
    name: str
    family: str = "SMA"
    flange: float = 12.7
    spacing: float = 8.64
    screw: str = "M2.5"
    tap_drill: float = 2.05


# Flange connectors that are sold, from the thickest pin down.
CONNECTORS = (
    Connector(3.04, "an N connector", "N", 25.4, 18.24, "M3", 2.5),
    Connector(1.27, "a standard SMA"),
    Connector(0.91, "an SMA for 0.036 inch pins"),
    Connector(0.51, "an SMA for 0.020 inch pins"),
    Connector(0.3, "an SMA or a 2.92 mm connector for 0.012 inch pins"),
)


def connector_for(pin: float) -> Connector:
    """Returns the connector whose pin is nearest to this one."""
    return min(CONNECTORS, key=lambda connector: abs(connector.pin - pin))


def dielectric_of(name: str, sold_as: float) -> float:
    """Returns the thickness of the dielectric in a laminate that is sold as this thick."""
    return round(sold_as - FR4_FINISH, 9) if name == FR4 and sold_as in _fr4_sizes() else sold_as


def sold_as(name: str | None, dielectric: float) -> float | None:
    """Returns the finished thickness by which to order FR-4, if one has this dielectric."""
    finished = round(dielectric + FR4_FINISH, 9)
    return finished if name == FR4 and finished in _fr4_sizes() else None


def _fr4_sizes() -> tuple[float, ...]:
    return _shipped()[_key(FR4)].thicknesses
