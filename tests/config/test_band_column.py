import pytest

import sweep
from sweep.config.load import load

BOARD = {"eps_r": 2.2, "thickness": "3 mm"}
BANDS = ["902-928 MHz", "2.4-2.5 GHz", "902-928 MHz"]


@pytest.mark.parametrize(
    "cases",
    [
        {"band": BANDS},
        {"band (MHz)": ["902-928", "2400-2500", "902-928"]},
        {"band": BANDS, "frequency_mhz": [915, 2450, 915]},
    ],
)
def test_each_row_has_its_centre_and_width(cases):
    study = load({"cases": cases, "parameters": BOARD})
    assert study.sizes == {"case": 3}
    assert study.inputs["frequency"].values == pytest.approx([0.915, 2.45, 0.915])
    assert study.inputs["band"].values == pytest.approx([0.026, 0.1, 0.026])


@pytest.mark.parametrize(
    ("cells", "more", "message"),
    [
        ([*BANDS, "20 MHz"], {}, r"band\[4\]: '20 MHz' is not two edges"),
        (BANDS, {"frequency": "915 MHz"}, "set the frequency to 2.45 GHz, but"),
        (BANDS, {"band": "5 MHz"}, "band is given"),
    ],
)
def test_a_column_that_does_not_fit_is_refused(cells, more, message):
    with pytest.raises(sweep.ConfigError, match=message):
        load({"cases": {"band": cells}, "parameters": BOARD | more})
