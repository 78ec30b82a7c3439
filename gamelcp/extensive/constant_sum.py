"""Solve a constant-sum tree as one sparse linear program.

D. Koller and N. Megiddo, "The complexity of two-person zero-sum games in extensive form", Games and
Economic Behavior 4, 1992, in von Stengel's sequence form.

The first side chooses a plan x, and the value v that it secures at each of the other's information
sets. No action there may concede less than v. The prices of those constraints are the other's plan.
By duality that plan holds the first side to the very amount that x secures, so neither side can
gain by deviating.

Payoffs are shifted to be nonnegative. Then the first side never gains by leaving probability
unused, nor the second by using too much, so inequalities can stand for the plans' equations.

A side is one of the two players who move. A sequence is a side's own moves on the way to a node,
and a plan gives a probability to each of its sequences. The empty sequence is number 0. Prices are
the solution of the dual program. A behaviour has a mix at each information set.

For example, two players each show H or T without seeing the other. The second pays the first 2 for
HH, 1 for TT, and otherwise nothing. The program maximises v0, the value of the game, subject to

    v0 <= v1,   v1 <= 2 x[H],   v1 <= x[T]      one row for each of the other's sequences
    x[empty] <= 1,   x[H] + x[T] <= x[empty]    the rows that make x a plan

Here v1 is the value at the second player's one set. The best x is 1/3 on H and 2/3 on T, for a
value of 2/3. The prices of the rows for H and T are also 1/3 and 2/3, and they are the second
player's optimal mix.
"""

import numpy as np

from gamelcp.budget import Budget, paced
from gamelcp.extensive.sequence_form import SequenceForm
from gamelcp.extensive.tree import Behaviour
from gamelcp.lcp.linear.folding import folded_optimum
from gamelcp.lcp.linear.program import LinearProgram

# This is a rule of thumb, for a payoff that has been scaled to a whole number.
_LARGE_PAYOFF = 10**6


def is_constant_sum(form: SequenceForm) -> bool:
    """Say whether just two players move, and their payoffs have the same sum at every leaf."""
    tree, movers = form.tree, form.tree.movers
    sums = {sum(tree.payoffs[leaf][player] for player in movers) for leaf in paced(tree.leaves)}
    return len(movers) == 2 and len(sums) == 1


def optimal_behaviour(form: SequenceForm, budget: Budget) -> Behaviour:
    """Return an equilibrium, read from the program's solution and its prices."""
    first, second = form.sides
    optimum = folded_optimum(_program(form), budget)
    # A plan is needed only up to a factor, so the common denominators are dropped.
    x, y = optimum.x.numerators[: first.size], optimum.prices.numerators[: second.size]
    return form.behaviour([x.tolist(), y.tolist()])


def _program(form: SequenceForm) -> LinearProgram:
    """Build the first side's program, whose variables are its plan x and then the values v."""
    (first, second), tree = form.sides, form.tree
    lowest = min(tree.payoffs[leaf][tree.movers[0]] for leaf in paced(tree.leaves))
    payoffs = form.table(0, shift=-lowest)
    # These are the rows of the header's example, with their terms moved to the left of `<=`.
    matrix = form.constraints(0, replies=payoffs.T)
    height, width = matrix.shape
    # Payoffs with many digits would dwarf the values' coefficients of 1, and mislead the floats
    # that seek a basis. So the values are then measured in a larger unit.
    largest = max(payoffs.values.tolist())
    if largest > _LARGE_PAYOFF:
        entries = matrix.values.astype(object)
        matrix = matrix._replace(
            values=np.where(matrix.cols < first.size, entries, entries * largest)
        )
    # After a row for each of the other's sequences comes the one that bounds x[0] by 1.
    bounds = [0] * height
    bounds[second.size] = 1
    # After x comes the value of the whole game, which is to be maximised.
    gains = [0] * width
    gains[first.size] = 1
    return LinearProgram.of(matrix, bounds, gains)
