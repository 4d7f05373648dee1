"""Compiles generated source, and keeps the machine code on disk.

The source is translated directly if it can be (see `direct`), and is otherwise left to numba.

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
from collections.abc import Sequence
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
from sweep.jit.direct import entry
from sweep.jit.direct.values import Untranslatable
from sweep.jit.fingerprint import digest, fingerprint
from sweep.jit.marks import Function, introduce_to_numba

SOURCE, MACHINE_CODE, SEAL = "kernel.py", "kernel.o", "checksum"
OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}

_loading = threading.Lock()


@dataclass(eq=False)
class Code:
    """Holds source that defines a function called `kernel`, and the globals that it refers to.

    That function takes flat arrays of these dtypes: those that it reads, and then the rest.
    """

    title: str
    source: str
    namespace: dict[str, Any]
    read: Sequence[str]
    written: Sequence[str]
    allocates: bool = True  # if not, numba need not count references to arrays
    loaded: Function | None = None

    @cached_property
    def name(self) -> str:
        called = fingerprint(list(self.namespace.values()))
        types = f"{self.read} {self.written}"
        key = digest([self.source, types, called, repr(OPTIONS), *_compilers()])
        return f"sweep_{self.title}_{key}"

    def is_on_disk(self) -> bool:
        return _is_sealed(_root() / self.name)

    def compiled(self) -> Function:
        if self.loaded is None:
            with _loading:
                self.loaded = self.loaded or self._load()
        return self.loaded

    def _load(self) -> Function:
        folder = _root() / self.name
        if _is_sealed(folder):
            # A file may be deleted as it is read, and numba's may name a module that has moved.
            with suppress(Exception):
                if (folder / MACHINE_CODE).exists():
                    return entry.load((folder / MACHINE_CODE).read_bytes(), self.read, self.written)
                return self._by_numba(folder)
        _announce()
        draft = _root() / f"draft-{uuid4().hex}"
        try:
            draft.mkdir(parents=True)
            (draft / SOURCE).write_text(self.source, encoding="utf-8")
            kernel = self._compile(draft)
            with suppress(OSError):  # another process was quicker
                (draft / SEAL).write_text(_checksum(draft))
                shutil.rmtree(folder, ignore_errors=True)
                draft.rename(folder)
            return kernel
        except (OSError, RuntimeError):  # nowhere to write, as numba says in its own way
            return self._compile(None)
        finally:
            shutil.rmtree(draft, ignore_errors=True)

    def _compile(self, folder: Path | None) -> Function:
        """Compiles the source, and leaves the machine code in the folder."""
        logging.getLogger("sweep").debug(f"Compiling {self.title}.")
        try:
            code = entry.machine_code(self.source, self.namespace, [*self.read, *self.written])
        except Untranslatable as reason:
            logging.getLogger("sweep").debug(f"That is left to numba, because of: {reason}")
            return self._by_numba(folder)
        if folder:
            (folder / MACHINE_CODE).write_bytes(code)
        return entry.load(code, self.read, self.written)

    def _by_numba(self, folder: Path | None) -> Function:
        """Has numba compile the source. It keeps the machine code in the folder, and reuses it."""
        import numba

        def flat(dtype: str, readonly: bool) -> Any:
            return numba.types.Array(getattr(numba.types, dtype), 1, "C", readonly=readonly)

        introduce_to_numba()
        module = sys.modules[self.name] = ModuleType(self.name)
        vars(module).update(self.namespace)
        exec(compile(self.source, folder / SOURCE if folder else self.name, "exec"), vars(module))
        signature = (*(flat(d, True) for d in self.read), *(flat(d, False) for d in self.written))
        jit = numba.njit([signature], cache=folder is not None, _nrt=self.allocates, **OPTIONS)
        kernel: Function = jit(module.kernel)
        return kernel


def _root() -> Path:
    root = os.environ.get("SWEEP_CACHE_DIR") or platformdirs.user_cache_dir("cp-patch-sweep")
    return Path(root, "kernels").expanduser().absolute()


@cache
def _compilers() -> list[str]:
    """Describes all that shapes the machine code, besides the source."""
    own_files = [Path(native.__file__), *sorted(Path(entry.__file__).parent.glob("*.py"))]
    own = digest(file.read_text(encoding="utf-8") for file in own_files)
    libraries = map(version, ("numba", "llvmlite"))
    return [*native.processor(), own, *libraries, sys.platform, sys.implementation.cache_tag]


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
    logging.getLogger("sweep").info("Compiling formulas, once: this can take some seconds.")
