"""Writes docs/reference.md from the declarations and the docstrings: python -m docs.reference"""

import inspect
import re
from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd

import sweep
from docs import pages


def public_functions() -> dict[str, Callable[..., Any]]:
    return {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (sweep, sweep.formulas, sweep.plot)
        for name in module.__all__
        if inspect.isfunction(getattr(module, name))
    }


def _table(frame: pd.DataFrame) -> str:
    rows = [
        [f"`{name}`", *(cell.replace("|", r"\|").removesuffix("; with a unit") for cell in row)]
        for name, *row in frame.itertuples()
    ]
    return pages.table(["name", *frame.columns], rows)


def _signature(function: Callable[..., Any]) -> str:
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty))


def _entries(section: str) -> Iterator[tuple[str, str]]:
    """Each unindented line of a docstring's section, with the text that is indented under it."""
    for name, text in re.findall(r"(?m)^(\S.*)\n((?: +.*\n?)+)", section):
        yield name, " ".join(text.split())


def _function(name: str, function: Callable[..., Any]) -> str:
    summary, *parts = re.split(r"(?m)^(\w+)\n-+\n", inspect.getdoc(function) or "")
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    points = [f"- `{what}`: {text}" for what, text in _entries(sections.get("Parameters", ""))]
    if "Returns" in sections:
        points.append(f"- **Returns:** {' '.join(sections['Returns'].split())}")
    heading = f"### {name}\n\n`{name}{_signature(function)}`"
    return "\n\n".join([heading, summary.strip(), "\n".join(points)])


def sections() -> dict[str, str]:
    return {
        "parameters": _table(sweep.parameters()),
        "quantities": _table(sweep.quantities()),
        "functions": "\n\n".join(_function(*entry) for entry in public_functions().items()),
    }


if __name__ == "__main__":
    for section, content in sections().items():
        pages.write("reference.md", section, content)
