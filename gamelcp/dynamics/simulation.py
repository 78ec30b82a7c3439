"""This estimates the long-run shares of a finite population, by following one random path.

`kernels/population_steps` takes the steps. The path is cut into stretches of equal length, and only
each one's mean shares and last state are kept. The first tenth is dropped, since it still depends
on the start. The mean of the rest is the estimate, and `autocorrelation` gives its standard error.

That error can be trusted only if the chain has mixed, which means that it has forgotten its start
many times over. Two things show that it has not. The stretches may be worth too few independent
ones. Or the path may never have left one basin, which no look at that path can reveal. So a probe
starts from each state in which all play alike, and must soon come among the shares that the path
has seen. If mutations are so rare that all mostly play alike, there must also have been enough of
them for many takeovers. Passing these tests is no proof.

A probe that does come back shows what one visit to its state would have added to the mean. A path
that happened to miss such visits looks more precise than it is, so that much is added to the error.

For example, a stag hunt under strong selection stays near Hare for millions of steps, with a tiny
error. A probe from Stag stays near Stag, and gives that away.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import SAFE_SIZE
from gamelcp.budget import Budget
from gamelcp.dynamics.autocorrelation import precision_of_means
from gamelcp.dynamics.fixation import Process, moran_fitness, require_no_negative
from gamelcp.kernels import population_steps
from gamelcp.kernels.availability import can_compile
from gamelcp.kernels.population_steps import Rules, Scratch

# All these numbers are rules of thumb. A path has up to this many stretches, and half as many or
# more once it is that long.
_MOST_STRETCHES = 2000
# One call of the kernel cannot be interrupted, so it does about this many operations.
_OPERATIONS = 20_000_000
# The stretches must be worth this many independent ones.
_LEAST_EFFECTIVE_SIZE = 30
# A probe may take this share of the path's steps.
_PROBE_SHARE = 1 / 5
# The earnings of this many states and strategies are remembered, in groups.
_KNOWN_ENTRIES = 300_007


class Run(NamedTuple):
    """A run is the outcome of a simulation.

    Attributes:
        shares, errors: The mean share of each strategy, and its standard error.
        times, states: The number of steps at the start and after each stretch, and the counts then.
        effective_size: What the stretches are worth, for the strategy where that is least.
        takeovers: How often a neutral mutant would have taken over. It is infinite unless all
            played alike for most of the time.
        stuck: A strategy from which a probe did not come back, if there is one.
    """

    shares: Array
    errors: Array
    times: Array
    states: Array
    effective_size: float
    takeovers: float = math.inf
    stuck: int | None = None

    @property
    def is_too_short(self) -> bool:
        return self.effective_size < _LEAST_EFFECTIVE_SIZE

    @property
    def has_few_mutations(self) -> bool:
        return self.takeovers < _LEAST_EFFECTIVE_SIZE


class _Path(NamedTuple):
    """`times` and `states` are as in `Run`. `totals` sums the counts over each stretch's steps."""

    times: Array
    states: Array
    totals: Array

    def joined_in_twos(self) -> "_Path":
        return _Path(self.times[::2], self.states[::2], self.totals[::2] + self.totals[1::2])


def rules_of(
    payoffs: Matrix, make_ups: Array | None, process: Process, mutation: float, budget: Budget
) -> Rules:
    """Put a game into floats. In groups, `make_ups` counts the others for each column."""
    payoffs.convert(budget.check)
    # In pairs the steps sum the payoffs against all the others, and in groups they take the mean.
    if make_ups is None:
        make_ups, log_groups, summed = np.empty((0, 0), np.int64), 0.0, process.size - 1
    else:
        log_groups, summed = math.log(math.comb(process.size - 1, int(make_ups[0].sum()))), 1
    is_moran, strength = process.name == "moran", Fraction(0)
    if is_moran:
        table = require_no_negative(moran_fitness(payoffs, process.selection, budget), payoffs)
    else:
        table, unit = _in_units(payoffs)
        strength = min(process.selection * unit / summed, Fraction(SAFE_SIZE))
    return Rules(
        np.array(table, float, order="C"),
        np.array(make_ups, np.int64, order="C"),
        log_groups,
        process.size,
        is_moran,
        float(strength),
        mutation,
    )


def _in_units(payoffs: Matrix) -> tuple[Array, Fraction]:
    """Return the payoffs as whole multiples of a unit, less a constant, and that unit.

    Floats add small whole numbers exactly, so ties survive strong selection.
    """
    numerators, denominator = payoffs.scaled
    numerators = numerators.astype(object)
    numerators = numerators - numerators.flat[abs(numerators).argmin()]
    # Dropping the bits past 900 leaves room for sums within the range of floats.
    excess = max(int(abs(numerators).max()).bit_length() - 900, 0)
    return (numerators >> excess).astype(float), Fraction(2**excess, denominator)


