"""Identifies code by what it computes, and not by where it lives or how it is described.

A function's fingerprint is a digest of its syntax tree, without comments, docstrings and
annotations. Each global that it mentions is replaced by that global's own fingerprint, so a change
in a constant or in a function that it calls is a change in the function too.
"""

import ast
import hashlib
import pickle
import sys
import threading
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

_parsing = threading.Lock()  # Python 3.11 cannot build two syntax trees at once

# What these offer is known by its name alone.
_MARKS = f"{__package__}.marks"
_LIBRARIES = {"numpy", "numba", "llvmlite", *sys.stdlib_module_names}


def digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


def remember_source(function: Callable[..., Any]) -> None:
    """Reads the function's file now, while it still holds the code that was imported."""
    _text(function.__code__.co_filename)


def fingerprint(thing: object) -> str:
    """Gives the fingerprint of a function, a NamedTuple class or a constant."""
    if isinstance(thing, FunctionType) and not _is_library(thing.__module__):
        return _of_function(thing)
    if isinstance(thing, type) and hasattr(thing, "_fields"):
        return f"{thing.__name__}{thing._fields}"
    if isinstance(thing, tuple | list):
        return digest(map(fingerprint, thing))
    if isinstance(thing, np.ndarray | np.generic):  # NumPy's repr drops digits and elements
        return repr(thing.tolist())
    return getattr(thing, "__name__", None) or repr(thing)


def _is_library(module: str) -> bool:
    return module == _MARKS or module.partition(".")[0] in _LIBRARIES


@cache
def _text(file: str) -> str:
    return Path(file).read_text(encoding="utf-8")


def parse(source: str) -> list[ast.FunctionDef]:
    """Gives the syntax trees of the functions at the top of some source."""
    with _parsing:
        module = ast.parse(source)
    return [node for node in module.body if isinstance(node, ast.FunctionDef)]


@cache
def _definitions(file: str) -> dict[str, bytes]:
    """Parses a file's functions and pickles them, as the quickest way to hand out copies."""
    return {node.name: pickle.dumps(node) for node in parse(_text(file))}


def definition_of(function: Callable[..., Any]) -> ast.FunctionDef:
    """Copies the syntax tree of a function that stands at the top of its file."""
    pickled = _definitions(function.__code__.co_filename)[function.__name__]
    definition: ast.FunctionDef = pickle.loads(pickled)
    return definition


@cache
def _of_function(function: FunctionType) -> str:
    definition = definition_of(function)
    own_names = {function.__name__, *local_names(definition)}
    outside = {name: value for name, value in function.__globals__.items() if name not in own_names}
    return digest([ast.unparse(_Essence(outside).visit(definition))])


def local_names(definition: ast.AST) -> Iterable[str]:
    for node in ast.walk(definition):
        if isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id


class _Essence(ast.NodeTransformer):
    """Drops descriptions, and puts fingerprints in the place of globals."""

    def __init__(self, outside: dict[str, Any]) -> None:
        self.outside = outside

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        if ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
        node.returns = None
        return self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        return ast.arg(node.arg)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        plain = ast.Assign([node.target], node.value or ast.Constant(None), lineno=node.lineno)
        return self.generic_visit(plain)

    def visit_Name(self, node: ast.Name) -> ast.AST:
        if node.id in self.outside:
            return ast.Constant(fingerprint(self.outside[node.id]))
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        """Treats `paper.q_total` like a `q_total` that was imported by name."""
        owner = self.outside.get(node.value.id) if isinstance(node.value, ast.Name) else None
        if isinstance(owner, ModuleType):
            return ast.Constant(fingerprint(getattr(owner, node.attr)))
        return self.generic_visit(node)
