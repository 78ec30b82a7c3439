"""This module says whether kernels, the inner loops that Numba compiles, can be used here.

If not, exact Python does their work. A `Budget` is the user's time limit. Its clock is paused while
Numba loads, so that loading does not use up the time meant for solving.
"""

import importlib
import warnings
from functools import cache

from gamelcp.budget import Budget

# Importing Numba, and reading a kernel from its cache, take about this long.
LOADING_SECONDS = 0.5


def can_compile(budget: Budget) -> bool:
    """Return whether Numba works. This loads it, off the clock, so ask only if it is wanted."""
    if _has_working_numba.cache_info().currsize:  # It has loaded, so there is no wait.
        return _has_working_numba()
    with budget.paused():
        return _has_working_numba()


class Switch:
    """A switch says when the small problems of one kind move from exact Python to a kernel.

    One small problem is solved long before Numba has loaded, but a loop over thousands is not. So
    the switch goes on once they have taken as long as loading does, or once a large problem has
    loaded the kernel anyway. Both ways must give the same answers.
    """

    def __init__(self) -> None:
        self.is_on = False
        self._seconds = 0.0

    def lose(self, seconds: float) -> None:
        """Count this time as spent for want of the kernel."""
        self._seconds += seconds
        if self._seconds > LOADING_SECONDS:
            self.is_on = True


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
