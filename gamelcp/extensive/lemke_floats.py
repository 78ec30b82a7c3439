"""Run Lemke's method on the sequence form in floats, to suggest bases that lemke.py then checks.

Paths differ hugely in length, so a long one is dropped for another. Each starts from the best
replies to a random prior, and its covering vector is the losses against that prior. That is the
tracing procedure of B. von Stengel, A. van den Elzen and D. Talman, "Computing normal form perfect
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
# The first path may take this many pivots for each variable, and each later cap grows by a factor.
_FIRST_CAP, _CAP_GROWTH = 3, 1.15
# This is added to each loss against the prior, since the covering vector must be positive.
_LEAST_LOSS = 1e-4


def likely_bases(form: SequenceForm, floors: Sequence[Array], budget: Budget) -> Iterator[Array]:
    """Yield guesses, each of which marks the nonempty sequences whose probabilities are basic."""
    check_order(form)
    tables = list(map(_in_floats, form.payoffs))
    random, attempts = np.random.default_rng(0), 0
    for restart in range(_PATHS):
        priors = [_random_plan(side, random) for side in form.sides]
        losses = [form.sides[side].losses(tables[side] @ priors[1 - side]) for side in (0, 1)]
        defaults = [_best_sequences(form.sides[side], losses[side]) for side in (0, 1)]
        lcp = sequence_lcp(form, tables, defaults, floors, budget)
        loss_by_row = np.array(losses[0][1:] + losses[1][1:])
        covering = np.where(lcp.is_default, 0, loss_by_row + _LEAST_LOSS)
        path = FloatPath(lcp.M, lcp.q, covering, random)
        cap = int(_FIRST_CAP * _CAP_GROWTH**restart * len(covering))
        if path.follow(cap, budget):
            yield path.is_basic != lcp.is_default
            # The caller asks for another guess only if that one failed its check.
            attempts += 1
        if attempts == _ATTEMPTS:
            return


def _best_sequences(side: Side, losses: list[float]) -> list[int]:
    """Return the first sequence with no loss at each of the side's information sets."""
    return [losses.index(0, choice.sequences.start) for choice in side.choices]


def _in_floats(table: SparseIntegers) -> Array:
    """Return the table as dense floats, scaled to lie between -1 and 1."""
    largest = int(abs(table.values).max()) or 1
    return table._replace(values=(table.values / largest).astype(float)).dense()


def _random_plan(side: Side, random: np.random.Generator) -> Array:
    """Draw a plan whose mix at each information set is uniform over the simplex."""
    plan = random.exponential(size=side.size)
    plan[0] = 1
    for _, parent, sequences in side.choices:
        shares = plan[sequences.start : sequences.stop]
        shares *= plan[parent] / shares.sum()
    return plan
