import numpy as np
import pytest
from oracles.every_buyable_antenna import SCORES, best_scores

import sweep

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:Only .* of those built")]


def seeded_request(seed, gigahertz):
    random, wavelength = np.random.default_rng(seed), 299.8 / gigahertz
    height = random.uniform(0.025, 0.04)
    return {
        "band_mhz": round(1000 * gigahertz * height * random.uniform(0.1, 0.25), 1),
        "max_size": round(wavelength * random.uniform(0.6, 0.7)),
        "max_height": round(height * wavelength, 1),
        "vswr": float(random.choice([1.5, 2])),
        "min_gain": float(random.choice([3, 5])),
    }


@pytest.mark.parametrize(
    ("seed", "gigahertz", "laminates", "goals"),
    [
        (1, 1.45, ["RO4003C", "air"], ["margin", "gain", "size", "height"]),
        (2, 8.2, ["RT/duroid 5880", "FR-4 generic"], ["yield"]),
    ],
)
def test_each_construction_is_within_5_percent_of_brute_force(seed, gigahertz, laminates, goals):
    request = seeded_request(seed, gigahertz)
    expected = best_scores(gigahertz, **request, laminates=laminates, by=goals)
    limits = {name: f"{request.pop(name)} mm" for name in ("max_size", "max_height")}
    for by in goals:
        found = sweep.find(frequency_ghz=gigahertz, **request, **limits, laminate=laminates, by=by)
        quantity, best = SCORES[by]
        for antenna in found:
            antenna["size_mm"] = max(antenna["ground"], antenna["ground_y"])
        scores = {antenna["construction"]: antenna[quantity] for antenna in found}
        assert len(scores) > 1
        assert scores.keys() == expected[by].keys()
        for construction, score in scores.items():
            lead = score / expected[by][construction] - 1
            assert -0.05 < (lead if best == "max" else -lead) < 0.15, (by, construction)
        assert list(scores.values()) == sorted(scores.values(), reverse=best == "max")


BOARD = {"band": "2240-2250 MHz", "laminate": "RT/duroid 5880", "thickness": "3.175 mm"}


LINE = {"band": "2243-2247 MHz", "laminate": "RO4003C", "thickness": "1.524 mm", "feed": "line"}


def best_on_every_rectangle(board, by, goal, require):
    """Sweeps every ground within 75 x 98 mm, under a truncated patch with no capacitor."""
    sides = {"ground_mm": np.arange(50.0, 76), "ground_y_mm": np.arange(50.0, 99)}
    config = {
        "criteria": "specification",
        "parameters": board | sides | {"shape": "truncated", "x": 1},
        "define": {"size_mm": "max(ground, ground_y)"},
        "require": {"in_model_range": True} | require,
        "reduce": {"score": {"of": by, "op": goal, "where": "acceptable"}},
    }
    config["parameters"]["coverage"] = "60 deg"
    return sweep.run(config).score.item()


def test_the_best_cone_on_a_rectangle_is_that_of_brute_force():
    held = BOARD | {
        "x": 1,
        "shape": "truncated",
        "series_capacitor": "none",
        "max_size": "75 x 98 mm",
    }
    limits = {"min_gain": 7.2, "max_coverage_axial_ratio": 5, "min_beamwidth": "70 deg"}
    (found,) = sweep.find(**held, **limits, air_gap="0 mm", coverage="60 deg", by="coverage")
    require = {
        "realized_gain_dbic": {"min": 7.2},
        "coverage_axial_ratio_db": {"max": 5},
        "beamwidth_deg": {"min": "70 deg"},
    }
    expected = best_on_every_rectangle(BOARD, "coverage_gain_dbic", "max", require)
    assert found["coverage_gain_dbic"] == pytest.approx(expected, abs=0.05)
    assert found["coverage_axial_ratio_db"] <= 5
    assert found["beamwidth_deg"] >= 70


def test_the_smallest_line_fed_board_is_long_and_is_remade():
    (found,) = sweep.find(**LINE, max_size="75x98mm", by="size")
    expected = best_on_every_rectangle(LINE, "size_mm", "min", {})
    assert found["ground"] < found["ground_y"] == pytest.approx(expected, rel=0.02)
    assert found["parameters"]["ground"] == f"{found['ground']:g} x {found['ground_y']:g} mm"
    assert sweep.design(**found["parameters"])["a_mm"] == found["a_mm"]
