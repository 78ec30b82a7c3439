"""This predicts the score of each pair from one strength for each competitor, approximately.

R. A. Bradley and M. E. Terry, "Rank analysis of incomplete block designs", Biometrika 39, 1952. A
competitor whose strength is d above another's scores 1 / (1 + exp(-d)) against them on average. The
strengths are fitted by maximum likelihood, with Newton's method, and a draw counts as half a win.

That fit has no end if some group of competitors has never dropped a point to the rest. Then every
competitor is also given one drawn match against an opponent of strength 0.

For example, if Ann beats Bo three times in four, and Bo beats Cy as often, each gap is log 3. So
Ann's predicted score against Cy is 9/10. `budget` holds the time limit.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

_NEWTON_STEPS, _TOLERANCE = 200, 1e-10


def predicted_scores(sums: Array, counts: Array, budget: Budget) -> Array:
    """Return each pair's mean score, given the sum of the row's scores and their number."""
    from scipy.sparse.csgraph import connected_components
    from scipy.special import expit

    is_bounded = connected_components(sums > 0, connection="strong", return_labels=False) == 1
    extra_matches, strengths = 0 if is_bounded else 1, np.zeros(len(sums))
    for _ in budget.over(range(_NEWTON_STEPS)):
        scores, against_zero = expit(strengths[:, np.newaxis] - strengths), expit(strengths)
        surplus = (sums - counts * scores).sum(axis=1) + extra_matches * (0.5 - against_zero)
        variances = counts * scores * scores.T
        diagonal = variances.sum(axis=1) + extra_matches * against_zero * (1 - against_zero)
        # Without the extra matches only differences count, and adding 1 everywhere fixes their sum.
        step = np.linalg.solve(np.diag(diagonal) - variances + int(is_bounded), surplus)
        # A long step could overshoot.
        strengths += step / max(1, abs(step).max())
        if abs(step).max() < _TOLERANCE:
            break
    return np.asarray(expit(strengths[:, np.newaxis] - strengths))
