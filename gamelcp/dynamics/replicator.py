"""This solves the replicator equation, approximately, for one population or two.

P. D. Taylor and L. B. Jonker, "Evolutionarily stable strategies and game dynamics", Mathematical
Biosciences 40, 1978.

    dx_i/dt = x_i ((Ay)_i - x.Ay) + mutation (1/n - x_i)

    the textbook                        here
    x, a population's shares            `mix`
    Ay, against the mix y that it meets `fitness`
    (Ay)_i - x.Ay                       `growth`

Without mutation the state that is integrated is log x, whose derivative is the growth rate. The
shares are its exponentials over their sum. So they stay positive and sum to one however long the
run, and a strategy that nearly dies out can still come back.

The work is done on the unit scale. Adding a constant to a column of A changes nothing, and scaling
A changes only the speed. So each payoff is replaced by minus its loss against the best reply, over
the widest such loss. Times and the mutation rate are rescaled to match.

There are two integrators. `shares_over_time` follows one orbit closely, for the user to read.
`Flow.orbits` follows many at once and more loosely, for pictures and for counting where they end.
The file also has the rescaling that they share, and the checks on a user's times and mutation rate.

For example, take the Hawk-Dove game A = [[-1, 2], [0, 1]], at x = y = (1/4, 3/4). The fitness is
(5/4, 3/4), whose mean is 7/8, so the growth rates are (3/8, -1/8). On the unit scale the game is
[[-1, 0], [0, -1]], which gives the same rates, since the widest loss is already 1.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate, count
from math import log
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.containers import as_list
from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.logarithms import log_sum
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.arithmetic.rounding import UNDERFLOW
from gamelcp.budget import Budget
from gamelcp.errors import InputError, quoted
from gamelcp.games.form import Fitness, StrategicForm
from gamelcp.games.losses import unit_losses
from gamelcp.games.mixes import Profile
from gamelcp.hints import NumberLike

# This many evaluations of the equation are about a minute's work.
MAX_EVALUATIONS = 3_000_000
# The error allowed in each step is small for an orbit that is reported, and larger for the many
# that are only drawn or counted.
_FINE, _COARSE = 1e-11, 1e-7
# The losses among undominated strategies set the unit if they lie between these shares of the
# widest loss. The upper one is a rule of thumb, and the lower keeps the rescaled penalties from
# overflowing. See `without_penalties`.
_LEAST_UNIT, _FAR_SMALLER = 1e-100, 0.01
# Dominance compares every pair of rows, so it is looked for only among up to this many strategies.
_COMPARED = 100


def unit_payoffs(payoffs: Sequence[Matrix], budget: Budget) -> tuple[list[Array], float]:
    """Return tables in [-1, 0] with the same orbits, and how much faster the real game runs."""
    tables, widest = unit_losses(payoffs, budget)
    return tables, to_float(widest)


def without_penalties(tables: Sequence[Array], game: StrategicForm) -> float:
    """Return the unit of payoff in which to follow many orbits, as a share of the widest loss.

    A strategy with a penalty, or huge loss, dies out at once, and the others would barely
    move in its time. So if the losses are far smaller once dominated strategies are gone,
    those set the unit.
    """
    kept: list[Any] = [np.arange(len(table)) for table in tables]
    widest = 1.0
    while max(map(len, kept)) <= _COMPARED:
        blocks = [
            table[kept[player]][:, game.columns_among(player, kept)]
            for player, table in enumerate(tables)
        ]
        # If the strategies that are left all tie, keep the unit from the round before.
        widest = max(np.ptp(block, axis=0).max() for block in blocks) or widest
        is_beaten = [_is_dominated(block) for block in blocks]
        if not np.concatenate(is_beaten).any():
            break
        kept = [strategies[~gone] for strategies, gone in zip(kept, is_beaten, strict=True)]
    return widest if _LEAST_UNIT < widest < _FAR_SMALLER else 1.0


def _is_dominated(table: Array) -> Array:
    """Flag each row that some other row beats in every column."""
    return np.array([(table > row).all(axis=1).any() for row in table])


def in_unit_time(rate: float, speed: float) -> float:
    """Put a rate on the unit scale. The speed is 0 if the payoffs are too small for floats."""
    return rate / max(speed, UNDERFLOW)


def unit_moments(moments: Array, speed: float) -> Array:
    """Put times on the unit scale, counting from the first."""
    with np.errstate(all="ignore"):  # The integrator refuses what is not finite.
        return np.asarray((moments - moments[0]) * speed)


def softmax(logarithms: Array) -> Array:
    """Return the shares that are proportional to exp(logarithms), down the first axis."""
    weights: Array = np.exp(logarithms - logarithms.max(axis=0))
    weights /= weights.sum(axis=0)
    return weights


def growth(mix: Array, fitness: Array) -> Array:
    """Return each strategy's payoff above its population's mean. Mixes run down the first axis."""
    rates: Array = fitness - (mix * fitness).sum(axis=0)
    return rates


class Flow(NamedTuple):
    """This is the equation of one population or two, on the unit scale.

    `sizes` counts each population's strategies. A state is a column, with one population's shares
    above the other's. Many states can stand side by side, and each takes `width` numbers to work
    out. `mutation` is on the unit scale too, and the real game runs `speed` times as fast.
    """

    sizes: Sequence[int]
    fitness: Fitness
    mutation: float = 0.0
    speed: float = 1.0
    width: int = 1

    @classmethod
    def of(cls, game: StrategicForm, mutation: float, budget: Budget) -> "Flow":
        players = range(len(game.players))
        tables, speed = unit_payoffs([game.table(player) for player in players], budget)
        unit = without_penalties(tables, game)
        tables, speed = [table / unit for table in tables], speed * unit
        return cls(
            list(map(len, tables)),
            game.fitness(tables, game.all_strategies),
            in_unit_time(mutation, speed),
            speed,
            width=max(table.shape[1] for table in tables),
        )

    def split(self, states: Array) -> list[Array]:
        """Return each population's rows."""
        return np.split(states, self.sizes[:1]) if len(self.sizes) > 1 else [states]

    def shares(self, logs: Array) -> Array:
        """Return the shares that have these logarithms, scaled to sum to 1 in each population."""
        return np.concatenate(list(map(softmax, self.split(logs))))

    def growth(self, shares: Array) -> Array:
        """Return each share's rate of change, over the share."""
        mixes = self.split(shares)
        rates = list(map(growth, mixes, self.fitness(mixes)))
        if self.mutation:
            for rate, mix in zip(rates, mixes, strict=True):
                rate += self.mutation * (1 / len(mix) / mix - 1)
        return np.concatenate(rates)

    def orbits(self, logs: Array, times: Array, budget: Budget) -> Array:
        """Follow each column of log shares from time 0. Return them by strategy, start and time."""
        from scipy.integrate import solve_ivp

        def velocity(_: float, state: Array) -> Array:
            budget.check()
            return self.growth(self.shares(state.reshape(logs.shape))).ravel()

        run = solve_ivp(
            velocity, (0, times[-1]), logs.ravel(), t_eval=times, rtol=_COARSE, atol=_COARSE
        )
        paths = self.split(run.y.reshape(*logs.shape, -1))
        return np.concatenate([path - log_sum(path, axis=0) for path in paths])


