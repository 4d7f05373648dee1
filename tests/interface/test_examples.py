import re
import shlex
import shutil
from pathlib import Path

import nbformat
import pytest
from helpers import ROOT
from matplotlib import pyplot
from nbclient import NotebookClient

import sweep
from docs import reference
from sweep.config.schema import Config

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(page, language):
    return re.findall(rf"(?s)```{language}\n(.*?)```", page.read_text(encoding="utf-8"))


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
    assert any(
        "image/png" in output.get("data", ())
        for cell in notebook.cells
        for output in cell.get("outputs", ())
    )


@pytest.mark.slow
def test_readme(cli):
    shutil.copytree(ROOT / "configs", "configs")
    commands = [
        line
        for block in blocks(PAGES[0], "sh")
        for line in block.splitlines()
        if line.startswith("sweep ")
    ]
    assert len(commands) > 4
    for command in commands:
        if not command.startswith("sweep verify"):  # test_solver.py runs it, on a coarser mesh
            status, _, err = cli(*shlex.split(command, comments=True)[1:])
            assert status == 0, err
    for code in blocks(PAGES[0], "python"):
        exec(code, {})
    pyplot.close("all")


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [text for page in PAGES for text in blocks(page, "yaml") if "parameters:" in text],
    ids=lambda text: text[:20],
)
def test_yaml_in_the_manual(cli, text):
    Path("c.yaml").write_text(text, encoding="utf-8")
    status, _, err = cli("run", "c.yaml")
    assert status == 0, err
    assert sweep.open(next(Path("results").iterdir())).data_vars


def test_the_manual_names_every_key_and_its_reference_is_current():
    page = (ROOT / "docs/config.md").read_text(encoding="utf-8")
    assert [name for name in Config.model_fields if f"`{name}`" not in page] == []
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert [name for name, text in reference.sections().items() if text not in page] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        file = page.parent / target if target else page
        assert file.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", file.read_text("utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
