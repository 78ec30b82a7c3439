"""This module says whether kernels, the inner loops that Numba compiles, can be used here.

If not, exact Python does their work. A `Budget` is the user's time limit. Its clock is paused while
Numba loads, so that loading does not use up the time meant for solving.
"""

import importlib
import warnings
from functools import cache

from gamelcp.budget import Budget


def can_compile(budget: Budget) -> bool:
    """Return whether Numba works. This loads it, off the clock, so ask only if it is wanted."""
    with budget.paused():
        return _has_working_numba()


@cache
def _has_working_numba() -> bool:
    try:
        if importlib.import_module("numba").config.DISABLE_JIT:
            raise RuntimeError("NUMBA_DISABLE_JIT is set")
        # These use parts of Numba that it does not promise to keep.
        importlib.import_module("gamelcp.kernels.lanes")
        importlib.import_module("gamelcp.kernels.compiler").check_options()
    except Exception as error:  # An import can fail in any way.
        warnings.warn(
            f"Numba cannot be used ({error}), so large games will take far longer", stacklevel=2
        )
        return False
    return True
