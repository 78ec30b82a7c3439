"""One equilibrium of a tree, by Lemke's method on the sequence form.

D. Koller, N. Megiddo and B. von Stengel, "Efficient computation of equilibria for extensive
two-person games", Games and Economic Behavior 14, 1996. The covering vector is zero in the rows
that keep the plans feasible, so by Eaves's theorem the path cannot end on a ray.

The path's end is a basis: the sequences whose probabilities are basic, and whose losses are not.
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

# Up to this many sequences, exact pivoting is done before floats are set up.
FEW_SEQUENCES = 30


def equilibrium_plans(form: SequenceForm, trembles: bool, budget: Budget) -> list[Array]:
    """A multiple of each side's plan: a row for each sequence, by power of epsilon."""
    floors = floors_of(form, trembles)
    for is_played in _bases(form, floors, budget):
        split = form.sides[0].size - 1
        played = [[0, *np.flatnonzero(own) + 1] for own in (is_played[:split], is_played[split:])]
        first = _plan_at(form, 0, played, floors[0], budget)
        second = None if first is None else _plan_at(form, 1, played, floors[1], budget)
        if first is not None and second is not None:
            return [first, second]
    raise AssertionError("the exact path ends at an equilibrium")


def _bases(form: SequenceForm, floors: Sequence[Array], budget: Budget) -> Iterator[Array]:
    """Guesses from floats, and at last the end of an exact path."""
    if sum(side.size for side in form.sides) > FEW_SEQUENCES:
        yield from likely_bases(form, floors, budget)
    M, q, is_default = sequence_lcp(form, exact_tables(form), last_actions(form), floors, budget)
    is_basic = np.zeros(len(M), bool)
    if any(map(_is_negative, q)):
        path = perturbed_lemke_path(M.tolist(), q.tolist(), (1 - is_default).tolist(), budget)
        is_basic = np.isin(np.arange(len(M)), path.follow().tableaus[0].basic)
    yield is_basic != is_default


def _plan_at(
    form: SequenceForm, side: int, played: Sequence[Sequence[int]], floors: Array, budget: Budget
) -> Array | None:
    """The side's plan in this basis. None if that is singular, or is not feasible."""
    matrix = form.constraints(side, form.payoffs[1 - side])
    (height, width), size, replies = matrix.shape, len(floors), form.sides[1 - side].size
    rows, cols = [*played[1 - side], *range(replies, height)], [*played[side], *range(size, width)]
    if len(rows) != len(cols):
        return None
    basis, plan, signs = matrix.take(rows, cols), [], []
    for power, floor in enumerate(floors.T):
        least, excess = np.zeros(width, object), np.zeros(width, object)
        least[:size] = floor
        right = -matrix.times(least)
        right[replies] += power == 0
        if (found := solve_sparse(basis, right[rows].tolist(), budget)) is None:
            return None
        excess[cols], scale = found
        point = least * scale + excess
        plan.append((point[:size], scale))
        signs.append(np.concatenate([excess[:size], matrix.times(point)[:replies]]))
    if any(map(_is_negative, np.column_stack(signs))):
        return None
    common = lcm(*(scale for _, scale in plan))
    return np.column_stack([numerators * (common // scale) for numerators, scale in plan])


def _is_negative(polynomial: Array) -> bool:
    """For a small enough epsilon, the first term decides."""
    return bool(next(filter(None, polynomial), 0) < 0)
