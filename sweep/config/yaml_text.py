"""Reads YAML text into a `Document`, and writes one back.

Only YAML's syntax is used. Its typing is not: it reads 1e-3 as text, 010 as 8 and 2:1 as 121, so
every scalar stays text until a reader that knows its meaning takes it.
"""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice, pairwise
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from sweep.common import limits
from sweep.common.document import Document, Text, is_list
from sweep.common.errors import ConfigError, Key, shown
from sweep.common.folders import user_path
from sweep.common.text import decode, plain_name, read_bytes

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_PLAIN_TAGS = {None, "!"} | {
    f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "seq", "map")
}
_USUAL_REMEDIES = (
    "Indent with spaces, not tabs; close brackets and quotes; put a space after a colon."
)
_RECORDED = 10_000  # longer lists are summarized in a result's copy of its config
_RECORDED_OF_ARRAY = 100  # which no one typed, and which takes longer to write than to sweep


def read(path: Path) -> Document:
    path = user_path(path)
    data = read_bytes(path, limits.CONFIG_BYTES, "Use ranges for long axes, and a table for cases.")
    text, _ = decode(data, str(path))
    return _File(parse(text, str(path)), str(path), path, _lookalikes_by_line(text))


def parse(text: str, origin: str, numbered: bool = True) -> Any:
    if "\t" in text:
        text = re.sub(r"(?m)^[ \t]+", lambda indent: indent[0].expandtabs(4), text)
    try:
        parser = _Parser(text, origin, numbered)
        return parser.document()
    except yaml.MarkedYAMLError as error:
        start = error.context_mark and f" (in what begins at line {error.context_mark.line + 1})"
        last = error.problem_mark.line + 1 if error.problem_mark else 0
        earlier = [hint for line, hint in _lookalikes_by_line(text).items() if line <= last]
        raise ConfigError(
            f"{parser.place(error.problem_mark)}: not valid YAML: {error.problem}{start or ''}. "
            + " ".join([*earlier[-1:], _USUAL_REMEDIES])
        ) from None
    except (yaml.YAMLError, UnicodeError):
        odd = re.search("[\0-\b\v\f\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text)
        line = text.count("\n", 0, odd.start() if odd else 0) + 1
        raise ConfigError(f"{origin}, line {line}: holds a control character. Remove it.") from None


def dump(document: Document) -> str:
    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    plain = _plain(document.tree)
    return yaml.dump(
        plain, None, dumper, sort_keys=False, default_flow_style=None, allow_unicode=True
    )


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping) or hasattr(value, "columns"):
        return {str(key): _plain(entry) for key, entry in value.items()}
    if is_list(value):
        if len(value) > (_RECORDED_OF_ARRAY if hasattr(value, "dtype") else _RECORDED):
            return f"({len(value)} values, kept in the coordinates)"
        return [_plain(entry) for entry in (value.tolist() if hasattr(value, "tolist") else value)]
    if isinstance(value, Text) and re.fullmatch(r"-?(0|[1-9]\d{0,8})(\.\d{0,5}[1-9])?", value):
        return float(value) if "." in value else int(value)
    if callable(value):
        return f"(the Python function {getattr(value, '__name__', '')})"
    value = value.item() if isinstance(value, np.generic) else value
    return value if value is None or type(value) in (bool, int, float) else str(value)


