"""Re-exports `Progress` and `unwatched` from `sweep.common.caller`."""

from sweep.common.caller import Progress, unwatched

__all__ = ["Progress", "unwatched"]
