"""A support in which at most two players mix. Their conditions are linear, and solved exactly."""

from itertools import product
from math import prod

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.arithmetic.numbers import Array, Vector, divided, over_common_denominator
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron
from gamelcp.lcp.tree.faces import face_vertices
from gamelcp.multiplayer.supports import Enclosed, Support


def linear_equilibria(support: Support, budget: Budget) -> tuple[list[Enclosed], bool]:
    """Equilibria within the support, and whether all that play the whole of it are among them.

    Of a continuum it gives the corners that it can.
    """
    first, *others = support.mixers
    gains = support.integers.reshape(len(support.is_played), support.sizes[first], -1)
    is_equation = np.isin(np.arange(len(gains)), support.equations)
    sides = [_corners(own, is_equation, None, budget) for own in (gains, gains.swapaxes(1, 2))]
    # Once one mix is known, the other players' conditions are linear too.
    if len(sides[0]) == 1:
        sides[1] = _corners(gains.swapaxes(1, 2), is_equation, sides[0][0], budget)
    elif len(sides[1]) == 1:
        sides[0] = _corners(gains, is_equation, sides[1][0], budget)
    if not all(own and all(map(any, zip(*own, strict=True))) for own in sides):
        return [], True
    found, is_violated = [], np.ones(len(gains), bool)
    for pair in product(*sides):
        budget.check()
        chosen = dict(zip([first, *others], pair, strict=False))
        mixes = [chosen.get(player, (1,)) for player in range(len(support.sizes))]
        is_violated &= np.array(support.gains_at(mixes)) > 0
        if support.is_equilibrium(mixes):
            found.append(Enclosed(support.profile(mixes)))
    return found, prod(map(len, sides)) == 1 or bool(is_violated.any())


def _corners(
    gains: Array, is_equation: Array, other: Vector | None, budget: Budget
) -> list[Vector]:
    """Of the mixes that meet the conditions in which the other mix is known, or plays no part."""
    if other is None:
        is_linear = (gains == gains[..., :1]).all(axis=(1, 2))
        rows, is_equation = gains[is_linear, :, 0], is_equation[is_linear]
    else:
        rows = gains @ np.array(over_common_denominator(other)[0], object)
    width = gains.shape[1]
    polyhedron = Polyhedron([*rows.tolist(), [1] * width], [*[0] * len(rows), 1])
    tight = mask_of([*np.flatnonzero(is_equation).tolist(), len(rows)]) << width
    return [divided(vertex.x, vertex.scale) for vertex in face_vertices(polyhedron, tight, budget)]
