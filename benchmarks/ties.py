"""Textbook games full of ties: their convex sets, their lists, and the best equilibrium."""

from functools import partial

import calls
import numpy as np
from inputs import RANDOM
from timing import Job

import gamelcp as gl


def both_sides(payoff, strategies, values=(0, 0)):
    """`payoff` takes one's own strategy, the other's, and one's own value."""
    own, other = np.meshgrid(strategies, strategies, indexing="ij")
    return payoff(own, other, values[0]), payoff(other, own, values[1])


def half_wins(own, other):
    return 1 + np.sign(own - other)


def attrition(times, _=None):
    def payoff(own, other, prize):
        return prize * half_wins(own, other) - 2 * np.minimum(own, other)

    return both_sides(payoff, range(times), (31, 23))


def first_price(bids, _=None):
    def payoff(own, other, value):
        return (value - own) * half_wins(own, other)

    return both_sides(payoff, range(bids), (bids - 1, bids * 2 // 3))


def second_price(bids, _=None):
    def payoff(own, other, value):
        return (value - other) * half_wins(own, other)

    return both_sides(payoff, range(bids), (bids - 2, bids // 2))


def grab_the_dollar(times, _=None):
    return both_sides(lambda own, other, _: 10 * (own < other) + 4 * (own > other), range(times))


def nash_demand(pie, _=None):
    return both_sides(lambda own, other, _: own * (own + other <= pie), range(pie + 1))


def sales(prices, _=None):
    return both_sides(
        lambda own, other, _: own * (2 + 3 * half_wins(other, own)), range(1, prices + 1)
    )


def printed_sets(A, B, refine=None):
    found = gl.Game(A, B).nash_set(refine=refine, time_limit=calls.TIME_LIMIT, progress=False)
    calls.completed(found).to_text()
    return len(found)


def extreme_welfare(A, B, worst=(False,)):
    game = gl.Game(A, B)
    options = {"time_limit": calls.TIME_LIMIT, "progress": False}
    return [sum(game.best_equilibrium(worst=is_worst, **options).payoffs) for is_worst in worst]


job = partial(Job, seeds=1, warm_size=14, prepare=calls.load_tree_kernel)
sets = partial(job, solve=printed_sets, shown=lambda count: f"sets: {count}")
listed = partial(job, solve=calls.all_equilibria, shown=lambda found: f"corners: {len(found):,}")
undominated = partial(sets, solve=partial(printed_sets, refine="undominated"), limit=3)
best = partial(job, make=RANDOM, solve=extreme_welfare, seeds=3)

JOBS = {
    "attrition-30": sets("`nash_set`, war of attrition, 30 times", attrition, 30, limit=3),
    "attrition-40": sets("The same, 40 times", attrition, 40),
    "first-30": sets("`nash_set`, first-price auction, 30 bids", first_price, 30, limit=3),
    "first-50": sets("The same, 50 bids", first_price, 50),
    "second-30": sets("`nash_set`, second-price auction, 30 bids", second_price, 30, limit=3),
    "second-100": sets("The same, 100 bids", second_price, 100, limit=5),
    "grab-30": sets("`nash_set`, grab the dollar, 30 times", grab_the_dollar, 30, limit=3),
    "grab-50": sets("The same, 50 times", grab_the_dollar, 50),
    "first-weak": undominated("Undominated sets, first-price auction, 100 bids", first_price, 100),
    "second-weak": undominated("The same, second-price auction", second_price, 100),
    "grab-all": listed("All equilibria, grab the dollar, 20 times", grab_the_dollar, 20, limit=0.3),
    "sales-81": listed("All equilibria, Varian's sales, 81 prices", sales, 81, limit=5),
    "sales-101": listed("The same, 101 prices", sales, 101, limit=1),
    "demand": job(
        "Best and worst equilibria, Nash's demand game, pie of 100",
        nash_demand,
        100,
        partial(extreme_welfare, worst=(False, True)),
        limit=3,
        holds=lambda totals: totals == [100, 0],
    ),
    "best-40": best("The best equilibrium, random 40x40", size=40, limit=5),
    "best-100": best("The same, 100x100", size=100, limit=60),
    "worst-32": best(
        "The worst equilibrium, random 32x32",
        size=32,
        solve=partial(extreme_welfare, worst=(True,)),
    ),
}
