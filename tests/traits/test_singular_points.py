import math
import pickle
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest
import sympy

import gamelcp as gl
from gamelcp import catalog


def in_floats(game):
    return gl.TraitGame(lambda y, x: game.fitness(float(y), float(x)), game.low, game.high)


def summary(game):
    return [(point.trait, point.kind) for point in game.singular_points()]


@pytest.mark.parametrize("cost", [1, 2, F(1, 3)])
def test_fishers_equal_spending(cost):
    (point,) = found = catalog.sex_ratio(son_cost=cost).singular_points()
    assert (point.trait, point.kind, found.complete) == (1 / (1 + F(cost)), "weak css", True)
    assert (point.is_ess, point.is_global, point.is_convergence_stable) == (True, True, True)


@pytest.mark.parametrize("count", [1, 2, 3, 10, F(5, 2)])
def test_hamiltons_share_of_sons(count):
    (point,) = catalog.local_mate_competition(count).singular_points()
    assert (point.trait, point.kind, point.is_global) == (F(count - 1) / (2 * count), "css", True)
    assert point.is_end == (count == 1)


def test_the_snowdrift_against_its_closed_form():
    kinds = set()
    for b2, c2, c1 in product(
        [F(-7, 5), F(-1, 2), F(1, 2)], [F(-8, 5), -1, F(3, 5), 2], [4, 5.5, 6.3, 7]
    ):
        trait = (F(str(c1)) - 6) / (4 * b2 - 2 * c2) if 2 * b2 != c2 else -1
        inner = [
            p for p in catalog.continuous_snowdrift(6, b2, c1, c2).singular_points() if not p.is_end
        ]
        assert [point.trait for point in inner] == ([trait] if 0 < trait < 1 else [])
        for point in inner:
            assert (point.is_ess, point.is_convergence_stable) == (b2 < c2, 2 * b2 < c2)
            assert point.is_mutually_invasible == (b2 < 0)
            kinds.add(point.kind)
    assert kinds == {"css", "branching point", "garden of eden", "repeller"}


@pytest.mark.parametrize(("width", "kind"), [(1.99, "branching point"), (2.01, "css")])
def test_competition_branches_when_it_is_the_narrower(width, kind):
    def logistic(y, x):
        return 1 - math.exp(-((y - x) ** 2) / 2 / width**2 + ((y - 3) ** 2 - (x - 3) ** 2) / 8)

    assert summary(catalog.resource_competition(width, 2, optimum=3)) == [(3, kind)]
    found = gl.TraitGame(logistic, -1, 7.5).singular_points()
    assert [(point.trait, point.kind) for point in found] == [(pytest.approx(3), kind)]
    assert (found.complete, found.is_exact, found.is_infinite) == (False, False, None)
    assert "floats" in str(found)


@pytest.mark.parametrize("seed", range(25))
def test_random_fitness_against_sympy_and_against_floats(seed):
    weights = np.random.default_rng(seed).integers(-9, 10, (5, 3)).tolist()

    def fitness(y, x):
        return sum(w * y**i * x**j for i, row in enumerate(weights) for j, w in enumerate(row)) / (
            3 + x * y
        )

    y, x = sympy.symbols("y x")
    gain = fitness(y, x) - fitness(x, x)
    gradient = sympy.cancel(gain.diff(y).subs(y, x))
    roots = [root.n(40) for root in sympy.real_roots(sympy.numer(gradient)) if -1 < root < 1]
    game = gl.TraitGame(fitness, -1, 1)
    found = game.singular_points()
    inner = [point for point in found if not point.is_end]
    assert [float(point.trait) for point in inner] == pytest.approx(list(map(float, roots)))
    for point, root in zip(inner, roots, strict=True):
        at = {y: root, x: root}
        assert point.is_ess == (gain.diff(y, 2).subs(at) < 0)
        assert point.is_convergence_stable == (gradient.diff(x).subs(at) < 0)
        assert point.is_mutually_invasible == (gain.diff(y, x).subs(at) < 0)
    ends = [end for end in (-1, 1) if gradient.subs(x, end) * end > 0]
    assert [point.trait for point in found if point.is_end and point.kind == "css"] == ends
    for point in (point for point in found if point.is_ess):
        trait = float(point.trait)
        best = fitness(np.linspace(-1, 1, 2001), trait).max() - fitness(trait, trait)
        assert point.is_global == (best < 1e-9) == (point.invader is None)
        assert point.is_global or fitness(float(point.invader), trait) > fitness(trait, trait)
    exact, rounded = (each.singular_points().to_frame() for each in (game, in_floats(game)))
    assert rounded.trait.tolist() == pytest.approx(exact.trait.tolist(), abs=1e-8)
    assert rounded.drop(columns="trait").equals(exact.drop(columns="trait"))


