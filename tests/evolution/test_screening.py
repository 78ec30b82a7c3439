"""Screening a frame as it comes from a laboratory."""

import io
from fractions import Fraction as F

import numpy as np
import pandas as pd
import polars as pl
import pytest

import gamelcp as gl

GAME = gl.catalog.hawk_dove(2, 4)


def test_counts_identifiers_and_bad_rows():
    text = "well,day,hawk,Dove\nA,1,30,10\nB,1,,3\nC,2,n.d.,4\nD,2,0,0\nE,3,-1,4\nF,3,7,7\n"
    found = GAME.screen(pd.read_csv(io.StringIO(text)))
    frame = found.to_frame(exact=True)
    assert frame.well.tolist() == list("ABCDEF")
    assert (frame.Hawk[0], frame.regret[0], frame.regret[5], frame.verdict[5]) == (
        F(3, 4),
        F(3, 8),
        0,
        "ess",
    )
    assert (
        frame.is_ess.isna().tolist() == frame.error.notna().tolist() == [False, *[True] * 4, False]
    )
    for error, words in zip(
        frame.error[1:], ["missing", "'n.d.'", "is 0", "negative"], strict=False
    ):
        assert words in error
    assert [stability.is_ess for stability in found] == [False] * 5 + [True]
    assert "4 rows could not be judged" in str(found)


@pytest.mark.parametrize(
    ("rows", "hawks"),
    [
        ([[12.5, 87.5], [33.3, 66.6], [40.5, 40.5]], [F(1, 8), F(1, 3), None]),
        ([[0.25, 0.75], [0.1 + 0.2 - 0.3, 1.0], [0.3, 0.3]], [F(1, 4), 0, None]),
        ([["25%", "75%"], ["1/3", "2/3"]], [F(1, 4), F(1, 3)]),
        ([[2.5, 7.5], [1200.5, 1200.5]], [None, None]),
    ],
)
def test_each_unit(rows, hawks):
    frame = GAME.screen(pd.DataFrame(rows, columns=["Hawk", "Dove"])).to_frame(exact=True)
    assert frame.Hawk.tolist() == hawks


def test_a_misspelt_strategy_is_not_passed_over_in_silence():
    with pytest.warns(gl.LossWarning, match="'Dvoe'"):
        GAME.screen(pd.DataFrame({"Hawk": [1], "Dvoe": [2]}))
    with pytest.warns(gl.LossWarning, match="'Doves'"):
        GAME.screen(pd.DataFrame({"Hawk": [1, 2], "Doves": ["50%", "n.d."]}))
    with pytest.raises(gl.InputError, match="named after the strategies"):
        GAME.screen(pd.DataFrame({"a": [1], "b": [2]}))
    with pytest.raises(gl.InputError, match="candidate 0: .*negative"):
        GAME.invasion_table(pd.DataFrame({"Hawk": [1], "Dove": [-2]}))


def test_other_frames():
    assert GAME.screen(pd.DataFrame([[1, 1]]))[0].is_ess
    assert GAME.screen(pl.DataFrame({"day": [1], "Hawk": [5], "Dove": [5]})).to_frame().day[0] == 1
    assert GAME.screen(pd.DataFrame({"Hawk": [5, None], "Dove": [5, 1]}, dtype="Int64"))[1].error


@pytest.mark.parametrize("game", [GAME, gl.catalog.volunteers_dilemma()])
def test_a_long_screen_has_each_regret_and_seeks_no_nearby_equilibrium(game, monkeypatch):
    counts = np.random.default_rng(0).integers(1, 99, (150, 2))
    monkeypatch.setattr("gamelcp.results.stability.nearby_equilibrium", None)
    monkeypatch.setattr("gamelcp.groups.stability.NearbyEquilibria.nearest", None)
    found = game.screen(pd.DataFrame(counts, columns=game.strategies))
    assert "150 candidates" in str(found)
    for regret, row in zip(found.to_frame(exact=True).regret, counts.tolist(), strict=True):
        assert regret == game.check([F(count, sum(row)) for count in row]).regrets[0]
