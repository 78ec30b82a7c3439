"""Equilibria that play no weakly dominated strategy."""

import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linprog

import gamelcp as gl
from tests.sets import games
from tests.sets.test_pieces import assert_agrees_with_the_list, assert_described, random_polymatrix
from tests.support import bimatrices, squares


def dominated(table):
    """Rows that some mixture beats in total while losing in no column, by HiGHS in floats."""
    table = np.array(table, float)
    ones = np.ones((1, len(table)))
    totals = (-linprog(-table.sum(axis=1), -table.T, -row, ones, [1]).fun for row in table)
    return {row for row, total in enumerate(totals) if total > table[row].sum() + 1e-7}


def filtered(game):
    banned = [dominated(game.form.table(player)) for player in range(len(game.players))]
    return [
        equilibrium
        for equilibrium in game.equilibria()
        if not any(
            mix[row] for mix, rows in zip(equilibrium.mixes, banned, strict=True) for row in rows
        )
    ]


@given(bimatrices(5))
def test_two_players(payoffs):
    game = gl.Game(*payoffs)
    listed = game.equilibria(refine="undominated")
    assert set(listed) == set(filtered(game))
    assert len(listed) == len(set(listed))
    assert_agrees_with_the_list(game, game.nash_set(refine="undominated"), listed)
    best = game.best_equilibrium(worst=True, refine="undominated")
    assert sum(best.payoffs) == min(sum(equilibrium.payoffs) for equilibrium in listed)


@given(squares(5, 0, 2))
def test_a_population_is_judged_against_every_mutant(A):
    game = gl.SymmetricGame(A)
    verdicts = {e.x: e.verdict for e in game.equilibria(refine="undominated")}
    assert verdicts == {e.x: e.verdict for e in filtered(game)}


@pytest.mark.parametrize("seed", range(10))
def test_polymatrix_games_need_no_full_table(seed):
    game = random_polymatrix(seed)
    assert set(game.equilibria(refine="undominated")) == set(filtered(game))


def test_voters_vote_sincerely():
    def majority(*votes):
        return [int((sum(votes) >= 2) == (voter < 2)) for voter in range(3)]

    found = gl.MultiplayerGame.from_function(majority, [[0, 1]] * 3).equilibria(
        refine="undominated"
    )
    assert (found.complete, [e.support for e in found]) == (True, [((1,), (1,), (0,))])


def test_auctions():
    second = gl.Game(*games.second_price(100)).equilibria(refine="undominated")
    assert [equilibrium.support for equilibrium in second] == [((98,), (50,))]
    assert second.removed[0] == (*range(98), 99)
    assert "Removed as weakly dominated: for Row, 0 to 97, 99;" in str(second)
    game = gl.Game(*games.first_price(10))
    for piece in game.nash_set(refine="undominated"):
        assert_described(game, piece)


def test_only_one_round_is_removed():
    """Column 1 is dominated. Row 1 would be only once that had gone, so it stays."""
    game = gl.Game([[1, 0, 1], [1, 1, 0]], [[1, 0, 1], [1, 0, 1]])
    assert game.undominated(weak=True).rows == (0,)
    assert game.nash_set(refine="undominated").found.kept == [[0, 1], [0, 2]]
    assert ((1,), (0,)) in [e.support for e in game.equilibria(refine="undominated")]


def test_part_of_a_component_has_no_index():
    game = gl.Game(*games.second_price(5))
    assert game.equilibria(refine="undominated").components[0].index is None
    assert game.nash_set()[0].vertices().components[0].index is None


def test_a_sweep_and_a_wrong_name():
    def auction(bids):
        return gl.Game(*games.second_price(6)).restrict(cols=range(bids))

    study = gl.sweep(auction, {"bids": [5, 6]}, refine="undominated")
    # With no bid of 5 to meet, Row's bids of 4 and 5 earn the same.
    assert study.equilibria.bids.tolist() == [5, 5, 6]
    with pytest.raises(gl.InputError, match="must be 'undominated', not 'sequential'"):
        auction(5).equilibria(refine="sequential")
