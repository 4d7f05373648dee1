"""Identifies code by what it computes, and not by where it lives or how it is described.

A function's fingerprint is a digest of its syntax tree, without comments, docstrings and
annotations. Each global that it mentions is replaced by that global's own fingerprint, so a change
in a constant or in a function that it calls is a change in the function too.
"""

import ast
import hashlib
import sys
import threading
from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

_parsing = threading.Lock()  # Python 3.11 cannot build two syntax trees at once

# What these offer is known by its name alone.
_MARKS = f"{__package__}.marks"
_LIBRARIES = {"numpy", "numba", "llvmlite", *sys.stdlib_module_names}
# These fields of a syntax tree do not change what it computes.
_IGNORED = {"annotation", "ctx", "kind", "returns", "type_comment"}


def digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


def remember_source(function: Callable[..., Any]) -> None:
    """Reads the function's file now, while it still holds the code that was imported."""
    _text(function.__code__.co_filename)


def fingerprint(thing: object) -> str:
    """Gives the fingerprint of a function, a NamedTuple class or a constant."""
    return digest([_in_words(thing)])


def _in_words(thing: object) -> str:
    if type(thing) is float:  # by far the commonest
        return thing.hex()
    if isinstance(thing, tuple | list):
        return f"({','.join(map(_in_words, thing))})"
    if isinstance(thing, FunctionType) and not _is_library(thing.__module__):
        return _of_function(thing)
    if isinstance(thing, type) and hasattr(thing, "_fields"):
        return f"{thing.__name__}{thing._fields}"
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
def _definitions(file: str) -> dict[str, ast.FunctionDef]:
    return {node.name: node for node in parse(_text(file))}


def definition_of(function: Callable[..., Any]) -> ast.FunctionDef:
    """Gives the syntax tree of a function at the top of its file. Copy it before changing it."""
    return _definitions(function.__code__.co_filename)[function.__name__]


@cache
def local_names(code: CodeType) -> set[str]:
    """Names the variables of a function, and of the functions within it."""
    inner = [local_names(part) for part in code.co_consts if isinstance(part, CodeType)]
    return {*code.co_varnames, *code.co_cellvars}.union(*inner)


@cache
def _of_function(function: FunctionType) -> str:
    names = function.__globals__.keys() - local_names(function.__code__) - {function.__name__}
    outside = {name: function.__globals__[name] for name in names}
    return digest([_essence(definition_of(function), outside)])


def _essence(node: object, outside: dict[str, Any]) -> str:
    """Writes out a syntax tree without its descriptions, and with fingerprints for its globals."""
    match node:
        case ast.Name(id=name):
            return f"<{fingerprint(outside[name])}>" if name in outside else f"({name})"
        case ast.Attribute(value=ast.Name(id=name)) if isinstance(outside.get(name), ModuleType):
            return f"<{fingerprint(getattr(outside[name], node.attr))}>"  # as if imported by name
        case ast.Expr(value=ast.Constant()):  # a docstring
            return ""
        case ast.AnnAssign():
            return _essence(ast.Assign([node.target], node.value or ast.Constant(None)), outside)
        case ast.AST():
            # Empty fields are left out, since each version of Python adds some.
            parts = [
                f"{name}={_essence(value, outside)}"
                for name, value in ast.iter_fields(node)
                if name not in _IGNORED and value is not None and value != []
            ]
            return f"{type(node).__name__}({','.join(parts)})"
        case list():
            return f"[{''.join([_essence(item, outside) for item in node])}]"
    return repr(node)
