import pytest
from helpers import ROGERS

import sweep

BOARD = {"laminate": "air", "thickness": "15 mm"}


def run(**parameters):
    return sweep.run({"parameters": BOARD | parameters, "outputs": ["h_over_lambda0"]})


@pytest.mark.parametrize(
    "given",
    [
        {"band": "902-928 MHz"},
        {"band": "902-928MHz"},
        {"band": "902–928 MHz"},
        {"band": "902 MHz - 928 MHz"},
        {"band": "902 to 928 mhz"},
        {"band": "902MHz-0.928GHz"},
        {"band": "902e-3-928e-3 GHz"},
        {"band_mhz": "902-928"},
        {"band": "902-928 MHz", "frequency": "915 MHz"},
    ],
    ids=str,
)
def test_edges_give_the_width_and_the_frequency(given):
    ds = run(**given)
    assert (ds.frequency.item(), ds.band.item()) == (0.915, 0.026)


def test_a_width_with_an_exponent_or_in_a_list_is_still_a_width():
    assert run(frequency="1 GHz", band="26e-3 GHz").band.item() == 0.026
    assert run(frequency="1 GHz", band=("5 MHz", "9 MHz")).band.values.tolist() == [0.005, 0.009]


def test_several_bands_are_one_axis():
    ds = run(band=["865-868 MHz", "902-928 MHz"])
    assert dict(ds.sizes) == {"frequency": 2}
    assert ds.band.sel(frequency=[0.8665, 0.915]).values.tolist() == [0.003, 0.026]


def test_the_axis_of_bands_stands_where_it_is_written():
    axes = {"vswr": [2, 3], "band": ["865-868 MHz", "902-928 MHz"], "x": [1, 1.1]}
    assert run(**axes).attrs["axes"] == '["vswr", "frequency", "x"]'


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"band": "928-902 MHz"}, "reversed. Write the lower one first"),
        ({"band": "902-928"}, "no unit"),
        ({"band": "902-928 mm"}, "not a unit"),
        ({"band": "902-928 MHz", "frequency": "900 MHz"}, "to 915 MHz.*Leave out the frequency"),
        ({"wavelength": "300 mm", "band": "902-928 MHz"}, "Leave out the wavelength"),
        ({"band": ["902-928 MHz", "5 MHz"]}, r"\[2\]: '5 MHz' is not two edges"),
        ({"band": "1-3 GHz"}, "over half as wide"),
    ],
    ids=str,
)
def test_refusals(given, message):
    with pytest.raises(sweep.ConfigError, match=f"parameters.band.*{message}"):
        run(**given)


@pytest.mark.slow
def test_a_design_takes_edges_a_pair_and_edges_in_place_of_a_sweeps_frequency():
    board = {"laminate": "RO4003C", "thickness": "1.524 mm"}
    expected = sweep.design(**board, frequency="2245 MHz", band="10 MHz")
    ds = sweep.run({"parameters": ROGERS | {"x": "best"}})
    assert sweep.design(**board, band=("2240 MHz", "2.25 GHz")) == expected
    assert sweep.design(**board, band_mhz=[2240, 2250]) == expected
    assert sweep.design(from_result=ds, band="2240-2250 MHz") == expected
