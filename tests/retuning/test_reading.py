"""S11 is read from the files that network analysers write."""

import pytest

import sweep
from sweep.retuning import reading

# S11 is 0.6j at 1 GHz and -0.1 at 2 GHz in each.
SAVED_BY_INSTRUMENTS = {
    "a.s1p": "# Hz S RI R 50\n1e9 0 0.6\n2e9 -0.1 0\n",
    "crlf.S1P": "!Date\r\n# MHz S MA R 50\r\n1000\t0.6\t90\r\n2000\t0.1\t180\r\n",
    "db.s1p": "#  KHZ   S   DB   R  50.00 \n 1E6 -4.436975 90\n 2E6 -20 -180\n",
    "comments.s1p": "! Gamma\n# GHz S RI R 50 ! x\n1 0 .6 ! a\n! Port impedance 7\n\n2 -.1 0\n!",
    "defaults.s1p": "#\n1 0.6 90\n2 0.1 180\n",
    "any-order.s1p": "# R 50 RI MHz\n1000 0 0.6\n2000 -0.1 0\n",
    "two.s2p": "# GHz S RI R 50\n1 0 .6 .1 .2 .3 .4 .5 .5\n2 -.1 0 .1 .2 .3 .4 .5 .5\n",
    "commas.s1p": "# GHz S RI R 50\n1,0 0 0,6\n2,0 -0,1 0\n",
    "segments.txt": "# GHz S RI R 50\n2 -0.1 0\n1 0 0.6\n2 -0.1 0\n3 nan nan\n",
    "75-ohm.s1p": "# GHz S RI R 75\n1 -0.268139 0.567823\n2 -0.294118 0\n",
    "z.s1p": "# GHz Z RI R 50\n1 0.470588 0.882353\n2 0.818182 0\n",
    "version-2.ts": "[Version] 2.0\n# GHz S RI R 75\n[Number of Ports] 1\n[Reference] 50\n"
    "[Number of Frequencies] 2\n[Network Data]\n1 0 0.6\n2 -0.1 0\n[End]\n",
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
@pytest.mark.parametrize("name", SAVED_BY_INSTRUMENTS)
def test_touchstone_is_read_as_instruments_save_it(name, encoding, tmp_path):
    (tmp_path / name).write_bytes(("! 23 °C\n" + SAVED_BY_INSTRUMENTS[name]).encode(encoding))
    frequency, s11, _ = reading.read(tmp_path / name).referred_to(50)
    assert (frequency, s11) == (pytest.approx([1, 2]), pytest.approx([0.6j, -0.1], abs=1e-5))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no option line"),
        ("frequency,dB\n1,-3\n", "no option line"),
        ("# GHz S RI R 50\n", "too few points"),
        ("# GHz S RI R 50\n1 0 0\n2 0 zero\n", "line 3, '2 0 zero'"),
        ("# THz S RI R 50\n1 0 0\n", "line 1"),
        ("# GHz S RI R 50\n1 0 0\n2 0", "rows are not whole"),
        ("# GHz S RI R 0\n1 0 0\n", "reference impedance is 0"),
        ("# GHz S RI R 50\n1 -3 120\n2 -9 80\n", "RI, MA or DB"),
    ],
)
def test_a_file_that_is_not_touchstone_is_refused(content, message, tmp_path):
    (tmp_path / "a.s1p").write_text(content)
    with pytest.raises(sweep.ConfigError, match=f"a.s1p: .*{message}"):
        reading.read(tmp_path / "a.s1p")
