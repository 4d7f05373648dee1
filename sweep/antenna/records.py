"""Defines the typed parts of a design. Each field has the name of a parameter or a quantity.

Frequencies are in GHz and lengths in mm. A field with a default is one that a design may lack.
"""

from dataclasses import dataclass, fields
from math import log10, sqrt


@dataclass(frozen=True)
class Laminate:
    """Holds the material as it was asked for. `Antenna.board` has what the model makes of it."""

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


@dataclass(frozen=True)
class Tolerances:
    """Holds the errors of manufacture, either way. One that is not known is 0."""

    eps_r_tolerance: float = 0.0
    thickness_tolerance: float = 0.0
    thickness_tolerance_percent: float = 0.0
    etching_tolerance: float = 0.0
    air_gap_tolerance: float = 0.0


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
