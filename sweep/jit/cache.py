"""Compiles generated source with numba, and keeps the machine code on disk.

numba's own cache watches only the outermost function's file, trusts whatever it finds, and is not
safe against two writers. So each piece of code has a folder of its own, named after all that it
calls and the machine that it is for. The folder is built under another name, sealed with a
checksum and renamed into place; one that fails its checksum is built anew.
"""

import hashlib
import logging
import os
import shutil
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from types import ModuleType
from typing import Any
from uuid import uuid4

import platformdirs

from sweep.jit import native
from sweep.jit.fingerprint import digest, fingerprint
from sweep.jit.marks import Function, introduce_to_numba

SOURCE, SEAL = "kernel.py", "checksum"
OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}

_loading = threading.Lock()


@dataclass(eq=False)
class Code:
    """Holds source that defines a function called `kernel`, and the globals that it refers to.

    `types` describes that function's arguments in words, and `signature` makes numba's types.
    """

    title: str
    source: str
    namespace: dict[str, Any]
    types: str
    signature: Callable[[], tuple[Any, ...]]
    allocates: bool = True  # if not, numba need not count references to arrays
    loaded: Function | None = None

    @cached_property
    def name(self) -> str:
        called = fingerprint(list(self.namespace.values()))
        key = digest([self.source, self.types, called, repr(OPTIONS), *_machine()])
        return f"sweep_{self.title}_{key}"

    def is_on_disk(self) -> bool:
        return _is_sealed(_root() / self.name)

    def compiled(self) -> Function:
        if self.loaded is None:
            with _loading:
                self.loaded = self.loaded or self._load()
        return self.loaded

    def _load(self) -> Function:
        introduce_to_numba()
        folder = _root() / self.name
        if _is_sealed(folder):
            # numba's copy may name a module that has since moved, or be deleted as it is read.
            with suppress(Exception):
                return self._compile(folder / SOURCE)
        _announce()
        draft = _root() / f"draft-{uuid4().hex}"
        try:
            draft.mkdir(parents=True)
            (draft / SOURCE).write_text(self.source, encoding="utf-8")
            kernel = self._compile(draft / SOURCE)
            with suppress(OSError):  # another process was quicker
                (draft / SEAL).write_text(_checksum(draft))
                shutil.rmtree(folder, ignore_errors=True)
                draft.rename(folder)
            return kernel
        except (OSError, RuntimeError):  # nowhere to write, as numba says in its own way
            return self._compile(None)
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def _compile(self, file: Path | None) -> Function:
        """Compiles the source. numba keeps the machine code beside `file`, and reuses it."""
        import numba

        module = sys.modules[self.name] = ModuleType(self.name)
        vars(module).update(self.namespace)
        exec(compile(self.source, file or self.name, "exec"), vars(module))
        jit = numba.njit([self.signature()], cache=file is not None, _nrt=self.allocates, **OPTIONS)
        kernel: Function = jit(module.kernel)
        return kernel


def _root() -> Path:
    root = os.environ.get("SWEEP_CACHE_DIR") or platformdirs.user_cache_dir("cp-patch-sweep")
    return Path(root, "kernels").expanduser().absolute()


@cache
def _machine() -> list[str]:
    chosen = [os.environ.get(f"NUMBA_{key}", "") for key in ("CPU_NAME", "CPU_FEATURES")]
    libraries = map(version, ("numba", "llvmlite"))
    return [*native.processor(), *chosen, *libraries, sys.platform, sys.implementation.cache_tag]


def _checksum(folder: Path) -> str:
    total = hashlib.sha256()
    for file in sorted(folder.rglob("*")):
        if file.is_file() and file.name != SEAL:
            total.update(file.read_bytes())
    return total.hexdigest()


def _is_sealed(folder: Path) -> bool:
    try:
        return (folder / SEAL).read_bytes() == _checksum(folder).encode()
    except OSError:
        return False


@cache
def _announce() -> None:
    logging.getLogger("sweep").info("Compiling formulas, once: this can take half a minute.")
