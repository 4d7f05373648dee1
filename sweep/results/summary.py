"""Says what a sweep found and what it assumed, and reads that from a stored result."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from sweep.common.caller import counted, frequency_text, listed
from sweep.config.axes import feed_of
from sweep.config.catalogue import FR4, FR4_THICKNESS
from sweep.model.parameters import PARAMETERS
from sweep.model.plan import BEST_PREFIX, UNREFINED
from sweep.model.study import Best, Study, frequency_of, has_frequency
from sweep.physics.board import C
from sweep.results import dataset, labels
from sweep.results.dataset import settings_of
from sweep.results.view import View

MODE_SPLIT, LIMITS_ON_X = "(11), the mode split", "(12), the limits on x"


@dataclass(frozen=True)
class Excluded:
    """Counts the points that fail each check, taken alone. A check that was not made is None."""

    criterion_11: int | None = None
    criterion_12: int | None = None
    buildable: int | None = None
    require: dict[str, int] = field(default_factory=dict)  # by the name of the limited quantity
    meets_spec: int | None = None

    def labelled(self, limits: Mapping[str, str]) -> list[tuple[str, int]]:
        """Lists the checks that were made. `limits` gives the words for each name in `require`."""
        rows = [
            (MODE_SPLIT, self.criterion_11),
            (LIMITS_ON_X, self.criterion_12),
            ("having no patch or no feed point", self.buildable),
            ("the specification", self.meets_spec),
            *((limits[name], count) for name, count in self.require.items()),
        ]
        return [(label, count) for label, count in rows if count is not None]


@dataclass
class Summary:
    """Counts the grid's points. None is a count that does not apply, or that a format lacks."""

    points: int
    feasible: int | None  # None for an existing patch, which the paper's criteria do not judge
    acceptable: int | None  # None with the paper's criteria and no limits
    outside_model: int | None
    excluded_by: Excluded
    advice: list[str] = field(default_factory=list)
    meets_spec: int | None = None  # None without a frequency
    working: int | None = None  # those of them that are within the user's limits
    feasible_and_meets_spec: int = 0
    acceptable_and_meets_spec: int = 0
    specification: str = ""
    assumptions: list[str] = field(default_factory=list)
    sampled: int = 0  # the random points from which the counts are estimated; 0 if they are exact

    def number(self, count: int) -> str:
        return f"about {float(f'{count:.3g}'):,.0f}" if self.sampled else f"{count:,}"

    def counted(self, count: int, noun: str) -> str:
        return f"{self.number(count)} {noun}s" if self.sampled else counted(count, noun)

    def share(self, count: int) -> str:
        percent = 100 * count / self.points
        digits = ".3g" if percent < 99.9 or count == self.points or self.sampled else ".10g"
        return f"{self.number(count)} ({percent:{digits}} %)"

    @property
    def is_good(self) -> bool:
        """Says whether some point passes all that the verdict is about."""
        if self.meets_spec is not None:
            passing = self.meets_spec if self.acceptable is None else self.acceptable_and_meets_spec
            return passing > 0
        return bool(self.feasible if self.acceptable is None else self.acceptable)

    @property
    def rejected(self) -> int:
        """Counts the points that work, and that only the paper's criteria keep out."""
        if self.working is None or self.feasible is None:
            return 0
        if self.acceptable is None:
            return self.working - self.feasible_and_meets_spec
        return self.working - self.acceptable_and_meets_spec

    @property
    def wrongly_accepted(self) -> int:
        """Counts the acceptable points that miss the specification."""
        if self.meets_spec is None or self.acceptable is None:
            return 0
        return self.acceptable - self.acceptable_and_meets_spec

    @property
    def verdict(self) -> list[str]:
        """Says in a first sentence how many points pass, and in any others what that rests on."""
        start = f"Of {self.points:,} {'point' if self.points == 1 else 'points'}"
        if self.meets_spec is None:
            return [self._by_the_paper(start)]
        meeting = f"{self._count(self.meets_spec, 'meets', 'meet')} the specification"
        if self.excluded_by.require and self.meets_spec and self.working is not None:
            working = self._count(self.working, "meets", "meet")
            sentences = [f"{start}, {working} the specification and your limits."]
            if self.working == self.meets_spec:
                sentences.append(f"The specification is {self.specification}.")
            else:
                sentences.append(f"Without those limits, {meeting}: {self.specification}.")
        else:
            sentences = [f"{start}, {meeting}: {self.specification}."]
        if self.acceptable is None:
            return [*sentences, *self._agreement()]
        if self.working is None:  # format 2 did not count them
            sentences.append(f"With your limits, {self._count(self.acceptable)} acceptable.")
        return [*sentences, *self._misjudged()]

    def _count(self, count: int, singular: str = "is", plural: str = "are") -> str:
        return f"{self.share(count) if count else 'none'} {singular if count < 2 else plural}"

    def _by_the_paper(self, start: str) -> str:
        if self.feasible is None:
            if self.acceptable is None:
                return f"{start} on an existing patch, none was judged: there is no `require`."
            return f"{start}, {self._count(self.acceptable, 'meets', 'meet')} your limits."
        found = f"{start}, {self._count(self.feasible)} feasible"
        if self.acceptable is None or not self.feasible:
            return f"{found}."
        return f"{found}, and {self.share(self.acceptable)} also within your limits."

    def _agreement(self) -> list[str]:
        """Compares the paper's criteria with the specification, where there are no limits."""
        if self.feasible is None or self.meets_spec is None:
            return []
        disagreements = []
        if only_feasible := self.feasible - self.feasible_and_meets_spec:
            disagreements.append(f"{self._count(only_feasible)} feasible without meeting it")
        if only_meets := self.meets_spec - self.feasible_and_meets_spec:
            meeting = self._count(only_meets, "meets", "meet")
            disagreements.append(f"{meeting} it without being feasible{self._sole_criterion()}")
        if not disagreements:
            return [f"The paper's criteria agree: {self._count(self.feasible)} feasible."]
        return [f"The paper's criteria disagree: {', and '.join(disagreements)}."]

    def _misjudged(self) -> list[str]:
        """Says where `acceptable` differs from meeting the specification and the limits."""
        sentences = []
        if self.rejected:
            sentences.append(
                f"The paper's criteria reject {self.counted(self.rejected, 'working design')}"
                f"{self._sole_criterion()}."
            )
        if self.wrongly_accepted:
            judge = "Your limits" if self.feasible is None else "The paper's criteria"
            sentences.append(
                f"{judge} let through {self.counted(self.wrongly_accepted, 'point')} at which the "
                "specification is not met."
            )
        return sentences

    def _sole_criterion(self) -> str:
        fails_11, fails_12 = (
            bool(self.excluded_by.criterion_11),
            bool(self.excluded_by.criterion_12),
        )
        if fails_11 == fails_12:
            return ""
        return f"; only its rule {MODE_SPLIT if fails_11 else LIMITS_ON_X}, fails"

    @property
    def method(self) -> list[str]:
        estimated = f"The counts are estimates, from {self.sampled:,} random points."
        return [f"{estimated} For exact ones, add `counts: exact`."] if self.sampled else []

    @property
    def caution(self) -> list[str]:
        if not self.outside_model or "in_model_range" in self.excluded_by.require:
            return []
        return [
            f"Outside the range in which the model was checked: {self.share(self.outside_model)} "
            "of the points. See in_model_range."
        ]


