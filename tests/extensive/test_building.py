import pickle
from fractions import Fraction

import numpy as np
import pytest

import gamelcp as gl
from gamelcp import Chance, Decision, ExtensiveGame, catalog

END = Decision("B", {"l": (1, 0), "r": (0, 1)}, "b")


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Decision("A", {}), "needs a dict"),
        (lambda: Chance({"x": (1, 2, 3)}), "'x' needs .probability, node."),
        (lambda: Decision("A", {"u": END, "d": 3}), "after d must be a Decision"),
        (lambda: Decision("A", {"u": END, "d": (1, 2, 3)}), "after d has 3 payoffs"),
        (lambda: Decision("A", {"u": END, "d": (1, "x")}), "after d, payoff to B: 'x' is not"),
        (lambda: Decision("A", {"u": (1, 2)}), "players="),
        (
            lambda: Chance({"x": (0.5, END), "y": (0.4, Decision("A", {"u": (0, 0)}))}),
            "root: the probabilities sum to 9/10",
        ),
        (
            lambda: Decision("A", {"u": Chance({"x": (2, END), "y": (-1, END)})}),
            "after u: the probability of 'y' is negative",
        ),
        (
            lambda: Decision("A", {"u": END, "d": Decision("B", {"l": (0, 0)}, "b")}),
            "after d: the information set 'b'",
        ),
    ],
)
def test_bad_trees(build, message):
    with pytest.raises(gl.InputError, match=message):
        ExtensiveGame(build())


def test_a_huge_tree_is_refused_before_it_is_built():
    node = (0, 0)
    for level in range(60):
        node = Decision(level % 2, {"a": node, "b": node})
    with pytest.raises(gl.InputError, match="past the limit"):
        ExtensiveGame(node)
    with pytest.raises(gl.InputError, match="3,628,800 by 3,628,800"):
        catalog.first_price_auction(10).to_game()


def test_actions_are_matched_by_label():
    swapped = Decision("B", {"r": (0, 1), "l": (1, 0)}, "b")
    assert ExtensiveGame(Decision("A", {"u": END, "d": swapped})) == ExtensiveGame(
        Decision("A", {"u": END, "d": END})
    )


def test_whose_payoff_is_whose():
    def game(first, second, **options):
        return ExtensiveGame(Decision(first, {"go": Decision(second, {"on": (1, 2)})}), **options)

    assert game("Seller", "Buyer").players == ("Seller", "Buyer")
    assert game("Firm 2", "Firm 1").players == ("Firm 1", "Firm 2")
    assert game(2, 1).players == (1, 2)
    assert game(1, 0).players == ("Player 1", "Player 2")
    assert game("S", 0, players=["B", "S"]).equilibrium().payoffs["S"] == 2


def test_floats_are_read_in_view():
    game = ExtensiveGame(Chance({k: (1 / 3, np.array([0.1 + 0.2, 0])) for k in "abc"}))
    assert game.equilibrium().payoffs == (Fraction(3, 10), 0)
    assert {(a.matrix, a.used) for a in game.adjustments} == {
        ("chance", Fraction(1, 3)),
        ("payoffs", Fraction(3, 10)),
    }
    assert pickle.loads(pickle.dumps(game.equilibrium())).payoffs["Player 1"] == Fraction(3, 10)


def test_a_forgetful_player_is_named_and_has_a_strategic_form():
    def again(first):
        return Decision("A", {a: (a == first, 0) for a in "xy"}, "later")

    game = ExtensiveGame(Decision("A", {a: again(a) for a in "xy"}, "first"), ["A", "B"])
    assert not game.has_perfect_recall
    with pytest.raises(
        gl.InputError,
        match="'later', A forgets whether they chose 'x' or 'y' at the information set 'first'",
    ):
        game.equilibrium()
    assert game.to_game().A == [[1], [0], [0], [1]]


def test_unnamed_sets_get_distinct_names():
    node = (0, 0)
    for level in range(12):
        node = Decision(level % 2, {"on": node, "off": (1, 1)})
    names = list(ExtensiveGame(node).equilibrium().behaviour[1])
    assert names[0] == "start"
    assert len(names) == 6


def test_behaviour_as_users_give_it():
    game = catalog.centipede(3)
    assert game.check({"Player 1": {"move 1": "Take"}, "Player 2": {"move 2": {"Take": 1}}})
    assert not game.check([["Pass", [0.5, 0.5]], ["Take"]])
    with pytest.raises(gl.InputError, match="Player 1 at 'move 3' is missing"):
        game.check([{"move 1": "Pass"}, ["Take"]])
