"""A chart stays legible whatever the user's text and matplotlib settings."""

import os
import re
from pathlib import Path

import numpy as np
import pytest
from chart_helpers import CONFIG
from fontTools.ttLib import TTFont
from helpers import EXAMPLE, ROGERS, ROGERS_FLAGS, span, start, write_config
from matplotlib import cycler, font_manager, rc_context
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.text import Text

import sweep
from sweep.charts import style
from sweep.results.pixels import Status


def test_each_status_has_a_hatch_of_its_own():
    hatched = [code for code in Status if code not in (Status.PASSES, Status.MASKED)]
    assert len({frozenset(style.LOOKS[code].hatch) for code in hatched}) == len(hatched)


@pytest.mark.slow
@pytest.mark.parametrize("chart", [{"kind": "feasibility"}, {"kind": "map", "of": "q_total"}])
def test_nothing_touches_the_edge_of_a_saved_chart(chart, tmp_path):
    grid = {"eps_r": span(1, 12, 8), "h_over_lambda0": span(0.01, 0.1, 10)}
    config = {"parameters": grid, "require": {"q_total": {"max": 50}}, "charts": [chart]}
    sweep.run(config, tmp_path / "out")
    picture = imread(sweep.write_report(tmp_path / "out")[0])
    assert all((edge == 1).all() for edge in (picture[[0, -1]], picture[:, [0, -1]]))


@pytest.mark.slow
def test_the_users_matplotlib_settings_do_not_reach_the_files(cli):
    config = write_config("c.yaml", parameters=ROGERS | {"x": [0.9, 1], "vswr": [2, 3]})
    assert cli("run", config, "-o", "plain").status == 0
    assert cli("design", *ROGERS_FLAGS, "-o", "plain/design").status == 0
    odd = {"text.usetex": True, "savefig.bbox": "tight", "font.size": 30, "axes.facecolor": "k"}
    with rc_context(odd):
        assert cli("run", config, "-o", "odd").status == 0
        assert cli("design", *ROGERS_FLAGS, "-o", "odd/design").status == 0
    pictures = [file.relative_to("plain") for file in Path("plain").rglob("*.png")]
    assert {file.parent.name for file in pictures} == {"charts", "design"}
    assert all(Path("odd", p).read_bytes() == Path("plain", p).read_bytes() for p in pictures)


@pytest.mark.slow
def test_a_notebooks_backend_does_not_stop_the_command(tmp_path):
    config = write_config(tmp_path / "c.yaml", parameters=EXAMPLE)
    process = start("run", config, "-o", tmp_path / "out", env=os.environ | {"MPLBACKEND": "gone"})
    _, err = process.communicate()
    assert process.returncode == 0, err


@pytest.mark.slow
@pytest.mark.parametrize("own_axes", [True, False])
def test_plots_need_no_latex(ds, own_axes):
    with rc_context({"text.usetex": True}):
        ax = sweep.plot.map(ds, "q_total", ax=Figure().add_subplot() if own_axes else None)
        ax.figure.draw_without_rendering()
    assert not any(text.get_usetex() for text in ax.findobj(Text))


@pytest.mark.slow
@pytest.mark.filterwarnings("error:Glyph")
def test_a_label_in_another_script_finds_an_installed_font(tmp_path, monkeypatch):
    font = TTFont(font_manager.findfont("DejaVu Sans"))
    for table in font["cmap"].tables:
        if table.isUnicode():
            table.cmap[ord("板")] = "A"
    for record in font["name"].names:
        record.string = "Board Script"
    font.save(tmp_path / "board.ttf")
    monkeypatch.setattr(font_manager.fontManager, "ttflist", font_manager.fontManager.ttflist[:])
    font_manager.fontManager.addfont(tmp_path / "board.ttf")
    cases = [{"eps_r": 2, "note": "板"}, {"eps_r": 3, "note": "板板"}]
    ds = sweep.run({"cases": cases, "parameters": {"h_over_lambda0": 0.01, "x": [1, 2]}})
    for axes in (["x", "case"], ["case", "x"]):  # in the legend, and on the ticks
        ax = sweep.plot.curves(ds, "aspect_ratio", axes)
        ax.figure.savefig(tmp_path / "chart.png")
        assert any("板" in text.get_text() for text in ax.findobj(Text))


