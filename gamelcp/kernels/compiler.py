"""This module compiles and caches kernels, the inner loops that Numba turns into machine code.

Python calls a function marked `@entry_point` by `run(function, budget, *arguments)`. The first call
compiles it, or loads it from Numba's cache on disk. The budget is the user's time limit, whose
clock is paused meanwhile. Functions marked `@kernel` or `@inlined` are called only by other
kernels. The rest of the file makes that first call safe: it copes with a damaged or unwritable
cache, keeps Ctrl-C working, and says on a terminal why there is a wait.

None uses Numba's fastmath option, as the proofs of error bounds need IEEE rounding.
"""

import gc
import signal
import sys
import threading
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from gamelcp.arithmetic import rounding
from gamelcp.budget import Budget, on_terminal

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they need no reference counting (`_nrt`). Division by zero gives
# infinity or NaN as in NumPy, and no wrapper is built for callers in C, as there are none.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
# Numba's settings are global, so two threads could each restore the other's change.
_ONE_AT_A_TIME = threading.Lock()


def check_options() -> None:
    """Raise if Numba no longer knows one of our options, which it would say only on compiling."""
    from numba.core.compiler import Flags
    from numba.core.cpu import CPUTargetOptions

    CPUTargetOptions.parse_as_flags(Flags(), {**_OPTIONS, "no_cpython_wrapper": True})


def kernel(function: Function) -> Function:
    """Mark a function that only other kernels call."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


def inlined(function: Function) -> Function:
    """Mark a kernel with one caller and large callees, which would otherwise be optimised twice."""
    return cast(Function, numba.njit(function, inline="always", **_OPTIONS))


def shared_with_python(function: Callable[..., Any]) -> None:
    """Let kernels call a plain function, which stays as it is for callers in Python."""
    numba.extending.register_jitable(error_model="numpy", _nrt=False)(function)


def entry_point(function: Function) -> Function:
    """Mark a kernel that Python calls, through `run`. It is cached wherever Numba can write."""
    # Numba's cache watches only the entry point's own file, but its name is part of the key.
    function.__qualname__ += f"_{_source_checksum():08x}"
    try:
        return cast(Function, numba.njit(function, cache=True, nogil=True, **_OPTIONS))
    except RuntimeError:  # No folder is writable.
        return cast(Function, numba.njit(function, nogil=True, **_OPTIONS))


def entry_point_for(types: str) -> Callable[[Function], Function]:
    """Mark an entry point whose arguments are converted to these types, in Numba's notation.

    A "table" is any matrix of floats. Numba would otherwise compile again for each way in which one
    is laid out, and for a read-only one.
    """

    def marked(function: Function) -> Function:
        compiled: Any = entry_point(function)
        compiled.argument_types = types.replace("table", "Array(float64, 2, 'A', readonly=True)")
        return cast(Function, compiled)

    return marked


def run(function: Any, budget: Budget, *arguments: Any) -> Any:
    """Call an entry point, loading or compiling it off the clock the first time."""
    if not function.overloads:
        with budget.paused(), _ONE_AT_A_TIME, _quick_compiler(), _interrupts_between_passes():
            if not function.overloads:  # Another thread may have held the lock to do this.
                declared = getattr(function, "argument_types", None)
                _compile(function, declared or tuple(map(numba.typeof, arguments)))
                function.disable_compile(bool(declared))
    return function(*arguments)


def _compile(function: Any, signature: str | tuple[Any, ...]) -> None:
    """Load or compile an entry point. Empty an unreadable cache, and skip an unwritable one.

    `function.signatures` stays empty until one of these attempts has succeeded.
    """
    with event.install_listener("numba:compile", _Notice()):
        with suppress(Exception):  # A damaged file can fail in any way.
            function.compile(signature)
        if not function.signatures:
            try:
                function.recompile()  # With nothing compiled yet, this only empties the cache.
            except OSError:
                function._cache.disable()  # noqa: SLF001 (Numba has no public switch)
            with suppress(OSError):
                function.compile(signature)


@contextmanager
def _interrupts_between_passes() -> Iterator[None]:
    """Hold Ctrl-C back while LLVM runs, whose callbacks would lose it and leave broken code."""
    is_main = threading.current_thread() is threading.main_thread()
    # Only the main thread may set a handler, and one that the user has set is left alone.
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    held = _HeldInterrupt()
    signal.signal(signal.SIGINT, held.note)
    try:
        with event.install_listener("numba:run_pass", held):
            yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    held.on_start(None)  # This raises an interrupt that came during the last pass.


class _HeldInterrupt(event.Listener):
    """This listener notes a Ctrl-C, and raises it when the compiler's next pass starts."""

    is_pending = False

    def note(self, *_: object) -> None:
        self.is_pending = True

    def on_start(self, _: object) -> None:
        if self.is_pending:
            raise KeyboardInterrupt

    def on_end(self, _: object) -> None:
        return None


@contextmanager
def _quick_compiler() -> Iterator[None]:
    """Switch off loop vectorising and garbage collection, which only slow the compiler down.

    The kernels' loops are too short to vectorise, and compiling leaves little to collect.
    """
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
    """Return a checksum of all the kernels' source, so that any edit makes the cache stale."""
    sources = sorted(Path(__file__).parent.glob("*.py"))
    sources.append(Path(rounding.__file__))  # Its constants are compiled into the kernels.
    return zlib.crc32(b"".join(source.read_bytes() for source in sources))


class _Notice(event.Listener):
    """This listener says on a terminal that compiling has begun. Loading a cache is silent."""

    given = False  # This becomes true once the notice has been given.

    def on_start(self, _: object) -> None:
        if not self.given and on_terminal():
            print("gamelcp: compiling a fast kernel (a few seconds, once)", file=sys.stderr)
        self.given = True

    def on_end(self, _: object) -> None:
        return None
