import numpy as np
import pytest
from oracles.every_buyable_antenna import SCORES, best_scores

import sweep

pytestmark = pytest.mark.slow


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
        scores = {antenna["construction"]: antenna[quantity] for antenna in found}
        assert len(scores) > 1
        assert scores == pytest.approx(expected[by], rel=0.05)
        assert list(scores.values()) == sorted(scores.values(), reverse=best == "max")
