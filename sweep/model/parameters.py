"""Declares, once each, everything that a user may give.

Its config key, its keyword of `sweep.design`, its flag and help, its table column and its line in
the manual all follow from the declaration. `sweep --help` reads this file, so it imports no NumPy.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto
from math import inf
from typing import Any

from sweep.common import units
from sweep.common.caller import frequency_text
from sweep.common.errors import Invalid, shown, suggestion
from sweep.common.text import plain_name
from sweep.common.units import Separator, Unit


class Role(Enum):
    """Says what a parameter describes."""

    SPECIFICATION = auto()  # what the antenna must do
    BOARD = auto()  # what the patch is made of, and what stands around it
    FEED = auto()
    COPPER = auto()  # the outline and the feed point of an existing patch
    PAPER = auto()  # the choices within the paper's method
    TOLERANCE = auto()
    ORDER = auto()


@dataclass(frozen=True)
class Parameter:
    name: str
    long_name: str
    unit: Unit = units.PLAIN
    low: float = 0
    high: float = 1e6
    above: bool = False  # `low` itself is excluded
    default: float | None = None
    default_text: str = ""  # says the default, where a number would not
    detail: str = ""  # follows the long name in the help and in the manual
    hint: str = ""  # follows the message that a value is out of range
    words: Mapping[str, float] = field(default_factory=dict)  # values with a name
    open_word: str = ""  # such as `best`, which leaves it to a rule
    instead_of: str = ""  # the parameter that says the same in another way
    role: Role = Role.SPECIFICATION
    feed: str = ""  # the only kind of feed that has it
    is_searched: bool = False  # `sweep find` chooses it, unless it is given
    needs_full_wave: bool = False  # the other models of Q do not know it

    def is_in_range(self, values: Any) -> Any:
        """Says whether a number, or each in an array, is within the limits."""
        clears_low = values > self.low if self.above else values >= self.low
        return clears_low & (values <= self.high)

    def allows(self, value: float) -> bool:
        return bool(self.is_in_range(value)) or value in self.words.values()

    def check(self, value: float) -> None:
        if not self.allows(value):
            low = f"{'above' if self.above else 'at least'} {self.low:g}"
            raise Invalid(
                f"{value:.12g}{self._suffix} is out of range. "
                f"It must be {low} and at most {self.high:g}{self._suffix}. {self.hint}".strip()
            )

    def read(self, value: object, implied: str = "", separator: Separator = None) -> Decimal:
        """Reads and checks one value. `implied` is the unit of a bare number, from a header."""
        if self.words and plain_name(value) in self.words:
            return Decimal(self.words[plain_name(value)])
        number = units.read(value, self.unit, implied, separator)
        self.check(float(number))
        return number

    def written(self, value: float) -> str:
        """Gives text that `read` turns back into exactly this value."""
        for word, meaning in self.words.items():
            if value == meaning:
                return word
        return f"{float(value)!r}{self._suffix}"

    @property
    def _suffix(self) -> str:
        return "" if self.unit.symbol == "1" else f" {self.unit.symbol}"

    @property
    def meaning(self) -> str:
        parts = [self.long_name, self.detail, "" if self.unit.bare else "with a unit"]
        return "; ".join(filter(None, parts))

    @property
    def default_shown(self) -> str:
        if self.default_text or self.default is None:
            return self.default_text
        return f"{self.default:g}{self._suffix}"


@dataclass(frozen=True)
class Choice:
    name: str
    long_name: str
    options: tuple[str, ...]
    default: str | None = None
    default_text: str = ""
    is_top_level: bool = False  # a key of the config itself, and not one of its `parameters`

    def read(self, value: object) -> str:
        for option in self.options:
            if plain_name(value) == plain_name(option):
                return option
        raise Invalid(f"{shown(value)} is not a choice. {suggestion(str(value), self.options)}")

    @property
    def meaning(self) -> str:
        *first, last = (f"`{option}`" for option in self.options)
        return f"{self.long_name}: {', '.join(first)} or {last}"

    @property
    def default_shown(self) -> str:
        return self.default_text or self.default or ""


_CHOICES = (
    Choice("hand", "hand of polarization", ("rhcp", "lhcp"), "rhcp", is_top_level=True),
    Choice(
        "q_model",
        "model of Q",
        ("paper", "jackson", "fullwave"),
        default_text="fullwave once the loss tangent, a ground, an air gap or a mask is given; "
        "otherwise paper. It may also name a definition",
        is_top_level=True,
    ),
    Choice(
        "length_model",
        "model of the sides",
        ("fitted", "kirschning_jansen"),
        "fitted",
        is_top_level=True,
    ),
    Choice(
        "criteria",
        "what makes a point acceptable, beside your limits",
        ("paper", "specification"),
        "paper",
        is_top_level=True,
    ),
    Choice(
        "shape",
        "shape of the patch",
        ("nearly_square", "truncated"),
        "nearly_square",
        "nearly_square, or truncated with a line feed",
    ),
    Choice("feed", "kind of feed", ("probe", "line"), "probe"),
    Choice(
        "cut_corners",
        "corner that is cut, with the one opposite, seen from above",
        ("lower-left", "upper-left"),
        default_text="lower-left for rhcp, upper-left for lhcp",
    ),
)

_NUMBERS = (
    Parameter("eps_r", "relative permittivity εr", low=1, high=1000, role=Role.BOARD),
    Parameter(
        "h_over_lambda0",
        "thickness h/λ0",
        high=0.5,
        above=True,
        hint="It is in wavelengths; for millimetres give `thickness` and `frequency` instead.",
        detail="in free-space wavelengths",
        instead_of="thickness",
        role=Role.BOARD,
    ),
    Parameter(
        "vswr",
        "VSWR limit S",
        units.VSWR,
        low=1,
        default=2,
        hint="It is a ratio, not decibels: an S11 of -10 dB is a VSWR of 1.92.",
        detail="for the bandwidths, (11), the match and the yield",
    ),
    Parameter(
        "x",
        "phase parameter x",
        above=True,
        default=1,
        default_text="1 in a sweep, best in a design",
        detail="how the two modes share the 90° between them; "
        "`best` is the feasible x that matches best",
        open_word="best",
        role=Role.PAPER,
    ),
    Parameter(
        "feed_y",
        "feed position y0/b",
        units.FRACTION,
        high=1,
        hint="It is a share of b.",
        detail="gives `feed_x` by (8)",
        role=Role.PAPER,
    ),
    Parameter("split_factor", "split factor of (11)", above=True, default=1.5, role=Role.PAPER),
    Parameter("x_limit_low", "lower limit of (12)", default=0.816, role=Role.PAPER),
    Parameter("x_limit_high", "upper limit of (12)", above=True, default=1.225, role=Role.PAPER),
    Parameter(
        "frequency",
        "frequency",
        units.FREQUENCY,
        low=1e-3,
        high=1000,
        hint="Check the unit.",
    ),
    Parameter(
        "wavelength",
        "free-space wavelength",
        units.LENGTH,
        low=0.3,
        high=3e5,
        instead_of="frequency",
    ),
    Parameter(
        "thickness",
        "thickness h",
        units.LENGTH,
        low=1e-3,
        high=1000,
        hint="Check the unit.",
        detail="in a sweep, `stock` takes each laminate's own",
        role=Role.BOARD,
        is_searched=True,
    ),
    Parameter(
        "loss_tangent",
        "loss tangent",
        units.FRACTION,
        high=1,
        default=0.001,
        role=Role.BOARD,
    ),
    Parameter(
        "conductivity",
        "conductivity",
        units.CONDUCTIVITY,
        low=1e3,
        high=1e30,
        default=5.8e7,
        hint="Copper is 5.8e7 S/m.",
        default_text="copper",
        detail="in S/m, or `copper`, `silver`, `gold` or `aluminium`",
        role=Role.BOARD,
    ),
    Parameter(
        "metal_thickness",
        "thickness of the patch's metal",
        units.LENGTH,
        high=10,
        default=0.035,
        hint="One ounce of copper is 35 µm.",
        default_text="35 µm, or one ounce of copper",
        detail="give that of a sheet; heights are to its lower face",
        role=Role.BOARD,
        is_searched=True,
    ),
    Parameter(
        "probe_diameter",
        "probe diameter",
        units.LENGTH,
        high=100,
        above=True,
        default=1.27,
        detail="the connector's pin; an SMA's is 1.27 mm",
        role=Role.FEED,
        is_searched=True,
        feed="probe",
    ),
    Parameter(
        "drill_diameter",
        "finished hole for the pin",
        units.LENGTH,
        high=101,
        above=True,
        default_text="the pin and 0.2 mm",
        detail="in a laminate it is plated, and its wall is the probe",
        role=Role.FEED,
        feed="probe",
    ),
    Parameter(
        "ground_hole",
        "hole in the ground",
        units.LENGTH,
        high=400,
        above=True,
        default_text="2.4 times the pin on a laminate, 3.35 times in a ground plate",
        detail="its diameter, around the probe; `none` is a solid ground, which cannot be built",
        words={"none": 0.0},
        role=Role.FEED,
        feed="probe",
    ),
    Parameter(
        "series_capacitor",
        "series capacitor",
        units.CAPACITANCE,
        low=1e-3,
        default_text="none",
        detail="between the probe and the patch; `best` cancels the reactance",
        words={"none": inf},
        open_word="best",
        role=Role.FEED,
        is_searched=True,
        feed="probe",
    ),
    Parameter(
        "ground",
        "side of the ground",
        units.LENGTH,
        above=True,
        default_text="one wavelength",
        detail="the board is as large; also `82 x 98 mm`, along x and y, or `infinite`",
        words={"infinite": inf},
        role=Role.BOARD,
        is_searched=True,
        needs_full_wave=True,
    ),
    Parameter(
        "ground_y",
        "side of the ground along y",
        units.LENGTH,
        above=True,
        default_text="that along x",
        detail="`ground` is then the side along x",
        words={"infinite": inf},
        role=Role.BOARD,
        needs_full_wave=True,
    ),
    Parameter(
        "air_gap",
        "air gap",
        units.LENGTH,
        high=1000,
        default=0,
        hint="Check the unit.",
        detail="between the ground and the board, which has the patch on top",
        role=Role.BOARD,
        is_searched=True,
        needs_full_wave=True,
    ),
    Parameter(
        "solder_mask",
        "thickness of the solder mask",
        units.LENGTH,
        high=0.5,
        default=0,
        hint="A mask is about 25 µm thick.",
        detail="over the patch and the board",
        role=Role.BOARD,
        needs_full_wave=True,
    ),
    Parameter(
        "solder_mask_eps_r", "εr of the solder mask", low=1, high=10, default=3.8, role=Role.BOARD
    ),
    Parameter(
        "spacer_diameter",
        "diameter of the supports",
        units.LENGTH,
        high=100,
        above=True,
        default_text="standard supports; none for an existing patch",
        detail="solid posts under a sheet or a board over air; `none` is a floating patch",
        words={"none": 0.0},
        role=Role.BOARD,
    ),
    Parameter(
        "spacer_eps_r",
        "εr of the supports",
        low=1,
        high=100,
        default_text="metal at the centre, and elsewhere nylon's 3",
        detail="or `metal`",
        words={"metal": inf},
        role=Role.BOARD,
    ),
    Parameter(
        "spacer_x_mm",
        "supports from the centre, along x",
        units.MILLIMETRES,
        default_text="0 under a sheet; clear of the patch under a board",
        detail="four stand at ±x, ±y, or one if both are 0",
        role=Role.BOARD,
    ),
    Parameter(
        "spacer_y_mm",
        "supports from the centre, along y",
        units.MILLIMETRES,
        default_text="as along x",
        role=Role.BOARD,
    ),
    Parameter("cover_eps_r", "εr of the cover", low=1, high=12, role=Role.BOARD),
    Parameter(
        "cover_loss_tangent",
        "loss tangent of the cover",
        units.FRACTION,
        high=1,
        default=0,
        role=Role.BOARD,
    ),
    Parameter(
        "cover_thickness",
        "thickness of the cover",
        units.LENGTH,
        high=200,
        detail="0 is no cover",
        role=Role.BOARD,
        needs_full_wave=True,
    ),
    Parameter(
        "cover_gap",
        "air under the cover",
        units.LENGTH,
        high=1000,
        detail="at 0 the cover lies on the patch",
        role=Role.BOARD,
    ),
    Parameter(
        "temperature",
        "temperature in use",
        units.TEMPERATURE,
        low=-273.15,
        high=400,
        default_text="23 °C",
        detail="dimensions are always those at 23 °C",
        role=Role.BOARD,
    ),
    Parameter(
        "temperature_range",
        "range of temperature",
        units.KELVINS,
        high=600,
        hint="Give its ends, as in -40 to 85 C.",
        detail="as `-40 to 85 C`; results have its width, and its middle as `temperature`",
        role=Role.BOARD,
    ),
    *(
        Parameter(name, words, units.PPM_PER_KELVIN, -1e4, 1e4, role=Role.BOARD)
        for name, words in {
            "eps_r_ppm_per_k": "change of the laminate's εr with temperature",
            "expansion_ppm_per_k": "expansion of the laminate in its plane",
            "expansion_z_ppm_per_k": "expansion of the laminate's thickness",
        }.items()
    ),
    Parameter("impedance", "reference impedance", units.OHMS, above=True, default=50),
    Parameter(
        "band",
        "width of the working band",
        units.FREQUENCY,
        high=1000,
        detail="about `frequency`; or its edges, as in `902-928 MHz`, which give `frequency` too",
    ),
    Parameter(
        "axial_ratio_limit_db",
        "axial-ratio limit",
        units.DECIBELS,
        high=40,
        above=True,
        default=3,
        detail="for the axial-ratio bandwidth and the yield",
    ),
    Parameter(
        "coverage",
        "half the angle of the cone to be covered",
        units.ANGLE,
        high=75,
        above=True,
        hint="It is counted from broadside, so a beam of 120° in all is 60 deg.",
        detail="about broadside, as in `60 deg`",
    ),
    Parameter(
        "frequency_scale",
        "measured over predicted frequency",
        low=0.8,
        high=1.25,
        default=1,
        detail="from a board that was built",
        role=Role.BOARD,
    ),
    Parameter(
        "a_mm",
        "side a, along x",
        units.MILLIMETRES,
        above=True,
        detail="with the next three, describes an existing patch",
        role=Role.COPPER,
    ),
    Parameter("b_mm", "side b, along y", units.MILLIMETRES, above=True, role=Role.COPPER),
    Parameter("feed_x_mm", "feed from the left edge", units.MILLIMETRES, role=Role.COPPER),
    Parameter("feed_y_mm", "feed from the lower edge", units.MILLIMETRES, role=Role.COPPER),
    Parameter(
        "cut_mm",
        "leg of each cut corner",
        units.MILLIMETRES,
        detail="of an existing truncated patch",
        role=Role.COPPER,
    ),
    Parameter(
        "transformer_width_mm",
        "width of the transformer",
        units.MILLIMETRES,
        above=True,
        default_text="the one that matches; an existing patch has no transformer",
        detail="of a line feed, at the patch",
        role=Role.FEED,
        feed="line",
    ),
    Parameter(
        "transformer_length_mm",
        "length of the transformer",
        units.MILLIMETRES,
        default_text="about a quarter wave",
        role=Role.FEED,
        feed="line",
    ),
    Parameter(
        "line_length_mm",
        "length of the feed line",
        units.MILLIMETRES,
        above=True,
        default_text="that of a patch in the middle of its board; in a design, more if need be",
        detail="from the patch's lower edge to the board's, with the transformer",
        role=Role.FEED,
        feed="line",
    ),
    Parameter(
        "eps_r_tolerance",
        "tolerance on εr",
        high=10,
        default_text="the laminate's",
        role=Role.TOLERANCE,
    ),
    Parameter(
        "thickness_tolerance",
        "tolerance on the thickness",
        units.LENGTH,
        high=100,
        role=Role.TOLERANCE,
    ),
    Parameter(
        "thickness_tolerance_percent",
        "tolerance on the thickness",
        units.PERCENT,
        high=50,
        default=0,
        detail="as a share of it",
        instead_of="thickness_tolerance",
        role=Role.TOLERANCE,
    ),
    Parameter(
        "etching_tolerance",
        "tolerance on each side",
        units.LENGTH,
        high=10,
        default=0,
        role=Role.TOLERANCE,
    ),
    Parameter(
        "feed_position_tolerance",
        "tolerance on the feed position",
        units.LENGTH,
        high=10,
        default=0,
        role=Role.TOLERANCE,
    ),
    Parameter(
        "air_gap_tolerance",
        "tolerance on the air gap",
        units.LENGTH,
        high=100,
        default=0,
        role=Role.TOLERANCE,
    ),
    Parameter(
        "cover_gap_tolerance",
        "tolerance on the air under the cover",
        units.LENGTH,
        high=100,
        default=0,
        role=Role.TOLERANCE,
    ),
    Parameter(
        "cover_eps_r_tolerance",
        "tolerance on the cover's εr",
        high=2,
        default=0,
        default_text="that of the material named",
        role=Role.TOLERANCE,
    ),
    Parameter(
        "model_tolerance",
        "error of the model's frequency",
        units.PERCENT,
        high=20,
        default_text="0; stated in find",
        detail="`stated` is that of the construction; either way a capacitor's grade counts too",
        open_word="stated",
        role=Role.TOLERANCE,
    ),
    Parameter(
        "variants",
        "number of variants",
        low=2,
        high=12,
        hint="It counts the copies on the panel.",
        detail="copies on one panel, stepped in frequency so that one of them works",
        role=Role.ORDER,
    ),
)

PARAMETERS = {parameter.name: parameter for parameter in _NUMBERS}
CHOICES = {choice.name: choice for choice in _CHOICES}
MATERIALS = {  # the parameters that are names, with their meanings
    "laminate": "a name from the catalogue; gives `eps_r`, `loss_tangent` and `eps_r_tolerance`",
    "cover": "a flat cover's material: ABS, polycarbonate, PLA, nylon, PTFE, acrylic or a laminate",
}
TOP_LEVEL = tuple(name for name, choice in CHOICES.items() if choice.is_top_level)
# What may stand under a config's `parameters`.
NAMES = (*PARAMETERS, *MATERIALS, *(name for name in CHOICES if name not in TOP_LEVEL))
DIMENSIONS = ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")  # that an existing patch must give
BUILD = tuple(name for name, parameter in PARAMETERS.items() if parameter.needs_full_wave)
PARTS = ("laminate", *(name for name, p in PARAMETERS.items() if p.is_searched), "shape", "feed")


def with_role(*roles: Role) -> tuple[str, ...]:
    return tuple(name for name, parameter in PARAMETERS.items() if parameter.role in roles)


def lacking_parameters(feed: str) -> list[str]:
    """Lists the parameters that belong to the other kinds of feed."""
    return [name for name, parameter in PARAMETERS.items() if parameter.feed not in ("", feed)]


def left_open(names: Iterable[str]) -> dict[str, str]:
    """Gives the word by which each of these parameters is left to a rule."""
    return {name: PARAMETERS[name].open_word for name in names}


TOLERANCES = with_role(Role.TOLERANCE)
THERMAL = tuple(name for name in PARAMETERS if name.endswith("_ppm_per_k"))
SPACERS = tuple(name for name in PARAMETERS if name.startswith("spacer_"))


def described() -> dict[str, tuple[str, str]]:
    """Returns the meaning and the default of everything that can be given, in words."""
    numbers = {name: (p.meaning, p.default_shown) for name, p in PARAMETERS.items()}
    choices = {name: (c.meaning, c.default_shown) for name, c in CHOICES.items()}
    return {name: (meaning, "") for name, meaning in MATERIALS.items()} | numbers | choices


DIGITS = 12


def written(name: str, value: float | str) -> float | str:
    """Returns a parameter's value as a config has it: a word, a number, or one with its unit."""
    if isinstance(value, str):
        return value
    parameter = PARAMETERS[name]
    if value in parameter.words.values():
        return parameter.written(value)
    if parameter.unit is units.FREQUENCY:
        return frequency_text(value, DIGITS)
    symbol = parameter.unit.symbol
    return value if symbol == "1" else f"{value:.{DIGITS}g} {symbol}"
