import pytest

import sweep

PLACE = {"frequency": "2.4 GHz", "thickness": "1.27 mm"}


@pytest.mark.parametrize("thickness", ["stock", "1.6mm"])
def test_a_choice_among_boards_is_sent_to_find(cli, thickness):
    flags = ("--frequency", "2.4GHz", "--laminate", "all", "--thickness", thickness)
    status, _, err = cli("design", *flags)
    assert status == 2
    assert "--laminate: a design takes one value" in err
    assert "`sweep find`" in err


@pytest.mark.parametrize("written", ["6010", "RT6010", "Rogers duroid 6010"])
def test_a_laminate_goes_by_its_number(written):
    ds = sweep.run({"parameters": PLACE | {"laminate": written}, "outputs": ["h_over_lambda0"]})
    assert ds.laminate.item() == "RT/duroid 6010.2LM"


@pytest.mark.parametrize(
    ("written", "meant"),
    [("6010LM", "RT/duroid 6010.2LM"), ("4350", "RO4350B")],
)
def test_the_guess_at_a_laminate_keeps_its_number(written, meant):
    with pytest.raises(sweep.ConfigError, match=f"Did you mean '{meant}'"):
        sweep.design(**PLACE, laminate=written)


@pytest.mark.parametrize("cut", [(), ("--cut-mm=3",)])
def test_a_patch_that_is_fed_at_its_centre_has_no_response(cli, cut):
    board = "--frequency=2.4GHz", "--thickness=1.6mm", "--laminate=FR-4"
    copper = "--a-mm=28", "--b-mm=30", "--feed-x-mm=14", "--feed-y-mm=15", *cut
    said = cli("design", *board, *copper).out
    assert ("excites neither mode" in said, "nan" in said) == (True, False)
    status, _, err = cli("design", *board, *copper, "-o", "d")
    assert (status, "excites neither mode" in " ".join(err.split())) == (2, True)


def test_a_patchs_bandwidths_do_not_depend_on_the_frequency_that_is_asked_about():
    patch = {"laminate": "RO4003C", "a_mm": 31.7, "b_mm": 32.5, "feed_x_mm": 11, "feed_y_mm": 11}
    near, far = (
        sweep.explain(**PLACE | {"frequency": frequency}, **patch, ground="60 mm").splitlines()
        for frequency in ("2.4 GHz", "3 GHz")
    )
    bandwidths = [row for row in near if "bandwidth" in row and "MHz" in row]
    assert len(bandwidths) == 2
    assert set(bandwidths) <= set(far)


def test_the_model_claims_no_more_accuracy_outside_its_range_than_within_it():
    tall = {"frequency": "915 MHz", "thickness": "30 mm", "laminate": "air"}
    said = " ".join(sweep.explain(**tall, series_capacitor="best").split())
    assert "allow 1.6 % or more" in said  # a tenth of the bandwidth, at a Q of about 6
