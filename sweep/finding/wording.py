"""Describes the answer of a search, for the terminal and the report."""

from math import isnan

from sweep.common import caller
from sweep.common.caller import aligned, frequency_text, listed, yield_text
from sweep.config.catalogue import sold_as
from sweep.designing import explain, trust
from sweep.designing.request import design
from sweep.designing.wording import Rows, bullets, ground_size, paragraphs, temperatures, text_of
from sweep.fabrication import feeds
from sweep.fabrication.artwork import Material
from sweep.finding.answer import SAMPLING, Answer, Option, Relaxation, Relaxed
from sweep.finding.search.request import (
    BEAMWIDTH,
    CONE_AXIAL_RATIO,
    CONE_GAIN,
    GOALS,
    HEIGHT,
    LIMITS,
    YIELD,
    Request,
    Sides,
    band_text,
)
from sweep.finding.search.shortlist import GAIN, LIKELY_PERCENT
from sweep.physics.fullwave import HEIGHTS

# The heading and the form of each column that only some short lists have.
PATTERN_COLUMNS = {
    CONE_GAIN: ("cone gain", "{:.1f} dBic"),
    CONE_AXIAL_RATIO: ("cone AR", "{:.1f} dB"),
    BEAMWIDTH: ("beam", "{:.0f}°"),
}
USUAL_VARIANTS = 5
LINE_NEEDS = "An edge-mounted SMA takes a board of up to 1.6 mm, and a line of up to 4.1 mm. "
TOLERANCE_WORDS = {"eps_r": "εr", "etching": "sides", "feed_position": "feed", "air_gap": "gap"}
TOLERANCE_WORDS |= {"cover_gap": "cover's gap", "cover_eps_r": "cover's εr"}


def text(answer: Answer) -> str:
    """Returns what `sweep find` prints."""
    if not answer.options:
        refusal = f"No antenna that was searched gives {_asked(answer.request)}."
        return "\n\n".join([*paragraphs({}, [refusal, searched(answer)]), _way_out(answer)])
    winner = answer.options[0]
    rows = shortlist(answer)
    table = aligned([row[:-1] for row in rows])
    sections = {
        "Made of": [(row[1], row[-1]) for row in rows[1:]],
        "The winner (seen from above)": build_rows(winner),
        f"At {frequency_text(answer.request.frequency)}": explain.response_rows(winner.antenna),
        "Tolerances behind the yields": tolerances(answer),
    }
    return "\n\n".join(
        [
            *paragraphs({}, [f"{what_to_build(answer)} {reason(answer)}", *cautions(answer)]),
            "\n".join([f"The best of each construction, {answer.goal.words} first", *table]),
            *paragraphs(sections, [searched(answer)]),
            bullets("How far to trust it", trust.notes(winner.antenna)),
        ]
    )


def _asked(request: Request) -> str:
    limits = [limit.words.format(bound, **request.held) for limit, bound in request.limits]
    if request.max_size != Sides():
        limits.insert(0, f"a ground of at most {_size(request.max_size)}")
    band = f"{'over' if request.band else 'at'} {band_text(request.frequency, request.band)}"
    if "temperature" in request.held:
        band += f" {temperatures(request.held)}"
    return f"{request.settings.hand.upper()} {band}, with {listed(limits)}"


def _size(sides: Sides) -> str:
    return str(sides).replace("x", "×")


def what_to_build(answer: Answer) -> str:
    winner = answer.options[0]
    geometry = winner.antenna.geometry
    ground = "an infinite ground" if geometry.is_endless else f"a ground of {ground_size(geometry)}"
    return f"Build the patch from {_made_of(winner)}, with {ground}."


def reason(answer: Answer) -> str:
    return (
        f"It has the {answer.goal.words}, or nearly, of the antennas found to give "
        f"{_asked(answer.request)}."
    )


def build_rows(option: Option) -> Rows:
    return [("Made of", _made_of(option)), *explain.build_rows(option.antenna)]


def _made_of(option: Option) -> str:
    antenna = option.antenna
    board, name = antenna.board, Material.of(antenna).name
    thickness = sold_as(name, board.thickness) or board.thickness
    layer = f"{thickness:g} mm {name or f'laminate of εr {board.eps_r:g}'}"
    if antenna.geometry.is_sheet_metal:
        under = f"{board.thickness:g} mm of air" if antenna.geometry.substrate.is_air else layer
        return f"{board.metal_thickness:g} mm sheet over {under}"
    return f"{layer} over {board.air_gap:g} mm of air" if board.air_gap else layer


def shortlist(answer: Answer) -> list[list[str]]:
    """Returns the headings, and then a row for each option."""
    rows = [_cells(rank, option, answer.request) for rank, option in enumerate(answer.options, 1)]
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def _cells(rank: int, option: Option, request: Request) -> dict[str, str]:
    antenna = option.antenna
    of_pattern = {name: PATTERN_COLUMNS[name] for name in request.pattern_figures}
    return {
        "rank": str(rank),
        "construction": option.construction,
        "ground": "infinite" if antenna.geometry.is_endless else ground_size(antenna.geometry),
        "height": f"{option.chosen.values[HEIGHT]:.4g} mm",
        "gain": f"{antenna.values['realized_gain_dbic']:.1f} dBic",
        **{head: form.format(antenna.values[name]) for name, (head, form) in of_pattern.items()},
        "margin": f"±{antenna.response.margin_percent:.2f} %",
        "yield": yield_text(antenna.response.yield_percent or 0),
        "made of": f"{_made_of(option)}, {text_of(antenna).in_brief()}",
    }


