"""Applies `--set NAME=VALUE` to a config, whichever of a parameter's names the two use."""

from collections.abc import Mapping

from sweep.common import limits
from sweep.common.document import Document
from sweep.common.errors import ConfigError
from sweep.common.text import plain_name
from sweep.config import schema
from sweep.config.syntax import yaml_text
from sweep.model import names


def apply_override(document: Document, override: str) -> None:
    """Sets one key. A name that is not a top-level key is taken as a parameter."""
    name, equals, value = override.partition("=")
    place, keys = f"--set {override[:80]}", name.strip().split(".")
    if not equals or not value.strip():
        raise ConfigError(f"{place}: expected NAME=VALUE, such as --set vswr=2.5.")
    if plain_name(keys[0]) not in schema.Config.model_fields:
        keys.insert(0, "parameters")
    keys = _as_in_config(document, keys)
    document.set(keys[: limits.NESTING], yaml_text.parse(value, place, numbered=False), place)


def _as_in_config(document: Document, keys: list[str]) -> list[str]:
    """Returns the keys at which `--set dk=3` replaces `eps_r: 2.7`, and may rename that key."""
    section = _entry(document.tree, keys[0]) if plain_name(keys[0]) == "parameters" else None
    wanted = names.resolve(keys[1]) if keys[1:] else None
    if not isinstance(section, Mapping) or wanted is None:
        return keys
    for old in section:
        written = names.resolve(str(old))
        if written is None or written.name != wanted.name:
            continue
        if not keys[2:]:  # the whole value is replaced, and the unit in the old key with it
            renamed = {keys[1] if key is old else key: value for key, value in section.items()}
            document.tree = {
                key: renamed if value is section else value for key, value in document.tree.items()
            }
        elif wanted.unit in ("", written.unit):
            return [keys[0], old, *keys[2:]]
        break
    return keys


def _entry(tree: object, name: str) -> object:
    entries = tree.items() if isinstance(tree, Mapping) else ()
    return next((value for key, value in entries if plain_name(key) == plain_name(name)), None)
