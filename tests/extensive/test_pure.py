"""A tree's pure equilibria, against a search of every pure behaviour."""

import pytest

import gamelcp as gl
from tests.extensive import oracles


@pytest.mark.parametrize("players", [1, 2, 3])
def test_against_every_pure_behaviour(players):
    counts = set()
    for seed in range(25):
        game, root = oracles.random_tree(seed, players=players, top=2)
        if len(oracles.infosets(root)) > 7:
            continue
        expected = {
            frozenset(oracles.outcome(root, behaviour).items())
            for behaviour in oracles.behaviours(root, players, halves=False)
            if oracles.is_nash(root, behaviour)
        }
        found = game.pure_equilibria()
        assert found.complete
        assert len(found) == len(expected)
        assert {frozenset(e.outcome.items()) for e in found} == expected
        assert all(oracles.is_nash(root, e.behaviour) for e in found)
        counts.add(len(found))
    assert len(counts) > 1


def test_a_tree_with_too_many_plans_is_refused_with_a_remedy():
    with pytest.raises(gl.InputError, match="solve the tree itself"):
        gl.catalog.ultimatum(30).pure_equilibria()
