"""A constant-sum tree as one sparse linear program.

D. Koller and N. Megiddo, "The complexity of two-person zero-sum games in extensive form", Games and
Economic Behavior 4, 1992, in von Stengel's sequence form.

The first side chooses a plan x, and the value v that it secures at each of the other's information
sets. No action there may concede less than v. The prices of those constraints are the other's plan.

Payoffs are shifted to be nonnegative. Then the first side never gains by leaving probability
unused, nor the second by using too much, so inequalities can stand for the plans' equations.
"""

from gamelcp.budget import Budget, paced
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.extensive.tree import Behaviour
from gamelcp.lcp.linear.program import LinearProgram
from gamelcp.lcp.linear.solver import optimum_of


def is_constant_sum(form: SequenceForm) -> bool:
    tree, movers = form.tree, form.tree.movers
    sums = {sum(tree.payoffs[leaf][own] for own in movers) for leaf in paced(tree.leaves)}
    return len(movers) == 2 and len(sums) == 1


def optimal_behaviour(form: SequenceForm, budget: Budget) -> Behaviour:
    first, second = form.sides
    found = optimum_of(_program(form), budget)
    x, y = found.x.numerators[: first.size], found.prices.numerators[: second.size]
    return form.behaviour([x.tolist(), y.tolist()])


def _program(form: SequenceForm) -> LinearProgram:
    (first, second), tree = form.sides, form.tree
    payoffs = form.table(0, -min(tree.payoffs[leaf][tree.movers[0]] for leaf in paced(tree.leaves)))
    matrix = form.constraints(0, payoffs.T)
    bounds = [int(row == second.size) for row in range(matrix.shape[0])]
    gains = [int(col == first.size) for col in range(matrix.shape[1])]
    return LinearProgram.of(matrix, bounds, gains)
