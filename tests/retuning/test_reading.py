"""S11 is read from the files that network analysers write."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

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
    "segments.txt": "# GHz S RI R 50\n2 -0.1 0\n1 0 0.6\n2 -0.1 0\nnan nan nan\n",
    "75-ohm.s1p": "# GHz S RI R 75\n1 -0.268139 0.567823\n2 -0.294118 0\n",
    "z.s1p": "# GHz Z RI R 50\n1 0.470588 0.882353\n2 0.818182 0\n",
    "y.s1p": "# GHz Y RI R 50\n1 0.470588 -0.882353\n2 1.222222 0\n",
    "y.s2p": "# GHz Y RI R 50\n1 0.970588 -0.882353 1 0 1 0 1 0\n2 1.722222 0 1 0 1 0 1 0\n",
    "siemens.ts": "[Version] 2.0\n# GHz Y RI R 50\n[Number of Ports] 1\n[Number of Frequencies] 2\n"
    "[Network Data]\n1 0.00941176 -0.01764706\n2 0.02444444 0\n[End]\n",
    "information.ts": "[Version] 2.1\n# GHz S RI R 50\n[Number of Ports] 1\n[Begin Information]\n"
    "Board 7, # 2\n[End Information]\n[Number of Frequencies] 2\n[Network Data]\n1 0 0.6\n"
    "2 -0.1 0\n[End]\n",
    "touchstone.csv": "# GHz S RI R 50\n1 0 0.6\n2 -0.1 0\n",
    "pna.csv": "!CSV A.01.01\n!Keysight Technologies,N5222B,0,A.13\n\nBEGIN CH1_DATA\n"
    "Freq(Hz),S21(DB),S21(DEG),S11(DB),S11(DEG)\n1e9,-3,5,-4.436975,90\n2e9,-3,5,-20,180\nEND\n"
    "\nBEGIN CH2_DATA\nFreq(Hz),S22(DB)\n1e9,-1\nEND\n",
    "ena.csv": '"# Channel 1"\n"# Trace 1"\nFrequency, Formatted Data, Formatted Data\n'
    "+1.0E+009, +0.0E+000, +6.0E-001\n+2.0E+009, -1.0E-001, +0.0E+000\n",
    "fieldfox.csv": "! FILETYPE CSV\n! DATA Freq,S11 Real,S11 Imag\n! FREQ UNIT Hz\nBEGIN\n"
    "1000000000,0,0.6\n2000000000,-0.1,0\nEND\n",
    "znb.csv": "# Version 1.00\n#\nfreq[Hz];re:Trc1_S11;im:Trc1_S11;\n1,0E9;0;0,6;\n2E9;-0,1;0;\n",
    "znb-linear.dat": "freq[Hz];mag:Trc1_S22;ang:Trc1_S22;\n1e9;0.6;90;\n2e9;0.1;180;\n",
    "librevna.csv": "Frequency,S11_Magnitude,S11_Phase,\n1e9,-4.436975,90,\n2e9,-20,180,\n",
    "no-header.csv": "1000000000, 0, 0.6, 0.2, 0.2\n2000000000, -0.1, 0, 0.2, 0.2\n",
    "units-row.txt": "Freq\tReturn loss\tS11\nkHz\tdB\trad\n1e6\t4,436975\t1,5707963\n"
    "2e6\t20\t3,1415927\n",
    "aligned.txt": "Frequency (MHz)   S11 magnitude   Phase (deg)\n1000 0.6 90\n2000 0.1 180\n",
    "spaces.txt": "Frequency (kHz) S11 (dB) S11 (deg)\n1e6 -4.436975 90\n2e6 -20 180\n",
    "bars.csv": "f (GHz),|S11|,arg S11 (deg)\n1,0.6,90\n2,0.1,180\n",
    "bare.csv": "Frequency,S11,Phase\n1,-4.436975,90\n2,-20,180\n",
    "two-traces.csv": "Freq,S21 dB,deg,S11 dB,deg\n1,-3,5,-4.436975,90\n2,-3,5,-20,180\n",
    "zin.csv": "Freq,re(Zin),im(Zin),re(S11),im(S11)\n1,23,44,0,0.6\n2,41,0,-0.1,0\n",
    "quoted.csv": 'f,Z real,Z imag,Re,Im\n1000,23,44,0,"0,6"\n2000,41,0,"-0,1",0\n',
    "trace-names.csv": "freq[Hz];dbTrc1_S11;angTrc1_S11;\n1e9;-4.436975;90;\n2e9;-20;180;\n",
    "joined.csv": "FreqMHz,ReS21,ImS21,ReS11,ImS11\n1e3,1,1,0,0.6\n2e3,1,1,-0.1,0\n",
    "notes.csv": "f,re,im,Note\n1,0,0.6,bench\n2,-0.1,0,7 turns\n",
    "first-note.csv": "f,re,im,Note\n1,0,0.6,bench\n2,-0.1,0,\n",
    "last-note.csv": "f,re,im,Note\n1,0,0.6,\n2,-0.1,0,bench\n",
    "no-note.csv": "f,re,im,Note\n1,0,0.6,\n2,-0.1,0,\n",
    "text-first.csv": "Board;Time;f;re;im\nend 1;12:01;1;0;0,6\nend 1;12:02;2;-0,1;0\n",
    "settings.csv": "Freq from,to,Type,IF\n1e9,2e9,LIN,1\nf,re,im\n1,0,0.6\n2,-0.1,0\n",
    "dash.csv": "f,re,im\n1,0,6E–1\n2,–0.1,0\n",
    "thousands.csv": 'f (Hz),re,im\n"1,000,000,000",0,0.6\n"2,000,000,000",-0.1,0\n',
    "one-comma.csv": 'f (MHz),re,im\n"1,000",0,0.6\n"2,000",-0.1,0\n',
    "one-point.csv": "f (MHz);re;im\n1.000;0;0,6\n2.000;-0,1;0\n",
    "decimals.csv": "f (GHz);re;im\n1,000;0;0,600\n2,000;-0,100;0\n",
    "grouped.csv": "f (kHz);re;im\n1 000 000,0;0;0,6\n2'000'000;-0,1;0\n",
    "twice.csv": "f,re,im\n1,0,0.59\n1,0,0.61\n2,nan,nan\n2,-0.1,0\n",
    "hfss.s1p": "# GHZ S RI\n1 -0.268139 0.567823\n! Gamma ! 0 46\n! Port Impedance75 0\n\n"
    "2 -0.294118 0\n! Gamma ! 0 47\n! Port Impedance75 0\n",
    "hfss-varying.s2p": "# GHZ S RI\n1 -0.268139 0.567823 0 0 0 0 0 0\n! Port Impedance 75 0\n"
    "!  30 0\n2 0 0 0 0 0 0 0 0\n! Port Impedance 40.90909 0\n!  30 0\n",
    "hfss-complex.s1p": "# GHZ S RI\n1 0 0\n! Port Impedance 23.52941 44.11765\n2 -0.1 0\n"
    "! Port Impedance 50 0\n",
    "power-waves.s1p": "! S-parameter uses the power definition\n# GHZ S RI\n1 0 0\n"
    "! Port Impedance 23.52941 -44.11765\n2 -0.1 0\n! Port Impedance 50 0\n",
    "version-2.ts": "[Version] 2.0\n# GHz S RI R 75\n[Number of Ports] 1\n[Reference] 50\n"
    "[Number of Frequencies] 2\n[Network Data]\n1 0 0.6\n2 -0.1 0\n[End]\n",
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252"])
@pytest.mark.parametrize("name", SAVED_BY_INSTRUMENTS)
def test_a_file_is_read_as_instruments_save_it(name, encoding, tmp_path):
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
        ("[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] 0\n1 0 1\n", "line 3"),
        ("[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] 100000\n1 0 1\n", "line 3"),
        ("# GHz H RI R 50\n1 0 0\n", "H-parameters"),
        ("# GHz S DB R 50\n1 -3 0\n2 -9 0\n", "has no phase"),
        ("# GHz S RI R 0\n1 0 0\n", "reference impedance is 0"),
        ("# GHz S RI R 50\n1 -3 120\n2 -9 80\n", "RI, MA or DB"),
        ("# GHz S RI\n" + "1 0 .6\n! Port Impedance 75 0\n" * 2 + "2 0 1\n", "2 `Port Impedance`"),
    ],
)
def test_a_file_that_is_not_touchstone_is_refused(content, message, tmp_path):
    (tmp_path / "a.s1p").write_text(content)
    with pytest.raises(sweep.ConfigError, match=f"a.s1p: .*{message}"):
        reading.read(tmp_path / "a.s1p")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Freq(Hz),S11(DB)\n1e9,-3\n2e9,-9\n", "has no phase"),
        ("Freq(Hz),S11(DB),S11(SWR),S21(DB),S21(DEG)\n1e9,-3,5.8,-9,20\n", "has no phase"),
        ("! DATA Freq,S11\n! DATA UNIT dB\nBEGIN\n1e9,-3\n2e9,-9\nEND\n", "has no phase"),
        ("Frequency, Formatted Data, Formatted Data\n1e9, -3, 0\n2e9, -9, 0\n", "has no phase"),
        ("Freq(Hz),S11(DEG)\n1e9,30\n", "not its magnitude"),
        ("Freq(Hz),S21(DB),S21(DEG)\n1e9,-3,30\n", "S21, which is a transmission"),
        ("1e9,-3,120\n2e9,-9,80\n", "Give it a header"),
        ("f,re,im\n1,0,0.6\n2,-0.1\n", "line 3, '2,-0.1', is not a row of 3 numbers"),
        ("f,re,im\n1,0,O.6\n2,-0.1,0\n", "line 2, '1,0,O.6'"),
        ("1,a,b\n2,-0.1,0.1\n", "line 1, '1,a,b'"),
        ("f,re,im\n1,0,0.6\n#####,0,0.5\n", "line 3"),
        ("f,re,im\n#N/A,0,0.6\n2,0,0.5\n", "line 2"),
        ("f,re,im\n1,0,0.6\n,0,0.5\n", "no frequency in 1 of its rows"),
        ("f,re,im\n" + "1,520,000,0.3,0.7\n" * 11, "commas stand both within the numbers"),
        ("f,re,im\n1,50,20\n2,40,0\n", "not a reflection"),
        ("", "neither Touchstone nor a table"),
    ],
)
def test_a_table_without_all_of_s11_is_refused_by_name(content, message, tmp_path):
    (tmp_path / "a.csv").write_text(content)
    with pytest.raises(sweep.ConfigError, match=f"a.csv: .*{message}"):
        reading.read(tmp_path / "a.csv")


@pytest.mark.parametrize("name", ["a.csv", "a.s1p"])
def test_a_typeset_minus_is_read(name, tmp_path):
    (tmp_path / name).write_text(
        "# GHz S RI R 50\n" * (name == "a.s1p") + "1 −.1 .2\n2 0 .1", "utf-8"
    )
    assert reading.read(tmp_path / name).s11 == pytest.approx([-0.1 + 0.2j, 0.1j])


@pytest.mark.parametrize("header", ["f re im", "# GHz S RI R 50"])
@pytest.mark.parametrize(
    ("frequency", "message"),
    [
        (np.linspace(1.52, 1.63, 400).round(2), "400 rows have only 12 .* has rounded them"),
        (np.linspace(1.63, 1.52, 400).round(2), "has rounded them"),
        (np.tile(np.linspace(1.52, 1.63, 200), 2), "several sweeps that differ"),
    ],
)
def test_rows_that_differ_at_one_frequency_are_refused(header, frequency, message, tmp_path):
    s11 = 0.7 * np.exp(1j * np.linspace(0, 9, 400))
    np.savetxt(tmp_path / "a.txt", np.c_[frequency, s11.real, s11.imag], header=header, comments="")
    with pytest.raises(sweep.ConfigError, match=message):
        reading.read(tmp_path / "a.txt")


def test_only_noise_data_may_follow_a_fall_in_frequency_in_two_ports(tmp_path):
    file, rows = tmp_path / "a.s2p", "# GHz S RI R 50\n2 0 .6 0 0 0 0 0 0\n"
    file.write_text(rows + "1 .7 .6 69 .4\n")
    assert reading.read(file).s11 == pytest.approx([0.6j])
    file.write_text(rows + "1 0 .5 0 0 0 0 0 0\n")
    with pytest.raises(sweep.ConfigError, match="frequencies fall after 2 GHz"):
        reading.read(file)


@given(
    seed=st.integers(0, 99),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    unit=st.sampled_from([("(Hz)", 1e9), ("[MHz]", 1e3), ("/GHz", 1), ("", 1e9), ("", 1)]),
    is_polar=st.booleans(),
)
def test_any_separator_unit_and_format_give_the_same_trace(tmp_path, seed, marks, unit, is_polar):
    draw, (separator, decimal) = np.random.default_rng(seed), marks
    frequency = np.sort(draw.uniform(0.4, 30, 9))
    size, degrees = draw.uniform(0.01, 1, 9), draw.uniform(-180, 180, 9)
    s11 = size * np.exp(1j * np.radians(degrees))
    columns = {f"Freq{unit[0]}": frequency * unit[1]}
    if is_polar:
        columns |= {"S11(dB)": 20 * np.log10(size), "S11(°)": degrees}
    else:
        columns |= {"S11_real": s11.real, "S11_imag": s11.imag}
    rows = [columns, *np.column_stack(list(columns.values()))]
    lines = (separator.join(str(cell).replace(".", decimal) for cell in row) for row in rows)
    (tmp_path / "a.csv").write_text("\n".join(lines), encoding="utf-8")
    found = reading.read(tmp_path / "a.csv")
    assert (found.frequency, found.s11) == (pytest.approx(frequency), pytest.approx(s11))


@given(st.text('0123456789.,;e- \n"#!fna', max_size=60))
def test_any_table_is_read_or_refused(tmp_path, text):
    (tmp_path / "a.csv").write_text(f"f,re,im\n{text}")
    try:
        found = reading.read(tmp_path / "a.csv")
    except sweep.ConfigError:
        return
    assert (np.diff(found.frequency) > 0).all()
