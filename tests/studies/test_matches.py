"""Logs of matches, and their rankings against plain references."""

import io
import json
from fractions import Fraction as F
from itertools import combinations

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.optimize import linprog, minimize

import gamelcp as gl
from gamelcp.budget import Budget
from gamelcp.cli.main import main
from gamelcp.studies.tournaments.nash_averaging import most_even_equilibria

pytestmark = pytest.mark.filterwarnings("ignore:.*never met", "ignore:No match links")
SIDES = {"first": "a", "second": "b"}
LOG = pd.DataFrame({"a": ["Bo", "Ann", "Ann", "Cy"], "b": ["Ann", "Bo", "Bo", "Bo"]})
GAME = [[F(1, 2), F(5, 6), F(1, 2)], [F(1, 6), F(1, 2), 0], [F(1, 2), 1, F(1, 2)]]


def random_log(seed, size=7, lines=40):
    rng = np.random.default_rng(seed)
    pairs = np.array([rng.choice(size, 2, replace=False) for _ in range(lines)])
    return pd.DataFrame({"a": pairs[:, 0], "b": pairs[:, 1], "r": rng.integers(0, 3, lines) / 2})


def read(log, **options):
    return gl.matches(log, **SIDES, **{"result": "r", **options})


@pytest.mark.parametrize(
    "through", [lambda frame: frame, pl.from_pandas, lambda frame: io.StringIO(frame.to_csv())]
)
@pytest.mark.parametrize(
    ("results", "values"),
    [
        ([0, 1, 0.5, 1], None),
        (["Ann", "Ann", "draw", "Cy"], None),
        (["b", "a", "Tie", "a"], None),
        (["0-1", "1-0", "1/2-1/2", "1-0"], {"1-0": 1, "0-1": 0, "1/2-1/2": "1/2"}),
        ([2, 1, 0, 1], {1: 1, 2: 0, 0: 0.5}),
        (["Ann", "Ann", None, "Cy"], {"": 0.5}),
    ],
)
def test_every_way_to_write_a_result(through, results, values):
    with pytest.warns(gl.StudyWarning, match="1 of 3 pairs never met"):
        found = read(through(LOG.assign(r=results)), values=values)
    assert found.game == gl.SymmetricGame(GAME, strategies=["Ann", "Bo", "Cy"])
    assert found.missing == (("Ann", "Cy"),)
    assert found.counts.loc["Bo"].tolist() == [3, 0, 1]


def test_counts_of_a_pair_and_a_table_that_lists_both_sides():
    pairs = pd.DataFrame(
        {"a": ["Bo", "Cy"], "b": ["Ann", "Bo"], "w": [0, 1], "l": [2, 0], "d": [1, 0]}
    )
    columns = {"result": None, "wins": "w", "losses": "l", "draws": "d"}
    assert read(pairs, **columns).game.A == gl.SymmetricGame(GAME).A
    mirrored = pairs.rename(columns={"a": "b", "b": "a", "w": "l", "l": "w"})
    with pytest.warns(gl.StudyWarning, match="both sides"):
        assert read(pd.concat([pairs, mirrored]), **columns).counts.loc["Ann", "Bo"] == 3
    with pytest.raises(gl.InputError, match="row 1, column 'w': -1 is no count"):
        read(pairs.assign(w=[0, -1]), **columns)


def test_numbers_as_names():
    log = pd.DataFrame({"a": [1, 2, 0], "b": [2, 0, 1], "r": [1, 2, 1]})
    assert read(log).game.A == gl.SymmetricGame([[0.5, 0, 0], [1, 0.5, 1], [1, 0, 0.5]]).A


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b,r\nx,y,x\nx,y,forfeit\n", "line 3, column 'r': 'forfeit' is no result"),
        ("a,b,r\nx,y,1\nx,y,3\n", "line 3, column 'r': '3' is no result"),
        ("a,b,r\nx,y,x\nx,z,z\nx,y,z\n", "line 4, column 'r': 'z' is no result"),
        ("a,b,r\nx,y,1\nx,y,\n", "line 3, column 'r': the result is blank"),
        ("a,b,r\nx,y,1\nx, ,0\n", "line 3, column 'b': the name is blank"),
    ],
)
def test_a_bad_line_is_named(text, message):
    with pytest.raises(gl.InputError, match=message):
        read(io.StringIO(text))


