"""One equilibrium: the kernel against exact pivots, floats with a radius, and hard games."""

import pickle
import subprocess
import sys
from fractions import Fraction as F

import numpy as np
import pytest

import gamelcp as gl
from gamelcp.bimatrix import lemke_howson_floats, on_supports, one_equilibrium
from gamelcp.budget import Budget
from gamelcp.kernels.availability import Switch
from tests.sets.games import sales
from tests.support import is_nash


def switched(monkeypatch, is_on):
    switch = Switch()
    switch.is_on, switch._seconds = is_on, -np.inf
    monkeypatch.setattr(one_equilibrium, "_SMALL_GAMES", switch)


def small_games(levels, count=60):
    random = np.random.default_rng(levels)
    for _ in range(count):
        A, B = random.integers(0, levels, (2, *random.integers(1, 9, 2)))
        yield gl.Game(A, B)
        yield gl.SymmetricGame(random.integers(0, levels, (len(A), len(A))))


def answers(game):
    labels = range(sum(map(len, game.form.labels)))
    return [game.equilibrium(), *(game.equilibrium(label=label) for label in labels)]


@pytest.mark.parametrize("levels", [2, 3, 5, 10**6])
def test_a_small_game_has_the_same_answers_with_the_kernel_and_without(levels, monkeypatch):
    switched(monkeypatch, False)
    exact = list(map(answers, small_games(levels)))
    switched(monkeypatch, True)
    assert list(map(answers, small_games(levels))) == exact
    # The kernel needs no help with ties, and with none it also follows a given label.
    monkeypatch.delattr(one_equilibrium, "_exactly")
    assert [game.equilibrium() for game in small_games(levels)] == [own[0] for own in exact]
    if levels == 10**6:
        assert list(map(answers, small_games(levels))) == exact


def test_differences_that_floats_cannot_see_do_not_change_the_answer(monkeypatch):
    random = np.random.default_rng(0)
    coarse, fine = random.integers(0, 3, (2, 40, 2, 4, 4)).astype(object)
    games = [gl.Game(*tables) for tables in coarse * 10**18 + fine]
    switched(monkeypatch, False)
    exact = list(map(answers, games))
    switched(monkeypatch, True)
    assert list(map(answers, games)) == exact


def test_one_small_game_does_not_load_numba_but_a_long_loop_does():
    code = """if True:
        import sys, gamelcp as gl
        game = gl.catalog.random_game(6)
        first = game.equilibrium(exact=False).exact()
        assert "numba" not in sys.modules
        while "numba" not in sys.modules:
            assert game.equilibrium() == first
    """
    assert subprocess.run([sys.executable, "-c", code], timeout=100).returncode == 0


def assert_encloses(game, found):
    exact = found.exact()
    assert game.check(exact)
    assert game.check(found)
    assert (found.support, found.is_pure) == (exact.support, exact.is_pure)
    for floats, fractions in zip(found.mixes, exact.mixes, strict=True):
        assert floats.dtype == np.float64
        errors = [abs(F(share) - truth) for share, truth in zip(floats, fractions, strict=True)]
        assert max(errors) <= found.radius <= 1e-6
    assert found.payoffs == pytest.approx(exact.payoffs, abs=1e-5 * game.A.largest)


@pytest.mark.parametrize("is_on", [False, True])
@pytest.mark.parametrize("levels", [2, 4, 1000])
def test_floats_are_within_their_radius_of_the_exact_answer(levels, is_on, monkeypatch):
    switched(monkeypatch, is_on)
    for game in small_games(levels):
        found = game.equilibrium(exact=False)
        assert found.exact() == game.equilibrium()
        assert_encloses(game, found)


@pytest.mark.parametrize("shape", [(3, 3), (12, 7), (45, 60)])
@pytest.mark.parametrize("float_type", [np.float64, np.float32])
def test_floats_of_general_and_zero_sum_games(shape, float_type, monkeypatch):
    switched(monkeypatch, True)
    A, B = np.random.default_rng(0).random((2, *shape)).astype(float_type)
    for game in gl.Game(A, B), gl.Game.zero_sum(A), gl.Game.zero_sum(np.asfortranarray(A)[::-1]):
        assert_encloses(game, game.equilibrium(exact=False))