def summary_of(ds: xr.Dataset, is_exact: bool = False) -> Summary:
    """Returns the summary of a stored run: its estimate if it has one, unless `is_exact`."""
    fields = json.loads(
        ds.attrs["summary" if is_exact or "estimate" not in ds.attrs else "estimate"]
    )
    if "excluded" in fields:  # formats 1 and 2
        excluded = _from_labels(fields.pop("excluded"), settings_of(ds).require)
    else:
        excluded = Excluded(**fields.pop("excluded_by"))
    return Summary(**fields, excluded_by=excluded)


def _from_labels(by_label: Mapping[str, int], required: Iterable[str]) -> Excluded:
    """Converts the counts of formats 1 and 2, whose keys are the labels that were printed.

    The three fixed labels are spelled here as those formats have them, whatever is printed today.
    The other counts are those of the user's limits, in the order of `require`.
    """
    counts = dict(by_label)
    return Excluded(
        criterion_11=counts.pop("(11), the mode split", None),
        criterion_12=counts.pop("(12), the limits on x", None),
        buildable=counts.pop("having no patch or no feed point", None),
        require=dict(zip(required, counts.values(), strict=True)),
    )


DIGITS = 4

Tone = Literal["good", "doubt", "bad"]


class Answer(NamedTuple):
    headline: str
    details: list[str]
    tone: Tone


