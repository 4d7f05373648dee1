"""Holds a config as a tree of text that remembers where each piece was written."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from sweep.common.errors import ConfigError, Invalid, Key
from sweep.common.text import plain_name


class Text(str):
    """Holds a key or a scalar, with the place where it was written."""

    place: str

    @classmethod
    def at(cls, text: str, place: str) -> Self:
        self = cls(text)
        self.place = place
        return self


def _key_in(mapping: Mapping[Any, Any], name: Key) -> Any:
    return next((key for key in mapping if plain_name(key) == plain_name(name)), None)


@dataclass
class Document:
    tree: Any
    origin: str = "config"
    path: Path | None = None

    def set(self, keys: Sequence[str], value: Any, place: str) -> None:
        """Puts a value into the tree, leaving untouched any mapping that the caller still holds."""

        def put(tree: Any, keys: Sequence[str]) -> Any:
            if not keys:
                return value
            tree = tree if isinstance(tree, Mapping) else {}
            old = _key_in(tree, keys[0])
            new = old if old is not None and keys[1:] else Text.at(keys[0], place)
            entries = {(new if key is old else key): entry for key, entry in tree.items()}
            return entries | {new: put(entries.get(new), keys[1:])}

        self.tree = put(self.tree, keys)

    def place(self, *path: Key) -> str:
        place, node = self.origin, self.tree
        for step in path:
            if isinstance(node, Mapping) and (key := _key_in(node, step)) is not None:
                place, node = getattr(key, "place", place), node[key]
            elif isinstance(node, list) and isinstance(step, int) and step < len(node):
                node = node[step]
                first = next(iter(node), None) if isinstance(node, Mapping) else node
                place = getattr(first, "place", place)
            else:
                break
        return place

    def is_overridden(self, *path: Key) -> bool:
        return self.place(*path).startswith("--")

    def error(self, message: str, *path: Key) -> ConfigError:
        steps = "".join(f"[{s + 1}]" if isinstance(s, int) else f".{s[:60]}" for s in path)
        place = self.place(*path)
        where = [place] if self.is_overridden(*path) or not steps else [place, steps[1:]]
        return ConfigError(": ".join([*where, message]))

    @contextmanager
    def at(self, *path: Key) -> Iterator[None]:
        """Turns any `Invalid` raised inside into a `ConfigError` that names this place."""
        try:
            yield
        except Invalid as invalid:
            raise self.error(str(invalid), *path, *invalid.path) from None


def is_list(value: object) -> bool:
    listed = isinstance(value, list | tuple | range)
    return listed or (not isinstance(value, Mapping) and getattr(value, "ndim", 0) > 0)
