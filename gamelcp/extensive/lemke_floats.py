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
from gamelcp.extensive.formulation import check_order, sequence_lcp
from gamelcp.extensive.sequence_form import SequenceForm, Side
from gamelcp.lcp.pivoting.float_lemke import FloatPath

# After this many paths that end badly, these floats do not suit the game.
_ATTEMPTS = 12
# The last of these paths has a cap of millions of pivots for each variable.
_PATHS = 100
# The first cap on a path, in pivots for each variable, and its growth from one path to the next.
_FIRST_CAP, _CAP_GROWTH = 3, 1.15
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
        path = FloatPath(lcp.M, lcp.q, covering, random)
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
