"""Names the files of a report, and loads its HTML templates, which escape every value."""

from base64 import b64encode
from functools import cache
from pathlib import Path

import jinja2

from sweep.common import own_files

CHARTS, REPORT = "charts", "report.html"


def remove_added_charts(folder: Path) -> None:
    """Removes the charts that `sweep plot` added, once their result has been replaced."""
    if (folder / CHARTS / own_files.ADDED).exists():
        own_files.write(folder / CHARTS, {}, own_files.ADDED)


@cache
def template(name: str) -> jinja2.Template:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("sweep", "report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {}  # unsorted: Bokeh defines before it refers
    templates.filters["base64"] = lambda content: b64encode(content).decode()
    return templates.get_template(name)
