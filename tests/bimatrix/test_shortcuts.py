"""Each shortcut returns what the plain tree does, in the same order, on games full of ties."""

from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gamelcp as gl
from gamelcp import catalog
from gamelcp.bimatrix import listing
from gamelcp.bimatrix.small_games import by_minors
from gamelcp.budget import Budget, Stopped
from tests.support import matrices, squares

pytestmark = pytest.mark.usefixtures("at_any_size")


@pytest.fixture
def at_any_size(monkeypatch):
    monkeypatch.setattr("gamelcp.lcp.monotone.WORTH_RECOGNISING", 0)


def without_the_tree(function):
    def refuse(*_):
        raise AssertionError("the search branched")

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("gamelcp.bimatrix.enumeration.leaves_in_parallel", refuse)
        patch.setattr("gamelcp.lcp.enumeration.solution_leaves", refuse)
        return function()


def assert_same(found, plain):
    assert (list(found), found.removed, str(found)) == (list(plain), plain.removed, str(plain))
    assert [c.subsets for c in found.components] == [c.subsets for c in plain.components]


@st.composite
def disguised(draw):
    height, width = draw(st.integers(1, 6)), draw(st.integers(1, 6))
    Z = np.array(draw(matrices(height, width, -1, 1)), object)
    r, c = np.array(draw(matrices(height, 1, 0, 3))), np.array(draw(matrices(1, width, 0, 3)))
    return gl.Game(Z * F(2, 3) + c, r - Z * draw(st.sampled_from([1, 3, F(1, 7)])))


@st.composite
def semidefinite(draw):
    """A skew matrix plus a symmetric one of low rank."""
    skew = np.array(draw(squares(6, 0, 1)))
    factor = np.array(draw(matrices(len(skew), draw(st.integers(1, 3)), -1, 1)))
    return skew - skew.T + draw(st.integers(0, 1)) * factor @ factor.T


@given(disguised())
def test_zero_sum_in_disguise(game):
    assert_same(without_the_tree(game.equilibria), game.equilibria("tree"))


@given(disguised(), st.integers(0, 1))
def test_optimal_strategies_are_the_mixes_of_the_equilibria(game, player):
    mixes = {tuple(equilibrium)[player] for equilibrium in game.equilibria("tree")}
    found, shares = game.optimal_strategies(player), list(zip(*mixes, strict=True))
    assert sorted(found.vertices()) == sorted(mixes)
    assert list(found.ranges.values()) == [(min(own), max(own)) for own in shares]
    assert found.support == tuple(at for at, own in enumerate(shares) if any(own))
    assert found.dimension == np.linalg.matrix_rank(np.array(shares, float)) - 1
    assert game.check(*(game.optimal_strategies(who).mix for who in ("Row", "col")))


@given(semidefinite(), matrices(2, 6, 0, 2))
def test_stable_games(M, terms):
    rows, cols = np.array(terms)[:, : len(M)]
    game = gl.SymmetricGame(rows[:, np.newaxis] + cols - M)
    plain = game.equilibria("tree")
    assert_same(without_the_tree(game.equilibria), plain)
    assert list(without_the_tree(game.ess)) == [e for e in plain if e.stability.is_ess]


@given(semidefinite(), matrices(1, 6, -1, 1))
def test_monotone_lcps(M, q):
    problem = gl.LCP(M, q[0][: len(M)])
    found, plain = without_the_tree(problem.solutions), problem.solutions("tree")
    assert (found, found.faces) == (plain, plain.faces)


@given(matrices(4, 4, 0, 3), matrices(4, 4, 0, 3), matrices(2, 6, 0, 3))
def test_duplicate_strategies(A, B, picks):
    A, B = np.array(A), np.array(B)
    game = gl.Game(A[np.ix_(*picks)], B[np.ix_(*picks)])
    assert_same(game.equilibria(), game.equilibria("tree"))
    population = gl.SymmetricGame(A[np.ix_(picks[0], picks[0])])
    plain = population.equilibria("tree")
    assert_same(population.equilibria(), plain)
    assert list(population.ess()) == [e for e in plain if e.stability.is_ess]


