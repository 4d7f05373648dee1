import ast
import doctest
import re
from pathlib import Path

import pytest

from sweep.physics import paper

PHYSICS = Path(paper.__file__).parent
WITH_FORMULAS = [
    path.relative_to(PHYSICS).as_posix()
    for path in sorted(PHYSICS.rglob("*.py"))
    # board.py only describes the board.
    if "@formula" in path.read_text(encoding="utf-8") and path.name != "board.py"
]


@pytest.mark.parametrize("name", ["q_total", "bandwidth_percent", "aspect_ratio", "feed_x"])
def test_the_papers_worked_example_runs(name):
    (example,) = doctest.DocTestFinder().find(getattr(paper, name))
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed


@pytest.mark.parametrize("name", WITH_FORMULAS)
def test_the_module_names_its_source(name):
    text = ast.get_docstring(ast.parse((PHYSICS / name).read_text(encoding="utf-8")))
    assert re.search(r"(?m)^Source\b", text)
    for file in re.findall(r"(?:calibration|docs)/\w+\.\w+", text):
        assert (PHYSICS.parents[1] / file).is_file()
