"""The margins of the formulas for many small games of three players, and for pure equilibria."""

import operator
from fractions import Fraction
from itertools import product

import numpy as np

from gamelcp.batch import balls, pure, two_by_two_by_two
from gamelcp.batch.balls import Ball
from gamelcp.batch.stacks import Stack
from tests.proofs.mutants import Margin, both_ways

exactly = np.vectorize(Fraction, [object])


def ends(ball):
    return [exactly(ball.middle) + side * exactly(ball.radius) for side in (-1, 1)]


def assert_holds(ball, values):
    least, most = ends(ball)
    assert ((least <= values) & (values <= most)).all()


def balls_hold_every_result(_):
    draw = np.random.default_rng(0)
    for radius in (0, 0.2):
        first, second = (Ball(1 + draw.random(20), np.full(20, radius)) for _ in range(2))
        for operation in (operator.add, operator.sub, operator.mul, operator.truediv):
            for pair in product(ends(first), ends(second)):
                assert_holds(operation(first, second), operation(*pair))
        least, most = ends(first.square_root())
        assert all(((least**2 <= end) & (end <= most**2)).all() for end in ends(first))


def rounded_payoffs_hide_a_tie(_):
    payoffs = np.random.default_rng(0).random((3, 1, 2, 2, 2))
    payoffs[0, 0, 1, 0, 0] = payoffs[0, 0, 0, 0, 0] + 1e-9
    stack = Stack(list(payoffs), np.ones(1), np.full(1, 1e-9))
    assert not two_by_two_by_two.solve_three_players(stack)[1].any()
    assert not pure.solve_pure(stack)[1].any()


MARGINS = [
    Margin(balls, "rounded", " + ROUNDOFF * abs(middle)", "", balls_hold_every_result),
    Margin(Ball, "__mul__", " + other.radius) * self", ") * self", balls_hold_every_result),
    Margin(Ball, "__truediv__", " - other.radius", "", balls_hold_every_result),
    Margin(
        Ball, "square_root", "self.radius / root", "self.radius / root / 2", balls_hold_every_result
    ),
    Margin(two_by_two_by_two, "_gains", "2 * stack.roundings", "0", rounded_payoffs_hide_a_tie),
    Margin(pure, "solve_pure", " - 3 * margins", "", rounded_payoffs_hide_a_tie),
]
test_each_check_passes, test_each_margin_is_needed = both_ways(MARGINS)
