"""Textbook games of three or more players, nearly all with ties. Each function gives one payoff.

It takes the player's number, that player's own strategy, and the list of the others'.
"""

from fractions import Fraction

import numpy as np


def share_of_the_prize(own, others):
    return Fraction(own >= max(others), 1 + others.count(own))


def majority(player, own, others):
    passes = own + sum(others) >= 2
    return int(passes if player < 2 else not passes)


def minority(_, own, others):
    return int(others.count(own) < 2)


def entry(_, own, others):
    return own * (2 - sum(others))


def congestion(_, own, others):
    return -(own + 1) * (1 + others.count(own))


def minimum_effort(_, own, others):
    return 2 * min(own, *others) - own


def lowest_unique(_, own, others):
    unique = [bid for bid in others if others.count(bid) == 1]
    return int(own not in others and all(bid > own for bid in unique))


def first_price(player, own, others):
    return (4 - player - own) * share_of_the_prize(own, others)


def all_pay(_, own, others):
    return 4 * share_of_the_prize(own, others) - own


def bertrand(_, own, others):
    return own * (6 - own) * share_of_the_prize(-own, [-price for price in others])


def cournot(demand):
    return lambda _, own, others: own * max(demand - own - sum(others), 0)


def volunteer(_, own, others):
    return 2 if own else 3 * any(others)


def table(payoff, players):
    """Return a function from the number of strategies to every player's payoffs."""

    def make(strategies, _rng):
        payoffs = np.empty((players, *[strategies] * players), object)
        for player, *profile in np.ndindex(payoffs.shape):
            others = profile[:player] + profile[player + 1 :]
            payoffs[player, *profile] = payoff(player, profile[player], others)
        return (payoffs,)

    return make


# Each has a title, its payoff, and its numbers of players and of strategies.
SMALL = {
    "majority": ("a majority vote", majority, 3, 2),
    "minority": ("the minority game", minority, 5, 2),
    "entry": ("market entry", entry, 5, 2),
    "congestion": ("congestion", congestion, 4, 3),
    "effort": ("minimum effort", minimum_effort, 3, 4),
    "unique": ("the lowest unique bid", lowest_unique, 3, 3),
    "first-price": ("a first-price auction", first_price, 3, 4),
    "all-pay": ("an all-pay auction", all_pay, 3, 4),
    "bertrand": ("Bertrand", bertrand, 3, 5),
    "cournot": ("Cournot", cournot(8), 3, 6),
    "volunteer": ("the volunteer's dilemma", volunteer, 10, 2),
}
LARGE = {
    "cournot": ("Cournot", cournot(24), 3, 13),
    "effort": ("minimum effort", minimum_effort, 4, 7),
    "volunteer": ("the volunteer's dilemma", volunteer, 16, 2),
}
