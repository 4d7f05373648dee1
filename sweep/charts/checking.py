"""Checks a config's charts, without matplotlib."""

import numpy as np

from sweep.charts.panel import panels
from sweep.common.errors import Invalid
from sweep.config import schema
from sweep.config.schema import Chart
from sweep.model.plan import Plan
from sweep.results import dataset
from sweep.results.views.view import View


def check(plan: Plan) -> None:
    """Refuses a chart that cannot be drawn, before the sweep runs.

    A chart that only a `--set` has made impossible is left out instead.
    """
    study, schedule = plan.study, plan.schedule
    if not study.charts:
        return
    empty = {
        n: np.broadcast_to(np.zeros((), v.dtype), schedule.shape(n))
        for n, v in schedule.variables.items()
    }
    view, kept = View(dataset.label(plan, empty)), []
    for number, written in enumerate(study.charts):
        chart = schema.validate(Chart, written)
        try:
            panels(view, chart)
            kept.append(written)
        except Invalid as invalid:
            named = [*chart.axes, *chart.at, chart.facet or ""]
            if not any(study.document.is_overridden("parameters", name) for name in named):
                raise study.document.error(str(invalid), "charts", number, *invalid.path) from None
            study.notes.append(f"Chart {number + 1} is left out after --set: {invalid}")
    study.charts = kept or None
