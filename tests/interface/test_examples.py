import re
import shlex
from pathlib import Path

import nbformat
import pytest
from helpers import ROOT
from matplotlib import pyplot
from nbclient import NotebookClient

import sweep
from docs import gallery, reference
from docs.pages import blocks
from sweep.config.schema import KINDS, Config

README = ROOT / "README.md"
PAGES = [README, *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.slow
@pytest.mark.parametrize("config", sorted(ROOT.glob("configs/*.yaml")), ids=lambda file: file.stem)
def test_config(cli, config):
    status, out, err = cli("run", config, "-o", "out")
    assert status == 0, err
    assert not re.search(r"none is feasible|out of reach|nearest", out)
    assert list(Path("out/charts").glob("*.png"))
    assert Path("out/report.html").stat().st_size < 10**7


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda file: file.stem)
def test_notebook(file, tmp_path):
    notebook = nbformat.read(file, 4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    for cell in notebook.cells:
        if cell.cell_type == "code" and "sweep.plot." in cell.source:
            assert any("image/png" in output.get("data", ()) for output in cell.outputs)


@pytest.mark.slow
@pytest.mark.parametrize(
    "example",
    [block for block in blocks(README, "sh") if block.startswith("sweep ")],
    ids=lambda block: "-".join(block.split()[1:3]),
)
def test_each_example_of_the_readme_runs_in_an_empty_folder(cli, example):
    for command in re.split(r"&&|\n", example.strip()):
        status, _, err = cli(*shlex.split(command)[1:])
        assert status == 0, err


@pytest.mark.slow
@pytest.mark.usefixtures("cli")
def test_python_in_the_readme():
    (code,) = blocks(README, "python")
    exec(code, {})
    pyplot.close("all")


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        text
        for page in PAGES
        for text in blocks(page, "yaml")
        if "parameters:" in text and page != gallery.PAGE  # `make docs` runs the gallery's
    ],
    ids=lambda text: text[:20],
)
def test_yaml_in_the_manual(cli, text):
    Path("c.yaml").write_text(text, encoding="utf-8")
    status, _, err = cli("run", "c.yaml")
    assert status == 0, err
    assert sweep.open(next(Path("results").iterdir())).data_vars


def test_the_gallery_has_a_valid_config_and_a_picture_for_each_kind_of_chart():
    configs = list(gallery.configs())
    assert all(sweep.plan(config).axes for config in configs)
    assert {chart["kind"] for config in configs for chart in config["charts"]} == set(KINDS)
    page = gallery.PAGE.read_text(encoding="utf-8")
    assert [kind for kind in KINDS if f"images/{kind.replace('_', '-')}.png" not in page] == []


def test_the_index_lists_every_page_and_the_first_steps_every_example():
    index = (ROOT / "docs/index.md").read_text(encoding="utf-8")
    listed = re.findall(r"(?m)^- \[.*?\]\((\w+\.md)\)", index)
    assert sorted([*listed, "index.md"]) == [page.name for page in PAGES[1:]]
    start = (ROOT / "docs/start.md").read_text(encoding="utf-8")
    assert [file for file in ROOT.glob("configs/*.yaml") if f"`{file.stem}`" not in start] == []


def test_the_manual_names_every_key_and_its_reference_is_current():
    page = (ROOT / "docs/config.md").read_text(encoding="utf-8")
    assert [name for name in Config.model_fields if f"`{name}`" not in page] == []
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert [name for name, text in reference.sections().items() if text not in page] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    link = r"""(?:\]\(|src=")(?!http)([^)"#]*)#?([^)"]*)"""
    for target, anchor in re.findall(link, page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            prose = re.sub(r"(?s)```.*?```", "", file.read_text("utf-8"))
            headings = re.findall(r"(?m)^#{1,3} (.*)", prose)  # the site anchors no deeper ones
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