def test_a_distant_mutant_that_only_ties_does_not_invade():
    def tied(y, x, edge=0):
        return (y - x) * (2 - x**2) - (y - x) ** 2 * ((y - 2 * x) ** 2 - edge)

    (point,) = (p for p in gl.TraitGame(tied, 1, 3).singular_points() if not p.is_end)
    assert (point.trait.coefficients, point.is_global) == ((-2, 0, 1), True)
    beaten = gl.TraitGame(lambda y, x: tied(y, x, F(1, 10**300)), 1, 3).stability(point.trait)
    assert (beaten.is_ess, beaten.is_global) == (True, False)
    assert float(beaten.invader) == pytest.approx(8**0.5)


@pytest.mark.parametrize(
    ("fitness", "kind", "is_ess", "converges"),
    [
        (lambda y, x: -(y**4), "css", True, True),
        (lambda y, x: y**3, "degenerate", False, False),
        (lambda y, x: (y - x) * (y**2 - x), "degenerate", False, True),
        (lambda y, x: (y - x) * (x**2 - (y - x)), "degenerate", True, False),
        (lambda y, x: y * x, "degenerate", False, False),
    ],
)
def test_what_second_derivatives_leave_open(fitness, kind, is_ess, converges):
    point = gl.TraitGame(fitness, -0.5, 0.5).stability(0)
    assert (point.kind, point.is_ess, point.is_convergence_stable) == (kind, is_ess, converges)


def test_floats_do_not_guess_at_a_tie():
    (point,) = in_floats(catalog.sex_ratio()).singular_points()
    assert (point.kind, point.is_ess, point.is_global) == ("undecided", None, None)
    assert point.is_convergence_stable


@pytest.mark.parametrize("convert", [lambda game: game, in_floats])
def test_ends_poles_and_residents_that_move(convert):
    rising = convert(gl.TraitGame(lambda y, x: y, 2, 5))
    assert summary(rising) == [(5, "css")]
    assert [rising.stability(trait).kind for trait in (2, 3)] == ["not singular"] * 2
    found = convert(gl.TraitGame(lambda y, x: y / (0.3 - x), 0, 1)).singular_points()
    assert len(found) == 0
    assert "Selection leads towards" in str(found)


def test_a_gradient_of_zero_everywhere_is_no_complete_list():
    found = gl.TraitGame(lambda y, x: -((y - x) ** 2), 0, 1).singular_points()
    assert (found.complete, found.is_infinite, len(found)) == (False, True, 0)


