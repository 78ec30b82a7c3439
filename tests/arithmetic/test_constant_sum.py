"""A table that is constant-sum but for round-off is read as constant-sum."""

import io
from fractions import Fraction

import numpy as np
import pytest

import gamelcp as gl


def win_rates(seed, count=3):
    wins = np.random.default_rng(seed).integers(500, 1500, (count, count))
    return wins / (wins + wins.T)


def test_a_fair_contest_is_neutral():
    wins = np.array([[1, 1320, 737], [977, 1, 1349], [1124, 712, 1]])
    game = gl.SymmetricGame(wins / (wins + wins.T))
    assert [str(e.stability.verdict) for e in game.equilibria()] == ["neutral"]
    assert game.to_game().value == Fraction(1, 2)
    assert all(abs(change.used - change.given) < 1e-15 for change in game.adjustments)


@pytest.mark.parametrize(
    ("rates", "constant"),
    [
        (lambda R: R, 1),
        (lambda R: R.astype(np.float32), 1),
        (lambda R: 100 * R, 100),
        (lambda R: R - 0.5, 0),
        (lambda R: R / 3, Fraction(1, 3)),
    ],
)
def test_in_any_unit_and_any_order(rates, constant):
    for seed in range(20):
        A = rates(win_rates(seed, 4))
        assert (
            gl.SymmetricGame(A).to_game().constant_sum == gl.Game(A, A.T).constant_sum == constant
        )
        assert [row[::-1] for row in gl.SymmetricGame(A).A[::-1]] == gl.SymmetricGame(
            A[::-1, ::-1]
        ).A


@pytest.mark.parametrize("digits", ["%.15g", "%.17g", "%.18e"])
def test_in_files(digits):
    text = io.StringIO()
    np.savetxt(text, win_rates(1), digits, ",")
    assert gl.read(io.StringIO(text.getvalue()), "symmetric").to_game().constant_sum == 1


def test_in_batches():
    stack = [win_rates(seed) for seed in range(300)]
    found = gl.solve_many(stack, kind="symmetric").equilibria
    assert set(found.verdict) == {"strict", "neutral"}


def test_in_trees():
    R = win_rates(2)
    moves = {i: gl.Decision(1, {j: (R[i, j], R[j, i]) for j in range(3)}, "s") for i in range(3)}
    assert gl.ExtensiveGame(gl.Decision(0, moves)).value == Fraction(1, 2)


def test_nothing_else_is_moved():
    R = win_rates(0)
    texts = [[repr(rate) for rate in row] for row in R.tolist()]
    penalty = np.array([[-1e15, 0.25 + 1 / 3001], [1 / 3001, 0.5]])
    games = [
        gl.Game(R, R.T, floats="decimal"),
        gl.Game(R, R.T, floats="binary"),
        gl.Game(texts, list(zip(*texts, strict=True))),
        gl.Game(np.pi * 1e12 + R / 50, np.e * 1e12 + R / 50),
        gl.Game(penalty, [[1e15, -0.25], [0, -0.5]]),
    ]
    assert [game.adjustments for game in games] == [()] * len(games)
    assert gl.Game(R, R.T + 1e-12 * np.identity(3)).constant_sum is None


@pytest.mark.parametrize("count", [1, 5])
def test_penalties_that_cancel_move_no_other_payoff(count):
    A = win_rates(3)[:3, :3].copy()
    B = 1 - A if count == 1 else np.sqrt(A)
    A.flat[:count], B.flat[:count] = -1e15, 1e15
    game = gl.Game(A, B)
    assert game.constant_sum is None
    assert np.asarray(game.A, float) == pytest.approx(A)
    assert np.asarray(game.B, float) == pytest.approx(B)


def test_centred_rates_add_up_to_zero():
    for seed in range(100):
        centred = win_rates(seed) - 0.5
        assert gl.Game(centred, centred.T).constant_sum == 0
