"""Prints a sweep's graph and the engine's choices: python -m benchmarks.explain CONFIG"""

import argparse
from collections.abc import Sequence

from sweep.common.errors import ConfigError
from sweep.config.load import load
from sweep.engine.explain import Explanation
from sweep.model.plan import Plan


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.explain", description=__doc__)
    parser.add_argument("config")
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--stored", action="store_true", help="add the counts of a stored run")
    parser.add_argument("--source", action="store_true", help="print the fused loops too")
    given = parser.parse_args(arguments)
    try:
        plan = Plan(load(given.config, given.set))
    except ConfigError as error:
        parser.exit(2, f"{error}\n")
    schedule = plan.stored_schedule if given.stored else plan.schedule
    explanation = Explanation(schedule, plan.wiring.names())
    print(*explanation.steps(), "", *explanation.paths(given.source), sep="\n")


if __name__ == "__main__":
    main()
