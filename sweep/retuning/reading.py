"""Reads a measured S11 from a network analyser's file: Touchstone, or else a table."""

import io
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from skrf.io.touchstone import Touchstone

from sweep.common import limits
from sweep.common.errors import ConfigError, Invalid, shown
from sweep.common.text import decode, read_bytes
from sweep.retuning import analyser_csv
from sweep.retuning.trace import NO_PHASE, Complex, Real, Trace

MOST_SCATTER = 0.02  # in S11, about the mean of the rows that have one frequency
FEW_ROWS = 4  # so many may scatter more, as where the segments of a noisy sweep meet

# The words of the option line, in the order that scikit-rf wants. The first of each is the default.
OPTIONS = (("ghz", "mhz", "khz", "hz"), ("s", "y", "z", "g", "h"), ("ma", "db", "ri"))
SAVE_AGAIN = "Save S11 from the analyser as Touchstone (.s1p)."
# HFSS gives the ports' impedances at each frequency in a comment, which may run over several lines.
_NUMBER = r"[-+]?[.,]?\d[-+.,\de]*"
_PAIRS = rf"[ \t]*{_NUMBER}(?:[ \t]+{_NUMBER})+[ \t]*$"
_IMPEDANCES = re.compile(rf"(?im)^[ \t]*![ \t]*port impedance({_PAIRS}(?:\n![ \t]{_PAIRS})*)")
NOISE_COLUMNS = 5


def read(file: Path) -> Trace:
    """Reads S11 from a Touchstone or CSV file. Of several ports, it takes the first."""
    text, _ = decode(read_bytes(file, limits.TOUCHSTONE_BYTES, "Save fewer points."), str(file))
    text = re.sub(r"[\u2010-\u2013\u2212]", "-", text)
    try:
        if _is_touchstone(text, file.suffix):
            return _checked(_touchstone(text, file.suffix))
        return _checked(analyser_csv.parse(text))
    except Invalid as invalid:
        raise ConfigError(f"{file}: {invalid}") from None


def _checked(trace: Trace) -> Trace:
    if not 0 < trace.z0 < np.inf:
        raise Invalid(f"its reference impedance is {trace.z0:g} Ω. {SAVE_AGAIN}")
    is_known = np.isfinite(trace.frequency)
    if lacking := np.isfinite(trace.s11[~is_known]).sum():
        raise Invalid(f"has no frequency in {lacking} of its rows. Fill them in, or delete them.")
    trace = trace.where(is_known)
    if not is_known.any() or trace.frequency.min() < 0 or trace.is_possible.mean() < 0.5:
        raise Invalid(
            "its values are not a reflection against frequency. Check that the option line or the "
            "header names their format (RI, MA or DB), and that a Touchstone file's name gives "
            "the number of ports."
        )
    if not trace.s11[trace.is_possible].imag.any():
        raise Invalid(NO_PHASE)
    return _merged(trace)


def _merged(trace: Trace) -> Trace:
    """Sorts the rows, and averages those that have one frequency if they agree."""
    frequency, first, place = np.unique(trace.frequency, return_index=True, return_inverse=True)
    good = trace.is_possible
    means = pd.Series(trace.s11[good]).groupby(place[good]).mean()
    s11 = trace.s11[first]
    s11[means.index] = means
    if (abs(trace.s11[good] - s11[place[good]]) > MOST_SCATTER).sum() <= FEW_ROWS:
        return Trace(frequency, s11, trace.z0)
    found = f"its {len(place)} rows have only {len(frequency)} different frequencies"
    steps = np.diff(trace.frequency)
    if steps.min() < 0 < steps.max():
        raise Invalid(f"{found}, since it holds several sweeps that differ. Keep one of them.")
    raise Invalid(
        f"{found}, as when a spreadsheet has rounded them. Use the analyser's own file, or show "
        "all the digits of the frequencies before saving."
    )


def _is_touchstone(text: str, suffix: str) -> bool:
    """Says whether a file is meant as Touchstone, by its name or by how it begins."""
    if re.fullmatch(r"(?i)\.(s\d+p|ts)", suffix):
        return True
    first = re.search(r"(?m)^[ \t]*([^!\s][^!\n]*)", text)
    line = first[1].strip().lower() if first else ""
    if line == "#":  # a valid option line, but in a CSV file an empty comment
        return suffix.lower() != ".csv"
    try:
        return line.startswith("[version]") or (line.startswith("#") and bool(_options(line)))
    except ValueError:
        return False


