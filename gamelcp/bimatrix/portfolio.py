"""Guess the supports of one equilibrium, by following several paths in floats.

Every Lemke-Howson path ends on an equilibrium, but their lengths differ enormously. So it pays to
drop a long path for another: B. Codenotti, S. De Rossi and M. Pagan, "An experimental analysis of
Lemke-Howson algorithm", 2008. A cap is a limit on a path's pivots. The caps follow M. Luby,
A. Sinclair and D. Zuckerman, "Optimal speedup of Las Vegas algorithms", 1993.

A path starts from a label, which is one strategy, or from a prior, which is an imaginary strategy
with scattered payoffs. `kernels.lemke_howson` explains both, and numbers the priors -1, -2 and so
on. In a random game some label's path is very short. Where strategies are prices or bids, every
label's can be exponential, and a prior's takes a few pivots for each strategy. So the two kinds
take turns, by the work that each has done.

For example, in Varian's model of sales with 200 prices, the paths from labels run past 6,000
pivots. One from a prior ends in about 800.

`replies` has the payoffs against each player's strategies, or just one table for a symmetric game.
The kernel runs in bursts, between which the time limit in `budget` can act. The constants below are
rules of thumb. The caller proves whatever they lead to.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count, cycle
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.floats import tie_breakers
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import UNDERFLOW
from gamelcp.budget import Budget
from gamelcp.kernels import lemke_howson as kernel
from gamelcp.kernels import simplex
from gamelcp.kernels.compiler import run

# This is the shortest cap for a label. Most games have some label whose path is this short.
_LABEL_CAP = 16
# The shortest cap for a prior is this many pivots for each strategy.
_PRIOR_CAP = 4
# A turn is about this many pivots.
_TURN = 64
# Work is counted in columns updated. Apart from those, a pivot takes as long as this many.
_PIVOT_WORK = 12
# A short path ends on small supports, which are cheap to solve. So the labels first have this much
# work for each strategy.
_HEAD_START = 24
# The first prior does this many times as much work as the labels.
_FIRST_SHARE = 8
# A pivot touches at most every cell, so the kernel returns several times a second.
_CELLS_PER_BURST = 1 << 28
# The simplex method takes about one pivot for each strategy, so with this many it is cycling.
_PIVOTS_PER_STRATEGY = 20
# This much added to the simplex method's bounds breaks ties.
_NUDGE = 1e-8

# A start comes with its cap.
Attempt = tuple[int, int]


class Guess(NamedTuple):
    """A guess has each player's support, in order, and says whether its path met a tie.

    The supports are empty if round-off derailed the path.
    """

    supports: list[Array]
    met_tie: bool = False


class Paths:
    """This follows the path of each attempt in turn, until it ends or reaches its cap.

    Ties are broken lexicographically, or by tiny changes to the bounds if `is_nudged`.
    """

    def __init__(
        self, replies: Sequence[Array], attempts: Iterable[Attempt], is_nudged: bool = True
    ) -> None:
        self._replies, self._attempts, self._is_nudged = replies, iter(attempts), is_nudged
        self._floats, self._integers = kernel.memory_for(*replies[0].shape)
        self.start = self._pivots_left = 0
        self._burst = 1 + _CELLS_PER_BURST // replies[0].size
        self.work = 0

    def advance(self, pivots: int, budget: Budget) -> Guess | None:
        """Go on along the current path for at most this many pivots. Return its end if reached."""
        budget.check()
        replies, integers = self._replies, self._integers
        if not self._pivots_left:
            self.start, self._pivots_left = next(self._attempts)
            integers[kernel.PIVOTS] = 0
        steps = min(pivots, self._pivots_left, self._burst)
        game = replies[0], replies[-1], len(replies) - 1
        path = self._floats, integers, self.start, self._is_nudged
        outcome = run(kernel.follow, budget, *game, *path, steps)
        if outcome == kernel.RUNNING:
            self._pivots_left -= steps
            self.work += integers.item(kernel.COLUMNS) + _PIVOT_WORK * steps
            return None
        self._pivots_left = 0
        if outcome == kernel.FAILED:
            return Guess([])
        supports, start = [], kernel.FLAGS
        for table in replies:
            end = start + table.shape[1]
            supports.append(integers[start:end].nonzero()[0])
            start = end
        return Guess(supports, integers.item(kernel.TIES) > 0)

    def first_end(self, budget: Budget) -> Guess:
        """Return the end of the first path that ends within its cap, or else an empty guess."""
        try:
            while not (guess := self.advance(self._burst, budget)):
                pass
        except StopIteration:
            return Guess([])
        return guess


def race(replies: Sequence[Array], budget: Budget, with_labels: bool = True) -> Iterator[Guess]:
    """Yield the end of one path after another, for ever."""
    labels = sum(table.shape[1] for table in replies)
    label_caps = (_LABEL_CAP * term for term in _luby())
    from_labels = Paths(replies, zip(cycle(range(labels)), label_caps, strict=False))
    while with_labels and from_labels.work < _HEAD_START * labels:
        if guess := from_labels.advance(_TURN, budget):
            yield guess
    prior_caps = (_PRIOR_CAP * labels * term for term in _luby())
    from_priors = Paths(replies, zip(count(-1, -1), prior_caps, strict=False))
    while True:
        # The first prior's path is likely to end, so it is favoured. After that the turns are even.
        share = _FIRST_SHARE if from_priors.start == -1 else 1
        is_due = with_labels and from_labels.work * share < from_priors.work
        if guess := (from_labels if is_due else from_priors).advance(_TURN, budget):
            yield guess


def _luby() -> Iterator[int]:
    """Yield 1, 1, 2, 1, 1, 2, 4, ..., which tries many short paths but in time allows any length.

    Run number n doubles from 1 up to the largest power of two that divides n.
    """
    for number in count(1):
        term = 1
        while number % term == 0:
            yield term
            term *= 2


def simplex_end(payoffs: Array, budget: Budget) -> Iterator[Guess]:
    """Yield the supports of a solution of the zero-sum game, if the simplex method ends."""
    (height, width), lowest = payoffs.shape, payoffs.min()
    # This maps the payoffs into [1, 2]. The tiny UNDERFLOW avoids dividing by zero.
    scaled = 1 + (payoffs - lowest) / max(payoffs.max() - lowest, UNDERFLOW)
    cells, labels = simplex.tableau_of(scaled, 1 + _NUDGE * tie_breakers(height))
    most = _PIVOTS_PER_STRATEGY * (height + width)
    steps = min(1 + _CELLS_PER_BURST // payoffs.size, most)
    for _ in range(0, most, steps):
        budget.check()
        if run(simplex.improve, budget, cells, labels, np.empty(cells.shape[1]), height, steps):
            supports = simplex.supports(labels, height, width)
            yield Guess([np.array(support, np.int64) for support in supports])
            return
