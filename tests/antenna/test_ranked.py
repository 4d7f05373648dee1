import pytest

import sweep

PLACE = {"frequency": "2.45 GHz", "thickness": "1.6 mm"}
pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "change", [{"laminate": "FR4"}, {"ground": "70 mm"}, {"vswr": 2.5}], ids=str
)
@pytest.mark.parametrize("given", [{}, {"x": 1}], ids=str)
def test_a_changed_design_is_that_of_the_direct_call(given, change):
    ds = sweep.run({"parameters": PLACE | given | {"eps_r": 2.2}})
    board = {} if "laminate" in change else {"eps_r": 2.2}
    direct = sweep.design(**PLACE, **board, **given, **change)
    assert sweep.design(from_result=ds, **change) == direct
    assert direct["axial_ratio_db"] < 3


def test_a_model_of_q_that_the_config_chose_is_kept():
    ds = sweep.run({"q_model": "paper", "parameters": PLACE | {"eps_r": 2.2}})
    assert sweep.design(from_result=ds, ground="90 mm")["q_model"] == "paper"


@pytest.mark.parametrize("rank", [1.5, "1"])
def test_a_rank_that_is_no_integer_is_refused(rank):
    ds = sweep.run({"parameters": PLACE | {"eps_r": [2.2, 3]}, "best": {"by": "gain_dbic"}})
    with pytest.raises(sweep.ConfigError, match="not a whole number"):
        sweep.design(from_result=ds, rank=rank)
