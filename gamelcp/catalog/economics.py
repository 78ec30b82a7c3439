"""These are two-player games from economics."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations, pairwise
from math import comb

import numpy as np

from gamelcp.arithmetic.convert import as_whole
from gamelcp.arithmetic.numbers import ZERO, Array, Placeholder
from gamelcp.catalog.parameters import WholeLike, exact, steps
from gamelcp.errors import InputError, NeedsSweep
from gamelcp.hints import NumberLike
from gamelcp.labelled.sizes import check_size
from gamelcp.models.game import Game
from gamelcp.models.symmetric_game import SymmetricGame


def _between_equals(payoff: Callable[[int, int], NumberLike], strategies: Sequence[int]) -> Game:
    """Return the game in which both players have these strategies and this payoff function."""
    return SymmetricGame.from_function(payoff, strategies).to_game()


def _halves_won(own: int, other: int) -> int:
    """Count the halves of a prize that go to `own`, if the higher number wins and a tie splits."""
    if own == other:
        return 1
    return 2 if own > other else 0


def travellers_dilemma(low: WholeLike = 2, high: WholeLike = 100, *, bonus: NumberLike = 2) -> Game:
    """Both get the lower claim, and whoever made it takes `bonus` from the other.

    >>> gl.catalog.travellers_dilemma(2, 20).equilibria()[0].payoffs
    (Fraction(2, 1), Fraction(2, 1))
    """
    (reward,) = exact(bonus=bonus)
    claims = steps(as_whole("low", low, 0), "high", high)

    def payoff(own: int, other: int) -> Fraction:
        if own < other:
            return own + reward
        if own > other:
            return other - reward
        return Fraction(own)

    return _between_equals(payoff, claims)


def cournot(
    max_quantity: WholeLike = 99, *, intercept: NumberLike = 100, cost: NumberLike = 1
) -> Game:
    """Two firms each make from 0 to `max_quantity` units, and pay `cost` for each unit.

    If they make Q units in all, the price is max(intercept - Q, 0).

    >>> len(gl.catalog.cournot(12, intercept=13).equilibria())
    3
    """
    top_price, unit_cost = exact(intercept=intercept, cost=cost)
    return _between_equals(
        lambda own, other: own * (max(top_price - own - other, ZERO) - unit_cost),
        steps(0, "max_quantity", max_quantity),
    )


def bertrand(
    max_price: WholeLike = 100, *, intercept: NumberLike = 100, cost: NumberLike = 2
) -> Game:
    """Two firms each set a whole price from 0 to `max_price`, and pay `cost` for each unit sold.

    The cheaper firm serves the demand max(intercept - p, 0) at its price p, and a tie splits it.

    >>> len(gl.catalog.bertrand(10, intercept=10).equilibria())
    2
    """
    top_demand, unit_cost = exact(intercept=intercept, cost=cost)
    prices = steps(0, "max_price", max_price)
    half_profits = [(price - unit_cost) * max(top_demand - price, ZERO) / 2 for price in prices]
    # The lower price wins, so the two prices are compared the other way round.
    return _between_equals(lambda own, other: half_profits[own] * _halves_won(other, own), prices)


def all_pay_auction(prize: NumberLike = 24, max_bid: WholeLike | None = None) -> Game:
    """Both pay their bids, from 0 to `max_bid` (by default the prize). A tie splits the prize.

    >>> len(gl.catalog.all_pay_auction(4).equilibria())
    4
    """
    (value,) = exact(prize=prize)
    if max_bid is None and isinstance(value, Placeholder):
        raise NeedsSweep("the bids run up to the prize: give max_bid, or use sweep")
    bids = steps(0, "max_bid", int(value) if max_bid is None else max_bid)
    return _between_equals(lambda own, other: value * _halves_won(own, other) / 2 - own, bids)


def blotto(
    troops: WholeLike = 5, fields: WholeLike = 3, *, other_troops: WholeLike | None = None
) -> Game:
    """Each colonel splits their troops over the fields, and scores the fields won less those lost.

    >>> gl.catalog.blotto(4, 2, other_troops=3).value
    Fraction(1, 2)
    """
    count = as_whole("fields", fields, 1)
    armies = (
        as_whole("troops", troops, 0),
        as_whole("other_troops", troops if other_troops is None else other_troops, 0),
    )
    check_size(count, max(armies))
    check_size(*(comb(army + count - 1, army) for army in armies))
    rows, cols = (_splits(army, count) for army in armies)
    scores = np.sign(np.array(rows)[:, np.newaxis] - np.array(cols)).sum(axis=2)
    return Game.zero_sum(scores, rows=rows, cols=cols)


def _splits(troops: int, fields: int) -> list[tuple[int, ...]]:
    """List every way to split the troops over the fields.

    Line the troops up with a bar between one field and the next, so that **||* is (2, 0, 1). Each
    choice of places for the bars is then one split.
    """
    places = troops + fields - 1
    splits = []
    for bars in combinations(range(places), fields - 1):
        splits.append(tuple(right - left - 1 for left, right in pairwise((-1, *bars, places))))
    return splits


def battle_of_the_sexes(preferred: NumberLike = 3, other: NumberLike = 2) -> Game:
    """Both want to meet, the row player at the opera and the column player at the football.

    >>> len(gl.catalog.battle_of_the_sexes().equilibria())
    3
    """
    high, low = exact(preferred=preferred, other=other)
    return Game(
        [[high, 0], [0, low]],
        [[low, 0], [0, high]],
        rows=["Opera", "Football"],
        cols=["Opera", "Football"],
    )


def matching_pennies() -> Game:
    """The row player wins if the coins match.

    >>> gl.catalog.matching_pennies().value
    Fraction(0, 1)
    """
    return Game.zero_sum([[1, -1], [-1, 1]], rows=["Heads", "Tails"], cols=["Heads", "Tails"])


def chicken(crash: NumberLike = 10) -> Game:
    """Whoever swerves alone loses 1 to the other. If neither does, both lose `crash`.

    >>> gl.catalog.chicken().equilibria()[2].row["Straight"]
    Fraction(1, 10)
    """
    (loss,) = exact(crash=crash)
    return SymmetricGame([[0, -1], [1, -loss]], strategies=["Swerve", "Straight"]).to_game()


def coordination(n: WholeLike = 2) -> Game:
    """Both get 1 if they pick the same of n strategies.

    >>> len(gl.catalog.coordination(3).equilibria())
    7
    """
    identity = np.identity(len(steps(1, "n", n)), dtype=int)
    return Game(identity, identity)


def random_game(
    m: WholeLike,
    n: WholeLike | None = None,
    *,
    correlation: NumberLike = 0,
    seed: WholeLike = 0,
    levels: WholeLike = 1000,
) -> Game:
    """Draw an m by n game, square by default, whose payoffs are uniform on 1, ..., `levels`.

    The two players' payoffs in each cell have this `correlation`. A correlation of -1 gives a
    constant-sum game, and 1 a game of common interest.

    >>> gl.catalog.random_game(3, 4, correlation=-1, seed=7).constant_sum
    Fraction(1001, 1)
    """
    from scipy.special import ndtr

    shape = as_whole("m", m, 1), as_whole("n", m if n is None else n, 1)
    (wanted,) = exact(correlation=correlation)
    top = as_whole("levels", levels, 1)
    if abs(wanted) > 1 or top > 2**52:
        raise InputError("correlation must be between -1 and 1, and levels at most 2^52")
    check_size(*shape)
    first, noise = np.random.default_rng(as_whole("seed", seed, 0)).standard_normal((2, *shape))
    # Two normals with the correlation r become uniform under their distribution function, and then
    # have the correlation (6 / pi) arcsin(r / 2), by Pearson's formula. `weight` is the r that
    # gives the wanted size. A negative sign is supplied at the end, by reversing B's levels.
    weight = 1.0 if abs(wanted) == 1 else 2 * np.sin(np.pi * abs(float(wanted)) / 6)
    second = weight * first + np.sqrt(1 - weight**2) * noise

    def as_levels(normals: Array) -> Array:
        uniform = ndtr(normals)  # This is the normal distribution function.
        payoffs: Array = np.minimum(uniform * top, top - 1).astype(np.int64) + 1
        return payoffs

    A, B = as_levels(first), as_levels(second)
    return Game(A, B if wanted >= 0 else top + 1 - B)
