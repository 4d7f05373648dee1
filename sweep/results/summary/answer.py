"""Words the one answer with which a summary leads: to the question that the config asked."""

from typing import Literal, NamedTuple

from sweep.model.plan import BEST_PREFIX, UNREFINED
from sweep.model.study import Best
from sweep.results import dataset, labels, ranks
from sweep.results.summary.findings import Summary
from sweep.results.views.view import View

DIGITS = 4

Tone = Literal["good", "doubt", "bad"]


class Answer(NamedTuple):
    headline: str
    details: list[str]
    tone: Tone


def answer(view: View, summary: Summary) -> Answer:
    """Gives the best design where the config ranks, and otherwise how many points pass."""
    best = dataset.best_of(view.ds)
    if best and ranks.filled(view.ds) and view.ds[BEST_PREFIX + best.by].dtype != bool:
        return _best_design(view, best, summary)
    if best and summary.rejected and not ranks.filled(view.ds):
        headline = "Nothing is ranked, because the paper's criteria reject every working design."
        return Answer(headline, summary.verdict, "doubt")
    headline, *details = summary.verdict
    if summary.is_good:
        return Answer(headline, details, "good")
    return Answer(headline, details, "doubt" if summary.rejected else "bad")


def _best_design(view: View, best: Best, summary: Summary) -> Answer:
    extreme = "highest" if best.goal == "max" else "lowest"
    score = _score(view, best, float(view.ds[BEST_PREFIX + best.by][0]))
    headline = f"The {extreme} {labels.long_name(view, best.by)} is {score}"
    if place := labels.ranked_place(view, 1, leave_out=best.by):
        headline += f", at {', '.join(place)}"
    gain, doubts = _gain(view, best), _doubts(view)
    if ranks.MISSES in ranks.marks(view.ds)[0]:
        headline += f", but that design {ranks.MISSES}."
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
    if ranks.YIELD in view.ds and (share := float(view.ds[ranks.YIELD][0])) < ranks.GOOD_YIELD:
        doubts.append(f"Within its tolerances, {100 - share:.0f} % of boards would fail.")
    if ranks.OUTSIDE in ranks.marks(view.ds)[0]:
        doubts.append(f"That point is {ranks.OUTSIDE}.")
    return doubts
