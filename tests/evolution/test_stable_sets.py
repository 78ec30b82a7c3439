import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

import gamelcp as gl


def grid(count, steps):
    points = [p for p in product(range(steps + 1), repeat=count) if sum(p) == steps]
    return np.array(points, object) * Fraction(1, steps)


def is_in(component, y):
    """Whether it is an equilibrium that mixes freely with the corners of one convex set."""
    A = np.array(component[0].form.table(0))

    def replies(own, other):
        return own @ A @ other == max(A @ other)

    each = ([np.array(e.x) for e in subset] for subset in component.subsets)
    return replies(y, y) and any(all(replies(x, y) and replies(y, x) for x in own) for own in each)


def meets_the_definition(component, A, mutants):
    """Thomas's, on a grid: near each member, it does better against any outsider than that does."""
    for subset in component.subsets:
        corners = [np.array(e.x) for e in subset]
        for x in [*corners, sum(corners) / len(corners)]:
            for far in mutants:
                y = x + (far - x) / 1000
                lead = (x - y) @ A @ y
                if lead < 0 or (lead == 0 and not is_in(component, y)):
                    return False
    return True


def test_against_the_definition():
    draw, kinds, mutants = random.Random(0), set(), grid(3, 12)
    for _ in range(150):
        A = np.array([[draw.randint(0, 2) for _ in range(3)] for _ in range(3)], object)
        game = gl.SymmetricGame(A)
        stable = [own.positions for own in game.stable_sets()]
        for component in game.equilibria().components:
            is_stable = component.positions in stable
            assert is_stable == meets_the_definition(component, A, mutants), A
            kinds.add((is_stable, len(component.positions) > 1))
    assert len(kinds) == 4


def test_neutral_stability_is_not_enough():
    rock_twice = gl.SymmetricGame([[0, 0, -1, 1], [0, 0, -1, 1], [1, 1, 0, -1], [-1, -1, 1, 0]])
    (component,) = rock_twice.equilibria().components
    assert [own.verdict for own in component.interiors] == ["neutral"]
    assert not rock_twice.stable_sets()
    hawk_twice = gl.SymmetricGame([[-1, -1, 2], [-1, -1, 2], [0, 0, 1]])
    assert not hawk_twice.ess()
    assert hawk_twice.stable_sets().to_frame().stable_set.tolist() == [0, 0]


def test_the_verdict_inside_a_continuum_is_data():
    (continuum,) = gl.catalog.hawk_dove_retaliator().screen().continua
    assert [own.verdict for own in continuum.corners] == ["neutral", "invadable"]
    assert continuum.inside.verdict == "neutral"


def test_hamiltons_rule():
    donation = gl.SymmetricGame([[3 - 1, -1], [3, 0]])
    assert [donation.assorted(r).stability(0).is_ess for r in (0.33, "1/3", 0.34)] == [
        False,
        False,
        True,
    ]
    with pytest.raises(gl.InputError, match="from 0 to 1"):
        donation.assorted(2)
