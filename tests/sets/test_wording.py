"""How convex sets are printed, framed and drawn, and what the command line does with them."""

import json
from fractions import Fraction as F

import numpy as np
import pytest

import gamelcp as gl
from gamelcp.budget import Budget, Stopped
from gamelcp.cli.main import main
from gamelcp.games.piece import PiecePolytope
from gamelcp.reporting.cells import PLAIN
from gamelcp.reporting.runs import Runs
from tests.sets import games


@pytest.mark.parametrize(
    ("labels", "chosen", "words"),
    [
        (range(21), [0, 1, 2, 3, 7], "0 to 3, 7"),
        (range(21), [4, 5], "4, 5"),
        (range(21), range(0, 21, 2), "0, 2, ..., 20"),
        (range(5, -5, -1), range(6), "0 to 5"),
        (range(-9, 1), range(4), "-9 to -6"),
        ([1, 5, 2, 3], [0, 1, 2], "1, 2, 5"),
        (np.arange(0, 1, 0.1).tolist(), range(1, 8), "0.1 to 0.7"),
        ([F(k, 4) for k in range(9)], range(1, 6), "1/4 to 5/4"),
        ([f"bid {k}" for k in range(20)], range(14), "bid 0 to bid 13"),
        ([f"t-{k}" for k in range(9)], range(4), "t-0 to t-3"),
        (["1", "2", "3", "out"], range(3), "1, 2, 3"),
        ([(0, 1), (1, 1), (2, 2)], range(3), "(0, 1), (1, 1), (2, 2)"),
        (list("abcdefgh"), range(7), "all but h"),
        (["a, b", "c", "go to d"], range(3), "'a, b', c, 'go to d'"),
        ([1, "1", 2], range(3), "1, '1', 2"),
    ],
)
def test_runs(labels, chosen, words):
    assert Runs(labels).words(chosen) == words


def plays(piece):
    return [PLAIN.cell(row[1]) for row in piece.printed_rows()]


def test_few_conditions_are_written_out_and_many_are_named():
    grab = gl.Game(*games.grab_the_dollar(5)).nash_set()
    assert plays(grab[2]) == ["any mix of 0, 1, such that P(0) >= 3/5", "any mix of 2 to 4"]
    assert list(map(str, grab[2].conditions)) == ["P(Row: 0) >= 3/5"]
    assert grab[2].conditions[0].to_latex() == r"P(Row: 0) $\geq$ $3/5$"
    waiting = gl.Game(*games.attrition(20)).nash_set()
    assert plays(waiting[0])[1] == "any mix of 1 to 19, such that Row does no better with 2, 3, 19"
    assert len(str(waiting).splitlines()) == 7


def test_a_condition_that_would_be_rounded_is_named():
    found = gl.Game([[0, 0], [1, -(10**9)]], [[0, 0], [-1, -1]]).nash_set()
    assert "any mix of 0, 1, such that Row does no better with 1" in str(found)
    assert "P(Column: 0) <= 1000000000/1000000001" in [str(c) for p in found for c in p.conditions]


def test_fixed_shares_are_given_beside_those_that_vary():
    (piece,) = gl.Game.zero_sum([[1, 0], [1, 0], [0, 1]], rows=["a", "b", "c"]).nash_set()
    assert plays(piece) == ["c: 1/2, the rest on a, b", "0: 1/2, 1: 1/2"]
    assert list(map(str, piece.conditions)) == ["P(Row: c) = 1/2", "P(Column: 0) = 1/2"]
    assert plays(gl.SymmetricGame(-np.identity(9)).nash_set()[0]) == ["0 to 8: 1/9 each"]


def test_users_text_stays_text():
    game = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]], cols=["R&D", "<b>"], players=["a_1", "50%"])
    found = game.nash_set()
    assert r"P(R\&D) $\geq$ $1/2$" in found.to_latex()
    assert r"50\%" in found[1].conditions[0].to_latex()
    assert "<b>" not in found.to_markdown() + found[1]._repr_html_().partition("<table>")[2]