@given(matrices(3, 4), matrices(3, 4), st.sampled_from([1, 0.1, 10**30, 10**400]))
def test_pure_equilibria(A, B, offset):
    A, B = np.array(A, object) + offset, np.array(B, object) + offset
    for game in (gl.Game(A, B), gl.SymmetricGame(A[:, :3])):
        assert list(game.pure_equilibria()) == [e for e in game.equilibria() if e.is_pure]


def test_a_game_that_is_nearly_zero_sum_is_searched():
    A = catalog.blotto(3).A.exact.astype(object)
    B = -A
    B[-1, -1] += F(1, 10**30)
    game = gl.Game(A, B)
    assert_same(game.equilibria(), game.equilibria("tree"))
    with pytest.raises(gl.InputError, match="use equilibria"):
        game.optimal_strategies()


def test_large_convex_games():
    assert len(without_the_tree(catalog.blotto(8).equilibria)) == 4096
    assert len(without_the_tree(catalog.all_pay_auction(60).equilibria)) == 4
    attrition = catalog.war_of_attrition(4, 90)
    assert list(without_the_tree(attrition.ess)) == list(without_the_tree(attrition.equilibria))
    assert attrition.ess()[0].stability.verdict == "ess"


def test_a_listing_that_is_cut_short_names_the_description():
    game = catalog.blotto(14)
    found = game.equilibria(time_limit=1)
    assert not found.complete
    assert "optimal_strategies()" in str(found)
    assert len(found) >= 1
    assert all(game.check(*equilibrium) for equilibrium in found)


def test_a_search_that_is_cut_short_is_not_empty_handed(monkeypatch):
    def stop(*_):
        raise Stopped(gl.Stop.TIME_LIMIT)

    monkeypatch.setattr("gamelcp.games.dominance._iterated", stop)
    games = [catalog.random_game(30, seed=seed) for seed in range(6)]
    assert {bool(game.pure_equilibria()) for game in games} == {True, False}
    for game in games:
        found = game.equilibria()
        assert set(found) >= set(game.pure_equilibria())
        assert [bool(game.check(*equilibrium)) for equilibrium in found][:1] == [True]
    assert len(gl.SymmetricGame(np.identity(40, int)).ess()) == 40


def test_a_neutral_verdict_does_not_search_a_semidefinite_form(monkeypatch):
    """All strategies tie against the first, and the rest play a game of rank 20."""
    factor = np.random.default_rng(0).integers(-3, 4, (60, 20))
    factor[0], factor[-1] = 0, -factor[1:-1].sum(axis=0)
    monkeypatch.delattr("gamelcp.lcp.copositivity.complementary_vertices")
    found = gl.SymmetricGame(-factor @ factor.T).stability(0)
    assert found.verdict == "neutral"
    assert not (np.array(found.invader) @ factor).any()


@pytest.mark.parametrize("seed", range(3))
def test_one_equilibrium_despite_penalties(seed, monkeypatch):
    monkeypatch.delattr("gamelcp.bimatrix.one_equilibrium._exactly")
    random = np.random.default_rng(seed)
    A, B = random.integers(0, 1000, (2, 60, 60)) - 10**12 * (random.random((2, 60, 60)) < 0.1)
    outlier = random.integers(0, 1000, (60, 60))
    outlier[3, 4] = -(10**12)
    for game in (gl.Game(A, B), gl.Game.zero_sum(outlier)):
        assert game.check(*game.equilibrium())


@pytest.mark.parametrize("levels", [2, 3, 1000, 10**15, None])
def test_small_games_have_the_same_lists_by_minors(levels, monkeypatch):
    """None stands for floats, some of which tie only once their round-off is removed."""
    random, games = np.random.default_rng(0), []
    for _ in range(60):
        shape = (2, *random.integers(1, 7, 2))
        A, B = random.integers(0, levels or 9, shape)
        if levels is None:
            A, B = A * 0.1 + B * 0.2, random.random(shape[1:]) if A[0, 0] % 2 else B / 7
        games += [gl.Game(A, B), gl.SymmetricGame(A[: A.shape[1], : len(A)])]
    expected = [game.equilibria("tree") for game in games]
    monkeypatch.setattr(listing._SMALL_GAMES, "is_on", True)
    assert sum(by_minors(game.form, Budget()) is not None for game in games) > 100
    for game, whole in zip(games, expected, strict=True):
        found = game.equilibria()
        assert (found, found.found.supports, repr(found)) == (
            whole,
            whole.found.supports,
            repr(whole),
        )
