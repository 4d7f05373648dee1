"""Recognizes engineers' names for the parameters, in configs, tables, keywords and flags.

`sweep --help` reads this file, so it imports no NumPy.
"""

import re
from collections.abc import Iterator
from numbers import Real
from typing import Any, NamedTuple

from sweep.common import units
from sweep.common.errors import nearest
from sweep.common.text import plain_name
from sweep.model.parameters import CHOICES, NAMES, PARAMETERS

LONGEST = 200  # characters of a name that are looked at
SHORTEST_MISSPELLED = 4  # any short word is one slip away from `er` or `h`

_PERMITTIVITY = (
    "Dk er εr design_Dk epsilon_r permittivity relative_permittivity dielectric_constant "
    "relative_dielectric_constant 介电常数 相对介电常数 介電常數 相對介電常數"
)
# Each of these can mean only one thing, and is taken.
OTHER_NAMES = {
    "eps_r": _PERMITTIVITY,
    "loss_tangent": (
        "Df tand tanδ tan_delta tgδ loss_tan dissipation_factor dielectric_loss_tangent "
        "损耗角正切 损耗角正切值 损耗正切 介质损耗角正切 损耗因子 损耗因数 介质损耗 介质损耗因子 "
        "介质损耗因数 介电损耗 損耗角正切 損耗正切 損耗因子"
    ),
    "thickness": (
        "h substrate_thickness board_thickness dielectric_thickness substrate_height "
        "厚度 板厚 基板厚度 基片厚度 板材厚度 介质厚度 介质板厚度 介质基板厚度 介質厚度"
    ),
    "frequency": (
        "f f0 freq centre_frequency center_frequency 频率 工作频率 中心频率 頻率 工作頻率 中心頻率"
    ),
    "wavelength": "λ0 lambda0 波长 自由空间波长 波長",
    "h_over_lambda0": "h/λ0 h/lambda0",
    "vswr": "swr 驻波比 电压驻波比 駐波比",
    "impedance": "Z0 特性阻抗 参考阻抗",
    "conductivity": "电导率 電導率",
    "probe_diameter": "pin_diameter 探针直径 探針直徑",
    "eps_r_tolerance": " ".join(
        name + ending
        for name in ("eps_r", *_PERMITTIVITY.split())
        for ending in ("_tolerance", "_tol", "公差")
    ),
    "thickness_tolerance": "thickness_tol h_tolerance h_tol 厚度公差 板厚公差",
    "hand": "handedness 旋向",
    "feed": "feed_type feed_method feeding 馈电方式 饋電方式",
    "transformer_width_mm": "transformer_width quarter_wave_width",
    "transformer_length_mm": "transformer_length quarter_wave_length",
    "line_length_mm": "line_length feed_line_length",
}
# These could also mean something else, and earn only a "did you mean".
_LIKELY_NAMES = {
    "eps_r": "ε eps epsilon",
    "loss_tangent": "loss tan δ delta 损耗",
    "thickness": "height d thk 高度",
    "h_over_lambda0": "t h/λ",
    "frequency": "fc fr 谐振频率",
    "wavelength": "λ lambda",
    "vswr": "s",
    "impedance": "z 阻抗",
    "conductivity": "σ sigma",
    "probe_diameter": "probe pin",
    "ground_hole": "hole clearance antipad clearance_hole ground_clearance hole_diameter 反焊盘",
    "drill_diameter": "drill drill_size via via_diameter finished_hole 孔径",
    "metal_thickness": "copper_thickness copper_weight foil_thickness sheet_thickness 铜厚",
    "air_gap_tolerance": "gap_tolerance spacer_tolerance",
    "band": "bandwidth bw 带宽 頻寬",
    "laminate": "material substrate 板材 材料 基材",
    "ground": "ground_plane ground_size board_size pcb_size ground_x ground_width board_width",
    "ground_y": "ground_length board_length",
    "feed": "feed_line microstrip edge_feed 馈电 饋電",
    "transformer_width_mm": "transformer qwt line_width feed_width feed_line_width",
    "line_length_mm": "feed_length trace_length",
    "coverage": "cone cone_angle half_angle coverage_angle off_axis_angle",
    "air_gap": "gap air spacer",
    "solder_mask": "mask",
    "cover": "radome lid superstrate housing",
    "temperature": "temp 温度",
    "eps_r_ppm_per_k": "tcdk tcer tcεr",
    "expansion_ppm_per_k": "cte cte_x cte_xy expansion expansion_ppm_k",
    "expansion_z_ppm_per_k": "cte_z",
    "series_capacitor": "capacitor capacitance",
    "cut_mm": "cut truncation",
    "a_mm": "a",
    "b_mm": "b",
    "hand": "polarization polarisation pol 极化 极化方式",
}
# These may be given in % of another.
SHARE_OF = {
    "band": "frequency",
    "eps_r_tolerance": "eps_r",
    "thickness_tolerance": "thickness",
    "air_gap_tolerance": "air_gap",
    "cover_gap_tolerance": "cover_gap",
    "cover_eps_r_tolerance": "cover_eps_r",
}
# These are widths, each about another parameter. Given as two ends, one sets that other too.
WIDTH_ABOUT = {"band": "frequency", "temperature_range": "temperature"}