def test_frames():
    found = gl.Game([[1, 1], [0, 2]], [[3, 3], [0, 1]], rows=["T", "B"], cols=["L", "R"]).nash_set()
    wide = found.to_frame(exact=True)
    assert wide.dimension.tolist() == [0, 1]
    assert wide[["col_payoff_least", "col_payoff_most"]].values.tolist() == [[1, 1], [3, 3]]
    long = found.to_frame(long=True).set_index(["piece", "strategy"])
    assert long.loc[(1, "R"), ["least", "most"]].tolist() == [0, 0.5]
    with pytest.raises(TimeoutError):
        found.to_frame(long=True, time_limit=0)


def test_the_payoff_region_draws_sets_whose_corners_are_too_many():
    def continua(make):
        ax = gl.plot.payoff_region(gl.Game(*make), time_limit=60)
        return [patch.get_xy() for patch in ax.patches if patch.get_zorder() == 5]

    drawn = np.vstack(continua(games.first_price(20)))
    ranges = gl.Game(*games.first_price(20)).nash_set().payoff_ranges
    assert drawn[:, 0].max() == ranges[0][1]


def cube(order):
    """An LCP whose solutions include a cube, with 2^order vertices."""
    identity = np.identity(order, int)
    M = np.block([[0 * identity, identity], [-identity, 0 * identity]])
    return gl.LCP(M, [0] * order + [1] * order)


def run_out_of_time_at_the_corners(monkeypatch):
    """The clock is replaced by a limit that comes just as many corners are to be listed."""

    def time_is_up(budget):
        budget.has_many_corners = True
        raise Stopped(gl.Stop.TIME_LIMIT)

    monkeypatch.setattr(Budget, "note_many_corners", time_is_up)


@pytest.mark.parametrize("method", ["auto", "tree"])
def test_an_lcp_with_too_many_vertices_gives_its_pieces(method, monkeypatch):
    found = cube(30).solutions(method)
    (piece,) = found.pieces
    assert (found.complete, piece.dimension, piece.z_support) == (True, 30, tuple(range(30)))
    assert piece.contains(piece.sample)
    assert not piece.contains([2] + [0] * 59)
    assert "1 to 30" in str(found)
    run_out_of_time_at_the_corners(monkeypatch)
    cut_short = cube(30).solutions(method, time_limit=1000)
    assert (cut_short.complete, cut_short.pieces) == (False, found.pieces)
    assert len(cut_short.vertices) > 0
    assert "All the solutions are known, as 1 convex set" in str(cut_short)


def test_vertices_that_were_put_off_are_all_there(monkeypatch):
    monkeypatch.setattr("gamelcp.lcp.tree.corners._READABLE", 300)
    found = cube(9).solutions()
    assert "too many vertices" in str(found)
    assert found == cube(9).solutions(time_limit=100)
    assert len(found.vertices) == 2**9


@pytest.mark.parametrize("seed", range(20))
def test_the_pieces_of_an_lcp_are_its_faces(seed, engine):
    random = np.random.default_rng(seed)
    problem = gl.LCP(random.integers(-1, 2, (5, 5)), random.integers(-1, 2, 5) * (seed % 4 > 0))
    found = problem.solutions()
    assert found.pieces == problem.solutions("williams").pieces
    assert all(piece.contains(piece.sample) for piece in found.pieces)


def test_a_list_that_drowns_in_corners_is_not_empty_and_names_the_sets(monkeypatch):
    run_out_of_time_at_the_corners(monkeypatch)
    for game in (gl.Game(*games.first_price(21)), gl.catalog.blotto(9)):
        found = game.equilibria()
        assert (len(found) > 0, found.complete) == (True, False)
        assert "nash_set()" in str(found)


def test_a_search_that_finds_nothing_breaks_off_for_one_equilibrium(monkeypatch):
    def endless(_system, _jobs, budget, *_):
        while True:
            budget.check()

    monkeypatch.setattr("gamelcp.bimatrix.enumeration.leaves_in_parallel", endless)
    found = gl.Game(*games.sales(9)).equilibria(time_limit=1.2)
    assert (len(found), found.complete) == (1, False)


@pytest.fixture
def solve(tmp_path, capsys):
    def run(payoffs, *flags):
        gl.write(gl.Game(*payoffs), tmp_path / "game.json")
        code = main(["solve", str(tmp_path / "game.json"), *flags])
        return code, *capsys.readouterr()

    return run


