"""Payoffs, best replies and parts of a game by label, commitment, and what can be guaranteed."""

from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import linprog

import gamelcp as gl
from gamelcp import catalog

THREE = gl.MultiplayerGame(
    np.random.default_rng(0).integers(0, 9, (3, 2, 3, 2)),
    [list("ab"), list("cde"), [0, 1]],
    list("PQR"),
)


def random_game(seed):
    rng = np.random.default_rng(seed)
    return gl.Game(*rng.integers(-3, 4, (2, *rng.integers(1, 6, 2))))


def best_by_floats(own, other):
    """`own` and `other` have a row for each of the leader's strategies."""
    each = (
        linprog(-own[:, j], (other - other[:, [j]]).T, [0] * own.shape[1], [[1] * len(own)], [1])
        for j in range(own.shape[1])
    )
    return max(-found.fun for found in each if found.success)


@pytest.mark.parametrize("seed", range(25))
def test_commitment_and_maxmin_against_linear_programs(seed):
    game = random_game(seed)
    A, B = np.array(game.A, float), np.array(game.B, float)
    for leader, (own, other) in enumerate([(A, B), (B.T, A.T)]):
        found = game.stackelberg(leader)
        assert float(found.payoffs[leader]) == pytest.approx(best_by_floats(own, other))
        assert found.payoffs == game.payoff(*found)
        assert game.check(*found).regrets[1 - leader] == 0
        safe = game.maxmin(leader)
        assert float(safe.value) == pytest.approx(best_by_floats(own, -own))
        assert float(safe.value) == pytest.approx(min(np.array(safe.mix, float) @ own))


def test_payoffs_and_replies_by_label():
    hawks = catalog.hawk_dove(2, 4)
    assert (hawks.payoff("Hawk", "Dove"), hawks.payoff("Dove", [0.5, 0.5])) == (2, Fraction(1, 2))
    assert hawks.best_replies([0.5, 0.5]) == ("Hawk", "Dove")
    assert hawks.stackelberg().payoffs == (2, 0)
    earned = {own: THREE.payoff("b", own, 0)["Q"] for own in "cde"}
    best = tuple(own for own in earned if earned[own] == max(earned.values()))
    assert THREE.best_replies(["b", 0], "Q") == THREE.best_replies({"R": 0, "P": "b"}, 1) == best
    for call in (
        lambda: THREE.best_replies("b"),
        lambda: hawks.payoff("Hawk"),
        lambda: hawks.restrict([]),
    ):
        with pytest.raises(gl.InputError):
            call()


@pytest.mark.parametrize(
    "game",
    [
        gl.Game([[1]], [[2]], players=["Firm", "Buyer"]),
        random_game(3),
        catalog.blotto(3),
        catalog.hawk_dove("1/3", 1),
        THREE,
    ],
)
@pytest.mark.parametrize("exact", [False, True])
def test_frames_are_read_back(game, exact):
    assert type(game).from_frame(game.to_frame(exact=exact)) == game


def test_restricting():
    game = catalog.cournot(20)
    part = game.restrict([7, 3], lambda quantity: quantity > 18)
    assert (part.rows, part.cols, part.payoff(7, 19)) == ((3, 7), (19, 20), game.payoff(7, 19))
    assert catalog.hawk_dove_retaliator().restrict(["Hawk", "Dove"]) == catalog.hawk_dove()
    assert THREE.restrict({"Q": ["e"]}).payoff("b", "e", 1) == THREE.payoff("b", "e", 1)


def test_supports_and_expectations():
    game = catalog.all_pay_auction(6)
    found = game.equilibrium()
    assert found.support == tuple(tuple(k for k in own if own[k]) for own in (found.row, found.col))
    assert found.expect(lambda row, col: game.payoff(row, col)[1]) == found.payoffs[1]
    (mix,) = catalog.hawk_dove(1, 3).ess()
    assert mix.support == ("Hawk", "Dove")
    assert mix.expect(lambda own, other: own == other == "Hawk") == Fraction(1, 9)
    assert mix.expect(lambda own: own == "Hawk") == Fraction(1, 3)


def test_refinements_in_a_study_are_those_of_each_game():
    A, B = np.random.default_rng(0).integers(0, 4, (2, 300, 2, 2))
    frame = gl.solve_many(A, B).to_frame(refinements=True)
    for at in range(0, 300, 7):
        alone = gl.Game(A[at], B[at]).equilibria().to_frame(refinements=True)
        for name in ("row:0", "col:0", "index", "is_strict", "is_perfect", "pareto_efficient"):
            assert frame[frame.game == at][name].tolist() == pytest.approx(alone[name].tolist())
