"""This finds the mix of greatest entropy in a polytope, approximately.

Entropy is strictly concave, so there is just one such mix, and it gives equal shares to strategies
that are copies. L. E. Ortiz, R. E. Schapire and S. M. Kakade, "Maximum entropy correlated
equilibria", 2007, choose among equilibria in this way.

The method is Newton's, with a logarithmic barrier for the inequalities, as in S. Boyd and L.
Vandenberghe, "Convex Optimization", 2004, chapter 11. It maximises the entropy plus a weight times
the sum of the logarithms of their slacks, while that weight shrinks towards 0.

For example, among the mixes of three strategies that give the first at least 1/2, the answer is
(1/2, 1/4, 1/4). The constants are rules of thumb. `budget` holds the time limit.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

_BARRIER_WEIGHTS = 10.0 ** -np.arange(2, 19, 2)
_NEWTON_STEPS = 50
# A step goes at most this share of the way to the nearest wall.
_REACH = 0.99


def greatest_entropy(inside: Array, directions: Array, walls: Array, budget: Budget) -> Array:
    """Return the best x = inside + directions @ z at which walls @ x is at least 0.

    Every share and every slack must be positive `inside`.
    """
    # Most often no wall is in the way.
    free = _by_newton(inside, directions, walls[:0], np.zeros(0), 0, budget)[0]
    if (walls @ free >= 0).all():
        return free
    mix, slacks = inside, (walls @ inside).clip(np.finfo(float).eps)
    for weight in _BARRIER_WEIGHTS:
        mix, slacks = _by_newton(mix, directions, walls @ directions, slacks, weight, budget)
    return mix


def _by_newton(
    mix: Array, directions: Array, rates: Array, slacks: Array, weight: float, budget: Budget
) -> tuple[Array, Array]:
    """Return the best mix for one weight, and its slacks, which change at these `rates`.

    Slacks are carried along, since working a tiny one out afresh would lose its digits.
    """
    moves = np.vstack([directions, rates]) if len(slacks) else directions
    for _ in budget.over(range(_NEWTON_STEPS)):
        values = np.concatenate([mix, slacks])
        slopes = np.concatenate([-np.log(mix), weight / slacks])
        roots = np.sqrt(np.concatenate([1 / mix, weight / slacks**2]))
        # This is Newton's system as a least-squares problem, which loses half as many digits.
        step = moves @ _least_squares(moves, roots, slopes / roots)
        fastest_fall = (-step / values).max()
        values += step * min(1, _REACH / fastest_fall) if fastest_fall > 0 else step
        mix, slacks = values[: len(mix)], values[len(mix) :]
        if abs(step / values).max() < (1e-3 if weight else 1e-9):
            break
    return mix, slacks


def _least_squares(rows: Array, scales: Array, target: Array) -> Array:
    """Fit the scaled rows to the target.

    Near a wall, one scale dwarfs the others. QR with column pivoting keeps the digits of the small
    rows if the large ones come first, whereas the singular value decomposition does not.
    """
    from scipy.linalg import lstsq

    order = np.argsort(-scales)
    scaled = scales[order, None] * rows[order]
    solution: Array = lstsq(scaled, target[order], cond=1e-15, lapack_driver="gelsy")[0]
    return solution


def null_directions(equations: Array, count: int) -> Array:
    """Return as columns the `count` directions that change the equations least."""
    directions: Array = np.linalg.svd(equations)[2][equations.shape[1] - count :].T
    return directions
