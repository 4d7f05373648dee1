"""Gathers a config's parameters, cases, laminates and tolerances onto their axes."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.common import caller
from sweep.common.document import Document, is_list
from sweep.common.errors import Invalid, Key, shown
from sweep.common.text import plain_name
from sweep.config import axes, catalogue, history, sample, schema, shorthands
from sweep.config.catalogue import Laminate
from sweep.config.formulas import check_name
from sweep.config.shorthands import Amounts
from sweep.config.tables import cases, columns, labels
from sweep.config.tables.columns import Field, Sheet
from sweep.config.tables.labels import Label, Naming
from sweep.engine.reductions import RANK
from sweep.model import names
from sweep.model.names import SHARE_OF, WIDTH_ABOUT
from sweep.model.parameters import (
    CHOICES,
    MATERIALS,
    PARAMETERS,
    THERMAL,
    TOLERANCES,
    TOP_LEVEL,
    Parameter,
    written,
)
from sweep.model.releases import NOT_FOR_LABELS, VERSION_0_1
from sweep.model.study import Input, frequency_of, has_frequency
from sweep.model.wiring import MODEL_NAMES

CASE, BOARD = "case", "board"

_TOLERANCE_KEYS = [name.removesuffix("_tolerance") for name in TOLERANCES if "percent" not in name]


def _is_word(value: Any, word: str) -> bool:
    return isinstance(value, str) and plain_name(value) == word


def _axis_of(span: str) -> str:
    """Names the axis of a list of spans. Ranges of temperature often share their middle."""
    return "frequency" if span == "band" else span


def _used_as_numbers(config: schema.Config) -> set[str]:
    """Gives the names that the config computes with, limits, ranks or draws."""
    used = {*config.require, *(entry.of for entry in config.reduce.values())}
    for expression in config.define.values():
        code = getattr(getattr(expression, "py_func", expression), "__code__", None)
        used.update(code.co_varnames if code else re.findall(r"\w+", str(expression).lower()))
    for chart in config.charts or ():
        used.update(chart.of)
    if config.best:
        used.add(config.best.by)
    return used


def _tolerances_given(config: schema.Config) -> list[names.Named]:
    return [
        names.Named(f"{key}_tolerance")
        for key in _TOLERANCE_KEYS
        if getattr(config.tolerances, key, None) is not None
    ]


class Inputs:
    """Gathers the parameters and labels in `values`, and their places in the config in `paths`.

    A label that has the name of one of the model's parameters or quantities is in `namesakes`.
    """

    def __init__(
        self,
        config: schema.Config,
        document: Document,
        table: Sheet | None,
        conflicts: cases.Conflicts,
    ) -> None:
        self.config, self.document = config, document
        self.values: dict[str, Input] = {}
        self.namesakes: dict[str, Input] = {}
        self.paths: dict[str, tuple[Key, ...]] = {}
        self.sizes: dict[str, int] = {}
        self.ranges: dict[str, NDArray[np.bool]] = {}  # only where `best` is to refine them
        self.notes: list[str] = []
        self.optimized: list[str] = []
        self.shares: dict[str, Amounts] = {}  # as they were written, in % of another parameter
        self.choices: dict[str, str] = {}  # top-level ones that a column of the cases makes
        self._named = {key: self._resolve(key) for key in config.parameters}
        self._given = [*self._named.values(), *_tolerances_given(config)]
        self._edge_keys = [
            key
            for key, named in self._named.items()
            if named.name in WIDTH_ABOUT and shorthands.has_edges(config.parameters[key])
        ]
        self._given += [names.Named(WIDTH_ABOUT[self._named[key].name]) for key in self._edge_keys]
        taken = {*NOT_FOR_LABELS, *config.reduce, *(named.name for named in self._given)}
        self._naming = Naming(taken | {CASE, BOARD, RANK}, _used_as_numbers(config))
        self.catalogue = catalogue.catalogue(config.laminates, document, self._naming)
        self._properties: dict[str, Input] = {}  # of the laminates, unless given
        self._laminate_labels: dict[str, Input] = {}
        self._case_labels: dict[str, Label] = {}
        self._stock = any(
            named.name == "thickness" and _is_word(config.parameters[key], "stock")
            for key, named in self._named.items()
        )
        self._spans_of_cases: dict[str, shorthands.Bands] = {}  # where a column gives the edges
        self._table, self._conflicts = table, conflicts
        fields = table.fields if table else []
        label_names = [*map(labels.wanted_name, fields), *self.catalogue.labels]
        self.release = history.first_release(config, self._given, fields, label_names)

    def gather(self) -> None:
        """Reads all the values. It is called once."""
        self.notes += self.catalogue.notes
        if self._table:
            self._cases(replace(self._table, notes=list(self._table.notes)))
        for key, value in self.config.parameters.items():
            if key not in self._edge_keys:
                with self.document.at("parameters", key):
                    self._parameter(key, value)
            elif is_list(value):
                self.sizes[_axis_of(self._named[key].name)] = len(value)  # holds its place
        for name, value in self.config.variables.items():
            with self.document.at("variables", name):
                self._variable(name, value)
        if self.config.sample:
            self._sample(self.config.sample)
        self._spans()  # last, so that a middle is known wherever it was given
        for key in _TOLERANCE_KEYS:
            if (value := getattr(self.config.tolerances, key, None)) is not None:
                with self.document.at("tolerances", key):
                    self._numbers(PARAMETERS[f"{key}_tolerance"], value, "", "tolerances", key)
        if shape := axes.implied_shape(self.values):
            self._add("shape", shape, *self.paths["feed"])
        for name, given in self._properties.items():
            if name not in THERMAL or "temperature" in self.values or self._has_own_figure(name):
                self.values.setdefault(name, given)
        for name, given in self._laminate_labels.items():
            is_taken = name in self._case_labels
            self._add_label(f"laminate_{name}" if is_taken else name, given)
        for name, amounts in self.shares.items():
            with self.document.at(*self.paths[name]):
                self.values[name] = self._share(name, amounts)
        if self.config.tolerances:
            self.values.setdefault("eps_r_tolerance", Input(np.array(0.0)))
        doubts = labels.doubts(self._case_labels.values(), self.values)
        if doubts and not history.is_complete(self.values):  # a warning would come too late
            needs = "a sweep needs eps_r, and thickness with frequency or else h_over_lambda0."
            raise self.document.error(" ".join([needs, *doubts]), "cases")
        self.notes += doubts

    def _resolve(self, key: str) -> names.Named:
        named = names.resolve(key)
        name = named.name if named else key
        if name in schema.Config.model_fields:
            message = f"{name} is a top-level key. Move it out of `parameters`, unindented."
        elif named:
            return named
        elif guess := names.meant(key):
            message = f"{shown(key)} is not a parameter. Did you mean '{guess}'?"
        else:
            message = f"{shown(key)} is not a parameter. See {caller.listing('parameters')}."
        raise self.document.error(message, "parameters", key)

    def _variable(self, name: str, value: Any) -> None:
        own = self._own_parameter(name)
        if not (self.config.sample and name in self.config.sample.parameters):
            self._numbers(own, value, "", "variables", name)

    def _own_parameter(self, name: str) -> Parameter:
        """Describes a plain number of the user's, whose name must be free."""
        taken = {*MODEL_NAMES, *self._naming.taken, *self.values, *self._laminate_labels}
        check_name(name, taken)
        return Parameter(name, name, low=-1e300, high=1e300)

    def _sample(self, spec: schema.Sample) -> None:
        if self._table:
            raise self.document.error("`cases` gives the cases already. Keep one.", "sample")
        for (key, span), along in zip(spec.parameters.items(), sample.shares(spec), strict=True):
            with self.document.at(*(path := ("sample", "parameters", key))):
                name, unit, _ = names.resolve(key) or names.Named(key)
                if name not in PARAMETERS and key not in self.config.variables:
                    remedy = f"Did you mean '{meant}'?" if (meant := names.meant(key)) else ""
                    raise Invalid(
                        f"{shown(key)} is not a parameter with numbers. "
                        f"{remedy if meant in PARAMETERS else 'Name your own under `variables`.'}"
                    )
                parameter = PARAMETERS.get(name) or self._own_parameter(name)
                reader = shorthands.share_reader(parameter, span.min, unit)
                values = sample.spread(span, reader, unit, along)
                self._add_amounts(name, Amounts(values, reader is not parameter), CASE, *path)

    def _has_own_figure(self, name: str) -> bool:
        return any(np.isfinite(getattr(entry, name)) for entry in self.catalogue.additions)

    def _spans(self) -> None:
        """Adds the spans that are given by their edges. A list of them is one axis."""
        for name, spans in self._spans_of_cases.items():
            with self.document.at("cases"):
                self._add_spans(name, spans, CASE, "cases")
        for key in self._edge_keys:
            name, unit, _ = self._named[key]
            with self.document.at("parameters", key):
                spans = shorthands.read_band(name, self.config.parameters[key], unit)
                self._note_repeats(_axis_of(name), spans.centre if name == "band" else spans.width)
                dim = _axis_of(name) if spans.centre.ndim else None
                self._add_spans(name, spans, dim, "parameters", key)

    def _add_spans(self, name: str, spans: shorthands.Bands, dim: str | None, *path: Key) -> None:
        """Adds the widths, and the middles too, unless those are given and agree."""
        (centre, width), middle = spans, WIDTH_ABOUT[name]
        given = self.values.get(middle)
        if name == "band" and has_frequency(self.values):
            given = frequency_of(self.values)
        if given is None:
            self._add(middle, Input(centre, dim), *path)
        else:
            is_comparable = not dim or (dim == CASE and given.dim in (None, CASE))
            agrees = np.isclose(given.values, centre, rtol=1e-9, atol=0) if is_comparable else False
            if not np.all(agrees):
                row = np.argmin(agrees) if dim else 0
                other = middle if middle in self.values else "wavelength"
                raise Invalid(
                    f"these edges set the {middle} to {written(middle, centre.flat[row])}, but the "
                    f"{other} is given too. Leave out the {other}, or give the {name} as a width, "
                    f"such as {written(name, width.flat[row])}."
                )
        self._add(name, Input(width, dim), *path)

    def _add(self, name: str, given: Input, *path: Key) -> None:
        self._check_new(name)
        self.values[name], self.paths[name] = given, path
        if given.dim:
            self.sizes[given.dim] = len(given.values)

    def _add_label(self, name: str, label: Input) -> None:
        (self.namesakes if name in MODEL_NAMES else self.values)[name] = label

    def _check_new(self, name: str) -> None:
        if name in self.values or name in self.optimized:
            section, key = self.paths[name][0], self.paths[name][-1]
            where = f"as `{key}`" if section == "parameters" else f"in `{section}`"
            raise Invalid(f"{name} is given {where} too. Keep one of the two.")

    def _add_amounts(self, name: str, amounts: Amounts, dim: str | None, *path: Key) -> None:
        """Adds a parameter's values. Without `dim`, several are an axis of their own."""
        if name == "thickness_tolerance" and np.all(amounts.in_percent):
            name = "thickness_tolerance_percent"
        elif np.any(amounts.in_percent):
            self.shares[name] = amounts
        own_axis = name if amounts.values.ndim else None
        self._add(name, Input(amounts.values, dim or own_axis), *path)

    def _numbers(self, parameter: Parameter, value: Any, unit: str, *path: Key) -> None:
        name = parameter.name
        if parameter.open_word and _is_word(value, parameter.open_word):
            self._check_new(name)
            self.optimized.append(name)
            self.paths[name] = path
            return
        reader = shorthands.share_reader(parameter, value, unit)
        values = axes.read(reader, shorthands.unsigned(parameter, value), unit)
        if is_list(value) or (values.size > 1 and values[0] == values[-1]):
            self._note_repeats(name, values)
        self._add_amounts(name, Amounts(values, reader is shorthands.PERCENTAGE), None, *path)
        if self.config.best and self.config.best.refine:
            gaps = axes.gaps_in_ranges(reader, shorthands.unsigned(parameter, value), unit)
            if gaps is not None:
                self.ranges[list(self.sizes)[-1]] = gaps  # of the axis that was just added

    def _note_repeats(self, name: str, values: NDArray[Any]) -> None:
        if len(np.unique(values)) < values.size:
            self.notes.append(f"The axis {name} repeats a value, so those points count twice.")

    def _share(self, name: str, amounts: Amounts) -> Input:
        """Turns percentages into values, along their own axis or else along their parameter's."""
        base, dim = SHARE_OF[name], self.values[name].dim
        whole = self.values.get(base)
        if base == "frequency" and has_frequency(self.values):
            whole = frequency_of(self.values)
        if whole is None and (default := PARAMETERS[base].default) is not None:
            whole = Input(np.array(default, float))
        if whole is None:
            raise Invalid(f"a percentage needs `{base}`. Add it.")
        if dim and whole.dim not in (None, dim):
            raise Invalid(
                f"several percentages cannot cross with the axis {whole.dim}. "
                "Give one percentage, or values that are not in %."
            )
        values = amounts.of(whole.values)
        PARAMETERS[name].check(values.max())
        return Input(values, dim or whole.dim)

    def _parameter(self, key: str, value: Any) -> None:
        name, unit, _ = self._named[key]
        if name in MATERIALS:
            self._materials(name, value)
        elif name == "thickness" and _is_word(value, "stock"):
            if "laminate" not in self.config.parameters:
                raise Invalid("`stock` needs `laminate` among the parameters. Add it.")
        elif name in CHOICES:
            options = axes.read_options(CHOICES[name], value)
            self._note_repeats(name, options)
            self._add_choice(name, options, name, "parameters", key)
        elif name == "ground" and shorthands.has_both_sides(value):
            self._ground_sides(value, unit, "parameters", key)
        else:
            self._numbers(PARAMETERS[name], value, unit, "parameters", key)

    def _ground_sides(self, value: Any, unit: str, *path: Key) -> None:
        """Adds `ground` and `ground_y`. Several grounds are the one axis `ground`."""
        if "ground_y" in {*self.values, *(named.name for named in self._given)}:
            raise Invalid(shorthands.GIVEN_TWICE)
        along_x, along_y = shorthands.read_ground(value, unit)
        if len(np.unique(along_x)) < along_x.size:
            self.notes.append(shorthands.SAME_ALONG_X)
        dim = "ground" if along_x.ndim else None
        self._add("ground", Input(along_x, dim), *path)
        self._add("ground_y", Input(along_y, dim), *path)

    def _add_choice(self, name: str, options: NDArray[np.str_], dim: str, *path: Key) -> None:
        """Adds one option for the whole sweep, or several along `dim`."""
        along = dim if options.ndim else None
        self._add(name, Input(options, along, CHOICES[name].long_name), *path)

    def _materials(self, kind: str, value: Any) -> None:
        chosen = self.catalogue.select(value, kind)
        dim = kind if is_list(value) or _is_word(value, "all") else None
        self._note_repeats(kind, np.array([entry.name for entry in chosen]))
        if self._stock and kind == "laminate":
            if bare := ", ".join(entry.name for entry in chosen if not entry.thicknesses):
                self.notes.append(f"Left out, as no stock thicknesses are listed: {bare}.")
            boards = [(entry, h) for entry in chosen for h in entry.thicknesses]
            if not boards:
                raise Invalid(f"no stock thicknesses are listed for {bare}. Give `thickness`.")
            thickness = Input(np.array([h for _, h in boards]), BOARD if dim else "thickness")
            self._add("thickness", thickness, "parameters", "thickness")
            if dim:  # the thicknesses differ by laminate, so the pairs form one axis
                chosen, dim = [entry for entry, _ in boards], BOARD
                texts = np.array([f"{entry.name} {h:g} mm" for entry, h in boards])
                self._add(BOARD, Input(texts, BOARD, "board"), "parameters", "laminate")
        picks = np.arange(len(chosen)) if dim else np.array(0)
        self._add_materials(kind, chosen, picks, dim, "parameters", kind)

    def _add_materials(
        self, kind: str, chosen: list[Laminate], picks: Any, dim: str | None, *path: Key
    ) -> None:
        """Adds the materials. `picks` holds an index into `chosen` for each place along `dim`."""

        def along(values: Any, long_name: str = "") -> Input:
            return Input(np.asarray(np.asarray(values)[picks]), dim, long_name)

        self._add(kind, along([entry.name for entry in chosen], kind), *path)
        if kind == "cover":
            for name in catalogue.OF_ANY_MATERIAL:
                figures = np.nan_to_num([getattr(entry, name) for entry in chosen])
                self._properties[f"cover_{name}"] = along(figures)
            return
        for name in catalogue.PROPERTIES:
            self._properties[name] = along([getattr(entry, name) for entry in chosen])
        for name, label in self.catalogue.labels_of(chosen).items():
            self._laminate_labels[name] = along(label.values, label.header or name)

    def _cases(self, table: Sheet) -> None:
        is_paper = _is_word(self.config.q_model, "paper")
        context = cases.Context(
            self._given, self.release, is_paper, self._naming.used_as_numbers, self._conflicts
        )
        sheet, label_fields = cases.settle(table, context)
        fields = cases.with_each_side(sheet, sheet.by_name())
        for name in WIDTH_ABOUT:
            if spans := cases.read_bands(sheet, fields.get(name)):
                self._spans_of_cases[name] = spans
                del fields[name]
        numeric = {name: field for name, field in fields.items() if name in PARAMETERS}
        with self.document.at("cases"):
            for name, amounts in columns.read_all(table, numeric).items():
                self._add_amounts(name, amounts, CASE, "cases")
        for name, field in fields.items():
            if name in MATERIALS:
                self._material_column(sheet, field, name)
            elif name in CHOICES:
                self._choice_column(sheet, field, name)
        # Version 0.2.0 refused a column of several options, so it never renamed such a label.
        never_renamed = {field.name for field in sheet.fields if self._had_plain_name(field)}
        naming = replace(self._naming, taken=set(self._naming.taken) - never_renamed)
        self._case_labels = labels.read(table, label_fields, naming)
        for field, (name, label) in zip(label_fields, self._case_labels.items(), strict=True):
            given = Input(label.values, CASE, label.header or name)
            self._add_label(name, given)
            if self._had_plain_name(field):
                self._add_label(labels.wanted_name(field), given)
        self.sizes[CASE] = len(table)
        self.notes += table.notes

    def _had_plain_name(self, field: Field) -> bool:
        """Says whether this label had its plain name in version 0.1.0.

        Version 0.2.0 renamed a label such as `ground` to `label_ground`, so it needs both names.
        Once a column of two sides counts, `ground` is a number, as it was in version 0.2.0.
        """
        if field.has_two_sides and "ground" in self.values:
            return False
        name = labels.wanted_name(field)
        was_free = name not in VERSION_0_1.variables and name not in TOP_LEVEL
        is_free = name not in self.config.reduce
        return self.release is VERSION_0_1 and name == field.name and was_free and is_free

    def _material_column(self, sheet: Sheet, field: Field, kind: str) -> None:
        picks, distinct = columns.distinct(field.cells)
        chosen = []
        for n, cell in enumerate(distinct):
            try:
                chosen.append(self.catalogue.material(kind, cell))
            except Invalid as invalid:
                raise sheet.error(str(invalid), int(np.argmax(picks == n)), field) from None
        self._add_materials(kind, chosen, picks, CASE, "cases")

    def _choice_column(self, sheet: Sheet, field: Field, name: str) -> None:
        options = cases.read_choice(sheet, field, name)
        if name not in TOP_LEVEL:
            self._add_choice(name, options, CASE, "cases")
            return
        option, stated = str(options), getattr(self.config, name)
        if stated is not None and not _is_word(stated, plain_name(option)):
            message = f"is {option}, but the config's `{name}` is {shown(stated)}. Keep one."
            raise sheet.error(message, 0, field)
        self.choices[name] = option
