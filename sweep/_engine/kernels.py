"""Compilation: a scalar formula becomes a loop over flat arrays, built once and kept on disk.

numba's cache watches only the file that holds the outermost function, and its index is not safe
against two processes that add different functions. So each kernel gets a generated module of its
own, in a folder named after a digest of all the source that it could call.
"""

import atexit
import hashlib
import importlib.util
import itertools
import logging
import os
import shutil
import sys
import tempfile
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import platformdirs

PACKAGE = Path(__file__).parents[1]
TABLE = "table"  # an argument that is passed whole, not point by point

_MODULE = """\
from numba import njit, types
{imports}

@njit([({types},)], nogil=True, cache=True, error_model="numpy")
def kernel({parameters}):
    {body}
"""
_loading = threading.Lock()


@dataclass(frozen=True)
class Kernel:
    """A function with the types of its arguments and results.

    An argument is a dtype's name, TABLE, or a NamedTuple class that gathers several floats.
    With `pointwise`, the function is mapped over the points. Without, it has its own loop, and
    is called with flat arrays for the arguments and then the results.
    """

    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    results: tuple[str, ...]
    pointwise: bool = True

    def compiled(self) -> Callable[..., None]:
        with _loading:
            return _load(self)

    def source(self) -> str:
        imports = {f"from {self.function.__module__} import {self.function.__name__} as function"}
        dtypes: list[str] = []
        numbers = itertools.count()
        index = "[i]" if self.pointwise else ""

        def argument(kind: Any) -> str:
            if not isinstance(kind, str):
                imports.add(f"from {kind.__module__} import {kind.__name__}")
                return f"{kind.__name__}({', '.join(argument('float64') for _ in kind._fields)})"
            dtypes.append("float64" if kind == TABLE else kind)
            return f"a{next(numbers)}{'' if kind == TABLE else index}"

        arguments = ", ".join(map(argument, self.arguments))
        results = [f"r{n}" for n in range(len(self.results))]
        if self.pointwise:
            targets = ", ".join(f"{result}[i]" for result in results)
            body = f"for i in range(len(r0)):\n        {targets} = function({arguments})"
        else:
            body = f"function({arguments}, {', '.join(results)})"
        arrays = [f'types.Array(types.{dtype}, 1, "C", readonly=True)' for dtype in dtypes]
        return _MODULE.format(
            imports="\n".join(sorted(imports)),
            types=", ".join(arrays + [f"types.{dtype}[::1]" for dtype in self.results]),
            parameters=", ".join([f"a{n}" for n in range(len(dtypes))] + results),
            body=body,
        )


def digest(texts: Iterable[str]) -> str:
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


@cache
def source_digest(*patterns: str) -> str:
    """Identifies the package's files that match, whatever their line endings."""
    files = (file for pattern in patterns for file in sorted(PACKAGE.glob(pattern)))
    return digest(file.read_text(encoding="utf-8") for file in files)


@cache
def _folder() -> Path:
    root = os.environ.get("SWEEP_CACHE_DIR") or platformdirs.user_cache_dir("cp-patch-sweep")
    folder = Path(root, source_digest("_physics/*.py", "_engine/loops.py"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="cp-patch-sweep-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


@cache
def _announce() -> None:
    logging.getLogger("sweep").info("Compiling formulas, once: this can take half a minute.")


@cache
def _load(kernel: Kernel) -> Callable[..., None]:
    source = kernel.source()
    name = f"sweep_kernel_{kernel.function.__name__}_{digest([source])}"
    file = _folder() / f"{name}.py"
    if not file.exists():
        _announce()
        draft = file.with_suffix(f".{os.getpid()}")
        draft.write_text(source, encoding="utf-8")
        draft.replace(file)
    spec = importlib.util.spec_from_file_location(name, file)
    assert spec
    assert spec.loader
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    loop: Callable[..., None] = module.kernel
    return loop
