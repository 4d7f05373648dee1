"""Records the names that each release knew. Any other was free for users, and stays theirs.

A new parameter, quantity or config key needs no entry here: it is new because no release lists it.
When a version is released, add a `Release` for it. Never edit an earlier one.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Release:
    version: str
    store_format: int
    keys: tuple[str, ...]  # at the top level of a config
    parameters: tuple[str, ...]
    quantities: tuple[str, ...]  # in the order of its results
    column_keys: tuple[str, ...] = ()  # the top-level keys that a table's column could set
    takes_other_names: bool = True  # such as Dk for eps_r

    @property
    def variables(self) -> set[str]:
        """Gives the names of its parameters and its quantities."""
        return {*self.parameters, *self.quantities}

    def understands(self, name: str | None, is_own_name: bool) -> bool:
        """Says whether it took a key or a header for this parameter, as that is spelled."""
        is_known = name in self.parameters or name in self.column_keys
        return is_known and (is_own_name or self.takes_other_names)


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


VERSION_0_1 = Release(
    version="0.1.0",
    store_format=1,
    keys=_words("""
        name parameters cases laminates q_model length_model hand tolerances require outputs
        reduce best charts
    """),
    parameters=_words("""
        eps_r h_over_lambda0 vswr x feed_y split_factor x_limit_low x_limit_high frequency
        wavelength thickness loss_tangent conductivity probe_diameter impedance band
        axial_ratio_limit_db frequency_scale a_mm b_mm feed_x_mm feed_y_mm eps_r_tolerance
        thickness_tolerance thickness_tolerance_percent etching_tolerance
        feed_position_tolerance laminate
    """),
    quantities=_words("""
        frequency h_over_lambda0 thickness q_total bandwidth_percent aspect_ratio feed_x
        feasible_x_min feasible_x_max criterion_11 criterion_12 feasible acceptable
        feasible_vswr_min in_model_range q_model probe_reactance_ohm x a_mm b_mm feed_x_mm
        feed_y_mm f10_ghz f01_ghz patch_q hand axial_ratio_db cp_frequency_ghz
        axial_ratio_min_db axial_ratio_bandwidth_percent input_resistance_ohm
        input_reactance_ohm input_vswr s11_db matched impedance_bandwidth_percent
        band_axial_ratio_db band_vswr efficiency_percent gain_dbic realized_gain_dbic
        yield_percent yield_error_percent worst_tolerance
    """),
    takes_other_names=False,
)

VERSION_0_2 = Release(
    version="0.2.0",
    store_format=2,
    keys=(*VERSION_0_1.keys, "define"),
    parameters=VERSION_0_1.parameters
    + _words("""
        series_capacitor ground air_gap solder_mask solder_mask_eps_r cut_mm shape cut_corners
    """),
    quantities=_words("""
        frequency h_over_lambda0 thickness ground cut_corners q_total bandwidth_percent
        aspect_ratio feed_x feasible_x_min feasible_x_max criterion_11 criterion_12 feasible
        acceptable feasible_vswr_min q_model probe_reactance_ohm x a_mm b_mm cut_mm feed_x_mm
        feed_y_mm f10_ghz f01_ghz patch_q series_capacitor hand axial_ratio_db cp_frequency_ghz
        axial_ratio_min_db axial_ratio_bandwidth_percent input_resistance_ohm
        input_reactance_ohm input_vswr s11_db matched impedance_bandwidth_percent
        band_axial_ratio_db band_vswr efficiency_percent gain_dbic realized_gain_dbic
        in_model_range buildable meets_spec yield_percent yield_error_percent worst_tolerance
        at_grid_edge
    """),
    column_keys=("hand", "q_model", "length_model"),
)

VERSION_0_3 = Release(
    version="0.3.0",
    store_format=3,
    keys=(*VERSION_0_2.keys, "criteria"),
    parameters=VERSION_0_2.parameters
    + _words("""
        metal_thickness drill_diameter ground_hole ground_y coverage transformer_width_mm
        transformer_length_mm line_length_mm air_gap_tolerance feed
    """),
    quantities=VERSION_0_2.quantities
    + _words("""
        beamwidth_deg coverage_axial_ratio_db coverage_gain_dbic drill_diameter ground_hole
        ground_y line_length_mm line_loss_db line_width_mm margin_percent transformer_length_mm
        transformer_width_mm
    """),
    column_keys=(*VERSION_0_2.column_keys, "criteria"),
)

VERSION_0_4 = Release(
    version="0.4.0",
    store_format=4,
    keys=(*VERSION_0_3.keys, "variables", "sample", "counts"),
    parameters=VERSION_0_3.parameters
    + _words("""
        spacer_diameter spacer_eps_r spacer_x_mm spacer_y_mm cover_eps_r cover_loss_tangent
        cover_thickness cover_gap temperature temperature_range eps_r_ppm_per_k
        expansion_ppm_per_k expansion_z_ppm_per_k cover_gap_tolerance cover_eps_r_tolerance
        model_tolerance variants cover
    """),
    quantities=VERSION_0_3.quantities
    + _words("""
        model_tolerance q_fullwave q_jackson q_paper spacer_diameter spacer_eps_r spacer_x_mm
        spacer_y_mm variants_step_percent variants_yield_percent
    """),
    column_keys=VERSION_0_3.column_keys,
)

RELEASES = (VERSION_0_1, VERSION_0_2, VERSION_0_3, VERSION_0_4)

# The names that are not free for a user's own variables. These sets can never grow, since a
# released config may use any name outside them. `define` came with version 0.2.0.
NOT_FOR_REDUCTIONS = VERSION_0_1.variables
NOT_FOR_DEFINITIONS = VERSION_0_2.variables
NOT_FOR_LABELS = VERSION_0_2.variables | set(VERSION_0_2.keys) - {"name"}


def releases_before(name: str) -> int:
    """Counts the releases that came before this parameter or quantity did."""
    return sum(name not in release.variables for release in RELEASES)
