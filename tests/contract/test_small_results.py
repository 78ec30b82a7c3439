"""The less common results print, compare and convert as the common ones do."""

import math

import pandas as pd
import pytest

import gamelcp as gl
from gamelcp import catalog


def test_levels_of_reasoning_print_and_make_a_frame():
    play = catalog.stag_hunt().level_k(0)
    assert repr(play).startswith("The play of level-k at tau = 0, approximately")
    assert play.to_frame().probability.tolist() == [0.5, 0.5]


def test_extreme_optimal_strategies_print_and_make_a_frame():
    mixes = catalog.matching_pennies().optimal_strategies().vertices()
    assert "Heads: 1/2, Tails: 1/2" in repr(mixes)
    assert mixes.to_frame().to_dict("list") == {"Heads": [0.5], "Tails": [0.5]}


def test_a_log_prints_its_mean_scores():
    lines = pd.DataFrame({"a": ["x", "y"], "b": ["y", "x"], "score": [1, 0.5]})
    printed = repr(gl.matches(lines, first="a", second="b", result="score")).splitlines()
    assert printed[0] == "2 matches among 2 competitors"
    assert printed[-1].split() == ["y", "2", "1", "0.25"]


def test_the_pieces_of_a_tree_have_vertices_and_compare():
    pieces = catalog.selten_horse().nash_set()
    assert [found.payoffs for found in pieces[0].vertices()] == [(1, 1, 1)]
    assert pieces.best().payoffs == (3, 2, 2)
    assert set(pieces) == set(catalog.selten_horse().nash_set())
    assert pieces[0] != pieces[1]
    assert "Across" in repr(pieces[0])
    assert repr(pieces.components[0]).startswith("A component of 1 convex set")


def test_a_sequential_check_prints_its_beliefs():
    game = catalog.beer_quiche()
    check = game.check(game.equilibrium(refine="intuitive"), refine="sequential")
    assert "At Beer, Receiver may believe in Strong: 9/10, Weak: 1/10." in repr(check)


def test_correlated_equilibria_compare():
    first, second = (catalog.chicken().correlated_equilibrium() for _ in range(2))
    assert len({first, second, catalog.matching_pennies().correlated_equilibrium()}) == 2


def test_a_bad_row_says_why_it_was_not_judged():
    (judged,) = catalog.hawk_dove().screen(pd.DataFrame({"Hawk": [-1], "Dove": [2]}))
    assert "the amount of 'Hawk' is negative" in repr(judged)
    assert judged.nearby is None


def test_a_game_with_no_choices_is_named():
    games = {"played": catalog.stag_hunt(), "forgotten": catalog.hawk_dove()}
    choices = pd.DataFrame({"game": "played", "choice": ["Stag", "Hare", "Hare"]})
    with pytest.warns(UserWarning, match="no choices in 'forgotten'"):
        assert list(gl.fit(games, choices, by="game").by_game) == ["played"]


def drawn(ax):
    points = (point for line in ax.lines for point in line.get_xydata().tolist())
    return [point for point in points if math.isfinite(point[1])]


def test_branches_take_a_strategy_by_its_bare_label():
    family = gl.GameFamily([[0, 0], ["-t", 1]], [[0, 1], [1, 0]], rows=["T", "B"], cols=["L", "R"])
    for found in (family.regimes(t=(1, 2)), gl.sweep(family, {"t": [1, 2]})):
        bare, full = (gl.plot.branches(found, strategies=[name]) for name in ("L", "col:L"))
        assert drawn(bare) == drawn(full)
        assert drawn(bare)[0] == pytest.approx([1, 0.5])
        with pytest.raises(gl.InputError, match="share columns"):
            gl.plot.branches(found, strategies=["X"])
