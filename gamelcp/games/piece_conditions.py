"""Write the conditions on a convex set of equilibria as few and as short as they can be.

Each factor of the set restricts some players' mixes by linear equations and inequalities. It goes
without saying that probabilities are not negative, that each mix sums to 1, and that it stays in
its support. No condition that is listed follows from those and the others.

A condition can be rewritten by adding multiples of the equations. Two ways are tried: putting in
the probabilities that are fixed, and solving for as many as can be. Then a multiple of each mix's
total is taken off, to clear its commonest coefficient. The shorter result is kept.

For example, 3 p0 + 3 p1 + 3 p2 - p3 >= 0 becomes 4 p3 <= 3, which is p3 <= 3/4.

A form is a coefficient for each coordinate of the factor, and then a constant. `budget` holds the
time limit.
"""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.linalg import independent_columns
from gamelcp.arithmetic.numbers import primitive
from gamelcp.budget import Budget
from gamelcp.games.piece import Factor, Strategy


class Linear(NamedTuple):
    """This says that the probabilities, times their `coefficients`, have a sum related to `bound`.

    `relation` is "=", "<=" or ">=". The coefficients have no common factor, and the first is
    positive.
    """

    coefficients: dict[Strategy, int]
    relation: str
    bound: Fraction

    @property
    def length(self) -> int:
        """Count the terms, if a player's probabilities with equal coefficients make one."""
        return len({(at.player, value) for at, value in self.coefficients.items()})


class FactorConditions(NamedTuple):
    """These are a factor's probabilities that are `fixed`, and the conditions on the others.

    The `equations` are equivalent to having the `ties` earn a player's payoff. There is one of the
    `inequalities` for each of the `deviations`, and it keeps that from earning more.
    """

    fixed: dict[Strategy, Fraction]
    equations: list[Linear]
    ties: list[Strategy]
    inequalities: list[Linear]
    deviations: list[Strategy]


def conditions_of(factor: Factor, budget: Budget) -> FactorConditions:
    region, strategies = factor.region, factor.strategies
    solved = region.solved_equations()
    # An equation with a single coefficient fixes that coordinate.
    fixing = {col: form for col, form in solved.items() if sum(map(bool, form[:-1])) == 1}
    fixed = {strategies[col]: Fraction(-form[-1], form[col]) for col, form in fixing.items()}
    if region.dimension == 0:
        return FactorConditions(fixed, [], [], [], [])
    equations = []
    for player in sorted({strategy.player for strategy in strategies}):
        # A player's equations sum to their total of 1, so the longest of them can be left out.
        cols = [col for col in solved.keys() - fixing.keys() if strategies[col].player == player]
        written = [_shortest([solved[col]], "=", strategies, fixed) for col in sorted(cols)]
        if written:
            written.remove(max(written, key=lambda equation: equation.length))
        equations += written
    needed = region.needed(budget)
    inequalities = []
    for position in needed:
        form = region.inequalities[position]
        inequalities.append(_shortest([form, _solved(form, solved)], ">=", strategies, fixed))
    ties = _independent_ties(factor, list(fixing.values()))
    deviations = [factor.deviations[position] for position in needed]
    return FactorConditions(fixed, equations, ties, inequalities, deviations)


def _independent_ties(factor: Factor, fixing: list[list[int]]) -> list[Strategy]:
    """Return the ties that do not follow from the totals, the fixed values and earlier ties."""
    equations = [*fixing, *factor.region.equations]
    first_tie = len(equations) - len(factor.ties)
    independent = independent_columns(list(zip(*equations, strict=True)))
    return [factor.ties[row - first_tie] for row in independent if row >= first_tie]


def _solved(form: list[int], solved: dict[int, list[int]]) -> list[int]:
    """Clear from a form each coordinate that an equation solves for. Its sign is kept."""
    for col, equation in solved.items():
        if form[col]:
            pairs = zip(form, equation, strict=True)
            form = primitive([equation[col] * entry - form[col] * other for entry, other in pairs])
    return form


def _shortest(
    forms: list[list[int]],
    relation: str,
    strategies: list[Strategy],
    fixed: dict[Strategy, Fraction],
) -> Linear:
    """Return the shortest way to say that one of these equivalent forms is 0, or at least 0."""
    written = (_written(form, relation, strategies, fixed) for form in forms)
    return min(written, key=lambda condition: (condition.length, len(condition.coefficients)))


def _written(
    form: Sequence[int], relation: str, strategies: list[Strategy], fixed: dict[Strategy, Fraction]
) -> Linear:
    coefficients = dict(zip(strategies, form, strict=False))
    constant = Fraction(form[-1] + sum(coefficients.pop(at) * share for at, share in fixed.items()))
    for player in {strategy.player for strategy in coefficients}:
        varying = [strategy for strategy in coefficients if strategy.player == player]
        ((commonest, _),) = Counter(coefficients[at] for at in reversed(varying)).most_common(1)
        total = 1 - sum(share for strategy, share in fixed.items() if strategy.player == player)
        constant += commonest * total
        for strategy in varying:
            coefficients[strategy] -= commonest
    terms = {strategy: value for strategy, value in coefficients.items() if value}
    if not terms:  # This is a mix's total, which goes without saying.
        return Linear({}, relation, Fraction(0))
    divisor = math.gcd(*terms.values())
    if next(iter(terms.values())) < 0:
        divisor, relation = -divisor, relation.replace(">", "<")
    lowest = {strategy: value // divisor for strategy, value in terms.items()}
    return Linear(lowest, relation, -constant / divisor)
