"""What the copper does: its two modes, and from them polarization, match and gain."""

from dataclasses import replace
from math import inf

from sweep.model.conditions import ABSENT, BEST, DESIGNED, EXISTING, GIVEN
from sweep.model.quantities.board import F, declare_fed, modes_of
from sweep.model.quantities.copper import COPPER, PROBE_REACTANCE
from sweep.model.quantities.criteria import total_q
from sweep.model.rules import Quantity, Renames, Rulebook, flag, gather
from sweep.physics import modes, response
from sweep.physics.probe import placement as feed
from sweep.physics.probe import port

DRAWING = gather(
    response.Drawing,
    a="a_mm",
    b="b_mm",
    cut="cut_mm",
    is_upper_left="_is_upper_left",
    feed_x="feed_x_mm",
    feed_y="feed_y_mm",
)
COSINES = ("_cosine_x", "_cosine_y")
_OF_MODES = {name: f"_patch_{name}" for name in ("f10", "f01", "q10", "q01")}
_AT_FEED = {name: f"_{name}" for name in ("r10", "r01", "field10", "field01", "rp", "xp_per_ghz")}
CIRCUIT = gather(response.Circuit, **_OF_MODES, **_AT_FEED, xc_ghz="_xc", b_per_ghz="_b_per_ghz")
# What most formulas of the response take.
AT_FREQUENCY: Renames = {"c": CIRCUIT, "f": "frequency"}
ON_THE_LINE: Renames = {**AT_FREQUENCY, "z0": "impedance"}


def declare(book: Rulebook) -> None:
    _circuit(book)
    _polarization(book)
    _match(book)
    _band(book)
    _gain(book)


def _circuit(book: Rulebook) -> None:
    fringes = {"fringe_a": "_rectangle_fringe_a", "fringe_b": "_rectangle_fringe_b"}
    book.formula(response.cosines, *COSINES, rename={**fringes, "d": DRAWING}, cost=8)
    declare_fed(book, "_patch", "_rectangle", COPPER, COSINES)
    first = "with cut corners, the higher one: along the cut diagonal"
    second = "with cut corners, the lower one: along the other diagonal"
    book.alias(Quantity("f10_ghz", "resonance along a", "GHz", first), of="_patch_f10")
    book.alias(Quantity("f01_ghz", "resonance along b", "GHz", second), of="_patch_f01")
    book.formula(
        modes.mean_q,
        Quantity("patch_q", "Q of the patch as built", "1", "the mean of its two modes'"),
        rename={"q10": "_patch_q10", "q01": "_patch_q01"},
    )
    book.alias(total_q("patch_q"), of="patch_q", when=EXISTING)

    fed: Renames = {"modes": modes_of("_patch"), "x": COSINES[0], "y": COSINES[1]}
    book.formula(response.at_feed, *_AT_FEED.values(), rename=fed, cost=12)
    book.formula(
        response.probe_reactance,
        PROBE_REACTANCE,
        rename=F | {"xp_per_ghz": "_xp_per_ghz"},
        when=EXISTING,
    )

    bare = gather(
        response.Circuit, **_OF_MODES, **_AT_FEED, xc_ghz="_given_xc", b_per_ghz="_b_per_ghz"
    )
    chosen = {"series_capacitor": BEST}
    cancels = "with `best`, the one that cancels the reactance; inf where none is needed"
    capacitor = Quantity("series_capacitor", "series capacitor", "pF", cancels)
    gap = {"wanted": "_wanted_reactance", "gap": "_gap_pf", "has_gap": "_has_gap"}
    book.formula(
        response.best_capacitor, capacitor, rename={**F, **gap, "c": bare}, when=chosen, cost=5
    )
    chip = F | {"chip": capacitor.name, "gap": "_gap_pf"}
    book.formula(port.capacitor_ohm_ghz, "_xc", rename=chip, when=chosen)
    book.constant(replace(capacitor, is_lacking=True), inf, when={"series_capacitor": ABSENT})
    book.alias("_xc", of="_given_xc", when={"series_capacitor": (GIVEN, ABSENT)})


def _polarization(book: Rulebook) -> None:
    book.formula(
        response.hand,
        Quantity("hand", "hand of polarization", "1", "IEEE, at broadside", labels=response.HANDS),
        rename={"c": CIRCUIT},
    )
    book.formula(
        response.axial_ratio_db,
        Quantity("axial_ratio_db", "axial ratio", "dB", "two modes, at broadside", better="min"),
        rename=AT_FREQUENCY,
        cost=10,
    )
    book.formula(
        response.cp_band,
        Quantity("cp_frequency_ghz", "CP frequency", "GHz", "where the axial ratio is least"),
        Quantity(
            "axial_ratio_min_db", "least axial ratio", "dB", "at cp_frequency_ghz", better="min"
        ),
        Quantity(
            "axial_ratio_bandwidth_percent",
            "axial-ratio bandwidth",
            "%",
            "within axial_ratio_limit_db; about 34.7/Q for 3 dB",
            better="max",
        ),
        rename={"c": CIRCUIT, "limit_db": "axial_ratio_limit_db"},
        cost=20,
    )


def _match(book: Rulebook) -> None:
    book.formula(
        response.match,
        Quantity("input_resistance_ohm", "input resistance", "ohm", "Rp + Re Σ Ri/(1 + jδi)"),
        Quantity(
            "input_reactance_ohm", "input reactance", "ohm", "Xp − 1/(ωC) + Im Σ Ri/(1 + jδi)"
        ),
        Quantity("input_vswr", "input VSWR", "1", "(1 + |Γ|)/(1 − |Γ|)", better="min"),
        Quantity("s11_db", "S11", "dB", "20 log |Γ|", better="min"),
        rename=ON_THE_LINE,
        cost=10,
    )
    book.formula(
        feed.is_matched,
        flag("matched", "matched within the VSWR limit", "input_vswr ≤ vswr"),
        rename={"vswr": "input_vswr", "limit": "vswr"},
    )
    book.formula(
        response.impedance_bandwidth_percent,
        Quantity(
            "impedance_bandwidth_percent",
            "VSWR bandwidth of both modes",
            "%",
            "the unbroken band about cp_frequency_ghz within vswr",
            better="max",
        ),
        rename={"c": CIRCUIT, "z0": "impedance", "centre": "cp_frequency_ghz"},
        cost=300,
    )


def _band(book: Rulebook) -> None:
    span = "frequency ± band/2"
    book.formula(
        response.band_worst,
        Quantity("band_axial_ratio_db", "worst axial ratio in the band", "dB", span, better="min"),
        Quantity("band_vswr", "worst VSWR in the band", "1", span, better="min"),
        rename=ON_THE_LINE,
        cost=25,
    )


def _gain(book: Rulebook) -> None:
    book.alias("_resonance", of="frequency", when=DESIGNED)
    book.alias("_resonance", of="cp_frequency_ghz", when=EXISTING)
    book.formula(
        modes.radiation,
        Quantity(
            "efficiency_percent",
            "radiation efficiency",
            "%",
            "the surface wave counts as radiated, unless the ground is infinite",
            better="max",
        ),
        "_directivity",
        rename={"side": "_side"},
        cost=60,
    )
    own_hand = "efficiency × directivity, in the patch's own hand"
    book.formula(
        response.gain,
        Quantity("gain_dbic", "gain", "dBic", own_hand, better="max"),
        Quantity("realized_gain_dbic", "realized gain", "dBic", "gain × (1 − |Γ|²)", better="max"),
        rename={**ON_THE_LINE, "directivity": "_directivity"},
        cost=15,
    )
