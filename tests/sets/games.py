"""Textbook games full of ties, as (A, B), and a brute-force reference for their convex sets."""

from itertools import combinations

import numpy as np

from tests.support import is_nash


def both_sides(payoff, strategies, values=(0, 0)):
    A = [[payoff(s, t, values[0]) for t in strategies] for s in strategies]
    return A, [[payoff(t, s, values[1]) for t in strategies] for s in strategies]


def half_wins(s, t):
    return (s > t) + (s >= t)


def attrition(times, prizes=(31, 23)):
    return both_sides(lambda s, t, v: v * half_wins(s, t) - 2 * min(s, t), range(times), prizes)


def first_price(bids):
    values = bids - 1, bids * 2 // 3
    return both_sides(lambda s, t, v: (v - s) * half_wins(s, t), range(bids), values)


def second_price(bids):
    values = bids - 2, bids // 2
    return both_sides(lambda s, t, v: (v - t) * half_wins(s, t), range(bids), values)


def grab_the_dollar(times):
    return both_sides(lambda s, t, _: 10 * (s < t) + 4 * (s > t), range(times))


def nash_demand(pie):
    return both_sides(lambda s, t, _: s * (s + t <= pie), range(pie + 1))


def sales(prices):
    return both_sides(lambda s, t, _: s * (2 + 6 * (s < t) + 3 * (s == t)), range(1, prices + 1))


TEXTBOOK = [attrition, first_price, second_price, grab_the_dollar, nash_demand, sales]


def maximal_cliques(points, combine):
    """The largest sets of points of which every two combine, by Bron and Kerbosch's recursion."""
    neighbours = {point: set() for point in points}
    for first, second in combinations(points, 2):
        if combine(first, second):
            neighbours[first].add(second)
            neighbours[second].add(first)

    def grown(clique, candidates, excluded):
        if not candidates and not excluded:
            yield frozenset(clique)
            return
        hub = max(candidates | excluded, key=lambda point: len(neighbours[point] & candidates))
        for point in candidates - neighbours[hub]:
            yield from grown(
                [*clique, point], candidates & neighbours[point], excluded & neighbours[point]
            )
            candidates, excluded = candidates - {point}, excluded | {point}

    return set(grown([], set(points), set()))


def nash_subsets(A, B, extremes):
    return maximal_cliques(
        extremes, lambda p, q: is_nash(A, B, p[0], q[1]) and is_nash(A, B, q[0], p[1])
    )


def affine_dimension(corners):
    points = np.array([np.concatenate(corner) for corner in corners], float)
    return np.linalg.matrix_rank(points - points[0], tol=1e-9)
