"""An option has the same name and the same meaning on every kind of game."""

import inspect
import json

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.cli.main import main
from tests.contract.kinds import KINDS

LIMITS = {"time_limit", "progress"}
OPTIONS = {
    "equilibrium": {"refine", *LIMITS},
    "equilibria": {"refine", "up_to_symmetry", "n_jobs", *LIMITS},
    "pure_equilibria": {"refine", "up_to_symmetry", *LIMITS},
    "nash_set": {"refine", "n_jobs", *LIMITS},
    "best_equilibrium": {"by", "worst", "refine", *LIMITS},
    "ess": {"up_to_symmetry", "n_jobs", *LIMITS},
}


@pytest.mark.parametrize("build", KINDS)
def test_each_question_takes_its_options(build):
    game = build()
    for name, options in OPTIONS.items():
        if name == "ess" and not hasattr(game, name):
            continue
        question = getattr(game, name)
        assert options <= set(inspect.signature(question).parameters), name
        if "refine" in options:
            with pytest.raises(gl.InputError, match="refine"):
                question(refine="proper")
        if "n_jobs" in options:
            assert len(question(n_jobs=2, progress=False)) == len(question())
            with pytest.raises(gl.InputError, match="n_jobs"):
                question(n_jobs=0)


@pytest.mark.parametrize("build", KINDS)
def test_a_list_gives_its_worst_as_the_game_does(build):
    game = build()
    for position, player in enumerate(game.players):
        listed = game.equilibria().best(player, worst=True).payoffs[position]
        proved = game.best_equilibrium(player, worst=True).payoffs[position]
        assert abs(listed - proved) < 1e-12


def tied_games(seed):
    """One game of each strategic kind, with payoffs of 0 and 1, and often with symmetries."""
    rng = np.random.default_rng(seed)
    square, pair = rng.integers(2, size=(3, 3)), rng.integers(2, size=(2, 2))
    by_count = rng.integers(2, size=(2, 3)).tolist()

    def alike(*choices):
        return [by_count[own][sum(choices) - own] for own in choices]

    def in_role(role, own, others):
        return by_count[own][sum(counts[1] for counts in others.values())]

    yield gl.Game(square, square.T)
    yield gl.SymmetricGame(square)
    yield gl.MultiplayerGame.from_function(alike, [[0, 1]] * 3)
    yield gl.MultiplayerGame.polymatrix({(at, (at + 1) % 3): pair for at in range(3)})
    yield gl.GroupGame.from_function(lambda own, others: by_count[own][others[1]], [0, 1], 3)
    yield gl.RoleGame.from_function(in_role, {"A": (2, [0, 1]), "B": (1, [0, 1])})


@pytest.mark.parametrize("seed", range(12))
def test_refinement_and_symmetry_agree_with_the_whole_list(seed):
    for game in tied_games(seed):
        undominated = game.equilibria(refine="undominated")
        pure = game.pure_equilibria(refine="undominated")
        assert set(pure) == {found for found in undominated if found.is_pure}
        assert "pure undominated" in repr(pure)
        one = game.equilibrium(refine="undominated")
        assert game.check(one)
        assert any(piece.contains(*one.mixes) for piece in game.nash_set(refine="undominated"))
        for refine in (None, "undominated"):
            orbits = game.pure_equilibria(refine=refine, up_to_symmetry=True)
            listed = game.equilibria(refine=refine, up_to_symmetry=True)
            assert orbits.complete
            assert "up to symmetry" in repr(orbits) or not orbits
            assert sorted(found.multiplicity for found in orbits) == sorted(
                found.multiplicity for found in listed if found.is_pure
            )


def test_a_refinement_is_refused_beside_the_options_of_a_path():
    for game in (gl.catalog.chicken(), gl.catalog.stag_hunt()):
        for option in ({"method": "tracing"}, {"label": 0}, {"exact": False}):
            with pytest.raises(gl.InputError, match="leave those out"):
                game.equilibrium(refine="undominated", **option)


def test_many_games_take_a_refinement():
    A, B = np.random.default_rng(0).integers(3, size=(2, 300, 2, 2))
    alone = [
        len(gl.Game(*pair).equilibria(refine="undominated")) for pair in zip(A, B, strict=True)
    ]
    assert gl.solve_many(A, B, refine="undominated").cells.n_equilibria.tolist() == alone
    assert gl.solve_many(A, B).cells.n_equilibria.tolist() != alone
    with pytest.raises(gl.InputError, match="not both"):
        gl.solve_many(A, B, pure=True, refine="undominated")


def test_a_study_and_the_commands_take_a_refinement(tmp_path, capsys):
    entry = gl.Game([[0, 0], [-1, 2]], [[4, 4], [-1, 2]])
    frame = entry.to_frame().assign(site="a")
    payoffs = ["row_payoff", "col_payoff"]
    found = gl.study(frame, by="site", row="row", col="col", payoffs=payoffs, refine="undominated")
    assert found.cells.n_equilibria.tolist() == [1]  # Of three, only (In, Share) is left.
    frame.to_csv(tmp_path / "sites.csv", index=False)
    (tmp_path / "formulas.csv").write_text(',F,S\nO,"0,4","0,4"\nI,"-1,-1","t,2"\n')
    columns = ["--by", "site", "--row", "row", "--col", "col", "--payoffs", *payoffs]
    for command in (
        ["study", str(tmp_path / "sites.csv"), *columns],
        ["sweep", str(tmp_path / "formulas.csv"), "--grid", "t=2"],
    ):
        assert main([*command, "--refinement", "undominated", "--format", "json"]) == 0
        assert json.loads(capsys.readouterr().out)["cells"][0]["n_equilibria"] == 1


def test_payoffs_and_draws_are_spelled_alike():
    runs = pd.DataFrame({"row": list("AABB") * 3, "col": list("ABAB") * 3})
    runs["w"] = [8, 1, 1, 2, 9, 4, 2, 3, 9, 2, 1, 3]
    found = gl.estimate(runs, row="row", col="col", payoffs="w")
    assert gl.SymmetricGame.from_frame(runs, payoffs="w", agg="mean") == found.game
    assert found.bootstrap(draws=50).equals(found.bootstrap(50))
    assert not found.bootstrap(draws=50).equals(found.bootstrap())
    with pytest.raises(gl.InputError, match="Game.from_frame"):
        gl.SymmetricGame.from_frame(runs, payoffs=["w", "w"])
