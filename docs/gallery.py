"""Runs the examples of docs/gallery.md and draws its pictures: python -m docs.gallery

It needs the programs gerbv and chromium.
"""

import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from zipfile import ZipFile

import yaml
from PIL import Image

import sweep
from docs import pages

PAGE = pages.DOCS / "gallery.md"
DEMO, OF_DEMO = pages.DOCS.parent / "configs/paper.yaml", ("feasibility", "influence", "feed_locus")
WIDEST_PIXELS, HIGHEST_PIXELS = 1100, 900
REPORT_PIXELS = 645  # of the report's height: its answer and its list, above the charts
COLUMN_PIXELS = 520  # the width of a figure for a paper
BOARD_PIXELS = 330  # the height of a board's picture
# From the top down, as gerbv stacks them: the drill, the silkscreen, the outline and the copper.
LAYERS = {"drl": "#000000ff", "gto": "#ffffffff", "gko": "#ffffffff", "gtl": "#e8b06aff"}
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--virtual-time-budget=5000",
]
LAMINATE = "#24503c"


def configs() -> Iterator[dict[str, object]]:
    """Yields the demo's sweep and then each on the page, with the charts that are shown of it."""
    demo = yaml.safe_load(DEMO.read_text(encoding="utf-8"))
    first = [next(chart for chart in demo["charts"] if chart["kind"] == kind) for kind in OF_DEMO]
    yield demo | {"charts": first}
    blocks = [yaml.safe_load(text) for text in pages.blocks(PAGE, "yaml")]
    starts = [index for index, block in enumerate(blocks) if "parameters" in block]
    for start, stop in zip(starts, [*starts[1:], None], strict=True):
        charts = [chart for block in blocks[start + 1 : stop] for chart in block["charts"]]
        yield blocks[start] | {"charts": charts}


def keep(picture: Path, name: str) -> None:
    """Saves a picture among the manual's images, with a palette that keeps the file small."""
    image = Image.open(picture).convert("RGB")
    widest = COLUMN_PIXELS if name.endswith("paper") else WIDEST_PIXELS
    image.thumbnail((widest, HIGHEST_PIXELS), Image.Resampling.LANCZOS)
    if not name.startswith("map"):  # a palette would break its shades into bands
        image = image.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    image.save(pages.DOCS / "images" / f"{name}.png", optimize=True)


def draw_charts(folder: Path) -> None:
    for number, config in enumerate(configs()):
        result = folder / f"sweep-{number}"
        sweep.run(config, out=result)
        *files, _report = sweep.write_report(result)
        for chart, file in zip(config["charts"], files, strict=True):
            keep(file, chart["kind"].replace("_", "-") + "-for-a-paper" * ("size" in chart))
    (folder / "explorer.html").write_text(sweep.explore(folder / "sweep-0"), encoding="utf-8")
    photograph(folder / "explorer.html", "explorer")


def draw_board(design: Path, name: str) -> None:
    files, picture = design / "gerber", design / "board.png"
    with ZipFile(design / "gerber.zip") as zipped:
        zipped.extractall(files)
    layers = {file: colour for end, colour in LAYERS.items() for file in files.glob(f"*.{end}")}
    colours = [f"-b{LAMINATE}", *(f"-f{colour}" for colour in layers.values())]
    command = ["gerbv", "-xpng", "-D1000", "-B4", *colours, "-o", picture, *layers]
    subprocess.run(command, check=True)
    image = Image.open(picture)
    image.thumbnail((WIDEST_PIXELS, BOARD_PIXELS), Image.Resampling.LANCZOS)
    image.save(picture)
    keep(picture, name)


def photograph(page: Path, name: str) -> None:
    picture = page.with_suffix(".png")
    size = f"{WIDEST_PIXELS},{REPORT_PIXELS}"
    window = [f"--window-size={size}", "--hide-scrollbars", f"--screenshot={picture}"]
    # Chromium's sandbox cannot start as root or in most containers, and the page is our own.
    command = ["chromium", "--headless", "--no-sandbox", *QUIET, *window, page.as_uri()]
    subprocess.run(command, check=True, capture_output=True)
    keep(picture, name)


def draw_antennas(folder: Path) -> None:
    for command in pages.blocks(PAGE, "sh"):
        subprocess.run([sys.executable, "-m", *shlex.split(command)], cwd=folder, check=True)
    keep(folder / "s-band/drawing.png", "drawing")
    keep(folder / "face/pattern.png", "pattern")
    draw_board(folder / "face", "board-probe")
    draw_board(folder / "video", "board-line")
    photograph(folder / "s-band/report.html", "report")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        draw_charts(Path(scratch))
        draw_antennas(Path(scratch))