def test_floats_need_no_exact_arithmetic_without_ties(monkeypatch):
    monkeypatch.delattr(on_supports, "exact_on")
    found = gl.Game.zero_sum(np.random.default_rng(0).random((50, 50))).equilibrium(exact=False)
    assert 0 < found.radius < 1e-7
    assert "in floats" in found.to_text()


@pytest.mark.parametrize("options", [{"label": 2}, {"method": "lemke"}, {"method": "tracing"}])
def test_every_method_gives_floats(options):
    game = gl.catalog.random_game(5, 4)
    assert game.equilibrium(exact=False, **options).exact() == game.equilibrium(**options)


def test_floats_answer_the_usual_questions():
    game = gl.Game.zero_sum([[2, -1], [-1, 1]], rows=["T", "B"])
    found = game.equilibrium(exact=False)
    x, _ = found
    assert x is found.x is found.mixes["Row"]
    assert found.row == pytest.approx({"T": 0.4, "B": 0.6})
    assert found.to_frame().probability.tolist() == pytest.approx([0.4, 0.6] * 2)
    assert found.to_frame(exact=True).probability.tolist() == [F(2, 5), F(3, 5)] * 2
    assert found.expect(lambda row, _: row == "T") == pytest.approx(0.4)
    assert (found.is_strict, found.is_perfect, found.regret) == (False, True, 0)
    assert game.payoff(found) == (F(1, 5), F(-1, 5))
    assert pickle.loads(pickle.dumps(found)) == found
    assert all("0.4" in text for text in (found.to_text(), found.to_latex(), found._repr_html_()))
    with pytest.raises(ValueError, match="read-only"):
        x[0] = 1
    population = gl.catalog.hawk_dove().equilibrium(exact=False)
    assert (population.is_ess, population.shares["Hawk"]) == (True, pytest.approx(0.5))
    assert gl.catalog.hawk_dove().equilibrium(prior=population) == population.exact()
    # A radius of 1.1e-16 is rounded up.
    assert "within 2e-16" in repr(game.equilibrium("lemke", exact=False))


@pytest.fixture
def no_exact_pivots(monkeypatch):
    monkeypatch.delattr(one_equilibrium, "_exactly")


@pytest.mark.usefixtures("no_exact_pivots")
def test_shares_too_small_for_floats_are_mended(monkeypatch):
    A, B = sales(200)
    found = gl.Game(A, B).equilibrium(time_limit=60)
    assert 0 < min(filter(None, found.x)) < 2e-8
    assert is_nash(A, B, *found)
    population = gl.SymmetricGame(A).equilibrium(time_limit=60)
    assert is_nash(A, B, population.x, population.x)
    monkeypatch.setattr(lemke_howson_floats, "refined", lambda *_: None)
    form = gl.Game(A, B).form
    assert lemke_howson_floats.of_large_game(form, None, on_supports.exact_on, Budget()) is None


@pytest.mark.usefixtures("no_exact_pivots")
@pytest.mark.parametrize("seed", range(4))
def test_ties_broken_in_the_twentieth_digit(seed):
    coarse, fine = np.random.default_rng(seed).integers(0, 3, (2, 2, 45, 45)).astype(object)
    coarse[1] = 2 - coarse[0]
    A, B = coarse * 10**20 + fine
    assert is_nash(A, B, *gl.Game(A, B).equilibrium(time_limit=60))


@pytest.mark.parametrize("seed", range(5))
def test_differences_solve_the_same_system(seed):
    random = np.random.default_rng(seed)
    own, other = np.indices((50, 50))
    payoffs = random.integers(1, 99, 50)[own] * (own > other) + np.diag(random.integers(1, 9, 50))
    assert on_supports._has_sparse_differences(payoffs)
    weights = on_supports._by_differences(payoffs, Budget())
    assert sum(weights) > 0
    assert len(set(payoffs.astype(object) @ weights)) == 1
    payoffs[7] = payoffs[30]
    assert on_supports._by_differences(payoffs, Budget()) is None
