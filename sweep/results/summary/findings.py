"""Holds what a sweep found, and puts it into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sweep.common.wording import counted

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
    outside_model: int
    excluded_by: Excluded
    advice: list[str] = field(default_factory=list)
    meets_spec: int | None = None  # None without a frequency
    working: int | None = None  # those of them that are within the user's limits
    feasible_and_meets_spec: int = 0
    acceptable_and_meets_spec: int = 0
    specification: str = ""
    assumptions: list[str] = field(default_factory=list)

    def share(self, count: int) -> str:
        percent = 100 * count / self.points
        digits = ".3g" if percent < 99.9 or count == self.points else ".10g"
        return f"{count:,} ({percent:{digits}} %)"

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
                f"The paper's criteria reject {counted(self.rejected, 'working design')}"
                f"{self._sole_criterion()}."
            )
        if self.wrongly_accepted:
            judge = "Your limits" if self.feasible is None else "The paper's criteria"
            sentences.append(
                f"{judge} let through {counted(self.wrongly_accepted, 'point')} at which the "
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
    def caution(self) -> list[str]:
        if not self.outside_model:
            return []
        return [
            f"Outside the range in which the model was checked: {self.share(self.outside_model)} "
            "of the points. See in_model_range."
        ]
