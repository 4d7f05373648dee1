"""Has numba compile generated source, and keeps the machine code on disk.

numba's own cache watches only the outermost function's file, trusts whatever it finds, and is not
safe against two writers. So each piece of code has a folder of its own, named after all that it
calls and the machine that it is for. The folder is built under another name, sealed with a
checksum and renamed into place; one that fails its checksum is built anew.
"""

import ctypes
import hashlib
import logging
import os
import shutil
import sys
import sysconfig
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from types import ModuleType
from typing import Any
from uuid import uuid4

import numpy as np
import platformdirs
from numpy.typing import NDArray

from sweep.jit import copies, primitives
from sweep.jit.fingerprint import digest, fingerprint
from sweep.jit.marks import MARKS, Function

SOURCE, SEAL = "kernel.py", "checksum"
SECONDS_BETWEEN_REPORTS = 3

_loading = threading.Lock()


@dataclass(eq=False)
class Code:
    """Holds source that defines a function called `kernel`, and the globals that it refers to.

    That function takes the length of its last array, and then flat arrays of these dtypes: those
    that it reads, and those that it writes. It may only index them, since numba gets bare pointers:
    the code to unpack an array takes longer to compile than most formulas. It sees a mask as bytes.
    """

    title: str
    source: str
    namespace: dict[str, Any]
    read: Sequence[str]
    written: Sequence[str]
    loaded: Function | None = None

    @cached_property
    def name(self) -> str:
        called = fingerprint(list(self.namespace.values()))
        key = digest([self.source, f"{self.read} {self.written}", called, *_compiler()])
        return f"sweep_{self.title}_{key}"

    @cached_property
    def was_on_disk(self) -> bool:
        return _is_sealed(_root() / self.name)

    def globals(self, copy_of: Callable[[Function], Function]) -> dict[str, Any]:
        return {n: copy_of(item) if item in MARKS else item for n, item in self.namespace.items()}

    def compiled(self) -> Function:
        """Gives a function of the arrays, which releases the GIL while it runs."""
        if self.loaded is None:
            with _loading:
                self.loaded = self.loaded or self._on_arrays(self._load())
        return self.loaded

    def _load(self) -> Any:
        folder = _root() / self.name
        if _is_sealed(folder):
            with suppress(Exception):  # a file may be deleted as it is read
                return self._by_numba(folder)
        _progress.starts(self.title)
        draft = _root() / f"draft-{uuid4().hex}"
        try:
            draft.mkdir(parents=True)
            (draft / SOURCE).write_text(self.source, encoding="utf-8")
            kernel = self._by_numba(draft)
            with suppress(OSError):  # another process was quicker
                (draft / SEAL).write_text(_checksum(draft))
                shutil.rmtree(folder, ignore_errors=True)
                draft.rename(folder)
            return kernel
        except (OSError, RuntimeError):  # nowhere to write, as numba says in its own way
            return self._by_numba(None)
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def _by_numba(self, folder: Path | None) -> Any:
        """Has numba compile the source. It keeps the machine code in the folder, and reuses it."""
        import numba
        from llvmlite.binding import set_option
        from numba import types

        module = sys.modules[self.name] = ModuleType(self.name)
        vars(module).update(self.globals(copies.for_numba))
        exec(compile(self.source, folder / SOURCE if folder else self.name, "exec"), vars(module))
        elements = ("uint8" if dtype == "bool" else dtype for dtype in (*self.read, *self.written))
        signature = types.void(types.int64, *(types.CPointer(getattr(types, e)) for e in elements))
        users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, ""
        try:
            # To save registers LLVM would undo the interleaving, which costs a chain a fifth.
            if primitives.interleave_loop in self.namespace.values():
                set_option("sweep", "-misched-regpressure=false")
            return numba.cfunc(signature, cache=bool(folder), **copies.OPTIONS)(module.kernel)
        finally:
            numba.config.CACHE_DIR = users_folder
            set_option("sweep", "-misched-regpressure=true")  # it is the whole process's

    def _on_arrays(self, compiled: Any) -> Function:
        dtypes = [np.dtype(name) for name in (*self.read, *self.written)]
        prototype = ctypes.CFUNCTYPE(None, ctypes.c_int64, *[ctypes.c_void_p] * len(dtypes))
        function = prototype(compiled.address)
        function.owner = compiled  # type: ignore[attr-defined]  # of the machine code

        def kernel(*arrays: NDArray[Any]) -> None:
            if [array.dtype for array in arrays] != dtypes:
                raise TypeError(f"The kernel {self.title} takes arrays of {dtypes}.")
            if not all(array.flags.writeable for array in arrays[len(self.read) :]):
                raise TypeError(f"The kernel {self.title} got a read-only array for a result.")
            function(len(arrays[-1]), *map(_address, arrays))

        return kernel


def _address(array: NDArray[Any]) -> int:
    flags = array.flags
    if not flags.c_contiguous:
        raise TypeError("A kernel takes arrays without gaps.")
    if flags.writeable and array.size:  # this way is three times as quick
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
    return array.ctypes.data


def _root() -> Path:
    root = os.environ.get("SWEEP_CACHE_DIR") or platformdirs.user_cache_dir("cp-patch-sweep")
    return Path(root, "kernels").expanduser().absolute()


@cache
def _compiler() -> list[str]:
    """Describes all that shapes the machine code, besides the source."""
    own_files = (Path(str(module.__file__)) for module in (copies, primitives))
    own = [file.read_text(encoding="utf-8") for file in own_files]
    libraries = map(version, ("numba", "llvmlite", "numpy"))
    python = sysconfig.get_platform(), str(sysconfig.get_config_var("EXT_SUFFIX"))  # with its ABI
    return [*primitives.processor(), *own, *libraries, *python]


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


class _Progress:
    """Tells the user of a wait for the compiler, and every few seconds how far that has come."""

    def __init__(self) -> None:
        self._done, self._next_report = 0, 0.0

    def starts(self, title: str) -> None:
        log = logging.getLogger("sweep")
        log.debug(f"Compiling {title}.")
        if time.monotonic() >= self._next_report:
            self._next_report = time.monotonic() + SECONDS_BETWEEN_REPORTS
            first = "Compiling formulas, once for this machine. Later runs start sooner."
            log.info(f"Compiling formulas: {self._done} done." if self._done else first)
        self._done += 1


_progress = _Progress()
