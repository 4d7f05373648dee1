"""Defines the commands and their flags. Each imports what it needs, so that `--help` is quick."""

import atexit
import gc
import json
import os
import sys
import warnings
from contextlib import suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated, cast

import typer

import sweep
from sweep.cli import console
from sweep.cli.flags import (
    Folder,
    Json,
    Laminates,
    Overwrite,
    RefusesRepeats,
    TakesOtherNames,
    Text,
    folder_option,
    given_twice,
    option,
    with_a_flag_for_each_parameter,
    with_the_flags_of_a_search,
)
from sweep.common import caller, limits
from sweep.common.errors import ConfigError, RunError, SweepWarning, explained
from sweep.config.schema import KINDS, ChartRequest

# At Python's usual 700, looking for garbage among the imports takes a tenth of a short run.
OBJECTS_BETWEEN_COLLECTIONS = 100_000

app = typer.Typer(
    help="Design-space sweeps for single-feed circularly polarized microstrip patches.",
    cls=RefusesRepeats,
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Listing(StrEnum):
    quantities = "quantities"
    parameters = "parameters"
    laminates = "laminates"


class Format(StrEnum):
    png = "png"
    svg = "svg"
    pdf = "pdf"


def _version(asked: bool) -> None:
    if asked:
        print(sweep.__version__)
        raise typer.Exit


@app.callback()
def _main_options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def run(
    configs: Annotated[list[Path], typer.Argument(metavar="CONFIG...", help="YAML files.")],
    out: Annotated[
        Path | None, folder_option("Where to write; results/<name> by default.", "-o", "--out")
    ] = None,
    overrides: Annotated[
        list[str] | None, option("Change a parameter or a key.", "NAME=VALUE", "--set")
    ] = None,
    dry_run: Annotated[
        bool, option("Check, and print points, memory and disk.", None, "--dry-run")
    ] = False,
    overwrite: Overwrite = False,
    workers: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Threads; all cores by default.")
    ] = None,
    scheduler: Annotated[Text, option("Run on a dask.distributed cluster.", "ADDRESS")] = None,
) -> None:
    """Run sweeps. The same command resumes an unfinished run."""
    from sweep.api import preparing

    prepared = preparing.prepare(configs, out, overrides or [])

    from sweep.cli import answers

    if dry_run:
        answers.describe(prepared, workers)
    elif len(prepared) == 1:
        answers.run_alone(prepared[0], overwrite, workers, scheduler)
    elif not answers.run_all(prepared, preparing.manifest_in(out), overwrite, workers, scheduler):
        raise typer.Exit(1)


@app.command()
def plot(
    folder: Folder,
    kind: Annotated[Text, option(f"One of {', '.join(KINDS)}.", "KIND")] = None,
    of: Annotated[Text, option("The quantity; two for pareto or scatter.", "NAME[,NAME]")] = None,
    axes: Annotated[Text, option("The axes to draw, horizontal first.", "NAME[,NAME]")] = None,
    at: Annotated[list[str] | None, option("Fix another axis.", "NAME=VALUE")] = None,
    fold: Annotated[Text, option("For the remaining axes: any, all or share.", "HOW")] = None,
    facet: Annotated[Text, option("One panel for each value of this axis.", "NAME")] = None,
    goals: Annotated[Text, option("For pareto, such as max,min.", "GOAL,GOAL")] = None,
    size: Annotated[Text, option("Of a figure for a paper, as 85x65mm.", "SIZE")] = None,
    font_size: Annotated[Text, option("Of its text, in points.", "POINTS")] = None,
    file_format: Annotated[
        Format | None, typer.Option("--format", case_sensitive=False, help="The file format.")
    ] = None,
) -> None:
    """Draw a stored result's charts and report, or one more chart."""
    from sweep.api import stored

    request = ChartRequest(
        kind=kind,
        of=_comma_separated(of),
        axes=_comma_separated(axes),
        at=_fixed_axes(at) if at else None,
        fold=fold,
        facet=facet,
        goals=_comma_separated(goals),
        size=size,
        font_size=font_size,
    )
    if request != ChartRequest():
        print(stored.add_chart(folder, request, file_format))
    else:
        chosen = cast(stored.ChartFormat | None, file_format)
        print(*stored.write_report(folder, format=chosen), sep="\n")