def _touchstone(text: str, suffix: str) -> Trace:
    lines = _plain(text)
    options = next(line for line in lines if line.startswith("#"))
    kind = options.split()[2]
    if kind in ("g", "h"):
        raise Invalid(f"holds {kind.upper()}-parameters, which are not read. {SAVE_AGAIN}")
    # Version 1 normalizes admittances, and scikit-rf scales them the wrong way. It gets them as S.
    is_normalized_y = kind == "y" and not lines[0].lower().startswith("[version]")
    if is_normalized_y:
        lines[lines.index(options)] = options.replace(" y ", " s ")
    for numbers in _IMPEDANCES.findall(text):
        lines.append(f"! Port Impedance {' '.join(re.findall(_NUMBER, numbers.lower()))}")
    hertz, matrices, z0 = _parsed("\n".join(lines).replace(",", "."), suffix)
    if is_normalized_y:
        matrices = _scattering(matrices)
    s11, ohms = matrices[:, 0, 0], float(z0[0].real)
    if (z0 != ohms).any():
        s11 = _renormalized(s11, z0, ohms, "uses the power definition" in text)
    return Trace(hertz / 1e9, s11, ohms)


def _renormalized(s11: Complex, z0: Complex, ohms: float, is_of_power_waves: bool) -> Complex:
    """Refers S11 to one resistance. Unlike scikit-rf's matrix algebra, it lets a bad point pass."""
    with np.errstate(all="ignore"):
        voltage, current = (z0.conj() if is_of_power_waves else z0) + z0 * s11, 1 - s11
        return np.asarray((voltage - ohms * current) / (voltage + ohms * current), complex)


def _scattering(y: Complex) -> Complex:
    """Returns the S matrices of normalized admittance matrices."""
    one = np.eye(y.shape[-1])
    try:
        return np.asarray(np.linalg.solve(one + y, one - y), complex)
    except np.linalg.LinAlgError:
        raise Invalid(f"its admittances are not those of an antenna. {SAVE_AGAIN}") from None


def _plain(text: str) -> list[str]:
    """Returns the lines without comments or an information block, which scikit-rf misreads."""
    lines = _without_information([line.partition("!")[0].strip() for line in text.split("\n")])
    if not any(line.startswith("#") for line in lines):
        raise Invalid(f"has no option line, such as `# Hz S RI R 50`. {SAVE_AGAIN}")
    has_decimal_comma = not any("." in line for line in lines if not line.startswith(("#", "[")))
    for index, line in enumerate(lines):
        line = line.replace(",", ".") if has_decimal_comma else line
        try:
            lines[index] = _options(line) if line.startswith("#") else _numbers(line)
        except ValueError:
            raise Invalid(
                f"line {index + 1}, {shown(line)}, is not Touchstone. {SAVE_AGAIN}"
            ) from None
    return list(filter(None, lines))


def _without_information(lines: list[str]) -> list[str]:
    """Blanks the information block of version 2, so that the other lines keep their numbers."""
    keywords = [line.lower() for line in lines]
    if "[begin information]" not in keywords or "[end information]" not in keywords:
        return lines
    block = range(keywords.index("[begin information]"), keywords.index("[end information]") + 1)
    return ["" if index in block else line for index, line in enumerate(lines)]


def _options(line: str) -> str:
    """Completes and orders the options, which may come in any order or not at all."""
    words, _, ohms = re.sub(r"\br\s+(\S+)(.*)", r"\2 | \1", line[1:].lower()).partition("|")
    given = set(words.split())
    if given.difference(*OPTIONS):
        raise ValueError(line)
    chosen = (next((word for word in kind if word in given), kind[0]) for kind in OPTIONS)
    return f"# {' '.join(chosen)} r {float(ohms or 50)}"


def _numbers(line: str) -> str:
    """Raises ValueError for what scikit-rf cannot read, while the line's number is still known."""
    if re.match(r"(?i)\[number of ports\](?!\s*[1-9]\d?$)", line):
        raise ValueError(line)
    return line if line.startswith("[") else " ".join(str(float(word)) for word in line.split())


def _parsed(text: str, suffix: str) -> tuple[Real, Complex, Complex]:
    """Returns the frequencies in Hz, and at each the matrix and the first port's impedance."""
    stream = io.StringIO(text)
    stream.name = "trace" + (suffix if re.fullmatch(r"(?i)\.s[1-9]p", suffix) else ".s1p")
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = Touchstone(stream)
            hertz, matrices = parsed.get_sparameter_arrays()
    except (ValueError, IndexError, TypeError, AttributeError):
        raise Invalid(
            "its rows are not whole. A .s1p file has 3 numbers to a row and a .s2p file 9: "
            "check the name, and that the file was copied to its end."
        ) from None
    if not len(hertz):
        raise Invalid(f"has too few points: none. {SAVE_AGAIN}")
    if parsed.noise is not None and parsed.noise.shape[1] != NOISE_COLUMNS:
        raise Invalid(
            f"its frequencies fall after {hertz[-1] / 1e9:.6g} GHz, which in a .s2p file ends the "
            f"S-parameters. {SAVE_AGAIN}"
        )
    z0 = np.asarray(parsed.z0, complex)[:, 0]
    if len(z0) not in (1, len(hertz)):
        raise Invalid(
            f"has {len(z0)} `Port Impedance` comments for {len(hertz)} frequencies. "
            "Export it again, renormalized to 50 Ω."
        )
    return hertz, matrices, z0
