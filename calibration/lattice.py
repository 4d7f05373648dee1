"""Finds the generating vector of the yield's lattice: `python -m calibration.lattice`.

Each component is chosen in turn, for the least worst-case error (Sloan and Reztsov, 2002) at
several numbers of points together (Cools, Kuo and Nuyens, 2006). No antenna plays a part.
"""

import numpy as np

WEIGHTS = (0.2,) * 11  # any error may be the one that matters
SIZES = {128: 1, 256: 1, 512: 1, 1024: 4, 2048: 1, 8192: 1}  # with the weight of each
CANDIDATES, LARGEST = 2000, 2**20


def vector() -> list[int]:
    random, found = np.random.default_rng(0), []
    products = {size: np.ones(size) for size in SIZES}
    for weight in WEIGHTS:
        odd = 2 * random.integers(LARGEST // 2, size=CANDIDATES) + 1 if found else np.ones(1, int)
        tried, score = {}, 0
        for size, emphasis in SIZES.items():
            x = np.outer(odd, np.arange(size)) % size / size
            tried[size] = products[size] * (1 + weight * 2 * np.pi**2 * (x * x - x + 1 / 6))
            error = tried[size].mean(axis=1) - 1
            score += emphasis * error / error.min()
        best = np.argmin(score)
        found.append(int(odd[best]))
        products = {size: tried[size][best] for size in SIZES}
    return found


if __name__ == "__main__":
    print(vector())
