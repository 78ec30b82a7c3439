"""Families from any model: the catalog, the parameters, refusals and pictures."""

import inspect
import math
from numbers import Number

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp import GameFamily, catalog
from tests.parametric.support import solved_points

SIGNATURES = {name: inspect.signature(getattr(catalog, name)) for name in catalog.__all__}
# The others take no number, or need their sizes to be given.
WITH_NUMBERS = [
    name
    for name, signature in SIGNATURES.items()
    if any(isinstance(each.default, Number) for each in signature.parameters.values())
    and all(each.default is not each.empty for each in signature.parameters.values())
]


@pytest.mark.parametrize("name", WITH_NUMBERS)
def test_every_catalog_model_is_a_family(name):
    assert repr(catalog.family(name)()) == repr(getattr(catalog, name)())


def hawk_dove(V, C=4):
    return gl.SymmetricGame([[(V - C) / 2, V], [0, V / 2]], strategies=["Hawk", "Dove"])


def test_a_model_gives_the_regimes_of_its_formulas():
    found = GameFamily.from_model(hawk_dove).regimes({"V": (1, 5)})
    assert repr(found) == repr(catalog.family("hawk_dove").regimes(V=(1, 5), C=4))


@pytest.mark.parametrize("name", ["of", "refine", "pure", "time_limit", "values", "lambda"])
def test_any_name_works_in_a_dict(name):
    family = GameFamily([[f"{name} - 1", 0], [0, 1]], kind="symmetric")
    assert family.regimes({name: (0, 3)}, of="ess").breakpoints == (1,)


def three_players(t):
    return gl.MultiplayerGame.from_function(lambda *moves: [t * sum(moves)] * 3, [[0, 1]] * 3)


@pytest.mark.parametrize(
    "model",
    [
        three_players,
        lambda t: gl.GroupGame.from_function(lambda own, others: t * own, [0, 1, 2], 3),
        lambda t: gl.SymmetricGame([[math.exp(t), 0], [0, 1]]),
        lambda t: gl.SymmetricGame([[t]] if t > 1 else [[t, 0], [0, 1]]),
        lambda t: gl.TraitGame(lambda y, x: math.exp(-t * y) - x, 0, 1),
        lambda t: catalog.volunteers_dilemma(size=t),
    ],
)
def test_what_is_not_covered_points_to_sweep(model):
    with pytest.raises(gl.InputError, match="sweep"):
        GameFamily.from_model(model).regimes(t=(0.5, 3))


def test_options_must_suit_the_kind():
    with pytest.raises(gl.InputError, match="for game trees"):
        catalog.family("hawk_dove").regimes(V=(1, 5), refine="sequential")
    with pytest.raises(gl.InputError, match="a tree has no attractors"):
        catalog.family("beer_quiche").regimes(strong=(0, 1), of="attractors")


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("rock_paper_scissors", {"win": (0.5, 2), "of": "attractors"}),
        ("volunteers_dilemma", {"cost": (0.1, 2)}),
        ("beer_quiche", {"strong": (0.1, 0.9), "refine": "d1"}),
        ("local_mate_competition", {"foundresses": (1, 6)}),
    ],
)
def test_branches_are_drawn_on_their_formulas(name, arguments):
    found = catalog.family(name).regimes(**arguments)
    drawn = gl.plot.branches(found)
    lines = [line for axes in drawn.figure.axes for line in axes.lines]
    points = [(x, y) for line in lines for x, y in line.get_xydata()[1:-1:40]]
    inside = [
        (x, y)
        for x, y in points
        if x not in found.breakpoints and found.at(**{next(iter(arguments)): x}).formulas
    ]
    assert inside
    for x, y in inside:
        formulas = found.at(**{next(iter(arguments)): x}).formulas
        shares = [share for each in formulas for share in each.values() if share is not None]
        assert any(share.approximate(x) == pytest.approx(y) for share in shares)


@pytest.mark.parametrize("number", [0.1, 1 / 3, math.e, np.float32(0.1), np.int64(2)])
@pytest.mark.parametrize(
    "build",
    [
        lambda t, x: gl.SymmetricGame([[t, 0], [x, x]]),
        lambda t, x: gl.SymmetricGame(np.array([[t, 0], [x, x]])),
        lambda t, x: gl.SymmetricGame(pd.DataFrame([[t, 0.0], [x, x]])),
        lambda t, x: gl.Game([[t], [x]], [[x], [0.5]]),
        lambda t, x: gl.Game([[x, 0.5]], [[t, x]]),
        lambda t, x: gl.Game.zero_sum([[t], [x]]),
        lambda t, x: gl.GroupGame.from_function(lambda own, _: x if own else t, [0, 1], 3),
        lambda t, x: gl.ExtensiveGame(gl.Decision(0, {"a": (t, 0.5), "b": (x, x)})),
        lambda t, x: gl.Game([[t], [x]], [[x], [0.5]]).repeated(2, 0.9),
    ],
)
def test_floats_may_stand_beside_parameters(build, number):
    found = GameFamily.from_model(lambda t: build(t, number)).regimes(t=(0.01, 3))
    assert list(map(float, found.breakpoints)) == [pytest.approx(number)]


def test_a_model_may_return_a_strategic_form():
    family = GameFamily.from_model(lambda strong: catalog.beer_quiche(strong).to_game())
    for point, regime, game in solved_points(family, family.regimes(strong=(0, 1))):
        payoffs = [tuple(each(**point) for each in mix.payoffs) for mix in regime.formulas]
        assert sorted(payoffs) == sorted(tuple(each.payoffs) for each in game.equilibria())


def test_branches_that_meet_on_a_border_are_one_equilibrium():
    family = GameFamily(
        [["1 + s", 0, -1], [-1, "-2*t", 0], [1, -1, "abs(t - s) - 1"]],
        [["1/(t - s) - 1", 0, 0], [1, -1, 1], [-1, 0, 0]],
    )
    regime = family.regimes(t=(-2, 3), s=(-2, 3)).at(t=1, s=0.5)
    assert len(regime.formulas) == len(family(t=1, s=0.5).equilibria()) == 6


def test_the_arms_of_a_fold_are_told_apart():
    def model(s, t):
        return gl.GroupGame.from_function(lambda own, n: [s, t, -1][n[0]] * (own == 0), [0, 1], 3)

    found = GameFamily.from_model(model).regimes(s=(-2, 3), t=(-2, 3))
    assert not any("part of" in regime.condition for regime in found)
    assert "t > 0" in found.at(s=-1, t=2).condition


def test_a_table_says_what_it_leaves_out():
    family = GameFamily([[0, "t"], ["t", 0]], kind="symmetric")
    assert "mixtures of them may be equilibria too" in repr(
        family.regimes(t=(-1, 1), of="equilibria")
    )
    assert "neutral eigenvalue" in repr(family.regimes(t=(-1, 1), of="attractors"))
