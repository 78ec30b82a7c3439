"""The regimes of two-player trees, against solving each tree by itself."""

import pickle
import random
from fractions import Fraction

import pytest

import gamelcp as gl
from gamelcp import GameFamily, catalog
from gamelcp.families.trees import outcomes
from tests.parametric.support import random_payoff, solved_points

REFINEMENTS = [None, "subgame-perfect", "sequential", "intuitive", "d1"]


def random_signalling(seed, names):
    """The first parameter is also the prior, wherever that is a probability."""

    def model(**point):
        draw, prior = random.Random(seed), (point[names[0]] + 2) / 4 if seed % 2 else Fraction(1, 3)

        def payoffs(*_):
            return [random_payoff(draw, names)(point) for _ in range(2)]

        return gl.ExtensiveGame.signalling(
            {"A": prior, "B": 1 - prior}, ["m", "n"], ["u", "v"], payoffs
        )

    return GameFamily.from_model(model, parameters=names)


def random_tree(seed, names):
    """Each move may be hidden from the other player."""

    def model(**point):
        draw = random.Random(seed)

        def node(depth, seen):
            if depth == 0 or (depth < 3 and draw.random() < 0.2):
                return tuple(random_payoff(draw, names)(point) for _ in range(2))
            mover, is_hidden = draw.randrange(2), draw.random() < 0.6
            children = {}
            for action in "ab":
                later = [
                    own + (f"{mover}{action}" if player == mover or not is_hidden else "")
                    for player, own in enumerate(seen)
                ]
                children[action] = node(depth - 1, later)
            return gl.Decision(mover, children, f"after {seen[mover]} {depth}")

        return gl.ExtensiveGame(node(3, ["", ""]), players=["A", "B"])

    return GameFamily.from_model(model, parameters=names)


def on_path(behaviour, value):
    return {
        (player, infoset, action): value(share)
        for player, infosets in enumerate(behaviour)
        for infoset, mix in infosets.items()
        for action, share in mix.items()
    }


def check(family, ranges, refine, pure, steps):
    found = family.regimes(ranges, refine=refine, pure=pure)
    for point, regime, game in solved_points(family, found, steps):
        listed = (game.pure_equilibria if pure else game.equilibria)(refine=refine)
        assert listed.complete
        assert len(regime.formulas) == len(listed), point
        for formulas in regime.formulas:
            play = on_path(formulas.behaviour, lambda share, point=point: share(**point))
            payoffs = tuple(payoff(**point) for payoff in formulas.payoffs)
            assert any(
                tuple(each.payoffs) == payoffs
                and play.items() <= on_path(each.behaviour, Fraction).items()
                for each in listed
            ), point


@pytest.mark.parametrize("seed", range(20))
def test_signalling_games(seed):
    names = ["t"] if seed % 7 else ["s", "t"]
    ranges = dict.fromkeys(names, (-2, 2))
    check(random_signalling(seed, names), ranges, REFINEMENTS[seed % 5], seed % 6 == 5, 4)


@pytest.mark.parametrize("seed", range(18))
def test_other_trees(seed):
    names = ["t"] if seed % 7 else ["s", "t"]
    ranges = dict.fromkeys(names, (-2, 2))
    check(random_tree(seed, names), ranges, REFINEMENTS[seed % 3], seed % 5 == 4, 4)


def test_pooling_gives_way_at_a_prior_of_one_half():
    found = catalog.family("beer_quiche").regimes(strong=(0.1, 0.9), refine="intuitive")
    assert found.breakpoints == (Fraction(1, 2),)
    assert found[-1].name == "pooling on Beer"
    assert found[0].name == "hybrid (Strong: Beer, Weak: Beer+Quiche)"
    (formulas,) = found[0].formulas
    assert str(formulas["Weak: Beer"]) == "strong/(1 - strong)"
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
    assert found.to_frame()["name"].iloc[-1] == "pooling on Beer"


def test_the_critical_discount_factor():
    # Playing M gives up 1 now, and is rewarded by 3 in place of 1 in the next round.
    stage = gl.SymmetricGame([[1, 5, 0], [0, 4, 0], [0, 0, 3]], strategies=list("LMR"))
    family = GameFamily.from_model(lambda discount: stage.repeated(2, discount))
    with pytest.warns(gl.LossWarning, match="pure=True"):
        found = family.regimes(discount=(0.1, 1), refine="subgame-perfect")
    assert found.pure
    assert found.breakpoints == (Fraction(1, 2),)
    assert ["M/R, M/R" in regime.name for regime in found] == [False, True]


def test_a_long_list_that_is_slow_gives_way_to_the_pure_outcomes(monkeypatch):
    monkeypatch.setattr(outcomes, "_LONG_WORK", 0)
    monkeypatch.setattr(outcomes, "_LONG_LIST", 1)
    family = catalog.family("beer_quiche")
    with pytest.warns(gl.LossWarning, match="too many to list"):
        found = family.regimes(strong=(0.1, 0.9))
    assert repr(found) == repr(family.regimes(strong=(0.1, 0.9), pure=True))
    assert not family.regimes(strong=(0.1, 0.9), pure=False).pure
