"""A tree's pure equilibria, against a search of every pure behaviour."""

from itertools import product

import pytest

import gamelcp as gl
from tests.extensive import oracles, trembles

JUDGES = {
    None: oracles.is_nash,
    "subgame-perfect": oracles.is_subgame_perfect,
    "sequential": lambda root, behaviour: trembles.beliefs_for(root, behaviour) is not None,
}


@pytest.mark.parametrize("players", [1, 2, 3])
@pytest.mark.parametrize("refine", JUDGES)
def test_against_every_pure_behaviour(players, refine):
    counts = set()
    for seed in range(25):
        game, root = oracles.random_tree(seed, players=players, top=2)
        if len(oracles.infosets(root)) > (5 if refine == "sequential" else 7):
            continue
        expected = {
            frozenset(oracles.outcome(root, behaviour).items())
            for behaviour in oracles.behaviours(root, players, halves=False)
            if JUDGES[refine](root, behaviour)
        }
        found = game.pure_equilibria(refine)
        assert found.complete
        assert len(found) == len(expected)
        assert {frozenset(e.outcome.items()) for e in found} == expected
        assert all(e.is_pure and JUDGES[refine](root, e.behaviour) for e in found)
        counts.add(len(found))
    assert len(counts) > 1


def test_the_strategic_form_is_not_needed():
    found = gl.catalog.ultimatum(30).pure_equilibria()
    assert found.complete
    assert {e.payoffs for e in found} == {(30 - offer, offer) for offer in range(31)} | {(0, 0)}


STAGE = gl.Game(
    [[1, 5, 0], [0, 4, 0], [0, 0, 3]],
    [[1, 0, 0], [5, 4, 0], [0, 0, 3]],
    rows=[*"LMR"],
    cols=[*"LMR"],
)


def test_a_game_played_twice_can_start_with_what_is_no_equilibrium():
    found = STAGE.repeated(2).pure_equilibria("subgame-perfect")
    A, B, endings = STAGE.A, STAGE.B, {"L": 1, "R": 3}
    expected = set()
    for (i, row), (j, col), last in product(enumerate("LMR"), enumerate("LMR"), endings):
        gain = max(max(A[k][j] for k in range(3)) - A[i][j], max(B[i]) - B[i][j])
        if gain <= endings[last] - 1:
            expected.add((row, col, last, last))
    assert ("M", "M", "R", "R") in expected
    assert {next(iter(e.outcome)) for e in found} == expected
    assert all(e.is_subgame_perfect for e in found)


def test_a_list_that_is_cut_short_has_the_pure_outcomes(monkeypatch):
    def never_ending(*_):
        while True:
            gl.budget.running_budget().check()

    monkeypatch.setattr("gamelcp.extensive.enumeration.find_subgame_perfect", never_ending)
    game = STAGE.repeated(2)
    found = game.equilibria("subgame-perfect", time_limit=3)
    assert not found.complete
    assert [e.outcome for e in found] == [
        e.outcome for e in game.pure_equilibria("subgame-perfect")
    ]