class _Parser:
    def __init__(self, text: str, origin: str, numbered: bool) -> None:
        self.text, self.events = text, yaml.parse(text, _Loader)
        self.origin, self.numbered = origin, numbered
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.count = 0

    def place(self, mark: Any) -> str:
        return f"{self.origin}, line {mark.line + 1}" if self.numbered and mark else self.origin

    def refuse(self, event: Any, message: str) -> ConfigError:
        return ConfigError(f"{self.place(event.start_mark)}: {message}")

    def too_many_values(self, mark: Any = None) -> ConfigError:
        return ConfigError(
            f"{self.place(mark)}: more than the limit of {limits.YAML_VALUES:,} values, counting "
            "what aliases repeat. Use ranges, or a table of cases."
        )

    def count_ahead(self) -> None:
        """Refuses a text of too many values before any is built, which takes ten times as long."""
        if sum(map(self.text.count, ",:-[{\n")) <= limits.YAML_VALUES:
            return
        if _plain_list_entries(self.text) > limits.YAML_VALUES:
            raise self.too_many_values()
        events = iter(_Loader(self.text).get_event, None)
        values = (event for event in events if isinstance(event, yaml.NodeEvent))
        if excess := next(islice(values, limits.YAML_VALUES, None), None):
            raise self.too_many_values(excess.start_mark)

    def document(self) -> Any:
        self.count_ahead()
        tree = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                value = self.node(event, 0)
                if tree is not None and value is not None:
                    raise self.refuse(event, "a second document begins. Give each its own file.")
                tree = tree if value is None else value
        return tree

    def node(self, event: Any, depth: int) -> Any:
        before = self.count
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refuse(event, f"*{event.anchor} is not defined yet. Put its & first.")
            value, size = self.anchors[event.anchor]
        else:
            value, size = self.content(event, depth), 1
        self.count += size
        if self.count > limits.YAML_VALUES:
            raise self.too_many_values(event.start_mark)
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - before
        return value

    def content(self, event: Any, depth: int) -> Any:
        if event.tag not in _PLAIN_TAGS:
            raise self.refuse(event, f"the tag {shown(event.tag)} is not allowed. Remove it.")
        if depth > limits.NESTING:
            raise self.refuse(
                event, f"nested deeper than the limit of {limits.NESTING}. Flatten it."
            )
        if isinstance(event, yaml.ScalarEvent):
            if not event.style and event.value.lower() in ("", "~", "null"):
                return None
            return Text.at(event.value.strip(), self.place(event.start_mark))
        children = []
        while not isinstance(child := next(self.events), yaml.CollectionEndEvent):
            children.append((child, self.node(child, depth + 1)))
        if event.flow_style:
            self.check_commas([child for child, _ in children], event)
        if isinstance(event, yaml.SequenceStartEvent):
            return [value for _, value in children]
        return self.mapping(children)

    def check_commas(self, events: list[Any], parent: Any) -> None:
        """Refuses [2,7, 4,4] and {start: 0,5}, where YAML takes a decimal comma for a separator."""
        scalars: list[Any] = [
            event for event in events if isinstance(event, yaml.ScalarEvent) and event.value
        ]
        gaps = [(a, b, b.start_mark.index - a.end_mark.index) for a, b in pairwise(scalars)]
        spaced = isinstance(parent, yaml.MappingStartEvent) or any(gap > 1 for *_, gap in gaps)
        for a, b, gap in gaps:
            halves = re.fullmatch(r"[-+]?\d+", a.value) and re.match(r"\d+(?![\d.])", b.value)
            if gap == 1 and halves and (spaced or re.match(r"0\d", b.value)):
                raise self.refuse(
                    a,
                    f"{a.value},{b.value} is ambiguous between brackets, where a comma separates "
                    f"values. Write {a.value}.{b.value}, or put a space after the comma.",
                )

    def mapping(self, children: list[tuple[Any, Any]]) -> dict[str, Any]:
        own: dict[str, tuple[Text, Any]] = {}
        merged: dict[str, tuple[Text, Any]] = {}
        for (event, key), (_, value) in zip(children[::2], children[1::2], strict=True):
            if not isinstance(key, Text):
                raise self.refuse(event, "a key must be a name, as in `eps_r: 2.7`.")
            if key == "<<":
                for other in reversed(value if isinstance(value, list) else [value]):
                    if not isinstance(other, dict):
                        raise self.refuse(event, "<< takes a mapping, as in `<<: *board`.")
                    merged |= {plain_name(k): (k, v) for k, v in other.items()}
            elif plain_name(key) in own:
                first = own[plain_name(key)][0].place.rpartition(", ")[2]
                raise self.refuse(event, f"{shown(key)} is repeated (first at {first}). Keep one.")
            else:
                own[plain_name(key)] = key, value
        return dict((merged | own).values())


def _plain_list_entries(text: str) -> int:
    """Counts the list entries that show without parsing, which takes a second for a million."""
    bare = re.sub(r"""#.*|"[^"]*"|'[^']*'""", "", text)
    in_brackets = sum(flat.count(",") for flat in re.findall(r"\[[^][{}]*\]", bare))
    return in_brackets + len(re.findall(r"\n *- ", bare))


_MEANT = {
    "：": ":",
    "，": ",",
    "、": ",",
    "。": ".",
    "［": "[",
    "］": "]",
    "【": "[",
    "】": "]",
    "｛": "{",
    "｝": "}",
    "＃": "#",
    "－": "-",
    "–": "-",
    "—": "-",
    "“": '"',
    "”": '"',
    "‘": "'",
    "’": "'",
}
_ANY = re.compile(f"[{''.join(_MEANT)}]")
_COMMENT = re.compile(r"(^|\s)#.*")


def _lookalikes_by_line(text: str) -> dict[int, str]:
    """Returns a hint for each line that has such a character outside a comment."""
    found = {}
    for number, line in enumerate([] if text.isascii() else text.split("\n"), 1):
        if match := _ANY.search(_COMMENT.sub("", line)):
            odd, meant = match[0], _MEANT[match[0]]
            name = f"a {unicodedata.name(odd).lower()}, U+{ord(odd):04X}"
            found[number] = f"Line {number} has {odd} ({name}). Write a plain {meant} there."
    return found


@dataclass
class _File(Document):
    """Adds to each error any character near its line that only looks like YAML's punctuation."""

    lookalikes: dict[int, str] = field(default_factory=dict)

    def error(self, message: str, *path: Key) -> ConfigError:
        numbered = re.search(r", line (\d+)$", self.place(*path))
        line = int(numbered[1]) if numbered else 1
        near = (line, line - 1, line + 1)  # YAML may notice the fault a line off
        hint = next((f" {self.lookalikes[n]}" for n in near if n in self.lookalikes), "")
        return super().error(message + hint, *path)
