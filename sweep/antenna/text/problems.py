"""Says what is wrong with a design, and what would remedy it."""

from sweep.advice.diagnosis import GREATEST, LEAST, diagnose, why_infeasible
from sweep.antenna import feeds
from sweep.antenna.design import Antenna
from sweep.model.trials import Trial


def problems(antenna: Antenna) -> list[str]:
    """Lists a design's problems. If there is no antenna to build, the last one says why."""
    if antenna.is_fed_at_the_null:
        return [
            "The feed is at the patch's centre, where it excites neither mode. Move it outward."
        ]
    of_feed = feeds.text_of(antenna).problem()
    if of_feed and not antenna.is_buildable:
        return [of_feed]
    return [*filter(None, [of_feed]), *_against_criteria(antenna)]


def _against_criteria(antenna: Antenna) -> list[str]:
    failures = diagnose(Trial(antenna.parameters, antenna.settings))
    criteria = antenna.criteria
    if criteria is None or criteria.feasible or antenna.settings.is_by_specification:
        return failures
    known = {**antenna.parameters, **antenna.values}
    found = {name: float(known[name]) for name in (*LEAST, *GREATEST)}
    why = " ".join(why_infeasible(found, criteria.criterion_12))
    if failures:
        return [f"Not feasible. {why}", *failures]
    return [f"It meets the specification, but is not feasible by the paper's criteria. {why}"]
