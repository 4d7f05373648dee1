"""Defines the typed parts of a design. Each field has the name of a parameter or a quantity.

Frequencies are in GHz and lengths in mm. A field with a default is one that a design may lack.
"""

from dataclasses import asdict, dataclass, fields, replace
from math import log10, pi, sqrt, tan


@dataclass(frozen=True)
class Laminate:
    """Holds the material that is ordered."""

    eps_r: float
    loss_tangent: float
    laminate: str | None = None

    @property
    def name(self) -> str | None:
        return self.laminate


@dataclass(frozen=True)
class Specification:
    """Holds what the antenna has to do."""

    frequency: float
    impedance: float
    vswr: float
    axial_ratio_limit_db: float
    band: float | None = None
    coverage: float | None = None  # degrees from broadside
    temperature: float | None = None  # °C; the middle of any range
    temperature_range: float | None = None  # its width


@dataclass(frozen=True)
class Tolerances:
    """Holds the errors of manufacture, either way. One that is not known is 0."""

    eps_r_tolerance: float = 0.0
    thickness_tolerance: float = 0.0
    thickness_tolerance_percent: float = 0.0
    etching_tolerance: float = 0.0
    air_gap_tolerance: float = 0.0
    cover_gap_tolerance: float = 0.0
    cover_eps_r_tolerance: float = 0.0
    model_tolerance: float = 0.0


@dataclass(frozen=True)
class Criteria:
    """Holds the paper's steps and criteria, by which a patch was designed."""

    q_model: str
    q_total: float
    h_over_lambda0: float
    bandwidth_percent: float
    x: float
    aspect_ratio: float
    x_limit_low: float
    x_limit_high: float
    feasible_x_min: float
    feasible_x_max: float
    criterion_12: bool
    feasible: bool


@dataclass(frozen=True, kw_only=True)
class Performance:
    """Holds the figures that both the model and the field solver give."""

    cp_frequency_ghz: float
    axial_ratio_min_db: float
    hand: str
    patch_q: float
    # The rest are at the working frequency.
    axial_ratio_db: float
    input_resistance_ohm: float
    input_reactance_ohm: float
    s11_db: float
    gain_dbic: float
    beamwidth_deg: float | None = None
    coverage_gain_dbic: float | None = None
    coverage_axial_ratio_db: float | None = None
    # The worst over the band, if there is one.
    band_axial_ratio_db: float | None = None
    band_vswr: float | None = None

    @property
    def input_impedance(self) -> complex:
        return complex(self.input_resistance_ohm, self.input_reactance_ohm)

    @property
    def gain_dbi(self) -> float:
        """Returns the gain in both hands together. A purely linear patch has half in each."""
        minor = 10 ** (-self.axial_ratio_db / 20)
        in_own_hand = (1 + minor) ** 2 / (2 * (1 + minor**2))
        return self.gain_dbic - 10 * log10(in_own_hand)

    def by_name(self) -> dict[str, float | str]:
        """Returns these figures, and none that a subclass adds, as a record stores them."""
        figures = {field.name: getattr(self, field.name) for field in fields(Performance)}
        return {name: figure for name, figure in figures.items() if figure is not None}


@dataclass(frozen=True, kw_only=True)
class Response(Performance):
    """Holds all that the model predicts of a patch."""

    f10_ghz: float
    f01_ghz: float
    input_vswr: float
    axial_ratio_bandwidth_percent: float
    impedance_bandwidth_percent: float
    efficiency_percent: float
    margin_percent: float
    in_model_range: bool
    probe_reactance_ohm: float | None = None
    line_loss_db: float | None = None
    yield_percent: float | None = None
    worst_tolerance: str | None = None
    variants_yield_percent: float | None = None
    variants_step_percent: float | None = None

    @property
    def modes(self) -> tuple[float, float]:
        return self.f10_ghz, self.f01_ghz

    @property
    def fed_modes(self) -> tuple[float, ...]:
        """Returns the frequencies of both modes, or of the one that a linear patch has."""
        return (self.cp_frequency_ghz,) if self.hand == "linear" else self.modes

    @property
    def centre_ghz(self) -> float:
        """Returns the geometric mean of the fed modes' frequencies."""
        return sqrt(min(self.fed_modes) * max(self.fed_modes))


