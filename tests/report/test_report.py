import http.client
import json
import os
import re
import shlex
import shutil
import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from helpers import EXAMPLE, span, start, write_config
from playwright.sync_api import expect, sync_playwright

import sweep

CHROMIUM = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("google-chrome")
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
]
BLOCK = "[...Bokeh.documents[0].all_models].find(model => model.data?._about).data"
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed"),
]


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def page(browser):
    """Any error, or any request that leaves this machine, fails the test."""
    trouble, local = [], ("file:", "data:", "http://127.0.0.1:")
    with browser.new_context() as context:
        page = context.new_page()
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda said: said.type == "error" and trouble.append(said.text))
        page.on("request", lambda r: r.url.startswith(local) or trouble.append(r.url))
        yield page
    assert not trouble


@pytest.fixture
def report(cli, page):
    """Runs a config and opens its report, offline."""

    def show(**config):
        assert cli("run", write_config("c.yaml", **config), "-o", "out").status == 0
        page.context.set_offline(True)
        page.goto(Path("out/report.html").absolute().as_uri())
        return page

    return show


def point_at(page, x, y, click=False):
    """Moves the pointer to a place on the explorer's chart, and returns the text beside it."""
    page.locator(".bk-events").scroll_into_view_if_needed()
    place = """([x, y]) => {
        const view = [...Bokeh.index.all_views()].find(view => view.frame?.x_scale && view.canvas)
        const box = view.el.getBoundingClientRect(), {x_scale, y_scale} = view.frame
        return [box.x + x_scale.compute(x), box.y + y_scale.compute(y)]}"""
    (page.mouse.click if click else page.mouse.move)(*page.evaluate(place, [x, y]))
    return page.locator(".bk-Div", has_text=" = ").first


def slide(page, title, key="ArrowRight"):
    page.locator(".bk-Slider", has_text=title).locator(".noUi-handle").press(key)


def test_the_finding_and_the_explorer(report):
    page = report(
        parameters={"eps_r": [2.7, 10], "h_over_lambda0": 0.008, "vswr": [1.5, 2], "x": [1.225, 2]},
        best={"by": "bandwidth_percent"},
        charts=[{"kind": "influence", "of": "feasible"}],
    )
    assert page.inner_text("#verdict.good").splitlines() == [
        "The highest VSWR bandwidth of one mode is 0.9402 %, "
        "at εr = 2.7, VSWR limit = 2, x = 1.225.",
        "Of 8 points, 2 (25 %) are feasible.",
    ]
    assert "below a VSWR limit of about 1.93" in page.inner_text("#finding")
    assert "hardly on εr" in page.inner_text("#finding")
    assert {"x", "(11)", "(12)", "feasible"} <= set(page.locator("dt").all_inner_texts())
    assert "FR-4" not in page.inner_text("body")
    # The paper's example has a Q of 75.2. Choices lie at 0, 1 and so on.
    paper = r"VSWR limit = 2\sx = 1.225\s+feasible.*Q = 75.2"
    expect(point_at(page, 1, 0)).to_contain_text(re.compile(paper, re.S))
    expect(point_at(page, 1, 1)).to_contain_text("(12): x is 0.775 over 1.225")
    page.get_by_label("Show").select_option(label="total Q")
    scale = "[...Bokeh.documents[0].all_models].find(m => m.type == 'ColorBar').color_mapper.low"
    assert page.evaluate(scale) == pytest.approx(75.2, abs=0.1)
    slide(page, "εr = 2.7")
    expect(page.get_by_text("εr = 10")).to_be_visible()
    assert page.evaluate(scale) == pytest.approx(75.2, abs=0.1)  # as on every slice
    page.get_by_label("Across").select_option(label="phase parameter x")  # which swaps the two
    expect(point_at(page, 1, 0)).to_contain_text(re.compile(r"x = 2\sVSWR limit = 1.5"))


def test_the_server_computes_what_is_asked_and_only_for_its_own_page(cli, page, tmp_path):
    grid = EXAMPLE | {"vswr": span(1.5, 2.5, 3), "x": span(0.5, 1.5, 3)}
    config = write_config("c.yaml", parameters=grid, require={"bandwidth_percent": {"min": 0.9}})
    server = start("explore", config, "--no-browser")
    try:
        address = server.stdout.readline().strip()
        assert address.startswith("http://127.0.0.1:"), server.communicate()
        page.set_viewport_size({"width": 375, "height": 700})
        page.goto(address)
        expect(page.get_by_text("fails (11) and (12)")).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 375
        expect(point_at(page, 2.2, 1.3)).to_contain_text("(12): x is 0.075 over 1.225")
        slide(page, "upper limit of (12)", "End")
        expect(page.get_by_text("upper limit of (12): 2")).to_be_visible()
        expect(page.get_by_text("fails (11): mode split")).to_be_visible()
        page.wait_for_function(f"{BLOCK}['x_limit_high'][0][0] > 1.9")
        point_at(page, 2.2, 1.3, click=True)
        design = page.get_by_text("sweep design --").inner_text(timeout=120_000)
        foreign = ({"Host": "other.test"}, {"Origin": "http://other.test"})
        for headers in (*foreign, {"Sec-Fetch-Site": "cross-site"}):
            connection = http.client.HTTPConnection(urlsplit(address).netloc)
            connection.request("GET", "/", headers=headers)
            assert connection.getresponse().status == 404
        page.close()
    finally:
        server.terminate()
        server.communicate()
    assert [file.name for file in tmp_path.iterdir()] == ["c.yaml"]
    command, _, words = design.partition("\n\n")
    assert "--x-limit-high 2" in command
    assert cli(*shlex.split(command)[1:-2]).out.strip() == words.strip()


def test_without_bokeh_the_explorer_says_how_to_get_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "bokeh", None)
    config = write_config("c.yaml", parameters=EXAMPLE | {"vswr": [2, 3], "x": [1, 2]}, charts=[])
    assert cli("run", config, "-o", "out").status == 0
    assert ".[explore]" in Path("out/report.html").read_text(encoding="utf-8")
    status, _, err = cli("explore", "out")
    assert (status, ".[explore]" in err) == (2, True)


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
    labels = ["<b>stock</b>", "=1+1", "$$<b>x</b>$$", "</script><script>alert(1)"]
    page = report(
        name="<i>{{ 7 * 7 }}</i>",
        cases=[{"eps_r": 2 + n, "<u>note": label} for n, label in enumerate(labels)],
        parameters={"h_over_lambda0": 0.01, "vswr": [2, 3], "x": [1, 2]},
        charts=[],
    )
    assert page.inner_text("h1") == "<i>{{ 7 * 7 }}</i>"
    assert all(label in page.inner_text("h2:text('Cases') + div") for label in labels)
    slide(page, "case", "Home")
    for label in labels:
        expect(page.locator(".bk-slider-title", has_text="case")).to_contain_text(label)
        slide(page, "case")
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
    expect(page.locator(".noUi-handle:visible")).to_have_count(2)
