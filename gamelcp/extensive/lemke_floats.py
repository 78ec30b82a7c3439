"""Run Lemke's method on the sequence form in floats, to suggest bases that lemke.py then checks.

Paths differ hugely in length, so a long one is dropped for another. Each starts from the best
replies to a random prior, and its covering vector is the losses against that prior. That is the
tracing procedure of B. von Stengel, A. van den Elzen and D. Talman, "Computing normal form perfect
equilibria for extensive two-person games", Econometrica 70, 2002.

A side is one of the two players who move. A sequence is a side's own moves on the way to a node,
and a plan gives a probability to each of its sequences. The prior is a plan for each side. A
sequence's loss is how much worse its last action is than the best one. Equilibria solve a linear
complementarity problem (LCP), which asks for z >= 0 and w = Mz + q >= 0 with z[i] w[i] = 0 for
every i. Each information set has a default action, and z = 0 plays the defaults. The floors are the
least probabilities that trembles allow.

A path starts at z = 0 with a multiple of the covering vector added to w, and pivots until that
multiple is 0. Its last basis says which sequences are played. Round-off may make this wrong, but
every guess is checked exactly, and exact pivoting takes over if none passes. So the constants
below, which are rules of thumb, cannot make an answer wrong.

For example, an entrant gets 0 by staying Out, and after In gets -1 if the incumbent fights or 1 if
it shares. If the prior has it fight with probability 3/4, then In is worth -1/2. So Out is the
default, with a covering entry of 0, and In has an entry of 1/2 + `_LEAST_LOSS`.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import Budget
from gamelcp.extensive.formulation import check_order, sequence_lcp
from gamelcp.extensive.sequence_form import SequenceForm, Side
from gamelcp.lcp.pivoting.float_lemke import FloatPath

# After this many guesses have failed the exact check, floats do not suit the game.
_ATTEMPTS = 12
# At most this many paths are tried. The last has a cap of millions of pivots for each variable.
_PATHS = 100
# The first path may take this many pivots for each variable, and each later cap grows by a factor.
_FIRST_CAP, _CAP_GROWTH = 3, 1.15
# This is added to each loss against the prior, since the covering vector must be positive.
_LEAST_LOSS = 1e-4


def likely_bases(form: SequenceForm, floors: Sequence[Array], budget: Budget) -> Iterator[Array]:
    """Yield guesses, each of which marks the nonempty sequences whose probabilities are basic."""
    check_order(form)
    tables = list(map(_in_floats, form.payoffs))
    # The seed is fixed, so that a game always gives the same equilibrium.
    random, attempts = np.random.default_rng(0), 0
    for restart in range(_PATHS):
        priors = [_random_plan(side, random) for side in form.sides]
        losses = [form.sides[side].losses(tables[side] @ priors[1 - side]) for side in (0, 1)]
        defaults = [_best_sequences(form.sides[side], losses[side]) for side in (0, 1)]
        lcp = sequence_lcp(form, tables, defaults, floors, budget)
        # The empty sequences, numbered 0, have no rows in the LCP.
        loss_by_row = np.array(losses[0][1:] + losses[1][1:])
        covering = np.where(lcp.is_default, 0, loss_by_row + _LEAST_LOSS)
        path = FloatPath(lcp.M, lcp.q, covering, random)
        cap = int(_FIRST_CAP * _CAP_GROWTH**restart * len(covering))
        if path.follow(cap, budget):
            # z has the loss of each default and the probability of each other sequence. So a
            # default is played if its z is not basic, and any other if its z is.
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
    # Exponential draws, divided by their sum, are uniform over the simplex.
    plan = random.exponential(size=side.size)
    plan[0] = 1
    for _, parent, sequences in side.choices:
        shares = plan[sequences.start : sequences.stop]
        shares *= plan[parent] / shares.sum()
    return plan
