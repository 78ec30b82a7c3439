"""How kernels are compiled and cached. None uses fastmath: the proofs need IEEE rounding."""

import gc
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from gamelcp.arithmetic import rounding
from gamelcp.budget import Budget, on_terminal

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counting.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """A function that only other kernels call."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


def inlined(function: Function) -> Function:
    """A kernel with one caller and large callees, which Numba would otherwise optimise twice."""
    return cast(Function, numba.njit(function, inline="always", **_OPTIONS))


def entry_point(function: Function) -> Function:
    """A kernel that Python calls, through `run`. It is cached wherever Numba can write."""
    # Numba's cache watches only the entry point's own file, but its name is part of the key.
    function.__qualname__ += f"_{_source_checksum():08x}"
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True, **_OPTIONS))
    except RuntimeError:  # No folder is writable.
        return cast(Function, numba.njit(function, nogil=True, **_OPTIONS))


def run(function: Any, budget: Budget, *arguments: Any) -> Any:
    """Call an entry point, loading or compiling it off the clock the first time."""
    if not function.signatures:
        with budget.paused(), _quick_compiler(), event.install_listener("numba:compile", _Notice()):
            function.compile(tuple(map(numba.typeof, arguments)))
    return function(*arguments)


@contextmanager
def _quick_compiler() -> Iterator[None]:
    """The kernels' loops are too short to vectorise, and compiling leaves little to collect."""
    vectorise, collecting = numba.config.LOOP_VECTORIZE, gc.isenabled()
    numba.config.LOOP_VECTORIZE = 0
    gc.disable()
    try:
        yield
    finally:
        numba.config.LOOP_VECTORIZE = vectorise
        if collecting:
            gc.enable()


@cache
def _source_checksum() -> int:
    sources = sorted(Path(__file__).parent.glob("*.py"))
    sources.append(Path(rounding.__file__))  # Its constants are compiled into the kernels.
    return zlib.crc32(b"".join(source.read_bytes() for source in sources))


class _Notice(event.Listener):
    """Says on a terminal that compilation has begun. Loading from the cache raises no event."""

    given = False

    def on_start(self, _: Any) -> None:
        if not self.given and on_terminal():
            print("gamelcp: compiling a fast kernel (a few seconds, once)", file=sys.stderr)
        self.given = True

    def on_end(self, _: Any) -> None:
        return None
