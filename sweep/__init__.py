"""Design-space sweeps for single-feed circularly polarized microstrip patches.

Only the names in `__all__` are public, whatever the folders are called.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from sweep.common.errors import ConfigError, RunError, SweepWarning
from sweep.common.version import __version__

if TYPE_CHECKING:
    from sweep import formulas, plot
    from sweep.api.checking import retune, tune, verify
    from sweep.api.designing import design, explain, response
    from sweep.api.finding import find
    from sweep.api.listings import laminates, parameters, quantities
    from sweep.api.running import Estimate, plan, run
    from sweep.api.stored import explore, export, influence, open, write_report

__all__ = [
    "ConfigError",
    "Estimate",
    "RunError",
    "SweepWarning",
    "__version__",
    "design",
    "explain",
    "explore",
    "export",
    "find",
    "formulas",
    "influence",
    "laminates",
    "open",
    "parameters",
    "plan",
    "plot",
    "quantities",
    "response",
    "retune",
    "run",
    "tune",
    "verify",
    "write_report",
]

_MODULES = ("formulas", "plot")
_IN_API = {
    "checking": ("retune", "tune", "verify"),
    "designing": ("design", "explain", "response"),
    "finding": ("find",),
    "listings": ("laminates", "parameters", "quantities"),
    "running": ("Estimate", "plan", "run"),
    "stored": ("explore", "export", "influence", "open", "write_report"),
}

if not TYPE_CHECKING:  # so that a type checker still refuses a name that is not here

    def __getattr__(name: str) -> object:
        """Imports on first use, so that `sweep --help` does not wait for numba and xarray."""
        if name in _MODULES:
            return import_module(f"sweep.{name}")
        for module, names in _IN_API.items():
            if name in names:
                return getattr(import_module(f"sweep.api.{module}"), name)
        raise AttributeError(f"module 'sweep' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
