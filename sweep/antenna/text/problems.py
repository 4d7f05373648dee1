"""What is wrong with a design, and what would mend it."""

from sweep.antenna.design import Antenna
from sweep.antenna.probe import connectors
from sweep.model.trials import Trial
from sweep.results.summary.diagnosis import diagnose
from sweep.results.summary.infeasibility import GREATEST, LEAST, why_infeasible


def problems(antenna: Antenna) -> list[str]:
    """If there is no antenna to build, the last one says why."""
    too_large = connectors.advice(antenna)
    if too_large and not antenna.is_buildable:
        return [too_large]
    return [*filter(None, [too_large]), *_against_criteria(antenna)]


def _against_criteria(antenna: Antenna) -> list[str]:
    failures = diagnose(Trial(antenna.parameters, antenna.settings))
    if "feasible" not in antenna or antenna.holds("feasible"):
        return failures
    found = {name: antenna[name] for name in (*LEAST, *GREATEST)}
    why = " ".join(why_infeasible(found, antenna.holds("criterion_12")))
    if failures:
        return [f"Not feasible. {why}", *failures]
    return [f"It meets the specification, but is not feasible by the paper's criteria. {why}"]