def _fixed_axes(items: list[str]) -> dict[str, str]:
    fixed: dict[str, str] = {}
    for item in items:
        name, _, value = item.partition("=")
        if fixed.setdefault(name, value) != value:
            raise given_twice(f"--at {name}", fixed[name], value)
    return fixed


def _comma_separated(text: str | None) -> list[str] | None:
    return text.split(",") if text else None


@app.command()
def explore(
    source: Annotated[Path, typer.Argument(metavar="CONFIG", help="Or a result's folder.")],
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 0,
    no_browser: Annotated[bool, option("Only print the address.", None, "--no-browser")] = False,
) -> None:
    """Explore a sweep in the browser, computed as you go. Ctrl-C ends it."""
    import asyncio
    import webbrowser

    from sweep.api import preparing, stored
    from sweep.results import dataset

    if source.is_dir():
        view = stored.explorable(stored.open(source))
    else:
        view = stored.explorable(dataset.label(preparing.prepare([source], None, [])[0].plan, {}))

    from sweep.report import server

    def started(address: str) -> None:
        print(address, flush=True)
        if not no_browser:
            webbrowser.open(address)

    with suppress(KeyboardInterrupt):
        asyncio.run(server.serve(view, port, started))


@app.command()
def export(
    folder: Folder,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Ending in .csv, .parquet or .nc.")],
    where: Annotated[
        Text, option("Only the rows where this is true, such as acceptable.", "NAME")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a stored result as CSV, Parquet or NetCDF."""
    print(*sweep.export(folder, file, where=where, overwrite=overwrite), sep="\n")


@app.command(cls=TakesOtherNames)
@with_a_flag_for_each_parameter
def design(
    *,
    laminates: Laminates = None,
    from_result: Annotated[
        Path | None, folder_option("Design a best point of this stored sweep.", "--from")
    ] = None,
    rank: Annotated[int | None, option("Which of them (default: 1).", "N")] = None,
    measured: Annotated[
        list[str] | None,
        option(
            "Where the board built from this command was CP. Repeat it for each later board.", "F"
        ),
    ] = None,
    as_json: Json = False,
    out: Annotated[
        Path | None, folder_option("Save it, with drawing, plots and layout files.", "-o", "--out")
    ] = None,
    overwrite: Overwrite = False,
    **parameters: Text,
) -> None:
    """Design one antenna, or see what an existing patch does.

    For example: sweep design --frequency 2.4GHz --thickness 1.524mm --laminate RO4003C
    """
    from sweep.antenna.design import for_json
    from sweep.api import designing
    from sweep.designing import explain
    from sweep.designing.explain import problems

    arguments = parameters | {"laminates": laminates}
    antenna = designing.antenna_for(arguments, from_result, rank, measured or [])
    if as_json:
        for problem in problems(antenna):
            console.warn(problem)
        print(json.dumps(for_json(antenna.values), indent=1))
    else:
        print(explain.explain(antenna))
    if out:
        designing.save(antenna, out, overwrite)
        print(f"\nSaved in {out}", file=sys.stderr if as_json else sys.stdout)


@app.command(cls=TakesOtherNames)
@with_the_flags_of_a_search
def find(
    *,
    min_gain: Annotated[Text, option("The least realized gain, in dBic.", "DBIC")] = None,
    max_size: Annotated[Text, option("The largest ground, as 82mm or 82x98mm.", "SIZE")] = None,
    max_height: Annotated[Text, option("The patch's greatest height above it.", "LENGTH")] = None,
    min_coverage_gain: Annotated[Text, option("The least gain within --coverage.", "DBIC")] = None,
    max_coverage_axial_ratio: Annotated[
        Text, option("The worst axial ratio within --coverage.", "DB")
    ] = None,
    min_beamwidth: Annotated[Text, option("The least half-power beamwidth.", "DEGREES")] = None,
    by: Annotated[
        str, option("margin, gain, size, height, coverage, or yield (the default).", "GOAL")
    ] = "yield",
    laminates: Laminates = None,
    as_json: Annotated[bool, option("Print the short list as JSON.", None, "--json")] = False,
    out: Annotated[
        Path | None, folder_option("Save the winner, a report and a config.", "-o", "--out")
    ] = None,
    overwrite: Overwrite = False,
    **parameters: Text,
) -> None:
    """Find the best antenna for a band, from parts that are sold.

    For example: sweep find --band 902-928MHz --min-gain 8 --max-size 300mm --max-height 25mm

    Any parameter that is given is held. --laminate also takes several, parted by commas.
    """
    from sweep.cli import answers

    demands = {
        "min_gain": min_gain,
        "max_size": max_size,
        "max_height": max_height,
        "min_coverage_gain": min_coverage_gain,
        "max_coverage_axial_ratio": max_coverage_axial_ratio,
        "min_beamwidth": min_beamwidth,
    }
    arguments: dict[str, object] = {**parameters, **demands, "laminates": laminates}
    if "," in (parameters["laminate"] or ""):
        arguments["laminate"] = _comma_separated(parameters["laminate"])
    answers.find(arguments, by, out, overwrite, as_json)


@app.command()
def verify(
    folder: Folder,
    tune: Annotated[
        bool, option("Correct the sides and the feed, into DIR/tuned.", None, "--tune")
    ] = False,
    rounds: Annotated[
        int,
        typer.Option(
            min=1,
            max=limits.TUNING_ROUNDS,
            metavar="N",
            help="The most designs that --tune simulates.",
        ),
    ] = 4,
    coarse: Annotated[
        bool, option("One quick mesh instead of two finer ones.", None, "--coarse")
    ] = False,
    as_json: Json = False,
    overwrite: Overwrite = False,
) -> None:
    """Check a saved design in the openEMS field solver."""
    from sweep.cli import answers
    from sweep.verifying import verify

    with console.progress("openEMS") as advance:
        found = verify.verify(folder, rounds if tune else None, coarse, overwrite, advance)
    if as_json:
        print(json.dumps(found.record(), indent=1))
    else:
        answers.show_verification(found)
    if found.shortfall:
        raise RunError(found.shortfall)


@app.command()
def retune(
    folder: Folder,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Its S11, as Touchstone or CSV.")],
    bare: Annotated[bool, option("It was measured without its cover.", None, "--bare")] = False,
    temperature: Annotated[Text, option("Of the measurement; as in use by default.", "T")] = None,
    as_json: Json = False,
) -> None:
    """Fit the S11 of a built design, and save the next board in DIR/retuned.

    For a linear test board, give its εr and loss tangent instead.
    """
    from sweep.api.checking import retuning

    found = retuning(folder, file, bare, temperature)
    print(json.dumps(found.record(), indent=1) if as_json else found.text())


@app.command("list")
def list_(
    what: Annotated[Listing, typer.Argument(case_sensitive=False)], laminates: Laminates = None
) -> None:
    """List the quantities, parameters or laminates."""
    from sweep.cli import answers

    if what is Listing.laminates:
        answers.show_laminates(sweep.laminates(laminates))
    else:
        answers.show(sweep.quantities() if what is Listing.quantities else sweep.parameters())


@app.command()
def init(
    example: Annotated[
        str, typer.Argument(help="paper, gps-l1, uhf-rfid, s-band-satellite, ...")
    ] = "paper",
) -> None:
    """Write a starter config into this folder."""
    from sweep.api.listings import copy_example

    files = copy_example(example)
    print(f"Wrote {', '.join(map(str, files))}. Run it with: sweep run {files[-1]}")


def main() -> None:
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # spares the last collection, which frees nothing worth having
    caller.keep_symbols_readable()
    # The command only writes files, and a notebook's backend may not exist in this Python.
    os.environ.pop("MPLBACKEND", None)
    warnings.showwarning = lambda message, *_, **__: console.warn(message)
    warnings.simplefilter("default", SweepWarning)
    console.show_log()
    try:
        with caller.command_line():
            app(prog_name="sweep")
    except (ConfigError, RunError, OSError, MemoryError) as error:
        console.fail(explained(error))
        sys.exit(2 if isinstance(error, ConfigError) else 1)
    except SystemExit as stop:
        sys.exit(1 if stop.code == 130 else stop.code)  # an interrupt is "anything else"
