"""Leaving out the actions that cannot pay changes no subgame-perfect outcome."""

import numpy as np

import gamelcp as gl
from gamelcp.extensive import subgame_perfect


def outcomes(game):
    found = game.equilibria("subgame-perfect")
    return found.complete, len(found.components), sorted(own.payoffs for own in found)


def test_against_the_search_of_every_action(monkeypatch):
    for seed in range(30):
        payoffs = np.random.default_rng(seed).integers(0, [6, 2], (5, 2, 2)).tolist()
        replies = [gl.Decision("B", dict(enumerate(map(tuple, own)))) for own in payoffs]
        root = gl.Decision("A", dict(enumerate(replies)))
        monkeypatch.setattr(subgame_perfect, "_FEW_ACTIONS", 50)
        expected = outcomes(gl.ExtensiveGame(root))
        monkeypatch.setattr(subgame_perfect, "_FEW_ACTIONS", 0)
        assert outcomes(gl.ExtensiveGame(root)) == expected


def test_an_ultimatum_over_a_large_pie():
    found = gl.catalog.ultimatum(500).equilibria("subgame-perfect")
    assert found.complete
    assert {own.payoffs for own in found} == {(500, 0), (499, 1), (499, 0)}