def shares_over_time(
    game: StrategicForm, start: Profile, moments: Array, mutation: float, budget: Budget
) -> Array:
    """Return a row of shares for each moment, with the players' strategies side by side."""
    alive = game.all_strategies if mutation else [mix.support for mix in start]
    payoffs = [
        game.table(player).take(strategies, game.columns_among(player, alive))
        for player, strategies in enumerate(alive)
    ]
    tables, speed = unit_payoffs(payoffs, budget)
    flow = Flow(list(map(len, alive)), game.fitness(tables, alive), in_unit_time(mutation, speed))
    return _shares_along(flow, start, unit_moments(moments, speed), budget)


def _shares_along(flow: Flow, start: Profile, moments: Array, budget: Budget) -> Array:
    """Solve the flow, and put back as zeros the strategies that it leaves out.

    Without mutation, the flow has only the strategies that are present at the start.
    """
    alive = [range(len(mix.weights)) if flow.mutation else mix.support for mix in start]
    paths = _Equation(flow, budget).solved(start, moments)
    shares = [np.zeros((len(moments), len(mix.weights))) for mix in start]
    for table, strategies, path in zip(shares, alive, paths, strict=True):
        table[:, list(strategies)] = path.T
    return np.hstack(shares)


def as_rate(mutation: NumberLike) -> float:
    rate = as_number(mutation, "mutation")
    if rate < 0:
        raise InputError(f"mutation must be a rate of at least 0, not {quoted(mutation)}")
    return to_float(rate)


