"""A summary's counts are stored under names, and those of older formats are converted."""

import json
import re
import shutil
from pathlib import Path

import pytest
from helpers import DATA, EXAMPLE

import sweep
from sweep.results.summary import Excluded, summary_of


def test_the_counts_are_stored_under_the_names_of_quantities(tmp_path):
    # On the paper's board, (11) fails at a VSWR of 1.5, (12) at x = 1.3, and Q is 75.
    grid = EXAMPLE | {"vswr": [1.5, 2, 3], "x": [1, 1.3]}
    require = {"q_total": {"max": 70}, "vswr": {"max": 2.5}}
    ds = sweep.run({"parameters": grid, "require": require}, tmp_path / "out")
    assert json.loads(ds.attrs["summary"])["excluded_by"] == {
        "criterion_11": int((~ds.criterion_11).broadcast_like(ds.feasible).sum()),
        "criterion_12": 3,
        "buildable": None,
        "require": {"q_total": 6, "vswr": 2},
        "meets_spec": None,
    }


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("format-1", Excluded(8, 4, None, {"bandwidth_percent": 6})),
        ("format-2", Excluded(0, 0, 0, {"meets_spec": 0})),
    ],
)
def test_the_labels_of_an_older_format_become_names(name, expected):
    assert summary_of(sweep.open(DATA / name / "result")).excluded_by == expected


def test_each_limit_on_an_existing_patch_keeps_its_own_count():
    ds = sweep.open(DATA / "format-2/result")
    require = {"s11_db": [None, -10], "gain_dbic": [3, 6]}
    excluded = {"having no patch or no feed point": 1, "s11_db ≤ -10": 2, "3 ≤ gain_dbic ≤ 6": 3}
    for key, change in (("settings", {"require": require}), ("summary", {"excluded": excluded})):
        ds.attrs[key] = json.dumps(json.loads(ds.attrs[key]) | change)
    assert summary_of(ds).excluded_by == Excluded(None, None, 1, {"s11_db": 2, "gain_dbic": 3})


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*newer formulas")
def test_the_report_of_format_1_lists_what_was_excluded(cli):
    shutil.copytree(DATA / "format-1/result", "old")
    assert cli("plot", "old").status == 0
    page = Path("old/report.html").read_text(encoding="utf-8")
    assert re.findall(r'"row">([^<]*)</th><td>(\d+) \([\d.]+ %\)', page) == [
        ("(11), the mode split", "8"),
        ("(12), the limits on x", "4"),
        ("bandwidth ≥ 0.9 %", "6"),
    ]
