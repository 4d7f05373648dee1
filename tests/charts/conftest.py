import pytest
from chart_helpers import CONFIG
from matplotlib import pyplot

import sweep


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def ds():
    return sweep.run(CONFIG)
