"""Copies the example configs for `sweep init`."""

from pathlib import Path

from sweep.common.errors import ConfigError, shown, suggestion

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the examples inside the package; a checkout has them beside it.
_HOMES = (_PACKAGE / "examples", _PACKAGE.parent / "configs")


def copy_example(name: str) -> list[Path]:
    """Writes a config, and any table that it reads, into the working folder. The config is last."""
    home = next(folder for folder in _HOMES if folder.is_dir())
    examples = sorted(file.stem for file in home.glob("*.yaml"))
    name = name.removesuffix(".yaml")
    if name not in examples:
        raise ConfigError(f"{shown(name)} is not an example. {suggestion(name, examples)}")
    copies = {Path(file.name): file for file in sorted(home.glob(f"{name}.*"))}
    for copy in copies:
        if copy.exists():
            raise ConfigError(
                f"{copy} exists, and is left as it is. Rename it, or go to another folder."
            )
    for copy, file in copies.items():
        copy.write_bytes(file.read_bytes())
    return sorted(copies, key=lambda copy: copy.suffix == ".yaml")