@dataclass(frozen=True)
class Copper:
    """Holds the patch's outline and its feed point, under the names of the model's quantities."""

    a_mm: float
    b_mm: float
    feed_x_mm: float
    feed_y_mm: float
    cut_mm: float | None = None  # None unless the shape is `truncated`
    series_capacitor: float | None = None  # pF; inf if one was asked for and none is needed
    cut_corners: str | None = None
    # Of a line feed:
    transformer_width_mm: float | None = None
    transformer_length_mm: float | None = None
    line_length_mm: float | None = None

    def dimensions(self) -> dict[str, float]:
        """Returns the numbers that this patch has, by name."""
        numbers = {name: value for name, value in asdict(self).items() if name != "cut_corners"}
        return {name: value for name, value in numbers.items() if value is not None}

    def scaled(self, size: float, split: float, modes: tuple[float, float]) -> "Copper":
        """Multiplies the patch's size by `size`, and the split of its modes by `split`.

        `modes` are f10 and f01 as they are now. The sides alone do not tell their split, since they
        also make up for a line or a rectangular ground. The feed keeps its shares of the sides, and
        a transformer its share of a wavelength.
        """
        of_cut, apart = sqrt(split), 1.0
        if not self._is_cp_by_its_cut:
            way = -1 if self.cut_mm and self.a_mm > self.b_mm else 1  # a cut makes f10 the higher
            of_cut, apart = 1.0, (modes[0] / modes[1]) ** (way * (split - 1) / 2)
        copper = self._with_sides(size * self.a_mm / apart, size * self.b_mm * apart)
        if self.cut_mm:
            copper = replace(copper, cut_mm=size * of_cut * self.cut_mm)
        if not self.transformer_length_mm:
            return copper
        return copper._with_transformer_length(size * self.transformer_length_mm)

    @property
    def _is_cp_by_its_cut(self) -> bool:
        """Says whether the patch is cut, and fed nearer to a centre line than to a diagonal."""
        near, far = sorted(abs(share - 0.5) for share in self.feed_shares)
        return bool(self.cut_mm) and near < tan(pi / 8) * far

    def stretched(self, factor: float) -> "Copper":
        """Multiplies side b alone."""
        return self._with_sides(self.a_mm, factor * self.b_mm)

    def _with_sides(self, a: float, b: float) -> "Copper":
        """Changes the sides about the patch's middle, which keeps its place on the board."""
        copper = replace(self, a_mm=a, b_mm=b).fed_at(*self.feed_shares)
        if self.line_length_mm is None:
            return copper
        copper = replace(copper, line_length_mm=self.line_length_mm - (b - self.b_mm) / 2)
        return copper._with_transformer_length(self.transformer_length_mm or 0.0)

    def _with_transformer_length(self, length: float) -> "Copper":
        """Gives the transformer this length, or as much of it as the line has."""
        return replace(self, transformer_length_mm=min(length, self.line_length_mm or 0.0))

    @property
    def straight_edge(self) -> float:
        """Returns the width about the middle of the lower edge that no cut reaches."""
        return self.a_mm - 2 * (self.cut_mm or 0.0)

    @property
    def feed_shares(self) -> tuple[float, float]:
        """Returns the feed point as shares of a and b."""
        return self.feed_x_mm / self.a_mm, self.feed_y_mm / self.b_mm

    def fed_at(self, share_x: float, share_y: float) -> "Copper":
        """Moves the feed point to these shares of a and b."""
        return replace(self, feed_x_mm=share_x * self.a_mm, feed_y_mm=share_y * self.b_mm)
