"""The replicator equation, solved approximately, for any number of populations.

P. D. Taylor and L. B. Jonker, "Evolutionarily stable strategies and game dynamics", Mathematical
Biosciences 40, 1978.

    dx_i/dt = x_i ((Ay)_i - x.Ay)

    the textbook                        here
    x, a population's shares            `own`
    y, the mix that it meets            `faced`, which is x again for one population
    (Ay)_i - x.Ay                       `growth`

The state that is integrated is log x, whose derivative is the growth rate. So shares stay positive
and sum to one however long the run, and a strategy that nearly dies out can still come back.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate, count
from math import log
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.budget import Budget
from gamelcp.errors import InputError, quoted
from gamelcp.games.form import GameForm
from gamelcp.games.mixes import Profile

# About a minute's work.
MAX_EVALUATIONS = 3_000_000
# Errors allowed in each step: small for an orbit that is reported, and looser for the many that
# are only drawn or counted.
_FINE, _COARSE = 1e-11, 1e-7


def unit_payoffs(payoffs: Sequence[Matrix]) -> tuple[list[Array], float]:
    """Floats in [-1, 0] with the same orbits, and how much faster the real game runs."""
    shifted = [table.exact - table.exact.max(axis=0) for table in payoffs]
    speed = max(-Fraction(table.min(keepdims=True).item()) for table in shifted) or Fraction(1)
    return [(table.astype(object) / speed).astype(float) for table in shifted], to_float(speed)


def softmax(logarithms: Array) -> Array:
    """Shares, down the first axis."""
    weights: Array = np.exp(logarithms - logarithms.max(axis=0))
    weights /= weights.sum(axis=0)
    return weights


def growth(table: Array, own: Array, faced: Array) -> Array:
    """Each strategy's payoff above its population's mean. Mixes run down the first axis."""
    fitness = table @ faced
    rates: Array = fitness - (own * fitness).sum(axis=0)
    return rates


def orbits(table: Array, starts: Array, times: Array, atol: float, budget: Budget) -> Array:
    """One population's orbits from time 0, by strategy, start and time. Starts are columns."""
    from scipy.integrate import solve_ivp

    def velocity(_: float, state: Array) -> Array:
        budget.check()
        shares = softmax(state.reshape(starts.shape))
        return growth(table, shares, shares).ravel()

    run = solve_ivp(
        velocity, (0, times[-1]), np.log(starts).ravel(), t_eval=times, rtol=_COARSE, atol=atol
    )
    return softmax(run.y.reshape(*starts.shape, -1))


def shares_over_time(game: GameForm, start: Profile, moments: Array, budget: Budget) -> Array:
    """A row for each moment, and a column for each strategy of each player in turn."""
    alive = [list(mix.support) for mix in start]
    shares = [np.zeros((len(moments), len(own))) for own in game.labels]
    for player, path in enumerate(_integrate(game, start, moments - moments[0], budget)):
        shares[player][:, alive[player]] = path.T
    return np.hstack(shares)


def checked_times(times: Any) -> Array:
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


def _integrate(game: GameForm, start: Profile, moments: Array, budget: Budget) -> list[Array]:
    """Each player's shares of the strategies that are present at the start, by moment."""
    from scipy.integrate import solve_ivp

    alive = [mix.support for mix in start]
    tables, speed = unit_payoffs(
        [game.table(p).take(own, game.columns_among(p, alive)) for p, own in enumerate(alive)]
    )
    ends = list(accumulate(map(len, alive)))
    places = [slice(end - len(own), end) for own, end in zip(alive, ends, strict=True)]
    state = np.array([log(w) - log(sum(mix.weights)) for mix in start for w in mix.weights if w])
    states = state[:, np.newaxis]
    if len(moments) > 1:
        scaled = moments * speed
        if not np.isfinite(scaled).all() or (np.diff(scaled) <= 0).any():
            raise InputError("the payoffs times the times are outside the range of floats")
        velocity = _velocity(game, tables, places, budget)
        run = solve_ivp(velocity, (0, scaled[-1]), state, "LSODA", scaled, rtol=_FINE, atol=_FINE)
        if not run.success:
            raise InputError(f"the dynamics could not be followed that far: {run.message}")
        states = run.y
    return [softmax(states[place]) for place in places]


def _velocity(
    game: GameForm, tables: list[Array], places: list[slice], budget: Budget
) -> Callable[[float, Array], Array]:
    calls = count()
    opponents = [game.opponents(player) for player in range(len(tables))]

    def velocity(_: float, state: Array) -> Array:
        budget.check()
        if next(calls) > MAX_EVALUATIONS:
            raise InputError(
                "the orbit turns too often to follow that far: shorten the times or scale the "
                "payoffs down"
            )
        mixes = [softmax(state[place]) for place in places]
        faced = [reduce(np.kron, [mixes[other] for other in others]) for others in opponents]
        return np.concatenate(list(map(growth, tables, mixes, faced)))

    return velocity
