import json
import os
import shutil
from pathlib import Path

import pytest
from helpers import span, write_config
from playwright.sync_api import sync_playwright

import sweep

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed"),
]


@pytest.fixture
def report(cli):
    """Runs a config and opens its report, offline. Any error or request fails the test."""
    trouble = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)
        page = browser.new_context(offline=True).new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda message: trouble.append(message.text))
        page.on("request", lambda r: r.url.startswith(("file:", "data:")) or trouble.append(r.url))

        def show(**config):
            assert cli("run", write_config("c.yaml", **config), "-o", "out").status == 0
            page.goto(Path("out/report.html").absolute().as_uri())
            return page

        yield show
        browser.close()
    assert not trouble


def test_stepping_and_reading_values(report):
    page = report(
        parameters={"eps_r": [2.7, 10], "h_over_lambda0": 0.008, "vswr": [1.5, 2], "x": [1.225, 2]},
        best={"by": "bandwidth_percent"},
    )
    assert page.inner_text("#verdict.good").splitlines() == [
        "The highest VSWR bandwidth of one mode is 0.9402 %, at εr = 2.7, VSWR limit = 2, x = 1.225.",
        "Of 8 points, 2 (25 %) are feasible.",
    ]
    assert "0.94016" in page.inner_text("h2:text('Best designs') + div")
    assert page.evaluate("[...document.images].filter(i => i.naturalWidth > 0).length") == 4
    assert page.inner_text("output") == "2.7"  # it starts at the best design
    page.fill("input[name=eps_r]", "1")
    lower_right = {"x": 600, "y": 380}
    page.hover("#map", position=lower_right)
    assert "εr: 10" in page.inner_text("#readout")
    page.fill("input[name=eps_r]", "0")
    page.hover("#map", position=lower_right)
    for expected in ("εr: 2.7", "S: 2", "x: 1.225", "\nfeasible", "Q: 75.212", "b/a: 1.0136"):
        assert expected in page.inner_text("#readout")
    before = page.evaluate("document.getElementById('map').toDataURL()")
    page.select_option("#across", label="phase parameter x")
    page.select_option("#show", label="aspect ratio b/a")
    assert page.evaluate("document.getElementById('map').toDataURL()") != before
    page.hover("#map", position=lower_right)
    assert "fails (11) and (12)" in page.inner_text("#readout")


BOARDS = {
    "parameters": {
        "laminate": "all",
        "thickness": "stock",
        "frequency": "1575.42 MHz",
        "band": "2.046 MHz",
        "x": "best",
    },
    "require": {"gain_dbic": {"min": 2}, "band_vswr": {"max": 2}},
    "best": {"by": "gain_dbic"},
    "charts": [],
}


def test_the_answer_comes_first_and_nothing_is_cut_off(report, cli):
    page = report(**BOARDS)
    headings = page.locator("h2").all_inner_texts()
    assert headings[0] == "The best design (highest gain first)"
    assert headings[-2:] == ["What was asked", "Provenance"]
    assert page.inner_text("#verdict strong").startswith("The highest gain is ")
    made = json.loads(cli(*page.inner_text("#command").split()[1:], "--json").out)
    best = sweep.open("out").sel(rank=1)
    for name in ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm"):
        assert made[name] == pytest.approx(float(best[f"best_{name}"]))
        assert f"{made[name]:.3f} mm" in page.inner_text("#design")
    pictures = "[...document.querySelectorAll('#design img')].map(i => i.naturalWidth > 0)"
    assert page.evaluate(pictures) == [True] * 4
    body = page.inner_text("body")
    for words in ("width of the working band\t2.046 MHz", "gain ≥ 2 dBic", "no hardware"):
        assert words in body
    assert "0.002046" not in body
    overflowing = """selector => [...document.querySelectorAll(selector)]
        .filter(e => e.scrollWidth > e.clientWidth + 1).length"""
    page.set_viewport_size({"width": 1280, "height": 800})
    assert page.evaluate(overflowing, "html, #design, .scroll") == 0
    assert page.locator("#design table").first.bounding_box()["y"] < 500
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate(overflowing, "html, #design") == 0


def test_a_best_design_that_misses_the_specification_is_not_green(report):
    wide = {"laminate": "FR-4", "frequency": "915 MHz", "band": "110 MHz", "x": "best"}
    page = report(
        parameters=wide | {"thickness": ["1.6 mm", "3.2 mm"]}, best={"by": "gain_dbic"}, charts=[]
    )
    assert "none meets the specification" in page.inner_text("#verdict.bad")
    assert "Caution: misses the specification" in page.inner_text("body")


def test_users_text_stays_text(report):
    labels = ["<b>stock</b>", "=1+1", "$x$", "</script><script>alert(1)"]
    page = report(
        name="<i>{{ 7 * 7 }}</i>",
        cases=[{"eps_r": 2 + n, "<u>note": label} for n, label in enumerate(labels)],
        parameters={"h_over_lambda0": 0.01, "vswr": [2, 3], "x": [1, 2]},
    )
    assert page.inner_text("h1") == "<i>{{ 7 * 7 }}</i>"
    assert all(label in page.inner_text("h2:text('Cases') + div") for label in labels)
    page.fill("input[name=case]", "3")
    assert page.inner_text("output") == f"3: {labels[3]}"
    assert page.locator("b, i, u").count() == 0


def test_a_huge_sweep_makes_a_small_report(report):
    axes = {
        "eps_r": span(1, 12, 300),
        "h_over_lambda0": span(0.004, 0.05, 300),
        "vswr": span(1.5, 3, 100),
        "x": span(0.5, 2, 10**4),
    }
    page = report(
        parameters=axes,
        outputs=["q_total"],
        reduce={"share": {"of": "feasible", "op": "mean", "over": ["vswr", "x"]}},
    )
    assert Path("out/report.html").stat().st_size < 10**7
    assert "even sample" in page.inner_text("body")
    assert page.locator("input[type=range]").count() == 2
