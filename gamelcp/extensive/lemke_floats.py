"""Lemke's method on the sequence form in floats. It only suggests bases, which are then checked.

Paths differ hugely in length, so a long one is dropped for another. Each starts from the best
replies to a random prior, and is covered by the losses against that prior. That is the tracing
procedure of B. von Stengel, A. van den Elzen and D. Talman, "Computing normal form perfect
equilibria for extensive two-person games", Econometrica 70, 2002.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import Budget
from gamelcp.extensive.formulation import SequenceLCP, check_order, sequence_lcp
from gamelcp.extensive.sequence_form import SequenceForm, Side

# After this many paths that end badly, these floats do not suit the game.
_ATTEMPTS = 12
# The last of these paths has a cap of millions of pivots for each variable.
_PATHS = 100
# The first cap on a path, in pivots for each variable, and its growth from one path to the next.
_FIRST_CAP, _CAP_GROWTH = 3, 1.15
# Smaller entries are round-off, and no pivots.
_NOISE = 1e-9
# The least loss against the prior, since the covering vector must be positive.
_LEAST_LOSS = 1e-4


def likely_bases(form: SequenceForm, floors: Sequence[Array], budget: Budget) -> Iterator[Array]:
    """For each nonempty sequence, whether its probability is basic."""
    check_order(form)
    tables, random, attempts = list(map(_in_floats, form.payoffs)), np.random.default_rng(0), 0
    for restart in range(_PATHS):
        priors = [_random_plan(side, random) for side in form.sides]
        losses = [side.losses(tables[at] @ priors[1 - at]) for at, side in enumerate(form.sides)]
        best = [
            [own.index(0, choice.sequences.start) for choice in side.choices]
            for side, own in zip(form.sides, losses, strict=True)
        ]
        lcp = sequence_lcp(form, tables, best, floors, budget)
        covering = np.where(
            lcp.is_default, 0, np.array(losses[0][1:] + losses[1][1:]) + _LEAST_LOSS
        )
        path = _FloatPath(lcp, covering, random)
        if path.follow(int(_FIRST_CAP * _CAP_GROWTH**restart * len(covering)), budget):
            yield path.is_basic != lcp.is_default
            attempts += 1
        if attempts == _ATTEMPTS:
            return


def _in_floats(table: SparseIntegers) -> Array:
    largest = int(abs(table.values).max()) or 1
    return table._replace(values=(table.values / largest).astype(float)).dense()


def _random_plan(side: Side, random: np.random.Generator) -> Array:
    plan = random.exponential(size=side.size)
    plan[0] = 1
    for _, parent, own in side.choices:
        shares = plan[own.start : own.stop]
        shares *= plan[parent] / shares.sum()
    return plan


class _FloatPath:
    """A tableau as in `Tableau`. z is numbered first, then w, and last the artificial variable.

    Its right side has a column for each power of epsilon, and a random one to break ties.
    """

    def __init__(self, lcp: SequenceLCP, covering: Array, random: np.random.Generator) -> None:
        self._order = order = len(covering)
        columns = [-lcp.M, -covering, lcp.q, 1 + random.random(order)]
        self._cells = np.asfortranarray(np.column_stack(columns), float)
        self._basic = list(range(order, 2 * order))
        self._column_of = {**{z: z for z in range(order)}, 2 * order: order}

    @property
    def is_basic(self) -> Array:
        return np.isin(np.arange(self._order), self._basic)

    def follow(self, most: int, budget: Budget) -> bool:
        """Whether the path ends within this many pivots, if only by round-off."""
        entering = artificial = 2 * self._order
        for pivots in range(most):
            budget.check()
            col = self._column_of.pop(entering)
            row = self._leaving_row(self._cells[:, col] * (1 if pivots else -1))
            if row is None or (not pivots and self._is_positive(row)):
                return True
            self._pivot(row, col)
            leaving, self._basic[row] = self._basic[row], entering
            self._column_of[leaving] = col
            if leaving == artificial:
                return True
            entering = (leaving + self._order) % artificial
        return False

    def _is_positive(self, row: int) -> bool:
        return bool(next(v for v in self._cells[row, self._order + 1 :] if abs(v) > _NOISE) > 0)

    def _leaving_row(self, column: Array) -> int | None:
        tied = np.flatnonzero(column > _NOISE)
        for right in self._cells.T[self._order + 1 :]:
            if len(tied) < 2:
                break
            values, rates = right[tied], column[tied]
            tied = tied[values <= ((values + _NOISE / 100) / rates).min() * rates]
        return int(tied[0]) if len(tied) else None

    def _pivot(self, row: int, col: int) -> None:
        from scipy.linalg.blas import dger

        cells = self._cells
        column, element = cells[:, col].copy(), cells[row, col]
        source = cells[row] / element
        source[col] = 1 / element
        cells[:, col] = 0
        dger(-1.0, column, source, a=cells, overwrite_a=True)
        cells[row] = source