_NAME_AND_UNIT = (
    re.compile(r"(.+?)\s*[(\[（【](.*)[)\]）】]"),
    re.compile(r"(.+?)\s*(?:[/,]|\sin\s)\s*(\S+)"),
    re.compile(r"(.+)[\s_-](\S+)"),
)
# A data sheet says where it measured a property: `Df @ 10 GHz`, `Dk (at 1 MHz)`.
_MEASURED_AT = re.compile(r"(?i)\s*[(（]?\s*(?:@|\bat\b)?\s*[\d.]+\s*[kMG]Hz\s*[)）]?$")


class Named(NamedTuple):
    """Says what a written name stands for."""

    name: str
    unit: str = ""  # of its bare numbers
    is_own: bool = True  # it is written as the manual does, and not under another name


def _key(written: str) -> str:
    return re.sub(r"[_().]", "", plain_name(written))


def _by_key(table: dict[str, str]) -> dict[str, str]:
    return {_key(other): name for name, others in table.items() for other in others.split()}


_OWN = (*NAMES, *(name for name in CHOICES if name not in NAMES))
_CERTAIN = {_key(name): name for name in _OWN} | _by_key(OTHER_NAMES)
_LIKELY = _by_key(_LIKELY_NAMES)


def readings(written: str) -> Iterator[tuple[str, str]]:
    """Yields each way to split `h (mm)`, `h / mm` or `h_mm` into name and unit, unsplit first."""
    written = written[:LONGEST].strip()
    yield written, ""
    for pattern in _NAME_AND_UNIT:
        if match := pattern.fullmatch(written):
            yield match[1].rstrip("_"), match[2].strip("_ ")


def resolve(written: str) -> Named | None:
    """Finds the one parameter or choice that this name can mean, with a unit that fits."""
    if (own := own_name(written)) and _fits(own.name, own.unit):
        return own
    for stem, unit in readings(written):
        if (name := _certain(stem)) and _fits(name, unit):
            return Named(name, unit, is_own=False)
    name = _certain(_MEASURED_AT.sub("", written[:LONGEST].replace("_", " ")))
    return Named(name, is_own=False) if name in ("eps_r", "loss_tangent") else None


def own_name(written: str) -> Named | None:
    """Finds a name as the manual writes it, and whatever follows in the place of a unit."""
    for stem, unit in readings(written):
        for name in (plain_name(f"{stem} {unit}"), plain_name(stem)):  # `a (mm)` is a_mm
            if name in _OWN:
                return Named(name, unit)
    return None


def _certain(written: str) -> str | None:
    """Looks up a name, or two for one thing, as in `Dielectric constant (Dk)` or `厚度 h`."""
    key = _key(written)
    if key in _CERTAIN:
        name = _CERTAIN[key]
        is_misspelled = key == _key(name) and plain_name(written) != name  # as `epsr` is
        return None if is_misspelled else name
    for cut in range(1, len(key)):
        first, second = key[:cut], key[cut:]
        if first != second and first in _CERTAIN and _CERTAIN[first] == _CERTAIN.get(second):
            return _CERTAIN[first]
    return None


def _fits(name: str, unit: str) -> bool:
    if not unit:
        return True
    if name not in PARAMETERS:
        return False
    if name in WIDTH_ABOUT and PARAMETERS[WIDTH_ABOUT[name]].unit.takes(unit):
        return True
    return PARAMETERS[name].unit.takes(unit) or (name in SHARE_OF and units.is_percent(unit))


def with_unit(value: Any, unit: str) -> Any:
    """Moves the unit from a name to its value, unless that has its own."""
    is_bare = isinstance(value, Real) or (isinstance(value, str) and value.strip()[-1:].isdigit())
    return f"{value} {unit}" if unit and is_bare else value


def meant(written: str, cutoff: float = 0.6) -> str | None:
    """Guesses the parameter or choice that an unknown name was probably meant to be."""
    known = _CERTAIN | _LIKELY
    stems = [_key(stem) for stem, unit in readings(written) if not unit or units.is_unit(unit)]
    for stem in stems:
        if stem in known:
            return known[stem]
    long_enough = [key for key in known if len(key) >= SHORTEST_MISSPELLED]
    for stem in reversed(stems):
        # Slips are rare in the first letter, and `tand` is no slip for `band`.
        alike = [key for key in long_enough if key[0] == stem[:1] or key[1:] == stem]
        if match := nearest(stem, alike, cutoff):
            return known[match]
    return None
