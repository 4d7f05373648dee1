"""States the package's name and version."""

SOFTWARE = "cp-patch-sweep"
__version__ = "0.4.0"
