"""The regimes of attractors, of groups and of traits, against solving each game by itself."""

import pickle
import random
from fractions import Fraction
from itertools import product

import pytest
from flint import fmpz_mpoly_ctx

import gamelcp as gl
from gamelcp import GameFamily, catalog
from gamelcp.budget import Budget
from gamelcp.parametric.points import Line
from gamelcp.parametric.resultants import resultant
from tests.parametric.support import random_payoff, solved_points


def random_population(seed, names, shape, build):
    draw = random.Random(seed)
    cells = [[random_payoff(draw, names) for _ in range(shape[1])] for _ in range(shape[0])]

    def model(**point):
        return build([[cell(point) for cell in row] for row in cells])

    return GameFamily.from_model(model, parameters=names)


def as_group(table):
    return gl.GroupGame.from_function(
        lambda own, others: table[own][others[0]], [0, 1], len(table[0])
    )


def mixes(regime, point):
    return sorted(tuple(share(**point) for share in mix.values()) for mix in regime.formulas)


@pytest.mark.parametrize("seed", range(24))
def test_attractors_and_equilibria_of_a_matrix(seed):
    names, size = ["t"] if seed % 4 else ["s", "t"], 4 if seed % 4 == 1 else 3
    family = random_population(seed, names, (size, size), gl.SymmetricGame)
    ranges = dict.fromkeys(names, (-2, 2))
    attractors, equilibria = (family.regimes(ranges, of=of) for of in ("attractors", "equilibria"))
    for point, regime, _ in solved_points(family, attractors, 4):
        solved = gl.sweep(family, {name: [value] for name, value in point.items()}, attractors=True)
        assert regime.name == solved.cells.attractors[0], point
    for point, regime, game in solved_points(family, equilibria, 4):
        assert mixes(regime, point) == sorted(tuple(each.x) for each in game.equilibria())


def test_three_clones_coexist_without_an_ess():
    # The cycle draws inwards just if the product of its gains passes that of its losses.
    family = GameFamily([[0, -1, "gain"], [1, 0, -4], [-1, 1, 0]], kind="symmetric")
    found = family.regimes(gain=(1, 9), of="attractors")
    assert found.breakpoints == (4,)
    assert [len(regime.formulas) for regime in found] == [0, 1]
    (mix,) = found[-1].formulas
    assert mixes(found[-1], {"gain": 8}) == [tuple(family(gain=8).equilibria()[0].x)]
    assert mix.name == "0+1+2"
    assert not family.regimes(gain=(1, 9)).at(gain=5).formulas


@pytest.mark.parametrize("seed", range(24))
def test_groups(seed):
    names = ["t"] if seed % 4 else ["s", "t"]
    family = random_population(seed, names, (2, 3 + seed % 3), as_group)
    ranges = dict.fromkeys(names, (-2, 2))
    for of in ("ess", "equilibria"):
        for point, regime, game in solved_points(family, family.regimes(ranges, of=of), 4):
            listed = game.ess() if of == "ess" else game.equilibria()
            expected = sorted((float(each.x[0]), float(each.payoff)) for each in listed)
            actual = sorted(
                (float(mix[0](**point)), float(mix.payoff(**point))) for mix in regime.formulas
            )
            assert actual == [pytest.approx(pair, abs=1e-12) for pair in expected], point


def test_a_public_good_collapses_at_its_fold():
    def model(cost, benefit=1):
        def payoff(own, others):
            return benefit * (others["C"] + (own == "C") >= 10) - cost * (own == "C")

        return gl.GroupGame.from_function(payoff, ["C", "D"], 20)

    # One's choice matters if just 9 of the 19 others cooperate, which is likeliest at 9/19.
    fold = 92378 * Fraction(9, 19) ** 9 * Fraction(10, 19) ** 10
    family = GameFamily.from_model(model)
    found = family.regimes(cost=(0.01, 1))
    assert found.breakpoints == (fold,)
    (border,) = family.regimes(cost=(0.01, 1), benefit=(1, 2)).borders
    assert border.polynomial(cost=2 * fold, benefit=2) == 0
    share = found[0].formulas[-1]["C"]
    assert isinstance(share, gl.AlgebraicFunction)
    assert share(cost="1/10") > Fraction(9, 19)
    assert share.approximate(cost=0.1) == pytest.approx(
        float(model(Fraction(1, 10)).ess()[-1].x[0])
    )
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
    with pytest.raises(gl.InputError, match="keep within its regime"):
        share(cost=1)


@pytest.mark.parametrize("seed", range(16))
def test_traits(seed):
    draw = random.Random(seed)
    powers = [(1, 0), (2, 0), (1, 1), *draw.sample([(3, 0), (2, 1), (1, 2), (4, 0)], 2)]
    terms = [(random_payoff(draw, ["t"]), *power) for power in powers]

    def model(t):
        factors = [(cell({"t": t}), i, j) for cell, i, j in terms]
        return gl.TraitGame(lambda y, x: sum(c * y**i * x**j for c, i, j in factors), -1, 1)

    family = GameFamily.from_model(model)
    for point, regime, game in solved_points(family, family.regimes(t=(-2, 2))):
        listed = game.singular_points()
        if not listed.stopped:
            assert [mix.trait(**point) for mix in regime.formulas] == [
                each.trait for each in listed
            ]
            solved = gl.sweep(family, {"t": [point["t"]]})
            assert regime.name == solved.cells.regime[0], point


def test_a_branching_threshold():
    found = catalog.family("resource_competition").regimes(
        competition_width=(0, 3), resource_width=2
    )
    assert found.breakpoints == (0, 2)
    assert found[0].name == "undefined"
    assert found[1].name == "branching point"
    assert "Where the game is undefined: competition_width must be above 0." in repr(found)


@pytest.mark.parametrize("seed", range(6))
def test_resultants_of_long_curves_match_flints(seed):
    draw, ring = random.Random(seed), fmpz_mpoly_ctx.get(("s", "t"), "lex")
    s, t = ring.gens()
    # The leading coefficients are 0 at some whole numbers, which must be passed over.
    one, other = (
        sum(draw.randint(1, 9) * s**i * t**j for i, j in product(range(5), repeat=2))
        + (s - root) * t**6
        + (t + root) * s**5
        for root in (1, 4)
    )
    for axis in (0, 1):
        expected = Line(1 - axis).restricted(one.resultant(other, axis))
        assert resultant(one, other, axis, Budget()) == expected
