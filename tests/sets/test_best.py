"""The best and the worst equilibrium, against the best and the worst of the whole list."""

import numpy as np
import pytest
from hypothesis import given

import gamelcp as gl
from tests.lcp.test_compiled_tree import KINDS, hard
from tests.sets import games
from tests.sets.test_pieces import random_polymatrix
from tests.support import bimatrices, brute_equilibria, dot, times


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr("gamelcp.lcp.tree.aspiration._WORTH_ASPIRING", 0)


def assert_best_of_the_list(game):
    listed = game.equilibria()
    for by in ("welfare", *game.players):
        count = sum if by == "welfare" else lambda payoffs, by=by: payoffs[by]
        values = [count(equilibrium.payoffs) for equilibrium in listed]
        for worst, expected in ((False, max(values)), (True, min(values))):
            found = game.best_equilibrium(by, worst=worst)
            assert game.check(found)
            assert count(found.payoffs) == expected


@given(bimatrices())
def test_against_brute_force(payoffs):
    total = np.add(*payoffs).tolist()
    welfare = [dot(x, times(total, y)) for x, y in brute_equilibria(*payoffs)]
    game = gl.Game(*payoffs)
    assert sum(game.best_equilibrium().payoffs) == max(welfare)
    assert sum(game.best_equilibrium(worst=True).payoffs) == min(welfare)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.usefixtures("as_if_large")
def test_games_that_defeat_floats(kind, seed, engine):
    random = np.random.default_rng(seed)
    assert_best_of_the_list(gl.Game(hard(kind, random, 6)[:5], hard(kind, random, 6).T[:5]))
    assert_best_of_the_list(gl.SymmetricGame(hard(kind, random, 7)))


@pytest.mark.parametrize("seed", range(3))
def test_games_with_few_pure_equilibria_and_payoffs_on_other_scales(seed):
    A, noise = np.random.default_rng(seed).integers(0, 1000, (2, 25, 25))
    assert_best_of_the_list(gl.Game(A / 8, 3 * (noise - A)))
    assert_best_of_the_list(gl.SymmetricGame(A - 999 * np.identity(25, int)))


@pytest.mark.parametrize("make", games.TEXTBOOK)
def test_textbook_games(make):
    game = gl.Game(*make(8 if make is games.nash_demand else 14))
    found = game.nash_set()
    for worst in (False, True):
        for by in game.players:
            assert (
                game.best_equilibrium(by, worst=worst).payoffs[by]
                == found.payoff_ranges[by][not worst]
            )


@pytest.mark.parametrize("seed", range(6))
def test_polymatrix_games(seed):
    assert_best_of_the_list(random_polymatrix(seed))


def test_games_with_far_too_many_equilibria_to_list():
    demands = gl.Game(*games.nash_demand(100))
    assert sum(demands.best_equilibrium().payoffs) == 100
    assert demands.best_equilibrium(worst=True).payoffs == (0, 0)
    game = gl.Game(*np.random.default_rng(1).integers(0, 1000, (2, 60, 60)))
    best = game.best_equilibrium()
    assert game.check(best)
    assert sum(best.payoffs) > max((sum(e.payoffs) for e in game.pure_equilibria()), default=0)


def test_at_the_limit_the_error_has_the_best_so_far():
    game = gl.Game(*np.random.default_rng(0).integers(0, 1000, (2, 80, 80)))
    with pytest.raises(TimeoutError) as caught:
        game.best_equilibrium(worst=True, time_limit=0.3)
    assert game.check(caught.value.best_so_far)


def test_an_unknown_player():
    with pytest.raises(gl.InputError, match=r"by must be one of .*'welfare', not 'Firm'"):
        gl.catalog.chicken().best_equilibrium("Firm")
