"""Estimates of games between two players, and weights."""

from fractions import Fraction as F
from itertools import product

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.cli.main import main
from gamelcp.studies.least_squares import drawn_errors

SIDES = {"row": "kick", "col": "dive"}
RATES = {("L", "L"): 0.58, ("L", "R"): 0.95, ("R", "L"): 0.93, ("R", "R"): 0.7}


def kicks(goals):
    """There is a line for the goals of each cell, and one for the misses among its 100 kicks."""
    lines = [
        (*cell, won, count if won else 100 - count)
        for cell, count in goals.items()
        for won in (1, 0)
    ]
    return pd.DataFrame(lines, columns=["kick", "dive", "goal", "n"])


COUNTED = kicks({cell: round(100 * rate) for cell, rate in RATES.items()})
EACH = COUNTED.loc[COUNTED.index.repeat(COUNTED.n)]


def test_counts_are_as_good_as_repeated_lines():
    for kind in "zero-sum", "symmetric":
        whole = gl.estimate(EACH, **SIDES, payoff="goal", kind=kind)
        counted = gl.estimate(COUNTED, **SIDES, payoff="goal", kind=kind, weights="n")
        assert whole.game == counted.game
        pd.testing.assert_frame_equal(whole.to_frame(), counted.to_frame())
    assert counted.game.A[0] == (F(58, 100), F(95, 100))


def test_relative_weights_have_no_scale():
    runs = pd.DataFrame({"kick": "L", "dive": "L", "w": [1, 2, 6], "p": [0.5, 0.25, 0.25]})
    first, second = (
        gl.estimate(each, **SIDES, payoff="w", weights="p")
        for each in (runs, runs.assign(p=runs.p / 10))
    )
    assert first.game.A[0][0] == F(5, 2)
    pd.testing.assert_frame_equal(first.to_frame(), second.to_frame())
    with pytest.raises(gl.InputError, match="row 1, column 'p': a weight is negative"):
        gl.estimate(runs.assign(p=[1, -1, 1]), **SIDES, payoff="w", weights="p")


def test_wins_are_not_taken_for_a_population_in_silence():
    with pytest.warns(gl.StudyWarning, match="kind='zero-sum'"):
        gl.estimate(EACH, **SIDES, payoff="goal")


def test_a_constant_sum_stays_so_in_every_draw():
    found = gl.estimate(EACH.assign(save=1 - EACH.goal), **SIDES, payoffs=("goal", "save"))
    assert (found.game.constant_sum, found.game.players) == (1, ("kick", "dive"))
    row = found.bootstrap(300).iloc[0]
    assert (row.support, row.equilibrium_share) == ("L+R, L+R", 1)
    assert row["row:L"] == pytest.approx(23 / 60)
    assert row["row:L_low"] < 23 / 60 < row["row:L_high"]
    assert row.row_payoff_low + row.col_payoff_high == pytest.approx(1)


def test_two_payoffs_of_one_line_keep_their_correlation():
    rng = np.random.default_rng(0)
    runs = pd.DataFrame({"kick": "L", "dive": "L", "a": rng.normal(size=50)})
    runs["b"] = 2 * runs.a + rng.normal(size=50)
    found = gl.estimate(runs, **SIDES, payoffs=("a", "b"))
    assert found.to_frame()["standard error"].tolist() == pytest.approx(
        runs[["a", "b"]].sem().tolist()
    )
    drawn = drawn_errors(found._blocks, 20_000, 0)
    assert np.corrcoef(drawn.T)[0, 1] == pytest.approx(runs.a.corr(runs.b), abs=0.01)


def test_intervals_cover_the_true_share():
    rng, covered = np.random.default_rng(0), []
    for seed in range(80):
        lines = kicks({cell: min(rng.binomial(100, rate), 99) for cell, rate in RATES.items()})
        found = gl.estimate(lines, **SIDES, payoff="goal", kind="zero-sum", weights="n")
        row = found.bootstrap(300, seed=seed, level=0.8).iloc[0]
        covered.append(row["row:L_low"] <= 23 / 60 <= row["row:L_high"])
    assert 0.68 < np.mean(covered) < 0.92


def test_groups_orders_and_players_with_different_strategies():
    lines = [(g, r, c, k, k * k) for g, r, c, k in product("xy", "TB", "lmr", (1, 2))]
    runs = pd.DataFrame(lines, columns=["g", "kick", "dive", "a", "b"])
    found = gl.estimate(runs, **SIDES, payoffs=["a", "b"], by="g", strategies=[[*"BT"], [*"rml"]])
    assert (found["y"].game.rows, found["y"].game.cols) == (("B", "T"), ("r", "m", "l"))
    assert len(found.to_frame()) == 24
    assert "player" in repr(found)
    assert set(found.bootstrap(20).g) == {"x", "y"}


def test_a_frame_a_study_and_the_command_take_the_kind(tmp_path, capsys):
    game = gl.Game.from_frame(EACH, **SIDES, payoffs="goal", kind="zero-sum", agg="mean")
    assert game.value == F(191, 240)
    for goals in EACH.goal, EACH.goal.astype(float), EACH.goal.astype("uint8"):
        table = EACH.assign(g=0, goal=goals)
        found = gl.study(table, by="g", **SIDES, payoff="goal", kind="zero-sum", agg="mean")
        assert found.game(0) == game
    table.to_csv(path := tmp_path / "kicks.csv", index=False)
    flags = "--by g --row kick --col dive --payoffs goal --kind zero-sum --agg mean"
    assert main(["study", str(path), *flags.split()]) == 0
    assert "L+R, L+R" in capsys.readouterr().out
    with pytest.raises(gl.InputError, match="one payoff column"):
        gl.estimate(EACH, **SIDES, payoffs=("goal", "n"), kind="zero-sum")
