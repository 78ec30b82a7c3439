"""This solves a support in which at most two players mix, exactly.

A support says which strategies each player uses, and a mixer is a player who uses several. A
strategy's gain is what it earns over its player's first strategy in the support. At an equilibrium
the gains within the support are 0, which are the equations, and no other gain is positive.

Call the two mixes x and y. Each mixer's gains depend only on the other's mix, and linearly. So the
conditions that involve x alone confine it to a polytope, and likewise for y. A third player's gains
may involve both. But they are linear in each, so they lie between their values at the pairs of
corners. Every such pair is therefore tested against all the conditions. With one mixer, y is (1).

Every equilibrium on the support lies in the two polytopes. So the list is complete if each is one
point, or if some gain is positive at all the pairs, and hence everywhere between them.

For example, let three players each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer.
Let the first two mix, and the third abstain. Each mixer is indifferent only if the other volunteers
with probability 1/2, so each polytope is one point. There, volunteering would lose the third player
1/4. So that pair is an equilibrium, and the only one on this support.
"""

from itertools import product

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.arithmetic.numbers import Array, Vector, divided, over_common_denominator
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron
from gamelcp.lcp.tree.faces import face_vertices
from gamelcp.multiplayer.supports import Enclosed, Support


def linear_equilibria(support: Support, budget: Budget) -> tuple[list[Enclosed], bool]:
    """Return some equilibria within the support, and whether the support is settled.

    It is settled if every equilibrium that plays the whole of it is in the list. Of a continuum,
    the list has only those pairs of corners that are equilibria.
    """
    first, *others = support.mixers
    # The axes are the row, the first mixer's strategy, and the second mixer's.
    gains = support.integers.reshape(len(support.is_played), support.sizes[first], -1)
    swapped = gains.swapaxes(1, 2)
    is_equation = np.isin(np.arange(len(gains)), support.equations)
    x_corners = _corners(gains, is_equation, None, budget)
    y_corners = _corners(swapped, is_equation, None, budget)
    # Once one mix is known, the other players' conditions are linear too.
    if len(x_corners) == 1:
        y_corners = _corners(swapped, is_equation, x_corners[0], budget)
    elif len(y_corners) == 1:
        x_corners = _corners(gains, is_equation, y_corners[0], budget)
    # If some strategy can never be played, any equilibrium here belongs to a smaller support.
    if not (_can_play_all(x_corners) and _can_play_all(y_corners)):
        return [], True
    equilibria = []
    # A row that gains at every pair of corners gains everywhere, which rules the support out.
    always_gains = np.ones(len(gains), bool)
    for pair in product(x_corners, y_corners):
        budget.check()
        # A player who does not mix gives their one strategy the probability 1.
        chosen = dict(zip([first, *others], pair, strict=False))
        mixes = [chosen.get(player, (1,)) for player in range(len(support.sizes))]
        always_gains &= np.array(support.gains_at(mixes)) > 0
        if support.is_equilibrium(mixes):
            equilibria.append(Enclosed(support.profile(mixes)))
    # With more than one pair of corners, the points between them may hold unlisted equilibria.
    is_one_point = len(x_corners) == len(y_corners) == 1
    return equilibria, is_one_point or bool(always_gains.any())


def _can_play_all(corners: list[Vector]) -> bool:
    """Tell whether some mix between these corners gives every strategy a positive probability."""
    return bool(corners) and all(any(shares) for shares in zip(*corners, strict=True))


def _corners(
    gains: Array, is_equation: Array, other: Vector | None, budget: Budget
) -> list[Vector]:
    """Return the corners of the polytope of mixes for the mixer on axis 1 of `gains`.

    If the `other` mix is known, every row gives a condition. If not, only the rows that do not
    depend on it are used.
    """
    if other is None:
        is_linear = (gains == gains[..., :1]).all(axis=(1, 2))
        rows, is_equation = gains[is_linear, :, 0], is_equation[is_linear]
    else:
        weights, _ = over_common_denominator(other)
        rows = gains @ np.array(weights, object)
    width = gains.shape[1]
    # No gain may be positive. The last row sums the probabilities, and is tight like the equations.
    polyhedron = Polyhedron([*rows.tolist(), [1] * width], [*[0] * len(rows), 1])
    # `tight` has a bit for each row that must hold with equality. The first `width` bits stand for
    # the probabilities, hence the shift.
    tight = mask_of([*np.flatnonzero(is_equation).tolist(), len(rows)]) << width
    return [divided(vertex.x, vertex.scale) for vertex in face_vertices(polyhedron, tight, budget)]
