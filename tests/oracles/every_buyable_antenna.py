"""Sweeps the antennas that docs/find.md lists, through the public API and without the search.

Each is matched by x or by a capacitor. The search may use both, and so may do a little better.
"""

from math import ceil, floor

import numpy as np

import sweep

E24 = "1 1.1 1.2 1.3 1.5 1.6 1.8 2 2.2 2.4 2.7 3 3.3 3.6 3.9 4.3 4.7 5.1 5.6 6.2 6.8 7.5 8.2 9.1"
VALUES = [round(float(digits) * decade, 2) for decade in (0.1, 1, 10) for digits in E24.split()]
CAPACITORS = [f"{value} pF" for value in VALUES if 0.56 <= value <= 47] + ["none"]
SPACERS = [*np.arange(0.5, 30, 0.5), *range(30, 201, 5)]
PHASES = np.arange(20, 51) / 40
ETCHED = {"thickness": "10 %", "etching": "0.05 mm", "feed_position": "0.1 mm"}
CUT = {"thickness": "0.2 mm", "etching": "0.2 mm", "feed_position": "0.2 mm"}
SCORES = {
    "margin": ("margin_percent", "max"),
    "yield": ("yield_percent", "max"),
    "gain": ("realized_gain_dbic", "max"),
    "size": ("size_mm", "min"),
    "height": ("height_mm", "min"),
}


def constructions(laminates):
    """Yields each construction's name, its stacks and its tolerances."""
    boards, over_air, sheets = [], [], []
    for name, entry in sweep.laminates().iterrows():
        if laminates and name not in laminates:
            continue
        listed = entry["eps_r_tolerance"]
        material = {
            "laminate": name,
            "eps_r_tolerance": 0.02 * entry["eps_r"] if np.isnan(listed) else listed,
        }
        for sold in entry["thicknesses"]:
            thickness = sold - 0.1 if name == "FR-4 generic" else sold
            boards.append(material | {"thickness_mm": thickness, "air_gap_mm": 0})
            if sold >= 0.5 and entry["eps_r"] <= 5:
                over_air += [boards[-1] | {"air_gap_mm": gap} for gap in SPACERS]
        if name == "air":
            sheets = [
                material | {"thickness_mm": height, "air_gap_mm": 0, "metal_thickness_mm": metal}
                for height in SPACERS
                for metal in (0.5, 0.8, 1.0, 1.5)
            ]
    yield "plain board", boards, ETCHED
    yield "board over air", over_air, ETCHED | {"air_gap": "0.1 mm"}
    yield "sheet metal", sheets, CUT
    in_a_slot = [board for board in boards if board["thickness_mm"] <= 1.6]
    yield "line-fed board", in_a_slot, {name: ETCHED[name] for name in ("thickness", "etching")}


def parts(construction, gigahertz, grounds):
    """Yields the parameters of each sweep, and the pins that its cases may have."""
    if construction == "line-fed board":
        yield {"feed": "line", "ground_mm": grounds, "ground_y_mm": grounds, "x": 1}, [None]
        return
    pins = [1.27] + [3.04] * (gigahertz <= 1.5) + [0.91, 0.51, 0.3] * (gigahertz >= 3)
    for shape in ("nearly_square", "truncated"):
        for match in ({"x": 1, "series_capacitor": CAPACITORS}, {"x": PHASES}):
            yield {"ground_mm": grounds, "shape": shape, **match}, pins


def best_scores(
    gigahertz, band_mhz, max_size, max_height, vswr=2, min_gain=-99, laminates=(), by=tuple(SCORES)
):
    """Returns the best score for each construction that meets the request, by each goal."""
    wavelength = 299.792458 / gigahertz
    grounds = np.arange(max(20, floor(wavelength / 6)), min(max_size, ceil(2 * wavelength)) + 1.0)
    found = {}
    for construction, stacks, tolerances in constructions(laminates):
        for parameters, pins in parts(construction, gigahertz, grounds):
            cases = [
                stack | ({"probe_diameter_mm": pin} if pin else {})
                for stack in stacks
                for pin in pins
                if (span := stack["thickness_mm"] + stack["air_gap_mm"]) <= 20 * (pin or np.inf)
                and span <= 0.06 * wavelength + 1e-9
                and span + stack.get("metal_thickness_mm", 0) <= max_height + 1e-9
            ]
            if not cases:
                continue
            ds = sweep.run(
                {
                    "cases": cases,
                    "parameters": {
                        **parameters,
                        "frequency": f"{gigahertz} GHz",
                        "band": f"{band_mhz} MHz",
                        "vswr": vswr,
                    },
                    "tolerances": tolerances | {"model": "stated", "samples": 500},
                    "define": {
                        "height_mm": "thickness + air_gap + where(eps_r == 1, metal_thickness, 0)",
                        "size_mm": "max(ground, ground_y)",
                        "ok": f"meets_spec and in_model_range and realized_gain_dbic >= {min_gain}"
                        + " and line_width_mm <= 4.1" * ("feed" in parameters),
                    },
                    "reduce": {
                        f"by_{goal}": {"of": SCORES[goal][0], "op": SCORES[goal][1], "where": "ok"}
                        for goal in by
                    },
                }
            )
            for goal in by:
                if not np.isnan(score := ds[f"by_{goal}"].item()):
                    scores = found.setdefault(goal, {})
                    better = max if SCORES[goal][1] == "max" else min
                    scores[construction] = better(score, scores.get(construction, score))
    return found
