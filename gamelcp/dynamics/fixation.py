"""This finds, in floats, the chance rho that one mutant takes over a population of N.

M. A. Nowak, A. Sasaki, C. Taylor and D. Fudenberg, "Emergence of cooperation and evolutionary
stability in finite populations", Nature 428, 2004, and A. Traulsen, M. A. Nowak and J. M. Pacheco,
"Stochastic dynamics of invasion and fixation", Physical Review E 74, 2006.

    rho = 1 / (1 + sum over j = 1..N-1 of the product over k = 1..j of T-(k) / T+(k))

T+(k) and T-(k) are the chances that k mutants gain one and lose one. To derive the formula, let
p(k) be the chance of a takeover from k mutants. Its expected change in a step is 0, so T+(k) (p(k +
1) - p(k)) = T-(k) (p(k) - p(k - 1)). The first of these differences is rho, so each later one is
rho times one of the products. Together they sum to p(N) - p(0) = 1.

No one plays themselves, so with k mutants m among residents r the payoffs are

    pi_m(k) = ((k - 1) A[m, m] + (N - k) A[m, r]) / (N - 1)
    pi_r(k) = (k A[r, m] + (N - k - 1) A[r, r]) / (N - 1)

Let w be the strength of selection. Under the Fermi process, a player copies another who earns g
more with the chance 1 / (1 + exp(-w g)). Under the Moran process, a random player is replaced by
the offspring of one drawn in proportion to fitness, 1 - w + w * payoff. The chance of drawing one
player of each kind cancels in T-(k) / T+(k), which leaves

    exp(-w (pi_m - pi_r))                       under the Fermi process, where players imitate
    (1 - w + w pi_r) / (1 - w + w pi_m)         under the Moran process, where they reproduce

Here A is `payoffs`, N is `size` and w is `selection`. The products soon leave the range of floats,
so the result is log rho, as `WideLogs`: an exact integer `whole`, plus a float `rest`.

For example, take N = 3, with A[r, r] = 1, A[m, m] = 2 and the other payoffs 0.

    k    pi_m    pi_r    Fermi ratio at w = 1    Moran ratio at w = 1/2
    1    0       1/2     exp(1/2)                3/2
    2    1       0       exp(-1)                 1/2

So rho is 1 / (1 + exp(1/2) + exp(-1/2)) = 0.307 under Fermi, and 1 / (1 + 3/2 + 3/4) = 4/13 under
Moran. Both are below the 1/3 of a neutral mutant.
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
# A term this far below the largest, in its logarithm, is under 10^-26 of it, and is lost in floats.
_NEGLIGIBLE = 60


class Process(NamedTuple):
    """This says how a population of this size updates. `name` is one of PROCESSES."""

    name: str
    size: int
    selection: Fraction


def log_fixation(payoffs: Matrix, process: Process, budget: Budget) -> WideLogs:
    """Return log rho, with a row for each resident and a column for each mutant.

    Its `rest` is minus infinity where a mutant cannot take over.
    """
    budget.check()
    if process.name == "moran":
        return _moran(payoffs, process, budget)
    # The Fermi sums are done in integers, in units of 2^-bits. A sum adds up about N^2 rounded
    # entries, so these bits keep its error near 2^-64.
    size, bits = process.size, 64 + 2 * process.size.bit_length()
    table = _fixed_point(payoffs.exact, process.selection / (size - 1), bits, budget)
    residents = _parts(np.arange(len(table)), len(table), budget)
    blocks = [_fermi(table, rows, size, bits, budget) for rows in residents]
    whole = np.vstack([block.whole for block in blocks])
    return WideLogs(whole, np.vstack([block.rest for block in blocks]))


def _fermi(table: Array, residents: Array, size: int, bits: int, budget: Budget) -> WideLogs:
    """Return log rho for these residents. `table` is A w / (N - 1), in units of 2^-bits.

    The j-th product is exp(-S(j)), where S(j) sums w (pi_m - pi_r) over k <= j. So 1 / rho is the
    sum of exp(-S(j)) over j = 0..N-1.

    S is quadratic, so it is a valley or a hill, and its turning point cuts 0..N-1 into two runs.
    Each run is summed from its lowest point upwards. Those points are found in integers, and floats
    see only how far S has risen. So no digits cancel, however strong the selection.
    """
    # Rows are these residents, and columns all mutants. So `rm` is A[r, m], and so on.
    rm, mr, mm = table[residents], table.T[residents], table.diagonal()
    rr = mm[residents, np.newaxis]
    # S(k) - S(k - 1) is bend * k + base, which changes sign after k = turn.
    bend = mm - mr - rm + rr
    base = size * mr - mm - (size - 1) * rr
    turn = np.clip(-base // np.where(bend == 0, 1, bend), 0, size - 1)
    # A straight line counts as a valley, whose bottom is at one end.
    turn = np.where(bend == 0, np.where(base >= 0, 0, size - 1), turn)
    is_valley = bend >= 0
    # From here on, the first axis has the two runs, j = 0..turn and j = turn+1..N-1.
    # Up to the turn a valley is walked backwards and a hill forwards, and after it the reverse.
    starts = np.stack([np.where(is_valley, turn, 0), np.where(is_valley, turn + 1, size - 1)])
    is_forward = np.stack([~is_valley, is_valley])
    lengths = np.stack([turn + 1, size - 1 - turn])
    # A run's height is S at its start. An empty second run must not count as the lowest.
    heights = bend * (starts * (starts + 1) // 2) + base * starts
    heights[1] = np.where(lengths[1] == 0, heights[0], heights[1])
    lowest = heights.min(axis=0)
    # A run's rise is the change in S on its first step.
    rises = np.where(is_forward, bend * (starts + 1) + base, -(bend * starts + base))
    floats = [_as_floats(numbers, bits) for numbers in (heights - lowest, rises, bend)]
    runs = np.stack(np.broadcast_arrays(*floats, lengths.astype(float)), axis=-1)
    sums = _sums_of_runs(runs.reshape(-1, 4), budget).reshape(lengths.shape).sum(axis=0)
    # Now 1 / rho = exp(-lowest) * sums.
    return WideLogs(lowest >> bits, _as_floats(lowest % (1 << bits), bits) - np.log(sums))


def _fixed_point(cells: Array, factor: Fraction, bits: int, budget: Budget) -> Array:
    """Return each cell times `factor`, rounded down to a whole number of units of 2^-bits."""
    top, bottom = factor.numerator << bits, factor.denominator
    rows = []
    for row in budget.over(cells):
        rows.append([cell.numerator * top // (cell.denominator * bottom) for cell in row.tolist()])
    return np.array(rows, object)


def _as_floats(numbers: Array, bits: int) -> Array:
    """Convert from units of 2^-bits. A size past 2^300 is capped, as its term is negligible."""
    limit = 1 << (bits + 300)
    floats: Array = (numbers.clip(-limit, limit) / (1 << bits)).astype(float)
    return floats


def _sums_of_runs(runs: Array, budget: Budget) -> Array:
    """Sum exp(-(height + t * rise + t * (t - 1) / 2 * bend)) over t < length, for each run.

    Each row of `runs` has a height, a rise, a bend and a length. The terms of a run fall, so they
    are taken `width` at a time, and a run stops being `active` once they are negligible.
    """
    sums, lengths = np.zeros(len(runs)), runs[:, 3]
    active, start = np.flatnonzero(lengths), 0
    while len(active):
        # Take at least 8 terms, and more as the runs go on or grow few, but no more than a block or
        # than the longest run has left. This affects only the speed.
        width = min(max(8, start // 2, _BLOCK // len(active)), _BLOCK, int(lengths.max()) - start)
        t, unfinished = np.arange(start, start + width, dtype=float), []
        powers = -np.stack([np.ones(width), t, t * (t - 1) / 2])
        for part in _parts(active, width, budget):
            # The clip avoids slow underflow, and overflow in the unused terms past a run's end.
            terms = np.exp((runs[part, :3] @ powers).clip(-2 * _NEGLIGIBLE, 1))
            sums[part] += terms.sum(axis=1, where=t < lengths[part, np.newaxis])
            goes_on = (terms[:, -1] > np.exp(-_NEGLIGIBLE)) & (lengths[part] > start + width)
            unfinished.append(part[goes_on])
        active, start = np.concatenate(unfinished), start + width
    return sums


def _parts(positions: Array, width: int, budget: Budget) -> Iterator[Array]:
    """Split the positions, each of which has `width` terms, into blocks of about _BLOCK terms."""
    step = max(_BLOCK // width, 1)
    for start in range(0, len(positions), step):
        budget.check()
        yield positions[start : start + step]


def _moran(payoffs: Matrix, process: Process, budget: Budget) -> WideLogs:
    """Return log rho under the Moran process.

    T-(k) / T+(k) is the residents' fitness over the mutants'. Each is linear in k, so it is
    interpolated between its values at k = 1 and k = N - 1.
    """
    size, count = process.size, len(payoffs)
    # `alone[i, j]` is the fitness of the only i among j, and `together[i, j]` is that of an i when
    # there is just one j.
    alone, together = np.ones((2, count, count))
    for i, row in enumerate(_moran_rows(payoffs, process.selection, budget)):
        others = np.arange(count) != i
        alone[i, others] = require_no_negative(row[others], payoffs)
        mixed = ((size - 2) * row[i] + row[others]) / (size - 1)
        together[i, others] = require_no_negative(mixed, payoffs)
    # Each pair has a row: the residents' fitness at k = 1 and k = N - 1, and then the mutants'.
    ends = np.column_stack([fitness.ravel() for fitness in (together, alone, alone.T, together.T)])
    # These are the logarithms of each pair's sum so far, and of its latest product.
    totals, products = np.zeros(count**2), np.zeros(count**2)
    for start in range(0, size - 1, _BLOCK):
        # This runs from 0 at k = 1 to 1 at k = N - 1.
        along = np.arange(start, min(start + _BLOCK, size - 1)) / max(size - 2, 1)
        weights = np.stack([1 - along, along])
        for part in _parts(np.arange(count**2), len(along), budget):
            residents, mutants = ends[part, :2] @ weights, ends[part, 2:] @ weights
            logs = log_products(residents, mutants, products[part])
            totals[part], products[part] = np.logaddexp(totals[part], log_sum(logs)), logs[:, -1]
    return WideLogs(np.zeros((count, count), np.int64), -totals.reshape(count, count))


def log_products(residents: Array, mutants: Array, before: Array) -> Array:
    """Return the logarithms of the running products of residents' over mutants' fitness, by row.

    Each row goes on from the logarithm in `before`. Where no one has any fitness, none is favoured.
    Where only the mutants have none, they are stuck, and the product is infinite from there on.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        steps = np.log(residents / mutants)
        if np.isfinite(steps).all():
            return np.asarray(before[:, np.newaxis] + steps.cumsum(axis=1))
        logs: Array = before[:, np.newaxis] + np.where(np.isnan(steps), 0, steps).cumsum(axis=1)
    return np.where(np.isnan(logs), np.inf, logs)


