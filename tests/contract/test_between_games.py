"""An equilibrium of one game can be checked in a related one."""

import pytest

import gamelcp as gl
from tests.contract import kinds


def test_one_of_a_smaller_game_is_matched_by_label():
    game = gl.catalog.prisoners_dilemma()
    assert game.check(game.undominated().equilibrium())
    assert game.check(game.restrict(["Cooperate"]).equilibrium()).deviations == ("Defect",)
    assert game.to_game().check(game.to_game().undominated().equilibrium())


def test_a_population_stands_for_both_players():
    game = gl.catalog.hawk_dove()
    assert game.to_game().check(game.equilibrium()).payoffs == (game.equilibrium().payoff,) * 2
    with pytest.raises(gl.InputError, match="has 2 mixes, but this game needs 1"):
        game.check(game.to_game().equilibrium())


def test_two_players_may_come_as_one_pair():
    game = kinds.two_players()
    assert game.check(("T", "L")) == game.check("T", "L")
    assert game.payoff(game.equilibria()[-1]) == game.equilibria()[-1].payoffs
    with pytest.raises(gl.InputError, match="a pair of mixes"):
        game.check("T")


def test_a_tree_and_its_strategic_form_do_not_mix():
    tree = kinds.tree()
    with pytest.raises(gl.InputError, match="only to a tree"):
        tree.to_game().check(tree.equilibrium())
    with pytest.raises(gl.InputError, match=r"to_game\(\)"):
        tree.check(tree.to_game().equilibrium())


@pytest.mark.parametrize("build", [kinds.three_players, kinds.groups])
def test_an_enclosure_proves_nothing_about_another_game(build):
    irrational = build().equilibria()[-1]
    assert "a true equilibrium is within" in str(build().check(irrational))
    assert not build("2.000000000000000000000000000001").check(irrational)


def test_labels_that_are_partly_shared_are_not_matched_by_position():
    game = gl.SymmetricGame([[0] * 3, [1] * 3, [2] * 3], strategies=["A", "B", "C"])
    upper, lower = game.restrict(["B", "C"]), game.restrict(["A", "B"])
    assert upper.check(lower.equilibrium()).deviations == ("C",)
    with pytest.raises(gl.InputError, match="'C' is not one of 'A', 'B'"):
        lower.check(upper.equilibrium())
    assert gl.SymmetricGame(game.A).check(game.equilibrium())


def test_a_penalty_that_nobody_plays_leaves_efficiency_decided():
    def payoff(own, others):
        return {"L": 2, "R": 1}[own] * (others[own] == 2) if own != "X" else -(10**30)

    found = gl.GroupGame.from_function(payoff, ["L", "R", "X"], 3).equilibria()
    assert found[-1].radius > 0
    assert found.refinement_columns()["pareto_efficient"] == [True, False, False]
