"""This bounds the shares and the payoffs at a root, or over a region of equilibria.

An extent is the least and the greatest value. An end that is known to be rational is exact. Any
other is rounded outwards to 20 decimals, so the extent is proved to hold every value. For example,
on the arc pq = 1/2 the extent of p + q is from 1.41421356237309504880 to 3/2.

All the players' strategies are numbered in turn. `weights` has a number for each player, by which
their payoff counts. `budget` holds the time limit.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.games.form import StrategicForm
from gamelcp.games.pareto import Enclosure
from gamelcp.games.regret import payoff_error
from gamelcp.polynomial.earnings import Earnings
from gamelcp.polynomial.roots import Root
from gamelcp.semialgebraic.decisions import is_empty, is_plainly_empty, upper_bound
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Undecided,
    as_rational,
    at_least_zero,
    positive,
    ring,
    within,
)
from gamelcp.semialgebraic.ratios import ROUNDING_STEP
from gamelcp.semialgebraic.regions import Region

# An end is None if it could not be proved.
Extent = tuple[Fraction | None, Fraction | None]

# With no time limit, an end is given up after this long.
_PATIENT_SECONDS = 20.0


def around(value: Fraction, error: Fraction) -> tuple[Fraction, Fraction]:
    if not error:
        return value, value
    steps_below = math.floor((value - error) / ROUNDING_STEP)
    steps_above = math.ceil((value + error) / ROUNDING_STEP)
    return steps_below * ROUNDING_STEP, steps_above * ROUNDING_STEP


def _highest(region: Region, polynomial: Polynomial, budget: Budget) -> Point:
    search = partial(region.highest, polynomial, budget)
    return search() if budget.remaining < math.inf else within(_PATIENT_SECONDS, budget, search)


def _greatest(region: Region, polynomial: Polynomial, budget: Budget) -> Fraction | None:
    try:
        point = _highest(region, polynomial, budget)
    except Undecided:
        return None
    _, most = around(*point.estimate(point.value(polynomial)))
    return most


def extent_over(region: Region, polynomial: Polynomial, budget: Budget) -> Extent:
    most_below = _greatest(region, -polynomial, budget)
    return None if most_below is None else -most_below, _greatest(region, polynomial, budget)


def joined(extents: Sequence[Extent]) -> Extent:
    """Return the extent of a union, given those of its parts."""
    lows, highs = ([end for end in ends if end is not None] for ends in zip(*extents, strict=True))
    least = min(lows) if len(lows) == len(extents) else None
    most = max(highs) if len(highs) == len(extents) else None
    return least, most


def share_extents(piece: Root | Region, budget: Budget) -> list[Extent]:
    """Return the extent of each strategy's share."""
    if isinstance(piece, Region):
        symbols = ring(len(piece.system.coordinates)).gens()
        return [extent_over(piece, symbol, budget) for symbol in budget.over(symbols)]
    if piece.point is not None:
        return [around(*piece.point.estimate(element)) for element in piece.point.elements]
    return [around(share, piece.error if 0 < share < 1 else Fraction(0)) for share in piece.shares]


def payoff_extent(game: StrategicForm, piece: Root | Region, player: int, budget: Budget) -> Extent:
    weights = [int(other == player) for other in range(len(game.players))]
    if isinstance(piece, Region):
        return extent_over(piece, payoff_on(game, piece, weights), budget)
    if piece.error:
        # All that the player uses earn the same, and one of them may earn it whatever happens.
        played = game.table(player).take(
            piece.support[player], game.columns_among(player, piece.support)
        )
        for row in played:
            if len(set(row)) == 1:
                return row[0], row[0]
    return around(*payoff_at(game, piece, weights))


def payoff_on(game: StrategicForm, region: Region, weights: Sequence[int]) -> Polynomial:
    earnings = Earnings(game)
    return earnings.payoff(weights, earnings.support_of(region.support))


def payoff_at(game: StrategicForm, root: Root, weights: Sequence[int]) -> tuple[Fraction, Fraction]:
    """Return the weighted sum of the payoffs, and a bound on its error."""
    if root.point is not None:
        return root.point.estimate(root.point.value(Earnings(game).payoff(weights, root.support)))
    payoffs = [game.payoff(at, root.profile) if weight else 0 for at, weight in enumerate(weights)]
    error = sum(map(abs, weights)) * payoff_error(game, root.profile, root.error)
    return Fraction(dot(weights, payoffs)), error


def best_in(
    game: StrategicForm,
    region: Region,
    weights: Sequence[int],
    floor: Fraction | None,
    budget: Budget,
) -> Root | None:
    """Return the point that pays the most, unless none pays more than the floor."""
    point = highest_above(region, payoff_on(game, region, weights), floor, budget)
    return Root.at(point, list(map(len, game.labels))) if point else None


def highest_above(
    region: Region, total: Polynomial, floor: Fraction | None, budget: Budget
) -> Point | None:
    """Return the point at which a polynomial is greatest, unless it is nowhere above the floor."""
    if floor is not None and not region.is_polytope:
        is_higher = positive(total - as_rational(floor))
        if is_plainly_empty(region.system.with_more([is_higher]).constraints, budget):
            return None
    try:
        point = _highest(region, total, budget)
    except Undecided:
        raise TimeoutError(
            "the best point of a curved continuum was too hard to find: see nash_set()"
        ) from None
    return None if floor is not None and upper_bound(total, point) <= floor else point


def is_bettered(
    game: StrategicForm, outcome: Enclosure, region: Region, budget: Budget
) -> bool | None:
    """Say whether some point pays everyone as much as the outcome, and someone more."""
    players = range(len(game.players))
    payoffs = [payoff_on(game, region, [int(at == player) for at in players]) for player in players]

    def is_reached(margin: Fraction) -> bool:
        pairs = zip(payoffs, outcome.payoffs, strict=True)
        gains = [payoff - as_rational(value + margin) for payoff, value in pairs]
        better = region.system.with_more([*map(at_least_zero, gains), positive(sum(gains))])
        return not is_empty(better.constraints, budget)

    with suppress(Undecided):
        if not is_reached(-outcome.error):
            return False
        if not outcome.error or is_reached(outcome.error):
            return True
    return None
