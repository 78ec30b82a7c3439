"""This finds the equilibrium of greatest entropy of many tournaments at once, in floats.

D. Balduzzi, K. Tuyls, J. Perolat and T. Graepel, "Re-evaluating evaluation", NeurIPS, 2018, rank
competitors by their scores against that mix. Copies of a competitor share evenly, and if the
equilibrium was unique they change no score.

Let A have each pair's mean score less 1/2, so that A' = -A. A mix x is an equilibrium if Ax <= 0.
The slacks s = v - Ax are kept positive by an allowance v, and Newton's method drives every product
x_i s_i towards 0 at the same pace. That central path ends at an equilibrium that plays everyone
whom any equilibrium plays: see S. J. Wright, "Primal-Dual Interior-Point Methods", 1997. If there
are other equilibria, the most even one is then sought from there.

For example, if rock, paper and two copies of scissors meet, the shares are (1/3, 1/3, 1/6, 1/6).

The constants are rules of thumb. `budget` holds the time limit.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.bimatrix.maximum_entropy import greatest_entropy, null_directions
from gamelcp.budget import Budget

# Each step aims to shrink the products by this factor, and stops this share of the way to a wall.
_SHRINK, _REACH = 0.1, 0.9
_MOST_STEPS, _LAST_ALLOWANCE = 100, 1e-12
# A singular value below this counts as 0.
_TINY = 1e-9


def most_even_equilibria(scores: Array, budget: Budget) -> Array:
    """Return a row of shares for each of a stack of tables. A share outside the support is 0."""
    edges = scores - 0.5
    mixes, slacks = _along_the_central_path(edges, budget)
    mixes[mixes < slacks] = 0
    mixes /= mixes.sum(axis=1, keepdims=True)
    for table, mix in zip(budget.over(edges), mixes, strict=True):
        is_played = mix > 0
        among, walls = table[is_played][:, is_played], -table[~is_played][:, is_played]
        # The mix itself is one direction that changes no score among those who play.
        if freedom := max((np.linalg.svd(among, compute_uv=False) < _TINY).sum() - 1, 0):
            directions = null_directions(np.vstack([among, np.ones(len(among))]), freedom)
            mix[is_played] = greatest_entropy(mix[is_played], directions, walls, budget)
    return mixes


def _along_the_central_path(edges: Array, budget: Budget) -> tuple[Array, Array]:
    """Return each table's mix and slacks, near the end of the path."""
    count, size, _ = edges.shape
    mixes = np.full((count, size), 1 / size)
    slacks = 1 - edges.mean(axis=2)
    # The unknowns are the changes in x and then in v, and the last equation keeps the sum of x.
    systems, diagonal = np.ones((count, size + 1, size + 1)), np.arange(size)
    systems[:, :size, :size], systems[:, size, size] = -edges, 0
    for _ in budget.over(range(_MOST_STEPS)):
        allowances = (mixes * slacks).sum(axis=1, keepdims=True)
        live = np.flatnonzero(allowances > _LAST_ALLOWANCE)
        if not len(live):
            break
        x, s = mixes[live], slacks[live]
        systems[:, diagonal, diagonal] = slacks / mixes
        wanted = np.pad(_SHRINK * allowances[live] / size / x - s, [(0, 0), (0, 1)])
        dx = np.linalg.solve(systems[live], wanted[..., np.newaxis])[:, :size, 0]
        ds = wanted[:, :size] - s / x * dx
        fastest_fall = np.maximum(-dx / x, -ds / s).max(axis=1, keepdims=True)
        length = _REACH / np.maximum(fastest_fall, _REACH)
        mixes[live], slacks[live] = x + length * dx, s + length * ds
    return mixes, slacks
