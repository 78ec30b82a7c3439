import numpy as np
import pandas as pd
import pytest
from hypothesis import given

import gamelcp as gl
from gamelcp.budget import Budget
from gamelcp.studies.gaps import deciding_gap
from gamelcp.studies.stacked_gaps import stacked_gaps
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


def test_gaps_in_floats_are_the_exact_ones():
    games = np.random.default_rng(0).integers(-500, 500, (150, 4, 4))
    games[50:] -= 300 * np.identity(4, int)
    for support in [[0], [1, 3], [0, 1, 2], [0, 1, 2, 3]]:
        gaps, in_doubt = stacked_gaps(games / 500, support)
        exact = [float(deciding_gap(gl.SymmetricGame(A).A, support, Budget())) for A in games]
        assert in_doubt.sum() < 3
        assert (500 * gaps)[~in_doubt] == pytest.approx(np.array(exact)[~in_doubt])


def replicated(A, noise, random, count=3):
    cells = [
        (i, j, v + noise[i] * e)
        for (i, j), v in np.ndenumerate(A)
        for e in random.normal(size=count)
    ]
    return pd.DataFrame(cells, columns=["own", "other", "w"])


def assayed(A, noise, random, shares=(0.1, 0.4, 0.6, 0.9)):
    wells = [(i, p, A[i] @ [p, 1 - p] + noise[i] * random.normal()) for p in shares for i in (0, 1)]
    return pd.DataFrame(wells, columns=["own", "p", "w"])


@pytest.mark.parametrize("noise", [(0.1, 0.1), (0.1, 0.01)])
@pytest.mark.parametrize(
    ("table", "columns"), [(replicated, {"col": "other"}), (assayed, {"frequencies": {0: "p"}})]
)
def test_a_true_tie_seldom_gets_a_verdict_from_a_few_replicates(table, columns, noise):
    random, A = np.random.default_rng(0), np.array([[0, 2], [0, 1]])
    data = pd.concat([table(A, noise, random).assign(run=run) for run in range(300)])
    found = gl.estimate(data, row="own", payoff="w", by="run", **columns).bootstrap(300)
    verdicts = found.groupby("support").verdict
    # With a true rate of 5%, more than 22 of 300 happens about one time in 40.
    assert (verdicts.get_group("0") != "undecided").sum() <= 22
    assert (verdicts.get_group("1") == "not_ess").mean() > 0.85


def test_an_assay_is_fitted_by_least_squares():
    wells = assayed(np.array([[1, 3], [2, 0]]), (0.1, 0.1), np.random.default_rng(0))
    found = gl.estimate(wells, row="own", frequencies={0: "p"}, payoffs="w")
    for own, lines in wells.groupby("own"):
        line, covariance = np.polyfit(lines.p, lines.w, 1, cov=True)
        assert np.array(found.game.A[own], float) == pytest.approx(np.polyval(line, [1, 0]))
        assert found.to_frame()["standard error"][2 * own + 1] == pytest.approx(
            covariance[1, 1] ** 0.5
        )
    both = gl.estimate(
        wells.assign(q=1 - wells.p), row="own", frequencies={1: "q", 0: "p"}, payoff="w"
    )
    assert both.game == found.game
    with pytest.raises(gl.InputError, match="row 0 .*shares from 0 to 1"):
        gl.estimate(wells.assign(p=100 * wells.p), row="own", frequencies={0: "p"}, payoff="w")
    with pytest.raises(gl.InputError, match="do not fix the payoffs of 0"):
        gl.estimate(wells.assign(p=0.5), row="own", frequencies={0: "p"}, payoff="w")


def test_missing_replicates_are_dropped_with_a_count():
    table = replicated(np.identity(2), (1, 1), np.random.default_rng(0)).assign(site="a")
    holed, columns = (
        table.assign(w=table.w.mask(table.index % 5 == 0)),
        {"row": "own", "col": "other"},
    )
    with pytest.warns(gl.LossWarning, match="3 replicates"):
        found = gl.estimate(holed, payoff="w", **columns)
    assert (found.dropped, found.game) == (
        3,
        gl.estimate(holed.dropna(), payoff="w", **columns).game,
    )
    with pytest.warns(gl.LossWarning, match="3 replicates"):
        study = gl.study(holed, by="site", payoff="w", agg="mean", **columns)
    assert study.game(0) == found.game
    with pytest.raises(gl.InputError, match="no payoff for 0 against 0"):
        gl.estimate(table.assign(w=table.w.mask(table.index < 3)), payoff="w", **columns)


@pytest.mark.parametrize("sites", [2, 300])
def test_a_study_pools_ties_as_an_estimate_does(sites):
    random = np.random.default_rng(0)
    table = pd.concat(
        [replicated(np.identity(2), (1, 1), random).assign(site=s) for s in range(sites)]
    )[1:].round(2)
    options = {
        "by": "site",
        "row": "own",
        "col": "other",
        "payoff": "w",
        "ties": [[(0, 0), (1, 0)]],
    }
    study, estimates = gl.study(table, **options), gl.estimate(table, **options)
    assert [study.game(at) for at in range(sites)] == [own.game for own in estimates.values()]
    assert study.cells.n_ess.tolist() == [len(own.game.ess()) for own in estimates.values()]


def test_doubtful_input_is_named():
    table = replicated(np.identity(2), (0, 1), np.random.default_rng(0)).assign(site="a")
    columns = {"row": "own", "col": "other", "payoff": "w"}
    with pytest.warns(gl.StudyWarning, match="2 cells have observations with no scatter"):
        gl.estimate(table, **columns).bootstrap(10)
    with pytest.raises(gl.InputError, match="once missing values"):
        gl.estimate(table.assign(w=np.nan), **columns)
    ties = np.array([[(0, 0), (1, 0)]])
    assert (
        gl.study(table, by="site", ties=ties, **columns).game(0).A[0][0]
        == gl.estimate(table, ties=ties, **columns).game.A[1][0]
    )
    with pytest.raises(gl.InputError, match="agg='mean'"):
        gl.study(table, by="site", ties=ties, agg="sum", **columns)
    ordered = table.astype({"other": pd.CategoricalDtype([1, 0], ordered=True)})
    assert gl.estimate(ordered, **columns).game.strategies == (1, 0)