def moran_fitness(payoffs: Matrix, selection: Fraction, budget: Budget) -> Array:
    """Return 1 - selection + selection * payoff for each payoff, up to one positive factor."""
    return np.array(list(_moran_rows(payoffs, selection, budget)))


def _moran_rows(payoffs: Matrix, selection: Fraction, budget: Budget) -> Iterator[Array]:
    """Yield the rows of `moran_fitness`, scaled to at most 1 so that none overflows.

    A row is in floats, unless some of it is negative and may cancel. Then it stays exact.
    """
    # With selection = top / (top + rest), the fitness is in proportion to rest + top * payoff.
    top, rest = selection.numerator, selection.denominator - selection.numerator
    highest = max(max(row.tolist()) for row in budget.over(payoffs.exact))
    largest = max(rest + top * math.ceil(highest), 1)
    for row in budget.over(payoffs.exact):
        ratios = [
            (rest * payoff.denominator + top * payoff.numerator, largest * payoff.denominator)
            for payoff in row.tolist()
        ]
        divide = Fraction if any(numerator < 0 for numerator, _ in ratios) else truediv
        yield np.array(list(starmap(divide, ratios)))


def require_no_negative(fitness: Array, payoffs: Matrix) -> Array:
    """Return the fitness in floats, or raise InputError if any of it is negative."""
    if (fitness < 0).any():
        lowest = Fraction(payoffs.exact.astype(object).min())
        raise InputError(
            f"a payoff of {readable_text(lowest)} makes the Moran fitness, 1 - selection + "
            "selection * payoff, negative: use a selection below "
            f"{readable_text(1 / (1 - lowest))}, add a constant to the payoffs, or use "
            "process='fermi'"
        )
    return fitness.astype(float)
