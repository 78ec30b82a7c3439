"""Find one equilibrium of a tree, by Lemke's method on the sequence form.

A side is one of the two players who move. A sequence is a side's own moves on the way to a node,
and a plan gives a probability to each of its sequences. A sequence's loss is how much worse its
last action is than the best one. In an equilibrium each sequence has no probability or no loss,
which is a linear complementarity problem (LCP). Lemke's method solves that by adding a multiple of
a covering vector, which makes it easy, and pivoting until the multiple is 0. With trembles, a
sequence of k moves has a floor, or least probability, of epsilon^k. Without them the floor is 0.

D. Koller, N. Megiddo and B. von Stengel, "Efficient computation of equilibria for extensive
two-person games", Games and Economic Behavior 14, 1996. formulation.py builds the LCP. The method
could fail only by leaving along a ray, an edge without end, and Eaves's theorem rules that out. The
idea is that the covering vector is zero in the rows that keep the plans feasible, so the plans stay
bounded, and a ray needs the multiple to grow. But the multiple penalises all actions except one
default at each set, so a large one leaves only the defaults in play. That is the ray on which the
path starts, and the path never returns to where it has been.

The path ends at a basis, which names the played sequences: those whose probabilities are basic, and
whose losses are not. The plans follow from linear equations, which say that played sequences have
no loss and that the others are at their floors. If no probability is then below its floor, and no
loss is negative, the plans are an equilibrium. That check is exact, so the basis may be a guess
from floats. In a large game such guesses are tried first.

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). The path ends with In and Share played. With trembles, Out
and Fight are at their floor of epsilon. So the entrant's plan, for the empty sequence, In and Out,
is (1, 1 - epsilon, epsilon), which is returned as [[1, 0], [1, -1], [0, 1]].
"""

from collections.abc import Iterator, Sequence
from math import lcm

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import solve_sparse
from gamelcp.budget import Budget
from gamelcp.extensive.formulation import exact_tables, floors_of, last_actions, sequence_lcp
from gamelcp.extensive.lemke_floats import likely_bases
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.lcp.pivoting.lemke import perturbed_lemke_path

# Up to this many sequences, exact pivoting ends sooner than floats can be set up. The value affects
# only the speed and which equilibrium is found.
FEW_SEQUENCES = 30


def equilibrium_plans(form: SequenceForm, trembles: bool, budget: Budget) -> list[Array]:
    """Return a multiple of each side's plan, by sequence and power of epsilon."""
    floors = floors_of(form, trembles)
    split = form.sides[0].size - 1
    for is_played in _bases(form, floors, budget):
        # The empty sequence, numbered 0, has no row in the LCP and is always played.
        by_side = is_played[:split], is_played[split:]
        played = [[0, *(np.flatnonzero(marks) + 1)] for marks in by_side]
        first = _plan_at(form, 0, played, floors[0], budget)
        if first is None:
            continue
        second = _plan_at(form, 1, played, floors[1], budget)
        if second is not None:
            return [first, second]
    raise AssertionError("the exact path ends at an equilibrium")


def _bases(form: SequenceForm, floors: Sequence[Array], budget: Budget) -> Iterator[Array]:
    """Yield masks of the played sequences: any guesses from floats, then the exact path's end."""
    if sum(side.size for side in form.sides) > FEW_SEQUENCES:
        yield from likely_bases(form, floors, budget)
    M, q, is_default = sequence_lcp(form, exact_tables(form), last_actions(form), floors, budget)
    is_basic = np.zeros(len(M), bool)
    # If q has no negative entry, z = 0 is a solution already, and no z is basic.
    if any(map(_is_negative, q)):
        # Each set has a default action, whose row says that its probability is not negative.
        covering = (1 - is_default).tolist()
        path = perturbed_lemke_path(M.tolist(), q.tolist(), covering, budget)
        (final_tableau,) = path.follow().tableaus
        is_basic = np.isin(np.arange(len(M)), final_tableau.basic)
    # The variables z are the loss of each default and the probability of each other sequence. So a
    # default is played if its z is not basic, and any other if its z is.
    yield is_basic != is_default


def _plan_at(
    form: SequenceForm, side: int, played: Sequence[Sequence[int]], floors: Array, budget: Budget
) -> Array | None:
    """Return the side's plan in this basis, or None if the basis is singular or not feasible.

    The constraints have a column for each of this side's sequences, and then for the value to the
    other side of the game and of each of its sets. Their rows are the other side's losses, and then
    E x = e, which says that the sequences of each set share their parent's probability.
    """
    matrix = form.constraints(side, form.payoffs[1 - side])
    height, width = matrix.shape
    size, other_size = len(floors), form.sides[1 - side].size
    # The equations are the losses of the other side's played sequences, and then E x = e. The
    # unknowns are this side's played sequences, and then the values.
    rows = [*played[1 - side], *range(other_size, height)]
    cols = [*played[side], *range(size, width)]
    if len(rows) != len(cols):
        return None
    basis = matrix.take(rows, cols)
    # The equations are linear, so each power of epsilon is solved for by itself.
    terms, slacks = [], []
    for power, floor in enumerate(floors.T):
        # The point is the floors plus an excess, which is zero for a sequence that is not played.
        least, excess = np.zeros(width, object), np.zeros(width, object)
        least[:size] = floor
        right = -matrix.times(least)
        if power == 0:
            right[other_size] += 1  # The empty sequence has probability 1.
        solution = solve_sparse(basis, right[rows].tolist(), budget)
        if solution is None:
            return None
        excess[cols], scale = solution
        point = least * scale + excess
        terms.append((point[:size], scale))
        losses = matrix.times(point)[:other_size]
        slacks.append(np.concatenate([excess[:size], losses]))
    if any(map(_is_negative, np.column_stack(slacks))):
        return None
    common = lcm(*(scale for _, scale in terms))
    return np.column_stack([numerators * (common // scale) for numerators, scale in terms])


def _is_negative(polynomial: Array) -> bool:
    """Say whether a polynomial is negative at a tiny epsilon. Its first nonzero term decides."""
    return bool(next(filter(None, polynomial), 0) < 0)
