"""Two-player games from economics."""

from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from math import comb
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import ZERO
from gamelcp.catalog.parameters import exact, steps, whole
from gamelcp.errors import InputError
from gamelcp.labelled.sizes import check_size
from gamelcp.models.game import Game
from gamelcp.models.symmetric_game import SymmetricGame


def _between_equals(payoff: Callable[[int, int], Any], strategies: Sequence[int]) -> Game:
    return SymmetricGame.from_function(payoff, strategies).to_game()


def _halves_won(own: int, other: int) -> int:
    return (own > other) + (own >= other)


def travellers_dilemma(low: Any = 2, high: Any = 100, *, bonus: Any = 2) -> Game:
    """Both get the lower claim, and whoever made it takes `bonus` from the other.

    >>> gl.catalog.travellers_dilemma(2, 20).equilibria()[0].payoffs
    (Fraction(2, 1), Fraction(2, 1))
    """
    (reward,) = exact(bonus=bonus)
    claims = steps(whole("low", low, 0), "high", high)
    return _between_equals(
        lambda own, other: min(own, other) + reward * (_halves_won(other, own) - 1), claims
    )


def cournot(max_quantity: Any = 99, *, intercept: Any = 100, cost: Any = 1) -> Game:
    """Quantities from 0, the price max(intercept - Q, 0), and a cost for each unit.

    >>> len(gl.catalog.cournot(12, intercept=13).equilibria())
    3
    """
    top, unit = exact(intercept=intercept, cost=cost)
    return _between_equals(
        lambda own, other: own * (max(top - own - other, ZERO) - unit),
        steps(0, "max_quantity", max_quantity),
    )


def bertrand(max_price: Any = 100, *, intercept: Any = 100, cost: Any = 2) -> Game:
    """Prices from 0. The cheaper firm serves the demand max(intercept - p, 0), and a tie splits it.

    >>> len(gl.catalog.bertrand(10, intercept=10).equilibria())
    2
    """
    top, unit = exact(intercept=intercept, cost=cost)
    prices = steps(0, "max_price", max_price)
    half_profits = [(price - unit) * max(top - price, ZERO) / 2 for price in prices]
    return _between_equals(lambda own, other: half_profits[own] * _halves_won(other, own), prices)


def all_pay_auction(prize: Any = 24, max_bid: Any = None) -> Game:
    """Both pay their bids, from 0 to `max_bid` (by default the prize). A tie splits the prize.

    >>> len(gl.catalog.all_pay_auction(4).equilibria())
    4
    """
    (value,) = exact(prize=prize)
    bids = steps(0, "max_bid", int(value) if max_bid is None else max_bid)
    return _between_equals(lambda own, other: value * _halves_won(own, other) / 2 - own, bids)


def blotto(troops: Any = 5, fields: Any = 3, *, other_troops: Any = None) -> Game:
    """Each colonel splits their troops over the fields, and scores the fields won less those lost.

    >>> gl.catalog.blotto(4, 2, other_troops=3).value
    Fraction(1, 2)
    """
    count = whole("fields", fields, 1)
    armies = (
        whole("troops", troops, 0),
        whole("other_troops", troops if other_troops is None else other_troops, 0),
    )
    check_size(count, max(armies))
    check_size(*(comb(army + count - 1, army) for army in armies))
    rows, cols = (
        [
            tuple(b - a - 1 for a, b in pairwise((-1, *bars, army + count - 1)))
            for bars in combinations(range(army + count - 1), count - 1)
        ]
        for army in armies
    )
    scores = np.sign(np.array(rows)[:, np.newaxis] - np.array(cols)).sum(axis=2)
    return Game.zero_sum(scores, rows=rows, cols=cols)


def battle_of_the_sexes(preferred: Any = 3, other: Any = 2) -> Game:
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


def chicken(crash: Any = 10) -> Game:
    """Whoever swerves alone loses 1 to the other. If neither does, both lose `crash`.

    >>> gl.catalog.chicken().equilibria()[2].row["Straight"]
    Fraction(1, 10)
    """
    return SymmetricGame(
        [[0, -1], [1, -exact(crash=crash)[0]]], strategies=["Swerve", "Straight"]
    ).to_game()


def coordination(n: Any = 2) -> Game:
    """Both get 1 if they pick the same of n strategies.

    >>> len(gl.catalog.coordination(3).equilibria())
    7
    """
    identity = np.identity(len(steps(1, "n", n)), dtype=int)
    return Game(identity, identity)


def random_game(
    m: Any, n: Any = None, *, correlation: Any = 0, seed: Any = 0, levels: Any = 1000
) -> Game:
    """Payoffs uniform on 1..levels, with this correlation between the players' in each cell.

    A correlation of -1 gives a constant-sum game, and 1 a game of common interest.

    >>> gl.catalog.random_game(3, 4, correlation=-1, seed=7).constant_sum
    Fraction(1001, 1)
    """
    from scipy.special import ndtr

    shape = whole("m", m, 1), whole("n", m if n is None else n, 1)
    (wanted,), top = exact(correlation=correlation), whole("levels", levels, 1)
    if abs(wanted) > 1 or top > 2**52:
        raise InputError("correlation must be between -1 and 1, and levels at most 2^52")
    check_size(*shape)
    first, noise = np.random.default_rng(whole("seed", seed, 0)).standard_normal((2, *shape))
    # Normals with this correlation have uniform ranks with the wanted one.
    weight = 1.0 if abs(wanted) == 1 else 2 * np.sin(np.pi * abs(float(wanted)) / 6)
    A, B = (
        np.minimum(ndtr(z) * top, top - 1).astype(np.int64) + 1
        for z in (first, weight * first + np.sqrt(1 - weight**2) * noise)
    )
    return Game(A, B if wanted >= 0 else top + 1 - B)
