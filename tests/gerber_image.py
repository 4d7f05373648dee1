"""The layers of a gerber.zip as gerbv draws them."""

import shutil
import subprocess
from zipfile import ZipFile

import numpy as np
import pytest
from matplotlib.image import imread


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"{program} is not installed")


def run(*command):
    done = subprocess.run([*map(str, command)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


class Picture:
    """What a page or a layer has drawn on it, with x and y in mm from its lower left corner."""

    def __init__(self, file, pixel):
        self.ink, self.pixel = imread(file)[::-1, :, 0] < 0.5, pixel

    def __call__(self, x, y):
        return self.ink[int(y / self.pixel), int(x / self.pixel)]

    @property
    def area(self):
        return self.ink.sum() * self.pixel**2

    @property
    def box(self):
        x, y = (np.flatnonzero(self.ink.any(axis)) for axis in (0, 1))
        return np.array([x[0], y[0], x[-1] + 1, y[-1] + 1]) * self.pixel


def gerbv(folder, side):
    """Each file of the zip by its suffix, with the board's corner at (0, 0)."""
    ZipFile(folder / "gerber.zip").extractall(folder / "zip")
    dpi, pictures = round(1500 * 25.4 / side), {}
    for file in (folder / "zip").glob("patch*"):
        png, inches = file.with_suffix(".png"), f"{side / 25.4 + 3 / dpi:f}"
        view = f"-D{dpi}", "-B0", "-O0x0", f"-W{inches}x{inches}", "-b#ffffff", "-f#000000ff"
        assert run("gerbv", "-xpng", *view, "-o", png, file).stderr == ""
        pictures[file.suffix[1:]] = Picture(png, 25.4 / dpi)
    return pictures
