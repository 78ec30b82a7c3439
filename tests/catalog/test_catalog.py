from fractions import Fraction as F

import numpy as np
import pytest

import gamelcp as gl
from gamelcp import catalog


@pytest.mark.parametrize(
    ("model", "shape", "count"),
    [
        (catalog.travellers_dilemma, 99, 1),
        (catalog.cournot, 100, 3),
        (catalog.bertrand, 101, 2),
        (catalog.all_pay_auction, 25, 4),
    ],
)
def test_textbook_games_at_their_real_size(model, shape, count):
    game = model()
    found = game.equilibria()
    assert (game.shape, len(found), found.complete) == ((shape, shape), count, True)
    assert all(game.check(*equilibrium) for equilibrium in found)
    assert sum(component.index for component in found.components) == 1


def test_removed_strategies_keep_their_labels():
    found = catalog.travellers_dilemma(2, 20).equilibria()
    assert found.removed == (tuple(range(3, 21)),) * 2
    assert "strictly dominated: every row but 2; every column but 2." in str(found)


def test_payoffs_of_the_economic_games():
    assert catalog.travellers_dilemma(2, 3).A == [[2, 4], [0, 3]]
    assert (catalog.cournot().A[30][20], catalog.cournot().B[90][20]) == (30 * 49, -20)
    assert [catalog.bertrand().A[10][price] for price in (9, 10, 11)] == [0, 360, 720]
    assert [[F(3, 2), 0], [2, F(1, 2)]] == catalog.all_pay_auction(3, 1).A
    assert catalog.blotto(2, 2, other_troops=1).A == [[1, 0], [1, 1], [0, 1]]


def test_the_repeated_prisoners_dilemma_has_axelrods_payoffs():
    w = F(9, 10)
    game = catalog.repeated_prisoners_dilemma(["TFT", "ALLD", "STFT"], continuation=0.9)
    assert game.A[0] == (3, w, 5 * w / (1 + w))
    assert game.A[1][0] == 5 * (1 - w) + w
    noisy = catalog.repeated_prisoners_dilemma({"nice": [1] * 5}, error=0.1)
    assert noisy.A[0][0] == F(81 * 3 + 9 * 5 + 1, 100)


@pytest.mark.parametrize("correlation", [-0.8, 0, 0.5])
def test_random_games_have_their_correlation(correlation):
    game = catalog.random_game(120, correlation=correlation, seed=4)
    A, B = (np.asarray(table, float).ravel() for table in (game.A, game.B))
    assert np.corrcoef(A, B)[0, 1] == pytest.approx(correlation, abs=0.02)
    assert (A.min(), A.max()) == (1, 1000)
    assert (
        game
        == catalog.random_game(120, correlation=correlation, seed=4)
        != catalog.random_game(120, correlation=correlation)
    )


@pytest.mark.parametrize(
    "call",
    [
        lambda: catalog.hawk_dove("x"),
        lambda: catalog.cournot(2.5),
        lambda: catalog.blotto(500, 50),
        lambda: catalog.random_game(2, correlation=2),
        lambda: catalog.repeated_prisoners_dilemma(["?"]),
    ],
)
def test_bad_parameters(call):
    with pytest.raises(gl.InputError):
        call()


@pytest.mark.parametrize("error", [0, "1/100"])
def test_an_endless_dilemma_is_the_limit_of_long_ones(error):
    names = ["ALLC", "ALLD", "TFT", "WSLS", "GRIM", "STFT", "GTFT"]
    endless, long = (
        np.array(gl.catalog.repeated_prisoners_dilemma(names, continuation=w, error=error).A, float)
        for w in (1, "0.999999999999")
    )
    assert endless == pytest.approx(long, abs=1e-8)
    assert endless[2, 2] == (2.25 if error else 3)
