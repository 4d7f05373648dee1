"""Checks a saved design from Python: in the openEMS field solver, or against a measurement."""

from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from sweep.common import limits
from sweep.common.caller import Progress, unwatched
from sweep.common.errors import ConfigError, warn
from sweep.common.folders import PathLike, user_path
from sweep.designing.request import Arguments
from sweep.model.parameters import PARAMETERS
from sweep.verifying import verify as verification


def verify(
    saved: PathLike, *, coarse: bool = False, progress: Progress | None = None
) -> dict[str, Any]:
    """Simulates a saved design in openEMS, which takes minutes, and plots it into `saved/verify`.

    Parameters
    ----------
    saved
        The folder of a saved design.
    coarse
        Use one quick mesh instead of two finer ones.
    progress
        Called with the share of the simulation that is done, and 1.

    Returns
    -------
    The quantities under `predicted` and `simulated`, as `sweep verify --json` prints them.

    Raises
    ------
    ConfigError
        If the folder holds no design.
    RunError
        If openEMS is missing or fails.

    Examples
    --------
    >>> _ = sweep.design(frequency="5.8 GHz", thickness="1.575 mm", laminate="5880", out="patch")
    >>> sweep.verify("patch", coarse=True)["simulated"]["hand"]
    'rhcp'
    """
    return verification.verify(
        user_path(saved), None, coarse, False, progress or unwatched
    ).record()


def tune(
    saved: PathLike,
    *,
    rounds: int = 4,
    coarse: bool = False,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Corrects a saved design by simulating it in openEMS. The best goes to `saved/tuned`.

    It warns if no round reached an axial ratio under 3 dB with S11 under −10 dB.

    Parameters
    ----------
    saved
        The folder of a saved design, which stays as it is.
    rounds
        The most designs to simulate, from 1 to 10.
    coarse
        Use one quick mesh instead of two finer ones.
    overwrite
        Replace an earlier `saved/tuned`. If that one has been measured or retuned, or holds files
        of yours, it is moved to `saved/tuned/replaced-design`.
    progress
        Called with the share of the present round that is done, and 1.

    Returns
    -------
    What `sweep.verify` returns, with the best design under `tuned` and all under `rounds`.

    Raises
    ------
    ConfigError
        If the folder holds no design, or one that is linear or already tuned.
    RunError
        If openEMS is missing or fails.

    Examples
    --------
    >>> _ = sweep.design(frequency="5.8 GHz", thickness="1.575 mm", laminate="5880", out="patch")
    >>> sweep.tune("patch", rounds=2, coarse=True)["tuned"]["axial_ratio_db"] < 3
    True
    """
    if rounds not in range(1, limits.TUNING_ROUNDS + 1):
        raise ConfigError(f"`rounds` is {rounds}. Use 1 to {limits.TUNING_ROUNDS}.")
    found = verification.verify(user_path(saved), rounds, coarse, overwrite, progress or unwatched)
    if found.shortfall:
        warn(found.shortfall)
    return found.record()


if TYPE_CHECKING:
    from sweep.retuning.retune import Retuning


def retune(
    saved: PathLike, touchstone: PathLike, *, bare: bool = False, temperature: str | None = None
) -> dict[str, Any]:
    """Fits the measured S11 of a saved design, and saves the next board in `saved/retuned`.

    Another measurement goes to `saved/retuned-2`, and so on. A linear patch is taken as a test
    board: it gives its εr and loss tangent, and no next board. It needs the extra `retune`.

    Parameters
    ----------
    saved
        The folder of the design that was built, which stays as it is.
    touchstone
        The network analyser's file: Touchstone, or CSV with the phase. Of several ports, the
        antenna is on the first.
    bare
        The board was measured without the cover that it was designed for.
    temperature
        At which it was measured, as `"23 C"`. By default, that of its use.

    Returns
    -------
    What `sweep retune --json` prints. `cp_frequency_ghz`, `axial_ratio_min_db`, `q_total`, and at
    the working frequency `axial_ratio_db` and `s11_db`, are the measured board's; `uncertainty`
    holds the 95 % interval of each. `laminate` is an entry for `laminates`, or None over air.
    `next` holds the next board's dimensions and expected figures, and `folder` its place.
    `left_out_ghz` lists the bad points that the fit left out. A linear patch has `frequency_ghz`,
    `dip_frequency_ghz`, `q_total`, `eps_r` and `loss_tangent`, each with its `uncertainty`, and
    under `parameters` the arguments with which `sweep.design` makes a CP patch on that board.

    Raises
    ------
    ConfigError
        If the file cannot be read, has no phase, too few points or no resonance, shows one mode
        of a CP design, or does not fit a single-feed patch. No next board is written then.

    Examples
    --------
    Here the prediction for a board of higher εr stands in for a measurement.

    >>> board = {"frequency": "2.4 GHz", "thickness": "1.524 mm", "laminate": "RO4003C"}
    >>> patch = sweep.design(**board, out="wifi")
    >>> copper = {name: patch[name] for name in ("a_mm", "b_mm", "feed_x_mm", "feed_y_mm")}
    >>> _ = sweep.design(**board, **copper, eps_r=3.62, out="built")
    >>> found = sweep.retune("wifi", "built/patch.s1p")
    >>> round(found["eps_r"], 2), round(found["next"]["cp_frequency_ghz"], 3)
    (3.62, 2.4)
    """
    return retuning(saved, touchstone, bare, temperature).record()


def retuning(
    saved: PathLike, touchstone: PathLike, bare: bool, temperature: str | None
) -> "Retuning":
    if not (find_spec("skrf") and find_spec("scipy")):
        raise ConfigError.needs_extra("Reading a measurement", "retune")
    from sweep.retuning import retune

    conditions = {"cover_thickness": 0.0} if bare else {}
    if temperature is not None:
        with Arguments({}).at("temperature"):
            conditions["temperature"] = float(PARAMETERS["temperature"].read(temperature))
    return retune.retune(user_path(saved), user_path(touchstone), conditions)