def tolerances(answer: Answer) -> Rows:
    """Returns, for each option, the errors of manufacture behind its yield."""
    rows = []
    for option in answer.options:
        model = f"{option.antenna.tolerances.model_tolerance:g} %"
        sizes = option.arguments["tolerances"]
        errors = [
            f"{TOLERANCE_WORDS.get(name, name)} ±{size}"
            for name, size in (sizes | {"model": model}).items()
            if name not in SAMPLING and size
        ]
        rows.append((option.construction, ", ".join(errors)))
    return rows


def cautions(answer: Answer) -> list[str]:
    """Says what may keep the winner from working at the first try."""
    return [*filter(None, [low_yield(answer)]), *feeds.cautions(answer.options[0].antenna)]


def low_yield(answer: Answer) -> str | None:
    """Warns of a winner that is not likely to work, and says what would help."""
    antenna = answer.options[0].antenna
    if (share := antenna.response.yield_percent or 0) >= LIKELY_PERCENT:
        return None
    of_any = antenna.response.variants_yield_percent
    if answer.goal != GOALS["yield"]:
        flag = caller.either("`--by yield`", '`by="yield"`')
        remedy = f"{flag} looks for the one most likely to work."
    elif of_any is not None:
        remedy = f"The chance that one of its variants does is {yield_text(of_any)}."
    else:
        panel = design(answer.options[0].arguments | {"variants": USUAL_VARIANTS})
        of_any = panel.response.variants_yield_percent
        flag = caller.either(f"`--variants {USUAL_VARIANTS}`", f"`variants={USUAL_VARIANTS}`")
        remedy = (
            f"{flag} draws copies on one panel, and the chance that one of them works is "
            f"{yield_text(of_any or 0)}. Or `sweep retune` corrects a board from its measurement."
        )
    return f"Only {share:.0f} % of those built will meet the request. {remedy}"


def searched(answer: Answer) -> str:
    """Says what the search covered, and so how far its "no" holds."""
    wavelength = answer.request.wavelength
    names = [climb.space.construction.name for climb in answer.climbs]
    failed = [name for name in names if name not in {o.construction for o in answer.options}]
    highest = f"The model's range ends at a height of {HEIGHTS[1] * wavelength:.3g} mm."
    unknown = [each.name for each in answer.request.laminates if isnan(each.eps_r_ppm_per_k)]
    if unknown and "temperature" in answer.request.held:
        highest += f" Without figures for temperature, {listed(unknown)} could not be judged."
    if not names:
        line = LINE_NEEDS if answer.request.held.get("feed") == "line" else ""
        return f"No part that is sold fits these limits and what is held. {line}{highest}"
    count = sum(climb.count for climb in answer.climbs)
    none = (
        f" None met the request as {' or as '.join(failed)}." if failed and answer.options else ""
    )
    ground = Sides(*map(max, zip(*(climb.space.largest for climb in answer.climbs), strict=True)))
    on = "an infinite ground" if ground == Sides() else f"grounds of up to {_size(ground)}"
    return f"Tried {count:,} antennas with one feed ({', '.join(names)}), on {on}.{none} {highest}"


def _way_out(answer: Answer) -> str:
    if answer.relaxations:
        changes = [
            f"{_relaxed(answer.request, each.change)} {_outcome(each)}"
            for each in answer.relaxations
        ]
        return bullets("Any one of these changes is enough, and each was checked:", changes)
    return (
        "No single change that was tried is enough. Relax two limits, or use two feeds or a\n"
        "stacked patch, which are not modelled here."
    )


def _outcome(relaxation: Relaxation) -> str:
    found = relaxation.likeliest
    share = yield_text(float(found.values[YIELD]))
    return (
        f"That gives {found.values[GAIN]:.1f} dBic on a ground of {_size(found.ground)}, "
        f"{found.values[HEIGHT]:.3g} mm high, "
        f"{'with a yield of' if relaxation.is_likely else 'but its yield is only'} {share}."
    )


def _relaxed(request: Request, change: Relaxed) -> str:
    name, value = change
    argument = caller.argument(name)
    if value is None:
        return f"Leave out {argument}, so that it is searched."
    if isinstance(value, Sides):
        return f"Raise {argument} to {value}."
    if name == "band":
        edges = band_text(request.frequency, value)
        return f"Narrow {argument} to {edges}, which is {frequency_text(value)} wide."
    unit = LIMITS[name].keyword.unit.symbol
    verb = "Raise" if LIMITS[name].is_upper else "Lower"
    return f"{verb} {argument} to {value:g}{'' if unit == '1' else f' {unit}'}."
