"""The agent logit equilibrium, against its definition on the nested nodes."""

import math

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.budget import Budget
from gamelcp.extensive.agent_logit import AgentFloats
from tests.extensive import oracles

LEAVES = [20, 100, 104, 43, 14]


def four_moves():
    """McKelvey and Palfrey's centipede, in dollars."""
    node = (6.4, 1.6)
    for turn, taken in reversed(list(enumerate([(0.4, 0.1), (0.2, 0.8), (1.6, 0.4), (0.8, 3.2)]))):
        node = gl.Decision(turn % 2, {"Take": taken, "Pass": node}, turn)
    return gl.ExtensiveGame(node)


def chance_of(root, history, behaviour):
    chance = 1
    for move in history:
        chance, root = chance * oracles.mix_at(root, behaviour)[move], root.branches[move]
    return chance


@pytest.mark.parametrize("players", [1, 2, 3])
@pytest.mark.parametrize("precision", [0.7, 6])
def test_each_set_makes_a_logit_response(players, precision):
    for seed in range(12):
        game, root = oracles.random_tree(seed, players=players, depth=4, top=5)
        found = game.qre(precision)
        behaviour, beliefs = found.behaviour, found.beliefs
        for (player, name), nodes in oracles.infosets(root).items():
            weights = np.array([chance_of(root, moves, behaviour) for moves, _ in nodes], float)
            weights /= weights.sum()
            assert list(beliefs[player][name].values()) == pytest.approx(weights)
            mix = behaviour[player][name]
            values = [
                [oracles.value(n.branches[a], behaviour, player) for a in mix] for _, n in nodes
            ]
            odds = np.exp(precision * weights @ np.array(values, float))
            assert list(mix.values()) == pytest.approx(odds / odds.sum(), rel=1e-6)
        assert found.outcome == pytest.approx(oracles.outcome(root, behaviour))


def test_the_derivatives():
    for seed in range(10):
        game, _ = oracles.random_tree(seed, players=3, depth=4, top=5)
        floats = AgentFloats(game.form, Budget())
        logs = -np.random.default_rng(seed).random(len(floats.owners))
        earned, slopes = floats.slopes_by_logs(logs)
        for action, step in enumerate(1e-7 * np.identity(len(logs))):
            moved, _ = floats.slopes_by_logs(logs + step)
            assert slopes[:, action] == pytest.approx((moved - earned) / 1e-7, abs=1e-5)


def test_the_centipede_fits_as_in_gambit():
    found = four_moves().fit(LEAVES)
    assert found.parameters["lambda"] == pytest.approx(1.7125, abs=1e-4)
    assert found.log_likelihood == pytest.approx(-424.91, abs=0.005)
    assert found.predicted[0][0] == pytest.approx(four_moves().qre(1.7125).behaviour[0][0], 1e-3)


def test_counts_in_every_shape():
    game = four_moves()
    expected = game.fit(LEAVES).to_frame()
    assert expected["count"].tolist() == [20, 261, 104, 57, 100, 161, 43, 14]
    by_history = dict(zip(game.qre(0).outcome, LEAVES, strict=True))
    # This is pd.Series(by_history), except that pandas 2.1 would cut the longer histories short.
    padded = pd.Series(LEAVES, pd.MultiIndex.from_frame(pd.DataFrame(list(by_history))))
    nested = [{0: [20, 261], 2: {"Pass": 57, "Take": 104}}, [[100, 161], [43, 14]]]
    a_line_each = expected.loc[expected.index.repeat(expected["count"])].drop(columns="count")
    for counts in (
        by_history,
        padded,
        np.array(LEAVES),
        nested,
        expected,
        a_line_each,
    ):
        assert game.fit(counts).to_frame().equals(expected)


@pytest.mark.parametrize(
    ("counts", "message"),
    [
        ([1, 2, 3], "leaf"),
        ([1, -1, 3, 4, 5], "negative"),
        ({("Pass",): 3}, "not over"),
        ({("Take", "Take"): 3}, "over before"),
        ({"Player 1": {9: [1, 2]}}, "9"),
        (pd.DataFrame({"player": [0], "action": ["Take"]}), "infoset"),
    ],
)
def test_counts_that_are_refused(counts, message):
    with pytest.raises(gl.InputError, match=message):
        four_moves().fit(counts)


def test_a_set_that_chance_rules_out_still_responds():
    found = gl.catalog.beer_quiche(1).qre(2)
    assert found.beliefs["Receiver"]["Beer"]["Weak", "Beer"] == 0
    weak = found.behaviour["Sender"]["Weak"]
    assert weak["Quiche"] / weak["Beer"] == pytest.approx(math.exp(2))


def test_the_branch_of_the_horse_ends_near_the_sequential_outcome():
    last = gl.catalog.selten_horse().qre_branch().iloc[-1]
    assert last["player1:start: Across"] == pytest.approx(1, abs=1e-4)
    assert last["player2:Across: Across"] == pytest.approx(1, abs=1e-4)


def test_the_branch_goes_through_the_double_fork_of_three_like_jurors():
    last = gl.catalog.jury().qre_branch().iloc[-1]
    assert last["lambda"] > 10**5
    assert last.filter(like="Innocent: Convict").tolist() == pytest.approx([0.3143] * 3, abs=1e-3)
