import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import gamelcp as gl
from gamelcp.budget import Budget
from gamelcp.studies.gaps import deciding_gap
from tests.support import squares


def observed(game, count=30, **options):
    random, labels = np.random.default_rng(0), game.strategies
    rows = [
        (labels[i], labels[j], float(value) + noise)
        for (i, j), value in np.ndenumerate(np.asarray(game.A))
        for noise in random.normal(0, 0.3, count)
    ]
    return gl.estimate(
        pd.DataFrame(rows, columns=["own", "other", "w"]),
        row="own",
        col="other",
        payoff="w",
        **options,
    )


def test_a_clear_ess_is_decided():
    table = observed(gl.catalog.hawk_dove()).bootstrap(200, seed=1)
    assert table.equals(observed(gl.catalog.hawk_dove()).bootstrap(200, seed=1))
    assert table[["support", "equilibrium_share", "ess_share", "verdict"]].values.tolist() == [
        ["Hawk", 0, 0, "not_ess"],
        ["Dove", 0, 0, "not_ess"],
        ["Hawk+Dove", 1, 1, "ess"],
    ]
    mixed = table.iloc[2]
    assert mixed["share:Hawk_low"] < 0.5 < mixed["share:Hawk_high"]
    assert 0.7 < mixed.gap_low < mixed.gap < mixed.gap_high < 1.2


def test_only_pooling_recovers_a_tie():
    game = gl.catalog.hawk_dove(2, 2)
    assert observed(game).bootstrap(200).set_index("support").verdict["Hawk"] == "undecided"
    pooled = observed(game, ties=[[("Hawk", "Hawk"), ("Dove", "Hawk")]])
    assert pooled.game.A[0][0] == pooled.game.A[1][0]
    assert pooled.bootstrap(200).set_index("support").verdict["Hawk"] == "ess"


@given(squares(3))
def test_the_gap_is_positive_exactly_for_an_ess(A):
    game = gl.SymmetricGame(A)
    supports = [tuple(j for j in range(len(A)) if mask >> j & 1) for mask in range(1, 2 ** len(A))]
    assert {s for s in supports if deciding_gap(game.A, s, Budget()) > 0} == {
        e.profile[0].support for e in game.ess()
    }


def test_bad_input():
    with pytest.raises(gl.InputError, match="groups of cells"):
        observed(gl.catalog.hawk_dove(), ties=[("Hawk", "Dove")])
    with pytest.warns(UserWarning, match="4 cells have one observation"):
        observed(gl.catalog.hawk_dove(), count=1).bootstrap(5)