class Simulator:
    """A simulator moves states on at random, by one set of rules."""

    def __init__(self, rules: Rules, seed: int | None, budget: Budget) -> None:
        self._size, self._mutation, self._budget = rules.size, rules.mutation, budget
        count = len(rules.table)
        slots = _KNOWN_ENTRIES // count if len(rules.make_ups) else 0
        scratch = Scratch(
            earned=np.zeros(count),
            present=np.zeros(count, np.int64),
            log_ways=np.zeros((count, rules.make_ups.max(initial=0) + 1)),
            known_states=np.zeros((slots, count), np.int64),
            known_earned=np.zeros((slots, count)),
        )
        take_stretches: Callable[..., None] = population_steps.take_stretches
        operations = _OPERATIONS // 100  # Plain Python is that much slower.
        if can_compile(budget):
            from gamelcp.kernels import compiler, population

            take_stretches = partial(compiler.run, population.take_stretches, budget)
            operations = _OPERATIONS
        self._take_stretches = partial(take_stretches, rules, scratch)
        self._steps_per_call = 1 + operations // rules.table.size
        self._rng = np.random.default_rng(seed)

    def run(self, start: Array, steps: int) -> Run:
        """Simulate from these counts. A limit or Ctrl-C ends it early, and sets `stopped`."""
        # Short stretches come first, so that even a run that is cut short has many. Whenever there
        # are too many, they are joined in twos.
        length = math.ceil(steps / _MOST_STRETCHES)
        while length > self._steps_per_call:
            length = math.ceil(length / 2)
        path = _Path(np.zeros(1, np.int64), start[np.newaxis], np.empty((0, len(start))))
        with self._budget.guard():
            while left := steps - int(path.times[-1]):
                if len(path.totals) == _MOST_STRETCHES:
                    path, length = path.joined_in_twos(), 2 * length
                room = min(left // length, _MOST_STRETCHES - len(path.totals))
                count = max(min(room, self._steps_per_call // length), 1)
                path = self._extended(path, min(length, left), count)
                self._budget.done = path.times[-1] / steps
        run = self._summary(path)
        if self._budget.stopped or run.is_too_short:
            return run
        with self._budget.guard():
            return self._probed(run)
        return run

    def _extended(self, path: _Path, length: int, count: int) -> _Path:
        """Return the path with `count` more stretches of this length."""
        states, totals = self._advance(path.states[-1], length, count)
        times = path.times[-1] + length * np.arange(1, count + 1)
        return _Path(*map(np.concatenate, zip(path, (times, states, totals), strict=True)))

    def _advance(self, start: Array, length: int, count: int) -> tuple[Array, Array]:
        """Return the counts after each of some stretches, and their sums over each.

        A stretch that is too long for one call of the kernel must come alone.
        """
        states, totals = np.tile(start, (count + 1, 1)), np.zeros((count, len(start)))
        if len(start) == 1:  # There is no other strategy to switch to.
            return states[1:], totals + float(self._size) * length
        for done in self._budget.over(range(0, length, self._steps_per_call)):
            states[0] = states[-1]
            steps = min(self._steps_per_call, length - done)
            self._take_stretches(states, totals, steps, self._rng)
        return states[1:], totals

    def _summary(self, path: _Path) -> Run:
        """Estimate the shares and their errors from all but the first tenth of the stretches."""
        times, states, totals = path
        if len(totals) < 2:
            unknown = np.full(states.shape[1], np.nan)
            return Run(unknown, unknown, times, states, 0.0)
        dropped = len(totals) // 10
        kept, weights = totals[dropped:], np.diff(times)[dropped:] * float(self._size)
        errors, sizes = precision_of_means(kept / weights[:, np.newaxis])
        run = Run(kept.sum(axis=0) / weights.sum(), errors, times, states, sizes.min())
        if states.shape[1] > 1 and (states.max(axis=1) == self._size).mean() > 1 / 2:
            return run._replace(takeovers=self._mutation * times[-1] / self._size)
        return run

    def _probed(self, run: Run) -> Run:
        """Send a probe from each strategy. Note one that is stuck, or else widen the errors."""
        missed = np.zeros(len(run.shares))
        settled = run.states[len(run.states) // 10 :]
        least, most = settled.min(axis=0), settled.max(axis=0)
        length, stretches = int(run.times[1]), int(_PROBE_SHARE * len(run.times))
        for strategy in range(len(least)):
            counts = np.zeros(len(least), np.int64)
            counts[strategy] = self._size
            excess = np.zeros(len(least))
            for _ in range(stretches):
                if ((least <= counts) & (counts <= most)).all():
                    break
                (counts,), (total,) = self._advance(counts, length, 1)
                excess += total / self._size - length * run.shares
            else:
                return run._replace(stuck=strategy)
            missed = np.maximum(missed, abs(excess) / run.times[-1])
        return run._replace(errors=np.hypot(run.errors, missed))


def counts_near(shares: tuple[Fraction, ...], size: int) -> Array:
    """Return whole counts that sum to `size`, each within 1 of its share of that."""
    passed = [round(size * total) for total in accumulate(shares, initial=Fraction(0))]
    return np.diff(np.array(passed, np.int64))
