"""Runs the openEMS field solver, from Python."""

from typing import Any

from sweep.common import limits
from sweep.common.caller import Progress, unwatched
from sweep.common.errors import ConfigError, warn
from sweep.common.folders import PathLike, user_path
from sweep.solver import verify as verification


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