def answer(view: View, summary: Summary, named: Callable[[str], str] = str) -> Answer:
    """Gives the best design where the config ranks, and otherwise how many points pass.

    `named` writes the name of an axis.
    """
    best = dataset.best_of(view.ds)
    if best and labels.filled(view.ds) and view.ds[BEST_PREFIX + best.by].dtype != bool:
        return _best_design(view, best, summary, named)
    if best and summary.rejected and not labels.filled(view.ds):
        headline = "Nothing is ranked, because the paper's criteria reject every working design."
        return Answer(headline, summary.verdict, "doubt")
    headline, *details = summary.verdict
    if summary.is_good:
        return Answer(headline, details, "good")
    return Answer(headline, details, "doubt" if summary.rejected else "bad")


def _best_design(view: View, best: Best, summary: Summary, named: Callable[[str], str]) -> Answer:
    extreme = "highest" if best.goal == "max" else "lowest"
    score = _score(view, best, float(view.ds[BEST_PREFIX + best.by][0]))
    headline = f"The {extreme} {labels.long_name(view, best.by)} is {score}"
    values = labels.ranked_place(view, 1)
    if place := [f"{named(dim)} = {value}" for dim, value in values.items() if dim != best.by]:
        headline += f", at {', '.join(place)}"
    gain, doubts = _gain(view, best), _doubts(view)
    if labels.MISSES in labels.marks(view.ds)[0]:
        headline += f", but that design {labels.MISSES}."
        return Answer(headline, [*gain, *summary.verdict], "bad")
    return Answer(f"{headline}.", [*doubts, *gain, *summary.verdict], "doubt" if doubts else "good")


def _score(view: View, best: Best, value: float) -> str:
    return labels.measure(value, labels.unit(view, best.by), DIGITS)


def _gain(view: View, best: Best) -> list[str]:
    if not best.refine:
        return []
    refined, on_grid = (float(view.ds[name][0]) for name in (BEST_PREFIX + best.by, UNREFINED))
    if refined == on_grid:
        return ["Refining found nothing better between the grid's points."]
    gain = _score(view, best, abs(refined - on_grid))
    return [f"Refining gained {gain}: the grid's best is {_score(view, best, on_grid)}."]


def _doubts(view: View) -> list[str]:
    """Says why the best design may not work when it is built."""
    doubts = []
    if labels.YIELD in view.ds and (share := float(view.ds[labels.YIELD][0])) < labels.GOOD_YIELD:
        doubts.append(f"Within its tolerances, {100 - share:.0f} % of boards would fail.")
    if labels.OUTSIDE in labels.marks(view.ds)[0]:
        doubts.append(f"That point is {labels.OUTSIDE}.")
    return doubts


NO_HARDWARE = "The model agrees with field solvers; no hardware has confirmed it."
_TOLERANCES = {
    "εr": ("eps_r_tolerance",),
    "thickness": ("thickness_tolerance", "thickness_tolerance_percent"),
    "etching": ("etching_tolerance",),
    "feed position": ("feed_position_tolerance",),
}


