"""Sets whose points, dimensions, components and extremes are known by hand."""

import pickle
from fractions import Fraction as F

import numpy as np
import pytest

from gamelcp.budget import Budget, Stop
from gamelcp.semialgebraic import nlsat
from gamelcp.semialgebraic.connectedness import connected_parts
from gamelcp.semialgebraic.decisions import find_point, highest_point, roots_of, survey
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Undecided,
    as_rational,
    at_least_zero,
    positive,
    ring,
    zero,
)

x, y, z = ring(3).gens()
HALF = as_rational(F(1, 2))
u, v, w = x - HALF, y - HALF, z - HALF
CUBE = [at_least_zero(side) for symbol in (x, y, z) for side in (symbol, 1 - symbol)]


def in_cube(equations=(), inequalities=()):
    return [*map(zero, equations), *map(at_least_zero, inequalities), *CUBE]


@pytest.mark.parametrize(
    ("constraints", "dimension", "components"),
    [
        (in_cube(), 3, 1),
        (in_cube([x * y - z]), 2, 1),
        (in_cube([100 * u * v - 1]), 2, 2),
        (in_cube([u * v]), 2, 1),
        (in_cube([100 * u * v * w - 1]), 2, 4),
        (in_cube([], [100 * u * v * w - 1]), 3, 4),
        (in_cube([], [u * v * w]), 3, 1),
        (in_cube([u * u + v * v]), 1, 1),
        (in_cube([16 * (u * u + v * v) - 1, z - x * y]), 1, 1),
        (in_cube([16 * (u * u + v * v) - 1, z - x * y], [25 * u * u - 1]), 1, 2),
        (in_cube([v * v - u * u * (4 * x - 3), z]), 1, 2),
        (in_cube([w * u - v, w * v], [u * u - v]), 1, 1),
        (in_cube([z], [4 * x * y - 1, 1 - x - y]), 0, 1),
        (in_cube([18 * u * u - 1, 27 * v * v - 1, z - x * y]), 0, 4),
    ],
)
def test_dimensions_and_components(constraints, dimension, components):
    found, points = survey(constraints, Budget())
    assert found == dimension
    assert all(point.meets(constraints) for point in points)
    assert len(points) == (1 if dimension else components)
    assert len(connected_parts(constraints, Budget())) == components


def test_a_sphere_is_beyond_the_test_of_connectedness():
    sphere = in_cube([9 * (u * u + v * v + w * w) - 1])
    assert survey(sphere, Budget()).dimension == 2
    with pytest.raises(Undecided):
        connected_parts(sphere, Budget())


@pytest.mark.parametrize("seed", range(15))
def test_elimination_agrees_with_z3_alone(seed):
    draw = np.random.default_rng(seed)

    def bilinear(first, second):
        a, b, c, d = draw.integers(-2, 3, 4).tolist()
        return a * first * second + b * first + c * second + d

    constraints = in_cube([bilinear(x, y), bilinear(y, z)], [bilinear(x, z)])
    is_empty = nlsat.satisfying_values(constraints, Budget()) is None
    assert (survey(constraints, Budget()).dimension < 0) == is_empty


@pytest.mark.parametrize(
    ("constraints", "objective", "most"),
    [
        (in_cube([x + y + z - 1]), x * y * z, 1 / 27),
        (in_cube([16 * (u * u + v * v) - 1]), u + v + z, 1 + 8**-0.5),
        (in_cube([], [1 - 4 * x * y]), x * y + x, 1.25),
        (in_cube([v * v + u * u * u]), x, 0.5),
    ],
)
def test_the_greatest_value(constraints, objective, most):
    best = highest_point(constraints, objective, find_point(constraints, Budget()), Budget())
    assert best.meets(constraints)
    assert float(best.estimate(best.value(objective))[0]) == pytest.approx(most, abs=1e-15)


def test_points_with_several_irrational_coordinates():
    def point(*squares):
        result = Point.of([0, 0, 0])
        for variable, square in squares:
            result = result.with_value(variable, max(roots_of(x * x - square, Budget())), Budget())
        return result

    first, second = point((0, 2), (1, 3), (2, 6)), point((2, 6), (1, 3), (0, 2))
    assert (first.sign(x * y - z), first.sign(x + y - z), first.sign(x - y)) == (0, 1, -1)
    assert first.is_same_as(second, Budget())
    assert not first.is_same_as(point((0, 2), (1, 3), (2, 6 + as_rational(F(1, 10**90)))), Budget())
    assert pickle.loads(pickle.dumps(first)).estimates == first.estimates


def test_a_wrong_point_from_z3_is_not_used(monkeypatch):
    monkeypatch.setattr("gamelcp.semialgebraic.solver.Model.value", lambda *_: F(7))
    with pytest.raises(Undecided):
        find_point(in_cube([], [x * y - z]), Budget())


def test_z3_stops_at_the_limit_and_can_be_asked_again():
    symbols, draw = ring(8).gens(), np.random.default_rng(0)
    dense = [
        sum(int(draw.integers(-99, 99)) * a * b for a in symbols for b in symbols) - 1
        for _ in range(8)
    ]
    budget = Budget(0.3)
    with budget.guard():
        nlsat.satisfying_values([*map(zero, dense), *map(positive, symbols)], budget)
    assert budget.stopped is Stop.TIME_LIMIT
    assert nlsat.satisfying_values([zero(2 * x - 1)], Budget()) == {0: F(1, 2)}