def checked_times(times: Iterable[float]) -> Array:
    """Return the times as an array, or raise InputError unless they are finite and increasing."""
    listed = as_list(times, "times") if isinstance(times, range) else times
    try:
        moments = np.array(listed, dtype=float)
    except (TypeError, ValueError, OverflowError):
        # An empty array is refused just below, with the same message.
        moments = np.empty(0)
    if (
        moments.ndim != 1
        or not len(moments)
        or not np.isfinite(moments).all()
        or (np.diff(moments) <= 0).any()
    ):
        raise InputError(f"times must be a list of increasing finite numbers, not {quoted(times)}")
    return moments


class _Equation:
    """This follows one orbit closely.

    Without mutation the state is the shares' logarithms. With mutation no share dies out, and one
    may start at 0, so the state is the shares themselves.
    """

    def __init__(self, flow: Flow, budget: Budget) -> None:
        self._fitness, self._mutation, self._budget = flow.fitness, flow.mutation, budget
        self._ends = list(accumulate(flow.sizes))[:-1]
        self._calls = count()

    def solved(self, start: Profile, moments: Array) -> list[Array]:
        """Return each player's shares, by strategy and moment."""
        from scipy.integrate import solve_ivp

        if self._mutation:
            state = np.concatenate([mix.floats for mix in start])
            # Mutation holds a losing share near the mutation rate, so the error must be far less.
            atol = _FINE * min(self._mutation, 1)
        else:
            logs = []
            for mix in start:
                logs += [log(weight) - log(sum(mix.weights)) for weight in mix.weights if weight]
            state, atol = np.array(logs), _FINE
        if len(moments) == 1:
            return self._mixes(state[:, np.newaxis])
        # The user's times were valid, but rescaling may have made them infinite or equal.
        if not np.isfinite([*moments, self._mutation]).all() or (np.diff(moments) <= 0).any():
            raise InputError("the payoffs times the times are outside the range of floats")
        run = solve_ivp(
            self._velocity,
            (0, moments[-1]),
            state,
            method="LSODA",
            t_eval=moments,
            rtol=_FINE,
            atol=atol,
        )
        if not run.success:
            raise InputError(f"the dynamics could not be followed that far: {run.message}")
        return self._mixes(run.y.clip(0) if self._mutation else run.y)

    def _mixes(self, state: Array) -> list[Array]:
        parts = np.split(state, self._ends) if self._ends else [state]
        return [part / part.sum(axis=0) if self._mutation else softmax(part) for part in parts]

    def _velocity(self, _: float, state: Array) -> Array:
        self._budget.check()
        if next(self._calls) > MAX_EVALUATIONS:
            raise InputError(
                "the orbit turns too often to follow that far: shorten the times or scale the "
                "payoffs down"
            )
        mixes = self._mixes(state)
        rates = list(map(growth, mixes, self._fitness(mixes)))
        if self._mutation:
            pairs = zip(mixes, rates, strict=True)
            rates = [x * rate + self._mutation * (1 / len(x) - x) for x, rate in pairs]
        return np.concatenate(rates)