@pytest.mark.slow
def test_users_text_is_not_read_as_mathematics(cli):
    cases = [{"eps_r": 2, "note": r"$\bad{$"}, {"eps_r": 3, "note": "<b>"}]
    charts = [
        {
            "kind": "curves",
            "of": "aspect_ratio",
            "axes": ["x", "case"],
            "title": "$x$",
            "format": "svg",
        },
        {"kind": "feasibility"},
    ]
    assert (
        cli(
            "run",
            write_config(
                "c.yaml",
                cases=cases,
                parameters={"h_over_lambda0": 0.01, "x": [1, 2]},
                charts=charts,
            ),
        ).status
        == 0
    )
    drawing = Path("results/c/charts/curves-aspect_ratio-x-case.svg").read_text(encoding="utf-8")
    assert "Oblique" not in drawing  # the font of mathematics
    assert "<b>" not in drawing


def luminance(rgb):
    """Returns the relative luminance of sRGB colours, as WCAG defines it."""
    linear = np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)
    return linear @ [0.2126, 0.7152, 0.0722]


def test_a_maps_hatches_stand_out_on_every_colour_of_its_scale():
    grid = {"eps_r": span(1, 12, 8), "h_over_lambda0": span(0.01, 0.1, 10)}
    ds = sweep.run({"parameters": grid, "require": {"q_total": {"max": 50}}})
    image, *drawn = sweep.plot.map(ds, "q_total", ax=Figure().add_subplot()).collections
    scale = image.get_cmap()(np.linspace(0, 1, 32))[:, :3]
    hatched = [region for region in drawn if any(region.hatches)]
    assert len(hatched) == 2
    for region in hatched:
        (veil,), (ink,) = region.get_facecolor(), region.get_edgecolor()
        behind = luminance(veil[3] * veil[:3] + (1 - veil[3]) * scale)
        assert ((behind + 0.05) / (luminance(ink[:3]) + 0.05)).min() > 4


@pytest.mark.slow
def test_a_figure_for_a_paper_has_its_size_its_font_and_room_for_its_legend(ds, cli):
    sweep.run(CONFIG, "out")
    flags = ("--axes", "vswr,x", "--size", "85x65mm", "--font-size", "8", "--format", "pdf")
    saved = Path(cli("plot", "out", *flags).out.strip()).read_bytes()
    figure = sweep.plot.feasibility(ds, ["vswr", "x"], size="85 x 65 mm", font_size=8).figure
    figure.savefig("own.pdf")
    for pdf in (saved, Path("own.pdf").read_bytes()):
        box = re.search(rb"/MediaBox \[ 0 0 (\S+) (\S+)", pdf)
        assert [float(side) * 25.4 / 72 for side in box.groups()] == pytest.approx([85, 65])
        assert b"/FontFile2" in pdf
        assert b"/Type3" not in pdf
    figure.draw_without_rendering()
    texts = [text for text in figure.findobj(Text) if text.get_text()]
    assert {text.get_fontsize() for text in texts} == {8}
    legend = figure.legends[0].get_window_extent()
    assert all(figure.bbox.contains(*corner) for corner in legend.corners())
    assert not legend.overlaps(figure.axes[0].get_tightbbox())


def test_the_functions_follow_the_users_style(ds):
    own = {
        "axes.prop_cycle": cycler(color=["#123456"]),
        "lines.linewidth": 3,
        "legend.fontsize": 17,
        "figure.figsize": (12, 7),
        "image.cmap": "gray",
    }
    with rc_context(own):
        ax = sweep.plot.curves(ds, "q_total", ["eps_r", "h_over_lambda0"])
        assert sweep.plot.map(ds, "q_total").collections[0].get_cmap().name == "gray"
    assert (ax.lines[1].get_color(), ax.lines[1].get_linewidth()) == ("#123456", 3)
    assert ax.get_legend().get_texts()[0].get_fontsize() == 17
    assert ax.figure.get_size_inches().tolist() == [12, 7]
