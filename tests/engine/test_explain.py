"""A developer can print a sweep's graph, and the engine's choices with their reasons."""

import re

import pytest
import yaml
from helpers import EXAMPLE, ROGERS, ROOT, span, write_config

from benchmarks.explain import main
from sweep.engine import tactics

PAGE = (ROOT / "docs/engine.md").read_text(encoding="utf-8")
SMALL = yaml.safe_load(re.findall(r"(?s)```yaml\n(.*?)```", PAGE)[0])


@pytest.fixture
def explain(tmp_path, capsys):
    def call(config, *flags):
        main([str(write_config(tmp_path / "c.yaml", **config)), *flags])
        return capsys.readouterr().out

    return call


def test_the_manual_shows_what_is_printed(explain):
    assert explain(SMALL) == re.findall(r"(?s)```text\n(.*?)```", PAGE)[0]


def test_fused_loops_show_their_order_their_ranges_and_their_source(explain, fuse):
    fuse(1)
    text = explain(SMALL, "--source")
    assert "Least[widest]: fused loops, as it has 36 points" in text
    assert "loops, outermost first: eps_r, vswr, x\n" in text
    assert "interval search along x, which rises: criterion_11, criterion_12\n" in text
    assert "def kernel(" in text
    assert "interval search" not in explain(SMALL, "--set", "x=[1, 0.9, 1.1, 1.2]")


def test_a_short_last_axis_is_unrolled(explain, fuse):
    fuse(1)
    config = {"parameters": EXAMPLE | {"eps_r": span(2, 4, 12), "x": [1, 1.1]}}
    assert "x is unrolled" in explain(config | {"outputs": ["aspect_ratio"]})


def test_a_count_searches_a_long_axis(explain):
    config = {"parameters": EXAMPLE | {"x": span(0.5, 2, 50)}, "outputs": []}
    line = r"Sum\[_count feasible\]: .*\n +interval search"
    assert re.search(line, explain(config, "--stored"))


def test_groups_gates_and_the_reason_against_fusing(explain, monkeypatch):
    parameters = ROGERS | {"x": span(0.9, 1.1, 6000)}
    config = {"parameters": parameters, "outputs": [], "best": {"by": "gain_dbic"}}
    text = explain(config)
    assert re.search(r"input_vswr.* = response.match\(c.f10=.*f=frequency.*\[x\]", text)
    assert re.search(r"gate: the costly .*gain only where criterion_1., .*buildable\n", text)
    assert "formulas are compiled" in text
    monkeypatch.setattr(tactics, "FUSED_GRID", 1)
    assert "as its own axes have under 1,048,576 points" in explain(config)
    monkeypatch.setattr(tactics, "FUSED_POINTS", 1)
    assert "as costly formulas take nearly all the time" in explain(config)


def test_a_fault_in_the_config_is_one_message(explain, capsys):
    with pytest.raises(SystemExit, match="2"):
        explain({"parameters": {"eps": 2}})
    assert "Did you mean 'eps_r'" in capsys.readouterr().err
