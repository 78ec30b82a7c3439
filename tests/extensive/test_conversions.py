"""Trees that are built from tables, tables that are built from trees, and the ways back."""

import random
from fractions import Fraction as F
from itertools import product

import pytest

import gamelcp as gl
from tests.extensive import oracles


def test_a_bayesian_game_of_three():
    draw = random.Random(0)
    prior = {types: F(1, 4) for types in product("ab", "c", "de")}
    moves = [[0, 1], [0, 1, 2], [0, 1]]
    table = {key: draw.sample(range(9), 3) for key in product(prior, product(*moves))}
    game = gl.ExtensiveGame.bayesian(prior, moves, lambda *key: table[key])
    assert game.players == ("Player 1", "Player 2", "Player 3")
    behaviour = [{"a": 0, "b": 1}, {"c": 2}, {"d": 1, "e": 0}]
    rows = [
        table[types, tuple(b[t] for b, t in zip(behaviour, types, strict=True))] for types in prior
    ]
    assert game.check(behaviour).payoffs == tuple(F(sum(col), 4) for col in zip(*rows, strict=True))
    assert game.to_game().shape == (4, 3, 4)


@pytest.mark.parametrize(
    ("prior", "options", "message"),
    [
        ({(1, 1): 0.5, (1, 2, 3): 0.5}, {}, "type for every player"),
        ({(1, 1, 1): 1}, {"players": ["A", "B"]}, "players"),
        ({(1, 1): 1}, {}, "a list for each of 2 players"),
        ({1: 1}, {}, "tuple"),
    ],
)
def test_a_bayesian_game_that_does_not_add_up(prior, options, message):
    with pytest.raises(gl.InputError, match=message):
        gl.ExtensiveGame.bayesian(prior, [[0]] * 3, lambda types, moves: moves, **options)


def test_a_repeated_game_pays_the_discounted_sum():
    stage = gl.MultiplayerGame.from_function(lambda a, b, c: [a + b, b * c, c - a], [[0, 1]] * 3)
    tree = stage.repeated(2, "1/3").form
    assert len(tree.leaves) == 64
    for leaf in tree.leaves:
        moves = tree.history(leaf)
        first, second = stage.payoff(*moves[:3]), stage.payoff(*moves[3:])
        assert tree.payoffs[leaf] == tuple(a + b / 3 for a, b in zip(first, second, strict=True))
    assert [len(infosets) for infosets in tree.players_infosets()] == [9] * 3
    assert gl.ExtensiveGame(tree).has_perfect_recall


def test_one_round_is_the_game_itself(tmp_path):
    stage = gl.catalog.battle_of_the_sexes()
    assert stage.repeated(1).to_game() == stage
    gl.write(stage.repeated(2, 0.9), tmp_path / "twice.json")
    assert gl.read(tmp_path / "twice.json") == stage.repeated(2, "9/10")


@pytest.mark.parametrize("arguments", [(0,), (1.5,), (10**9,), (2, -1), (2, "soon")])
def test_rounds_and_discounts_that_are_refused(arguments):
    with pytest.raises(gl.InputError):
        gl.catalog.prisoners_dilemma().repeated(*arguments)


@pytest.mark.parametrize("reduced", [True, False])
@pytest.mark.parametrize("players", [2, 3])
def test_behaviour_from_mixes_pays_what_the_mixes_do(reduced, players):
    tried = 0
    for seed in range(40):
        game, root = oracles.random_tree(seed, players=players, top=9, depth=4)
        if len(oracles.infosets(root)) > 7:
            continue
        table, draw = game.to_game(reduced=reduced), random.Random(seed)
        weights = [[1, *(draw.randint(0, 2) for _ in range(n - 1))] for n in table.shape]
        mixes = [[F(weight, sum(row)) for weight in row] for row in weights]
        behaviour = game.from_profile(mixes)
        earned = tuple(oracles.value(root, behaviour, player) for player in range(players))
        assert earned == table.payoff(mixes)
        assert game.check(behaviour).regrets == table.check(mixes).regrets
        tried += 1
    assert tried > 10


def test_a_full_strategy_keeps_its_moves_off_the_path():
    game = gl.catalog.centipede(4)
    assert game.from_profile("Take/Pass", "Take/*")[0]["move 3"] == {"Take": 0, "Pass": 1}
    for found in game.to_game(reduced=False).equilibria():
        assert game.check(game.from_profile(found))
    with pytest.raises(gl.InputError, match="Take"):
        game.from_profile("Grab", "Take/*")
    with pytest.raises(gl.InputError, match="a mix for each of"):
        game.from_profile("Take/*")