def test_other_calls_name_the_way_in():
    log = LOG.assign(r=[0, 1, 0.5, 1], g=0)
    columns = {"row": "a", "col": "b", "payoff": "r"}
    for call in (
        lambda: gl.SymmetricGame.from_frame(log, **columns),
        lambda: gl.estimate(log, **columns),
        lambda: gl.SymmetricGame(log),
        lambda: gl.Game.zero_sum(log.pivot_table("r", "a", "b")),
        lambda: gl.read(io.StringIO(log[["a", "b", "r"]].to_csv(index=False))),
        lambda: gl.read(io.StringIO(LOG.assign(r="draw").to_csv(index=False))),
    ):
        with pytest.raises(gl.InputError, match="gamelcp.matches"):
            call()
    with pytest.warns(gl.StudyWarning, match="gamelcp.matches"):
        gl.study(log, by="g", **columns, agg="mean")


def reference_equilibrium(A):
    """Each competitor's greatest share gives the support, on which SLSQP seeks the most entropy."""
    size, edges = len(A), np.asarray(A, float) - 0.5
    region = {"A_ub": edges, "b_ub": np.zeros(size), "A_eq": np.ones((1, size)), "b_eq": [1]}
    inside = np.mean([linprog(-row, **region).x for row in np.identity(size)], axis=0)
    used = inside > 1e-9
    among = np.vstack([edges[used][:, used], np.ones(used.sum())])
    _, values, rows = np.linalg.svd(among)
    free = rows[(values > 1e-9).sum() :].T
    if free.size:

        def mix(z):
            return (inside[used] + free @ z).clip(1e-15)

        walls = {
            "type": "ineq",
            "fun": lambda z: np.append(-edges[~used][:, used] @ mix(z), mix(z)),
        }
        best = minimize(
            lambda z: mix(z) @ np.log(mix(z)), np.zeros(free.shape[1]), constraints=walls, tol=1e-14
        )
        inside[used] = mix(best.x)
    return inside


def test_nash_averaging_against_a_reference():
    dimensions = set()
    for seed in range(40):
        found = read(random_log(seed, lines=8 + seed))
        shares = found.ranking().share.sort_index().to_numpy()
        assert shares == pytest.approx(reference_equilibrium(found.game.A), abs=1e-4)
        (in_floats,) = most_even_equilibria(np.asarray(found.game.A, float)[np.newaxis], Budget())
        assert in_floats == pytest.approx(shares, abs=1e-6)
        assert ((in_floats > 0) == (shares > 0)).all()
        dimensions.add(found.game.to_game().optimal_strategies().dimension)
    assert {0, 1, 2} <= dimensions


def test_the_most_even_optimal_strategy_can_lie_on_a_wall():
    optimal = gl.Game.zero_sum([[0, 1], [0, -1], [0, -1]]).optimal_strategies()
    assert optimal.maximum_entropy == pytest.approx((0.5, 0.25, 0.25), abs=1e-9)
    for copies in range(3, 12):
        optimal = gl.Game.zero_sum([[0, 1]] + [[0, -1]] * copies).optimal_strategies()
        assert optimal.maximum_entropy == pytest.approx([0.5] + [0.5 / copies] * copies, abs=1e-13)


@pytest.mark.parametrize("method", ["nash", "alpha-rank"])
@pytest.mark.parametrize("missing", ["even", "bradley-terry"])
def test_the_order_of_lines_and_of_sides_does_not_matter(method, missing):
    log = random_log(0, lines=15)
    turned = log.assign(a=log.b, b=log.a, r=1 - log.r).sample(frac=1, random_state=0)
    first, second = (read(each, missing=missing).ranking(method, 20, 1) for each in (log, turned))
    pd.testing.assert_frame_equal(first, second)
    assert first["rank"].is_monotonic_increasing


def test_copies_share_evenly_and_change_no_other_share():
    log = random_log(1, lines=2000)
    assert read(log).game.to_game().optimal_strategies().dimension == 0
    before = read(log).ranking()
    best = before.index[0]
    copied = log[(log.a == best) | (log.b == best)].replace({"a": {best: 99}, "b": {best: 99}})
    after = read(pd.concat([log, copied])).ranking()
    assert after.share[best] == pytest.approx(after.share[99]) == before.share[best] / 2
    assert after["rank"][best] == after["rank"][99]
    assert after.score[before.index].tolist() == pytest.approx(before.score.tolist())


def test_alpha_rank_is_the_stationary_distribution_of_its_chain():
    found = read(random_log(2, lines=200))
    A = np.asarray(found.game.A, float)
    leads = 3 * (A.T - A) + 1e-12
    chain = (1 - np.exp(-leads)) / (1 - np.exp(-10 * leads))
    np.fill_diagonal(chain, 0)
    shares = found.ranking("alpha-rank", selection=3, size=10).share.sort_index().to_numpy()
    assert shares @ chain == pytest.approx(shares * chain.sum(axis=1), rel=1e-4)


