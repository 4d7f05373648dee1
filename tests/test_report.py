import os
import shutil
from pathlib import Path

import pytest
from helpers import span, write_config
from playwright.sync_api import sync_playwright

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")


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
    assert page.inner_text("#verdict") == "Of 8 points, 2 (25 %) are feasible."
    assert "0.94016" in page.inner_text("h2:text('Best designs') + div")
    assert page.evaluate("[...document.images].filter(i => i.naturalWidth > 0).length") == 4
    lower_right = {"x": 600, "y": 380}
    page.hover("#map", position=lower_right)
    assert "εr: 10" in page.inner_text("#readout")
    page.fill("input[name=eps_r]", "0")
    page.hover("#map", position=lower_right)
    for expected in ("εr: 2.7", "S: 2", "x: 1.225", "\nfeasible", "Q: 75.212", "b/a: 1.0136"):
        assert expected in page.inner_text("#readout")
    before = page.evaluate("document.getElementById('map').toDataURL()")
    page.select_option("#across", label="x")
    page.select_option("#show", label="aspect ratio b/a")
    assert page.evaluate("document.getElementById('map').toDataURL()") != before
    page.hover("#map", position=lower_right)
    assert "fails (11) and (12)" in page.inner_text("#readout")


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
