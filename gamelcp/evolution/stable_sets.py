"""Test exactly whether a component of equilibria is an evolutionarily stable set.

B. Thomas, "On evolutionarily stable sets", Journal of Mathematical Biology 22, 1985, in the form of
D. Balkenborg and K. H. Schlag, "Evolutionarily stable sets", International Journal of Game Theory
29, 2001. Each x in the set is neutrally stable, and each mutant y that drifts in is in the set too.
That is, y ties with x against x, and x ties with y against y.

A connected such set is a component of equilibria, and it is enough to test its extreme points. For
if x is a mixture of those, a best reply y to x is one to each of them. Each does at least as well
against y as y does, so x does too, and it ties only if they all do.

For example, take A = [[1, 1, 0], [1, 1, 0], [0, 0, 1]]. The mixes of the first two strategies are a
component. Its two corners are neutrally stable, and the mutants that drift in are the other such
mixes. So it is a stable set, although none of its points is an ESS.

ESS stands for evolutionarily stable strategy. The corners of a component are its extreme points. A
`Mix` holds a mixed strategy as whole weights, so (1, 2) means (1/3, 2/3). The time limit for the
test is held in `budget`.
"""

from itertools import product

from gamelcp.arithmetic.matrix import Matrix, integer_array
from gamelcp.bimatrix.enumeration import search_for
from gamelcp.budget import Budget
from gamelcp.evolution.ess import Verdict
from gamelcp.games.enumeration import Extreme
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.matrix_payoffs import best_replies, expected_payoff
from gamelcp.games.mixes import Mix


def is_stable_set(payoffs: Matrix, corners: dict[Mix, Verdict], budget: Budget) -> bool:
    """Say whether a component is a stable set, given its extreme points and their verdicts."""
    # A single point is a stable set only if nothing drifts in, which makes it an ESS. In a larger
    # component a neighbour can drift into each corner, so neutral is the best that it can be.
    if len(corners) == 1:
        return all(verdict.is_ess for verdict in corners.values())
    if any(verdict != Verdict.NEUTRAL for verdict in corners.values()):
        return False
    return all(_drifts_among_equilibria(payoffs, corner, budget) for corner in corners)


def _drifts_among_equilibria(payoffs: Matrix, resident: Mix, budget: Budget) -> bool:
    """Say whether every mutant that can drift into this resident is an equilibrium.

    A mutant x + z that ties with the resident x drifts if z'Az = 0, and then so does each mix
    between the two. So if all are equilibria, they are in the resident's component. Two extreme
    mutants whose supports do not clash span more mutants, and those are equilibria if each of the
    two plays only best replies to the other.
    """
    replies = best_replies(payoffs, resident)
    drifting = _neutral_mutants(payoffs, resident, replies, budget)
    mixes = [Mix.on(replies, mutant.profile[0].weights, len(payoffs)) for mutant in drifting]
    best = [set(best_replies(payoffs, mix)) for mix in mixes]
    for one, other in product(range(len(mixes)), repeat=2):
        budget.check()
        first, second = drifting[one].supports, drifting[other].supports
        # z is a bit mask of the strategies played, and w of the worse replies in the game S of
        # `_neutral_mutants`. Two mutants clash if one plays a worse reply to the other.
        can_mix = not (first.z & second.w or first.w & second.z)
        if can_mix and not best[other].issuperset(mixes[one].support):
            return False
    return True


def _neutral_mutants(
    payoffs: Matrix, resident: Mix, replies: list[int], budget: Budget
) -> list[Extreme]:
    """Return the extreme mixes y of the best replies at which y'Ay - x'Ay has its maximum of 0.

    Here x is the resident. It is neutrally stable, so the difference is never positive. That is a
    quadratic form y'Sy with S symmetric, and gradient 2Sy. At a maximum, only strategies with the
    greatest entry of Sy are played, which makes y a symmetric equilibrium of the game S.
    """
    integers, _ = payoffs.take(replies, replies).scaled  # The denominator changes no sign.
    block = integers.astype(object)
    resident_earns = [resident.weights[j] for j in replies] @ block
    # Entry [i, j] is what i earns against j, less what x does, times a positive number. Since y
    # sums to 1, y' gains y is in proportion to y'Ay - x'Ay. Adding the transpose only doubles that,
    # and makes the matrix symmetric.
    gains = sum(resident.weights) * block - resident_earns
    form = Matrix(integer_array(gains + gains.T))
    mutants = []
    for extreme in search_for(MatrixGame.of(form), "auto", n_jobs=1, budget=budget).extremes:
        (mix,) = extreme.profile
        if expected_payoff(form, mix, mix) == 0:
            mutants.append(extreme)
    return mutants
