"""The chance that one mutant takes over a finite population, approximately.

M. A. Nowak, A. Sasaki, C. Taylor and D. Fudenberg, "Emergence of cooperation and evolutionary
stability in finite populations", Nature 428, 2004, and A. Traulsen, M. A. Nowak and J. M. Pacheco,
"Stochastic dynamics of invasion and fixation", Physical Review E 74, 2006.

    rho = 1 / (1 + sum over j = 1..N-1 of the product over k = 1..j of T-(k) / T+(k))

T+(k) and T-(k) are the chances that k mutants gain one and lose one. No one plays themselves, so
with k mutants m among residents r the payoffs are

    pi_m(k) = ((k - 1) A[m, m] + (N - k) A[m, r]) / (N - 1)
    pi_r(k) = (k A[r, m] + (N - k - 1) A[r, r]) / (N - 1)
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import starmap
from operator import truediv
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.logarithms import WideLogs, log_sum
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, readable_text
from gamelcp.budget import Budget
from gamelcp.errors import InputError

PROCESSES = ("fermi", "moran")

# Terms are summed in blocks of about this many, which fit in the processor's cache.
_BLOCK = 1 << 16
# A term this far below the largest, in its logarithm, does not change the sum.
_NEGLIGIBLE = 60


class Process(NamedTuple):
    """How a population of this size updates. `name` is one of PROCESSES."""

    name: str
    size: int
    selection: Fraction


def log_fixation(payoffs: Matrix, process: Process, budget: Budget) -> WideLogs:
    """By resident and mutant. `rest` is minus infinity where a mutant cannot take over."""
    budget.check()
    if process.name == "moran":
        return _moran(payoffs, process, budget)
    size, bits = process.size, 64 + 2 * process.size.bit_length()
    table = _fixed_point(payoffs.exact, process.selection / (size - 1), bits, budget)
    residents = _parts(np.arange(len(table)), len(table), budget)
    blocks = [_fermi(table, rows, size, bits, budget) for rows in residents]
    return WideLogs(np.vstack([b.whole for b in blocks]), np.vstack([b.rest for b in blocks]))


def _fermi(table: Array, residents: Array, size: int, bits: int, budget: Budget) -> WideLogs:
    """The j-th product is exp(-S(j)), where S(j) sums selection * (pi_m - pi_r) over k <= j.

    S is quadratic, so it rises from its one or two lowest points in two runs. Those points are
    found in integers, and floats see only how far S has risen. So no digits are lost to
    cancellation, however strong the selection.
    """
    # Rows are these residents, and columns all mutants. So `rm` is A[r, m], and so on.
    rm, mr, mm = table[residents], table.T[residents], table.diagonal()
    rr = mm[residents, np.newaxis]
    # Step k of S is bend * k + base.
    bend = mm - mr - rm + rr
    base = size * mr - mm - (size - 1) * rr
    turn = np.clip(-base // np.where(bend == 0, 1, bend), 0, size - 1)
    turn = np.where(bend == 0, np.where(base >= 0, 0, size - 1), turn)
    is_valley = bend >= 0
    # Up to the turn a valley is walked backwards and a hill forwards, and after it the reverse.
    starts = np.stack([np.where(is_valley, turn, 0), np.where(is_valley, turn + 1, size - 1)])
    is_forward, lengths = np.stack([~is_valley, is_valley]), np.stack([turn + 1, size - 1 - turn])
    heights = bend * (starts * (starts + 1) // 2) + base * starts
    heights[1] = np.where(lengths[1] == 0, heights[0], heights[1])
    lowest = heights.min(axis=0)
    rises = np.where(is_forward, bend * (starts + 1) + base, -(bend * starts + base))
    floats = [_as_floats(own, bits) for own in (heights - lowest, rises, bend)]
    runs = np.stack(np.broadcast_arrays(*floats, lengths.astype(float)), axis=-1)
    sums = _sums_of_runs(runs.reshape(-1, 4), budget).reshape(lengths.shape).sum(axis=0)
    return WideLogs(lowest >> bits, _as_floats(lowest % (1 << bits), bits) - np.log(sums))


def _fixed_point(cells: Array, factor: Fraction, bits: int, budget: Budget) -> Array:
    top, bottom = factor.numerator << bits, factor.denominator
    rows = (row.tolist() for row in budget.over(cells))
    return np.array(
        [[v.numerator * top // (v.denominator * bottom) for v in r] for r in rows], object
    )


def _as_floats(numbers: Array, bits: int) -> Array:
    """A size past 2^300 only says that a term is negligible."""
    limit = 1 << bits + 300
    floats: Array = (numbers.clip(-limit, limit) / (1 << bits)).astype(float)
    return floats


def _sums_of_runs(runs: Array, budget: Budget) -> Array:
    """Over t < length, of exp(-(height + t * rise + t * (t - 1) / 2 * bend)), whose terms fall.

    Each row of `runs` has a height, a rise, a bend and a length.
    """
    sums, lengths = np.zeros(len(runs)), runs[:, 3]
    active, start = np.flatnonzero(lengths), 0
    while len(active):
        width = min(max(8, start // 2, _BLOCK // len(active)), _BLOCK, int(lengths.max()) - start)
        t, unfinished = np.arange(start, start + width, dtype=float), []
        powers = -np.stack([np.ones(width), t, t * (t - 1) / 2])
        for part in _parts(active, width, budget):
            terms = np.exp((runs[part, :3] @ powers).clip(-2 * _NEGLIGIBLE, 1))
            sums[part] += terms.sum(axis=1, where=t < lengths[part, np.newaxis])
            goes_on = (terms[:, -1] > np.exp(-_NEGLIGIBLE)) & (lengths[part] > start + width)
            unfinished.append(part[goes_on])
        active, start = np.concatenate(unfinished), start + width
    return sums


def _parts(positions: Array, width: int, budget: Budget) -> Iterator[Array]:
    step = max(_BLOCK // width, 1)
    for at in range(0, len(positions), step):
        budget.check()
        yield positions[at : at + step]


def _moran(payoffs: Matrix, process: Process, budget: Budget) -> WideLogs:
    """T-(k) / T+(k) is the residents' fitness over the mutants', and each is linear in k."""
    size, count = process.size, len(payoffs)
    # The fitness of i as the only one among j, and of i with just one j among its own kind.
    alone, together = np.ones((2, count, count))
    for i, row in enumerate(_moran_rows(payoffs, process.selection, budget)):
        others = np.arange(count) != i
        alone[i, others] = require_no_negative(row[others], payoffs)
        mixed = ((size - 2) * row[i] + row[others]) / (size - 1)
        together[i, others] = require_no_negative(mixed, payoffs)
    ends = np.column_stack([own.ravel() for own in (together, alone, alone.T, together.T)])
    totals, products = np.zeros(count**2), np.zeros(count**2)
    for start in range(0, size - 1, _BLOCK):
        along = np.arange(start, min(start + _BLOCK, size - 1)) / max(size - 2, 1)
        weights = np.stack([1 - along, along])
        for part in _parts(np.arange(count**2), len(along), budget):
            residents, mutants = ends[part, :2] @ weights, ends[part, 2:] @ weights
            logs = log_products(residents, mutants, products[part])
            totals[part], products[part] = np.logaddexp(totals[part], log_sum(logs)), logs[:, -1]
    return WideLogs(np.zeros((count, count), np.int64), -totals.reshape(count, count))


def log_products(residents: Array, mutants: Array, before: Array) -> Array:
    """Where no one has any fitness, none is favoured. Mutants that alone have none are stuck."""
    with np.errstate(divide="ignore", invalid="ignore"):
        steps = np.log(residents / mutants)
        if np.isfinite(steps).all():
            return np.asarray(before[:, np.newaxis] + steps.cumsum(axis=1))
        logs: Array = before[:, np.newaxis] + np.where(np.isnan(steps), 0, steps).cumsum(axis=1)
    return np.where(np.isnan(logs), np.inf, logs)


def moran_fitness(payoffs: Matrix, selection: Fraction, budget: Budget) -> Array:
    """A multiple of each payoff's fitness."""
    return np.array(list(_moran_rows(payoffs, selection, budget)))


def _moran_rows(payoffs: Matrix, selection: Fraction, budget: Budget) -> Iterator[Array]:
    """Each is in floats, unless some of it is negative and may cancel."""
    top, rest = selection.numerator, selection.denominator - selection.numerator
    highest = max(max(row.tolist()) for row in budget.over(payoffs.exact))
    largest = max(rest + top * math.ceil(highest), 1)
    for row in budget.over(payoffs.exact):
        ratios = [
            (rest * v.denominator + top * v.numerator, largest * v.denominator)
            for v in row.tolist()
        ]
        divide = Fraction if any(numerator < 0 for numerator, _ in ratios) else truediv
        yield np.array(list(starmap(divide, ratios)))


def require_no_negative(fitness: Array, payoffs: Matrix) -> Array:
    """The fitness, in floats."""
    if (fitness < 0).any():
        lowest = Fraction(payoffs.exact.astype(object).min())
        raise InputError(
            f"a payoff of {readable_text(lowest)} makes the Moran fitness, 1 - selection + "
            "selection * payoff, negative: use a selection below "
            f"{readable_text(1 / (1 - lowest))}, add a constant to the payoffs, or use "
            "process='fermi'"
        )
    return fitness.astype(float)
