"""A tuned design in words, with the field solver's figures in place of the model's."""

import textwrap

from sweep.antenna.design import Antenna
from sweep.antenna.probe.cautions import cautions
from sweep.antenna.material import Material
from sweep.antenna.text import explain
from sweep.common.wording import frequency_text


def text(d: Antenna, is_retuned: bool, shortfall: str | None) -> str:
    """The antenna's values are the solver's. `shortfall` says how tuning missed its goal."""
    figures = f"εr {d['eps_r']:g}, h {d['thickness']:.4g} mm"
    sections = {
        "Build (seen from above), as tuned in openEMS": [
            ("Substrate", Material.of(d, is_retuned).before(figures)),
            *explain.build_rows(d),
        ],
        f"Simulated at {frequency_text(d['frequency'])}": _simulated(d),
    }
    paragraphs = [
        "\n".join([heading, *(f"  {label:<22}{value}" for label, value in rows)])
        for heading, rows in sections.items()
    ]
    remarks = [shortfall, *cautions(d)] if shortfall else cautions(d)
    paragraphs += [textwrap.fill(remark, explain.WIDTH) for remark in remarks]
    return "\n\n".join(paragraphs) + "\n"


def _simulated(d: Antenna) -> explain.Rows:
    resistance, reactance = d["input_resistance_ohm"], d["input_reactance_ohm"]
    impedance = f"{resistance:.1f} {'−' if reactance < 0 else '+'} j{abs(reactance):.1f} Ω"
    least = frequency_text(d["cp_frequency_ghz"], 5)
    return [
        ("Axial ratio", f"{d['axial_ratio_db']:.2f} dB; least at {least}"),
        ("Input impedance", f"{impedance}; S11 {d['s11_db']:.1f} dB"),
        ("Gain", f"{d['gain_dbic']:.1f} dBic"),
    ]