def test_the_command_prints_sets_where_corners_are_too_many(solve):
    code, out, err = solve(games.first_price(24))
    assert (code, out.splitlines()[0]) == (0, "All equilibria: 8 convex sets, in 6 components")
    assert "--format csv" in err
    assert solve(games.first_price(8))[1].startswith("Infinitely many equilibria")
    code, out, _ = solve(games.first_price(24), "--format", "json", "--time-limit", "1")
    assert (code, bool(json.loads(out)["equilibria"])) == (3, True)


def test_sets_as_json_and_csv(solve):
    payoffs = [[1, 1], [0, 2]], [[3, 3], [0, 1]]
    fields = json.loads(solve(payoffs, "--sets", "--format", "json")[1])
    assert fields["components"] == [{"pieces": [0]}, {"pieces": [1]}]
    segment = fields["pieces"][1]
    assert (segment["support"], segment["ranges"][1]) == (
        [[0], [0, 1]],
        [["1/2", "1"], ["0", "1/2"]],
    )
    assert segment["conditions"] == [
        {
            "text": "P(Column: 0) >= 1/2",
            "coefficients": [["0", "0"], ["1", "0"]],
            "relation": ">=",
            "bound": "1/2",
        }
    ]
    assert solve(payoffs, "--sets", "--format", "csv")[1].startswith("component,dimension,row:0")


@pytest.mark.parametrize("format_name", ["table", "json", "csv"])
def test_sets_that_there_is_no_time_to_describe_are_left_out(solve, monkeypatch, format_name):
    """The limit comes while the payoffs of the third piece are being worked out."""
    payoff_range, seen = PiecePolytope.payoff_range, set()

    def slow(polytope, player, budget):
        seen.add(polytope.supports)
        if len(seen) > 2:
            monkeypatch.setattr(budget, "_deadline", 0)
            budget.check()
        return payoff_range(polytope, player, budget)

    monkeypatch.setattr(PiecePolytope, "payoff_range", slow)
    code, out, err = solve(games.grab_the_dollar(5), "--sets", "--format", format_name)
    assert (code, "9 sets were found, but there was time to describe only 2" in err) == (3, True)
    if format_name == "json":
        fields = json.loads(out)
        assert (fields["complete"], len(fields["pieces"]), fields["components"]) == (False, 2, None)


def test_a_list_that_is_cut_short_has_the_pure_equilibria(monkeypatch):
    def time_is_up(*_):
        raise Stopped(gl.Stop.TIME_LIMIT)

    game = gl.SymmetricGame(np.diag(range(1, 17)))
    monkeypatch.setattr("gamelcp.bimatrix.listing.search_for", time_is_up)
    assert len(game.equilibria()) == 16
    monkeypatch.setattr("gamelcp.games.pairwise.admissible_strategies", time_is_up)
    for ask in (game.equilibria, game.nash_set):
        found = ask(refine="undominated")
        assert (len(found), found.complete) == (16, False)


def test_the_best_the_worst_and_the_undominated(solve):
    auction = games.second_price(8)
    fields = json.loads(solve(auction, "--best", "Column", "--format", "json")[1])
    assert (fields["complete"], fields["equilibria"][0]["payoffs"]) == (True, ["0", "8"])
    assert solve(auction, "--worst", "welfare")[1].startswith("The worst equilibrium for welfare")
    assert solve(auction, "--refinement", "undominated")[1].startswith("Exactly 1 undominated")
    assert solve(auction, "--one", "--refinement", "undominated")[0] == 0
    assert solve(auction, "--best", "0", "--time-limit", "0")[0] == 3


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--sets", "--one"], "go with no --one"),
        (["--best", "nobody"], "must be one of"),
        (["--best", "7"], "must be one of"),
        (["--refinement", "sequential"], "is for game trees"),
        (["--one", "--label", "0", "--refinement", "undominated"], "leave those out"),
    ],
)
def test_flags_that_do_not_fit(solve, flags, message):
    code, _, err = solve(games.second_price(4), *flags)
    assert (code, message in err) == (2, True)


def test_a_flag_is_not_taken_for_a_player():
    game = gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]])
    for ask in (game.best_equilibrium, game.nash_set().best, game.equilibria().best):
        with pytest.raises(gl.InputError, match="did you mean worst=True"):
            ask(True)


def test_a_player_may_be_named_true():
    game = gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]], players=[True, False])
    assert game.best_equilibrium(True).payoffs == game.equilibria().best(True).payoffs == (3, 2)
