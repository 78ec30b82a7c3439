"""`symmetries()` against trying every permutation, and on graphs that refinement cannot split."""

import pickle
from itertools import combinations, product
from math import factorial

import numpy as np
import pytest
from scipy.linalg import block_diag

import gamelcp as gl
from gamelcp.budget import Budget
from gamelcp.games.symmetries import symmetries_of
from gamelcp.symmetry import structure
from tests.symmetry.games import planted, symmetries_by_trial


def as_positions(symmetry):
    """The games here have the labels 0, 1, 2 and so on."""
    names = list(symmetry.players)
    players = tuple(map(names.index, symmetry.players.values()))
    return players, tuple(tuple(labels.values()) for labels in symmetry.strategies)


def generated(found, size):
    members, pending = {tuple(range(size))}, [tuple(range(size))]
    for member in pending:
        for symmetry in found:
            if (new := tuple(symmetry.permutation[at] for at in member)) not in members:
                members.add(new)
                pending.append(new)
    return members


def assert_finds_all(game):
    found, expected = game.symmetries(), symmetries_by_trial(game)
    assert found.order == len(expected)
    assert set(map(as_positions, found)) <= set(expected)
    size = sum(map(len, game.form.labels)) + len(game.players)
    assert len(generated(found, size)) == found.order


@pytest.mark.parametrize("seed", range(30))
def test_matrices(seed):
    assert_finds_all(planted(seed, 4, 2 + seed % 4, is_population=False))
    assert_finds_all(planted(seed, 6, 2 + seed % 4, is_population=True))


@pytest.mark.parametrize("seed", range(20))
def test_three_players(seed):
    random = np.random.default_rng(seed)
    table, bonus = random.integers(0, 2, (2, 2, 2)), random.integers(0, 2, 3) * (seed % 2)

    def payoffs(*moves):
        return [table[*np.roll(moves, -i)] + bonus[i] for i in range(3)]

    assert_finds_all(gl.MultiplayerGame.from_function(payoffs, [[0, 1]] * 3))


@pytest.mark.parametrize("seed", range(12))
def test_hashes_that_collide_cost_only_time(seed, monkeypatch):
    refined = structure.Structure.refined
    monkeypatch.setattr(structure.Structure, "refined", lambda *given: refined(*given) % 17)
    assert_finds_all(planted(seed, 4, 2, is_population=True))


def graph(points, is_edge):
    return np.array([[int(a != b and is_edge(a, b)) for b in points] for a in points])


def cycle(length):
    return graph(range(length), lambda a, b: (a - b) % length in (1, length - 1))


GRID = list(product(range(4), repeat=2))
STEPS = {(0, 1), (0, 3), (1, 0), (3, 0), (1, 1), (3, 3)}
ROOK = graph(GRID, lambda a, b: a[0] == b[0] or a[1] == b[1])
SHRIKHANDE = graph(GRID, lambda a, b: ((a[0] - b[0]) % 4, (a[1] - b[1]) % 4) in STEPS)


@pytest.mark.parametrize(
    ("A", "order"),
    [
        (graph(list(combinations(range(5), 2)), lambda a, b: not set(a) & set(b)), 120),
        (ROOK, 1152),
        (SHRIKHANDE, 192),
        (block_diag(ROOK, SHRIKHANDE, ROOK), 2 * 1152**2 * 192),
        (block_diag(*[cycle(3)] * 8, cycle(6), cycle(3)), 6**9 * factorial(9) * 12),
        (np.identity(60, int), factorial(60)),
    ],
)
def test_graphs_with_known_groups(A, order):
    shuffle = np.random.default_rng(0).permutation(len(A))
    assert gl.SymmetricGame(A[np.ix_(shuffle, shuffle)]).symmetries(time_limit=60).order == order


def test_markings_that_refinement_cannot_tell_apart():
    """A hexagon and two triangles look alike from every point."""
    game = gl.SymmetricGame(block_diag(cycle(6), *[cycle(3)] * 4))
    found = symmetries_of(game.form, Budget())
    hexagon, first, last = (
        found.marked(np.repeat(flags, 6), found.group, Budget()) for flags in np.identity(3, int)
    )
    assert hexagon.invariant == first.invariant
    assert (first.is_image_of(last), first.is_image_of(hexagon)) == (True, False)


def test_payoffs_are_compared_exactly():
    assert gl.SymmetricGame([[0.1 + 0.2, 0], [0, "3/10"]]).symmetries().order == 2
    assert gl.Game([[0.5, 1]], [["1/3", 1 / 3]]).symmetries().order == 1
    assert gl.SymmetricGame([[10**30, 0], [0, 10**30 + 1]]).symmetries().order == 1
    assert gl.Game([[0.5]], [["1/2"]]).symmetries().order == 2


def test_groups_and_polymatrix_games():
    crowding = gl.GroupGame.from_function(lambda own, others: -others[own], ["a", "b", "c"], 5)
    assert crowding.symmetries().order == 6
    ring = {(player, (player + 1) % 5): np.identity(2, int) for player in range(5)}
    assert gl.MultiplayerGame.polymatrix(ring).symmetries().order == 5 * 2
    assert (
        gl.MultiplayerGame.polymatrix({**ring, (0, 2): np.zeros((2, 2))}).symmetries().order == 10
    )
    assert gl.Game([[0, 0]], [[0, 0]]).symmetries().order == 2


def test_the_result_reads_and_pickles():
    found = gl.catalog.battle_of_the_sexes().symmetries()
    (swap,) = found
    assert swap.players == {"Row": "Column", "Column": "Row"}
    assert swap.strategies["Row"] == {"Opera": "Football", "Football": "Opera"}
    assert found.to_frame().iloc[0].tolist() == [0, "Row", "Opera", "Column", "Football"]
    assert pickle.loads(pickle.dumps(found)) == found
    assert "(Row, Column)" in repr(swap)
    odd = gl.SymmetricGame(np.identity(2), strategies=["a, b", "c"])
    assert '("a, b", c)' in repr(odd.symmetries())
    assert "No symmetry" in repr(gl.catalog.random_game(3).symmetries())
    assert "~" in repr(gl.SymmetricGame(np.identity(30, int)).symmetries())
