"""Replicator dynamics, approximately, for one population or two.

The state is the logarithms of the shares. So shares stay positive and sum to one however long
the run, and a strategy that nearly dies out can still come back.
"""

from collections.abc import Callable, Hashable, Sequence
from fractions import Fraction
from itertools import count
from math import log
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.matrix import Array
from gamelcp.arithmetic.numbers import to_float
from gamelcp.bimatrix.dominance import restricted
from gamelcp.bimatrix.formulation import blocks
from gamelcp.bimatrix.mixes import Mix, Payoffs
from gamelcp.errors import InputError, quoted

if TYPE_CHECKING:
    import pandas as pd

MAX_EVALUATIONS = 3_000_000


def unit_payoffs(payoffs: Payoffs) -> tuple[list[Array], float]:
    """Floats in [-1, 0] with the same orbits, and how much faster the real game runs."""
    shifted = [table.exact - table.exact.max(axis=0) for table in payoffs]
    speed = max(-Fraction(table.min(keepdims=True).item()) for table in shifted) or Fraction(1)
    return [(table.astype(object) / speed).astype(float) for table in shifted], to_float(speed)


def softmax(logarithms: Array) -> Array:
    """Shares, down the first axis."""
    weights: Array = np.exp(logarithms - logarithms.max(axis=0))
    weights /= weights.sum(axis=0)
    return weights


def growth(table: Array, own: Array, other: Array) -> Array:
    """Each strategy's payoff above its population's mean. Mixes run down the first axis."""
    fitness = table @ other
    rates: Array = fitness - (own * fitness).sum(axis=0)
    return rates


def orbits(table: Array, starts: Array, times: Array, atol: float) -> Array:
    """One population's orbits from time 0, by strategy, start and time. Starts are columns."""
    from scipy.integrate import solve_ivp

    def velocity(_: float, state: Array) -> Array:
        shares = softmax(state.reshape(starts.shape))
        return growth(table, shares, shares).ravel()

    run = solve_ivp(
        velocity, (0, times[-1]), np.log(starts).ravel(), t_eval=times, rtol=1e-7, atol=atol
    )
    return softmax(run.y.reshape(*starts.shape, -1))


def shares_over_time(
    payoffs: Payoffs, starts: Sequence[Mix], times: Any, columns: Sequence[Hashable]
) -> "pd.DataFrame":
    import pandas as pd

    moments = _checked_times(times)
    alive = [list(start.support) for start in starts]
    paths = _integrate(restricted(payoffs, alive), starts, moments - moments[0])
    shares = np.zeros((len(moments), len(columns)))
    for place, strategies, path in zip(blocks(payoffs), alive, paths, strict=True):
        shares[:, place][:, strategies] = path.T
    return pd.DataFrame(
        shares, pd.Index(moments, name="time"), pd.Index(list(columns), tupleize_cols=False)
    )


def _checked_times(times: Any) -> Array:
    try:
        moments = np.array(times, dtype=float)
    except (TypeError, ValueError):
        moments = np.empty(0)
    if (
        moments.ndim != 1
        or not len(moments)
        or not np.isfinite(moments).all()
        or (np.diff(moments) <= 0).any()
    ):
        raise InputError(f"times must be a list of increasing finite numbers, not {quoted(times)}")
    return moments


def _integrate(payoffs: Payoffs, starts: Sequence[Mix], moments: Array) -> list[Array]:

    from scipy.integrate import solve_ivp

    tables, speed = unit_payoffs(payoffs)
    places = blocks(payoffs)
    state = np.array(
        [log(w) - log(sum(start.weights)) for start in starts for w in start.weights if w]
    )
    states = state[:, np.newaxis]
    if len(moments) > 1:
        scaled = moments * speed
        if not np.isfinite(scaled).all() or (np.diff(scaled) <= 0).any():
            raise InputError("the payoffs times the times are outside the range of floats")
        run = solve_ivp(
            _velocity(tables, places),
            (0, scaled[-1]),
            state,
            "LSODA",
            scaled,
            rtol=1e-11,
            atol=1e-11,
        )
        if not run.success:
            raise InputError(f"the dynamics could not be followed that far: {run.message}")
        states = run.y
    return [softmax(states[place]) for place in places]


def _velocity(tables: list[Array], places: list[slice]) -> Callable[[float, Array], Array]:
    calls = count()

    def velocity(_: float, state: Array) -> Array:
        if next(calls) > MAX_EVALUATIONS:
            raise InputError(
                "the orbit turns too often to follow that far: shorten the times or scale the "
                "payoffs down"
            )
        mixes = [softmax(state[place]) for place in places]
        return np.concatenate(list(map(growth, tables, mixes, reversed(mixes))))

    return velocity
