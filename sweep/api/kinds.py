"""Re-exports `PathLike` from `sweep.common.folders`."""

from sweep.common.folders import PathLike

__all__ = ["PathLike"]