def specification(study: Study) -> str:
    vswr, axial_ratio = (_span(_values(study, name)) for name in ("vswr", "axial_ratio_limit_db"))
    frequency = _span(frequency_of(study.inputs).values, frequency_text)
    where = f"at {frequency}"
    if "band" in study.inputs:
        where = f"over {_span(_values(study, 'band'), frequency_text)} about {frequency}"
    return f"a VSWR within {vswr} and an axial ratio within {axial_ratio} dB {where}"


def assumptions(study: Study, has_yield: bool) -> list[str]:
    sentences = [_ground(study), _line(study), _loss(study), _thickness(study)]
    if has_yield:
        sentences.append(_tolerances(study))
    return [*filter(None, sentences), NO_HARDWARE]


def _ground(study: Study) -> str:
    if not has_frequency(study.inputs):
        return ""
    if "ground" not in study.inputs:
        side = _span(C / frequency_of(study.inputs).values, "{:.0f} mm".format)
        shape = "square"
        if "ground_y" in study.inputs:
            shape = f"along x, and {_span(_values(study, 'ground_y'))} mm along y"
        return f"The ground is one wavelength ({side}) {shape}. Give `ground` for your own board."
    sides = _values(study, "ground")
    kinds = [_finite_grounds(study)] if np.isfinite(sides).any() else []
    if np.isinf(sides).any():
        kinds.append("infinite")
    return f"The ground is {', or '.join(kinds)}."


def _finite_grounds(study: Study) -> str:
    def finite(name: str) -> str:
        sides = _values(study, name)
        return f"{_span(sides[np.isfinite(sides)])} mm"

    if "ground_y" not in study.inputs:
        return f"{finite('ground')} square"
    return f"{finite('ground')} along x and {finite('ground_y')} along y"


def _line(study: Study) -> str:
    if not (has_frequency(study.inputs) and np.any(feed_of(study.inputs).values == "line")):
        return ""
    left_out = "The connector of a line"
    if _is_above_0(study, "solder_mask"):
        return f"{left_out}, and the solder mask over the line, are not modelled."
    return f"{left_out} is not modelled."


def _loss(study: Study) -> str:
    if "loss_tangent" in study.inputs:
        return f"The loss tangent is {_span(_values(study, 'loss_tangent'))}."
    usual = _span(_values(study, "loss_tangent"))
    return (
        f"The loss tangent is taken as {usual}. For your own, give `loss_tangent` or a `laminate`."
    )


def _thickness(study: Study) -> str:
    has_fr4 = "laminate" in study.inputs and FR4 in study.inputs["laminate"].values
    return FR4_THICKNESS if has_fr4 else ""


def _tolerances(study: Study) -> str:
    exact = [
        label
        for label, names in _TOLERANCES.items()
        if not any(_is_above_0(study, name) for name in names)
    ]
    if "feed position" in exact and np.all(feed_of(study.inputs).values == "line"):
        exact.remove("feed position")  # a line is etched with its patch
    if _is_above_0(study, "air_gap") and not _is_above_0(study, "air_gap_tolerance"):
        exact.append("the air gap")
    return f"The yield takes the tolerance on {listed(exact)} as 0." if exact else ""


def _is_above_0(study: Study, name: str) -> bool:
    """Says whether the parameter is given, and is not 0 at every point."""
    return name in study.inputs and bool(study.inputs[name].values.any())


def _values(study: Study, name: str) -> NDArray[np.float64]:
    return study.inputs[name].values if name in study.inputs else np.array(PARAMETERS[name].default)


def _span(values: NDArray[np.float64], written: Callable[[float], str] = "{:g}".format) -> str:
    low, high = written(values.min()), written(values.max())
    return low if low == high else f"{low} to {high}"