def test_bradley_and_terry_fill_from_strengths():
    pairs = pd.DataFrame({"a": ["x", "y"], "b": ["y", "z"], "w": 3, "l": 1})
    columns = {"result": None, "wins": "w", "losses": "l", "missing": "bradley-terry"}
    game = read(pairs, **columns).game
    assert (game.A[0][1], game.A[0][2], game.A[2][0]) == (F(3, 4), F(9, 10), F(1, 10))
    assert F(3, 4) < read(pairs.assign(l=0), **columns).game.A[0][2] < 1


def test_intervals_cover_the_true_shares():
    A, rng, covered = {(0, 1): 0.8, (0, 2): 0.35, (1, 2): 0.75}, np.random.default_rng(0), []
    truth = np.array([0.25, 0.15, 0.3]) / 0.7
    for seed in range(100):
        lines = [
            (*pair, won, 80 - won)
            for pair in combinations(range(3), 2)
            for won in [rng.binomial(80, A[pair])]
        ]
        found = read(pd.DataFrame(lines, columns=list("abwl")), result=None, wins="w", losses="l")
        frame = found.ranking(draws=200, seed=seed, level=0.8).sort_index()
        covered += ((frame.share_low <= truth) & (truth <= frame.share_high)).tolist()
        assert frame.inclusion.min() > 0.3
    assert 0.72 < np.mean(covered) < 0.88


def test_the_command_and_its_picture(tmp_path, capsys):
    LOG.assign(r=["0-1", "1-0", "draw", "Cy"]).to_csv(path := tmp_path / "log.csv", index=False)
    words = ["rank", str(path), "--first", "a", "--second", "b", "--result", "r"]
    assert main(words) == 2
    words += ["--values", "1-0=1", "0-1=0", "--draws", "50"]
    assert main([*words, "--format", "json", "--plot", str(tmp_path / "out.png")]) == 0
    fields = json.loads(capsys.readouterr().out)
    assert [(row["competitor"], row["rank"]) for row in fields["ranking"]] == [
        ("Ann", 1),
        ("Cy", 1),
        ("Bo", 3),
    ]
    assert (tmp_path / "out.png").stat().st_size
    assert main([*words, "--time-limit", "0"]) == 3
    assert capsys.readouterr().out.startswith("INCOMPLETE")


def test_the_picture_names_everyone_in_order():
    frame = read(random_log(3, size=60, lines=900)).ranking(draws=10)
    names = [label.get_text() for label in gl.plot.ranking(frame).get_yticklabels()]
    assert names == list(map(str, frame.index))


def test_strengths_keep_a_sparse_log_from_hiding_its_champion():
    rng, strengths = np.random.default_rng(0), np.append(np.linspace(-1, 1, 24), 2.5)
    pairs = list(combinations(range(25), 2))
    wins = [rng.binomial(3, 1 / (1 + np.exp(strengths[b] - strengths[a]))) for a, b in pairs]
    lines = pd.DataFrame(pairs, columns=["a", "b"]).assign(w=wins, l=3 - np.array(wins))
    frame = read(lines, result=None, wins="w", losses="l").ranking(draws=200, seed=0)
    assert frame.share_high[24] == 1
    assert frame.inclusion.loc[list(range(12))].max() < 0.1


@pytest.mark.parametrize("cells", [("0.0", "1.0"), ("FALSE", "TRUE"), ("0", "1,0")])
def test_values_go_by_meaning_and_not_by_spelling(cells):
    text = f"a;b;r\nx;y;{cells[0]}\nx;z;{cells[1]}\n"
    assert read(io.StringIO(text), values={0: 1, True: 0}).game.A[0] == (F(1, 2), 1, 0)
    with pytest.warns(gl.StudyWarning, match="no result is any of the words"):
        read(io.StringIO(text), values={"home": 1})


def test_a_result_that_could_be_a_score_or_a_name_is_not_guessed():
    log = pd.DataFrame({"a": [2, 2, 1], "b": [1, 1, 2], "r": [1, 1, "draw"]})
    with pytest.raises(gl.InputError, match="row 0.*a score or the winner's name"):
        read(log)
    assert read(log, values={0: 0, 1: 1}).game.A[0][1] == F(1, 6)
    assert read(log.assign(r=[1, 0, "draw"])).game.A[0][1] == F(1, 2)