def test_floats_stay_in_the_range_and_allow_for_a_kink_and_for_noise():
    def bounded(y, x):
        assert 0 <= min(y, x) <= max(y, x) <= 1
        return math.sqrt(y) - y

    assert summary(gl.TraitGame(bounded, 0, 1)) == [(pytest.approx(0.25), "css")]
    assert summary(gl.TraitGame(lambda y, x: -abs(y - 0.3), 0, 1)) == [
        (pytest.approx(0.3, abs=1e-6), "css")
    ]
    noisy = gl.TraitGame(lambda y, x: 1e4 - (math.sin(y) - 0.5) ** 2, 0, 1)
    assert summary(noisy) == [(pytest.approx(math.pi / 6, abs=1e-4), "css")]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gl.TraitGame(3, 0, 1), "a function"),
        (lambda: gl.TraitGame(lambda y: y, 0, 1), "a function"),
        (lambda: gl.TraitGame(max, 1, 1), "low must be below"),
        (lambda: gl.TraitGame(lambda y, x: 1 / (y - x), 0, 1), "undefined"),
        (lambda: gl.TraitGame(lambda y, x: (y, x), 0, 1), "one number"),
        (lambda: gl.TraitGame(lambda y, x: (y > x) - y, 0, 1).singular_points(), "grid"),
        (lambda: catalog.sex_ratio().stability(0), "undefined"),
        (lambda: catalog.sex_ratio().stability(2), "from 0 to 1"),
        (lambda: catalog.local_mate_competition(0), "at least 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(gl.InputError, match=message):
        call()


def test_games_and_points_can_be_pickled():
    game = gl.TraitGame(lambda y, x: y * (2 - x**2) - (y - x) ** 2, 0, 2)
    copy, points = pickle.loads(pickle.dumps((game, game.singular_points())))
    assert copy.singular_points() == points
    assert points[0].trait.coefficients == (-2, 0, 1)


@pytest.mark.parametrize("root", [math.sqrt, lambda y: math.sqrt(F(y))])
def test_a_fitness_that_catches_errors_is_not_taken_for_a_formula(root):
    def fitness(y, x):
        try:
            benefit = root(y)
        except Exception:
            benefit = 0
        return benefit - y * y - x * y

    assert summary(gl.TraitGame(fitness, 0, 3)) == [(pytest.approx(6 ** (-2 / 3)), "css")]


@pytest.mark.parametrize(
    ("slopes", "is_mutual"), [((-1, -2), False), ((1, -2), True), ((2, 1), False)]
)
def test_mutual_invasion_at_an_end_has_only_one_side(slopes, is_mutual):
    game = gl.TraitGame(lambda y, x: (y - x) * (slopes[0] * y + slopes[1] * x), 0, 1)
    assert game.stability(0).is_mutually_invasible is is_mutual


def test_a_weak_ess_is_not_global_if_it_cannot_invade_a_distant_mutant():
    game = gl.TraitGame(lambda y, x: -(y - x) * (5 * x - 1) * (2 * x - 1) * (5 * x - 4), 0, 1)
    point = game.stability("1/5")
    assert (point.kind, point.is_global, 0.5 < point.invader < 0.8) == ("weak css", False, True)


@pytest.mark.parametrize(
    ("fitness", "high", "trait"),
    [
        (lambda y, x: 1 + 1e-8 * (math.sqrt(y + x) - y), 1, 0.125),
        (lambda y, x: math.sqrt(y) * (x + 0.02) / math.sqrt(x) - (y + 0.02), 1e4, 0.02),
    ],
)
def test_weak_selection_and_a_wide_range(fitness, high, trait):
    (point,) = gl.TraitGame(fitness, 0, high).singular_points()
    assert (point.trait, point.is_convergence_stable) == (pytest.approx(trait, rel=0.01), True)


@pytest.mark.parametrize(
    ("fitness", "words"),
    [
        (lambda y, x: (y - x) * math.exp(y) / (0.7 - y), "towards ~0.7"),
        (lambda y, x: -((y - 0.9) ** 2) + 0 * math.sqrt(0.6 - x), "towards ~0.60"),
        (lambda y, x: 1 + 1e-15 * (math.sqrt(y + x) - y), "too weak to measure"),
    ],
)
def test_floats_invent_no_point(fitness, words):
    found = gl.TraitGame(fitness, 0, 1).singular_points()
    assert len(found) == 0
    assert words in str(found)
