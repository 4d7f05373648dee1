"""Lets an override find its parameter, whichever of its names the config and the override use."""

from collections.abc import Mapping

from sweep.common.document import Document
from sweep.common.text import plain_name
from sweep.model import names


def matched(document: Document, keys: list[str]) -> list[str]:
    """The keys at which `--set dk=3` replaces `eps_r: 2.7`. May rename that key in the document."""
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
