import ezdxf
import numpy as np
import pytest
import skrf
from helpers import ROGERS
from kiutils.footprint import Footprint

import sweep


@pytest.fixture(scope="module", params=["rhcp", "lhcp"])
def saved(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    return (
        request.param,
        sweep.design(**ROGERS, hand=request.param, impedance=75, out=folder),
        folder,
    )


def hand_of(width, height, right, up):
    """For a feed measured from the centre, seen from above: b > a and lower left is RHCP."""
    return "rhcp" if (height - width) * right * up > 0 else "lhcp"


def test_dxf(saved):
    hand, d, folder = saved
    drawing = ezdxf.readfile(folder / "patch.dxf")
    assert drawing.header["$INSUNITS"] == ezdxf.units.MM
    assert not drawing.audit().has_errors
    (patch,), (feed,) = (
        drawing.modelspace().query(f'*[layer=="{name}"]') for name in ("PATCH", "FEED")
    )
    corners = np.array(list(patch.points()))[:, :2]
    assert patch.is_closed
    assert [*corners.min(0), *corners.max(0)] == pytest.approx(
        [0, 0, d["a_mm"], d["b_mm"]], abs=1e-6
    )
    assert [*feed.dxf.center.vec2, feed.dxf.radius] == pytest.approx(
        [d["feed_x_mm"], d["feed_y_mm"], 0.635], abs=1e-6
    )
    assert (
        hand_of(*np.ptp(corners, axis=0), *(np.array(feed.dxf.center.vec2) - corners.mean(0)))
        == hand
    )


def test_kicad(saved):
    hand, d, folder = saved
    patch, feed = Footprint.from_file(folder / "patch.kicad_mod").pads
    assert (patch.layers[0], patch.number, feed.type, feed.drill.diameter) == (
        "F.Cu",
        feed.number,
        "thru_hole",
        1.27,
    )
    assert pytest.approx([d["a_mm"], d["b_mm"]], abs=1e-4) == [patch.size.X, patch.size.Y]
    right, up = feed.position.X - patch.position.X, patch.position.Y - feed.position.Y
    assert [right + d["a_mm"] / 2, up + d["b_mm"] / 2] == pytest.approx(
        [d["feed_x_mm"], d["feed_y_mm"]], abs=1e-4
    )
    assert hand_of(patch.size.X, patch.size.Y, right, up) == hand


def test_touchstone(saved):
    _, d, folder = saved
    network = skrf.Network(str(folder / "patch.s1p"))["2.4ghz"]
    assert (network.f.item(), network.z0.item()) == (2.4e9, 75)
    assert network.z.item() == pytest.approx(
        complex(d["input_resistance_ohm"], d["input_reactance_ohm"]), abs=1e-5
    )
