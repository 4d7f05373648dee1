"""Lets kernels call a user's Python function of numbers: compiled by numba, or else on NumPy."""

import dis
import inspect
import pickle
import re
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sweep.common.errors import ConfigError, Invalid
from sweep.jit import copies
from sweep.jit.fingerprint import digest
from sweep.jit.kernels import Kernel, NumpyKernel
from sweep.jit.marks import MARKS, Mark

KNOWN: dict[str, "Foreign"] = {}  # by name: the functions that this process was handed


def foreign(function: Any) -> "Foreign":
    """Takes a function in. One that computes the same as an earlier one is that earlier one."""
    plain = getattr(function, "py_func", function)  # it may be numba's already
    parameters = inspect.signature(plain).parameters if isinstance(plain, FunctionType) else {}
    if not parameters or any(p.kind > p.POSITIONAL_OR_KEYWORD for p in parameters.values()):
        raise Invalid("a function's arguments name its inputs, as in `lambda eps_r: eps_r**2`.")
    found = Foreign(plain)
    return KNOWN.setdefault(found.__name__, found)


class Foreign:
    """Holds a user's function. Its name is a digest of its code and of all that the code reads."""

    def __init__(self, function: FunctionType) -> None:
        self.function, self.__signature__ = function, inspect.signature(function)
        self.__name__ = f"user_{digest(_contents(function, set()))}"
        self.obstacle = ""  # why numba cannot compile it

    def __call__(self, *numbers: Any) -> Any:
        return self.function(*numbers)

    def __reduce__(self) -> tuple[Any, ...]:
        return _marked, (self.function,)  # so that a cluster's worker compiles it too

    @cached_property
    def kernel(self) -> Kernel:
        import numba

        floats = (numba.float64,) * len(self.__signature__.parameters)
        kinds, jit = ("float64",) * len(floats), numba.njit(forceinline=True, **copies.OPTIONS)
        try:
            if any(step.opname == "RAISE_VARARGS" for step in dis.get_instructions(self.function)):
                raise ValueError("a kernel cannot raise an error")
            with warnings.catch_warnings(action="ignore"):
                (compiled := jit(self.function)).compile(floats)
            returned = numba.types.unliteral(compiled.nopython_signatures[0].return_type)
            if returned not in (numba.boolean, numba.float64, numba.int64):
                raise ValueError(f"it returns {returned}, and not one real number")
        except Exception as error:  # numba has many kinds
            self.obstacle = self._placed(error)
            return NumpyKernel(self._on_arrays, kinds, (self._kind_in_numpy(),))
        MARKS[self] = Mark(is_long=True, compiled=compiled)
        return Kernel(self, kinds, ("bool" if returned == numba.boolean else "float64",))

    def _kind_in_numpy(self) -> str:
        trial = [np.array([1.5, 2.5]) for _ in self.__signature__.parameters]
        with suppress(ConfigError):  # these values may be outside its domain
            return "bool" if self._on_arrays(*trial).dtype == bool else "float64"
        return "bool" if self.__signature__.return_annotation is bool else "float64"

    def _on_arrays(self, *arrays: NDArray[Any]) -> NDArray[Any]:
        """Calls the function on whole arrays if it takes them, and otherwise on each point."""
        with np.errstate(all="ignore"):
            with suppress(Exception):
                found = np.asarray(self.function(*(array.copy() for array in arrays)))
                if found.shape == arrays[0].shape and found.dtype.kind in "bif":
                    return found
            try:
                found = np.array([self.function(*point) for point in zip(*arrays, strict=True)])
                if found.shape != arrays[0].shape or found.dtype.kind not in "bif":
                    raise TypeError("it must return one real number")
            except Exception as error:
                raise ConfigError(f"define: {self._placed(error)}. Correct it.") from error
        return found

    def _placed(self, error: Exception) -> str:
        """Says at which of the function's lines it failed, and how."""
        code = self.function.__code__
        lines = [
            f.lineno for f in traceback.extract_tb(error.__traceback__) if f.name == code.co_name
        ]
        lines += re.findall(r'File "[^"]*", line (\d+)', str(error))[:1]  # as numba writes it
        cause = next((s for s in str(error).splitlines() if s.strip() and "Failed in" not in s), "")
        line = lines[-1] if lines else code.co_firstlineno
        return f"{code.co_name}, line {line}: {cause.strip()[:120] or type(error).__name__}"


def _marked(function: FunctionType) -> Foreign:
    found = foreign(function)
    assert found.kernel
    return found


def _contents(thing: Any, seen: set[Callable[..., Any]]) -> Iterator[str]:
    """Spells out a function, with its defaults, its closure and the globals that it names."""
    thing = getattr(thing, "py_func", thing)
    parts: list[Any] = []
    if isinstance(thing, FunctionType) and thing not in seen:
        seen.add(thing)
        names = list(_names(thing.__code__))
        parts = [thing.__code__, thing.__defaults__]
        read = [cell.cell_contents for cell in thing.__closure__ or ()]
        for value in read + [thing.__globals__.get(name) for name in names]:
            own = vars(value) if isinstance(value, ModuleType) else {}
            parts += [value, *(own[name] for name in names if name in own)]
    elif isinstance(thing, CodeType):
        parts = [thing.co_code, thing.co_names, thing.co_varnames, thing.co_consts]
    elif isinstance(thing, tuple | list | dict):
        parts = list(thing.items() if isinstance(thing, dict) else thing)
    elif isinstance(thing, np.ndarray):
        yield repr(thing.tolist())
    elif hasattr(thing, "__name__"):
        yield thing.__name__
    else:
        with suppress(Exception):  # an object's own figures, such as an interpolator's
            yield pickle.dumps(thing).hex()
            return
        yield repr(thing)
    for part in parts:
        yield from _contents(part, seen)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        yield from _names(inner) if isinstance(inner, CodeType) else ()
