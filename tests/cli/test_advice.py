"""A refusal names only a way that works, and each command takes the games that it can answer."""

import json

import numpy as np
import pytest

import gamelcp as gl
from gamelcp.cli.main import main


@pytest.fixture
def run(capsys, tmp_path):
    def printed(command, model, code=0):
        gl.write(model, tmp_path / "a.json")
        assert main([*command.split(), str(tmp_path / "a.json")]) == code
        return capsys.readouterr()[code == 2]

    return printed


def in_turn(bids, hidden=False):
    replies = {k: gl.Decision("C", {"Yes": (2, k, 2), "No": (1, 0, 1)}, k) for k in range(bids)}
    bid = gl.Decision("B", replies, "unsure" if hidden else None)
    return gl.ExtensiveGame(gl.Decision("A", {"Deny": bid if hidden else (0, 0, 0), "Allow": bid}))


def test_one_equilibrium_of_three_players_comes_from_the_tree(run):
    assert "pays 2 to A, 19 to B, 2 to C" in run("solve --one", in_turn(20))
    found = json.loads(run("solve --one --format json", in_turn(3)))
    assert (found["kind"], found["strategies"][0]) == ("multiplayer", ["Deny", "Allow"])
    assert in_turn(3).to_game().check(found["equilibria"][0]["mixes"]).payoffs == (2, 2, 2)
    assert "radius" in run("solve --one --format csv", in_turn(2, hidden=True))


def test_a_list_of_three_players_comes_from_the_tree_and_keeps_its_fields(run):
    game = in_turn(6)
    assert "outcomes" in run("solve", game).splitlines()[0]
    found, table = json.loads(run("solve --format json", game)), game.to_game()
    small = json.loads(run("solve --format json", in_turn(1)))
    assert set(small) <= set(found)
    assert set(small["equilibria"][0]) <= set(found["equilibria"][0])
    assert all(table.check(entry["mixes"]) for entry in found["equilibria"])
    headers = [run("solve --format csv", each).splitlines()[0] for each in (game, in_turn(1))]
    large, short = (header.split(",") for header in headers)
    assert (large[:3], large[-4:]) == (short[:3], short[-4:])


def test_a_tree_takes_the_flags_that_a_table_does(run):
    horse = gl.catalog.selten_horse()
    assert run("solve --refinement sequential", horse).startswith("Exactly 1 sequential outcome")
    assert run("solve --refinement sequential", in_turn(30)).startswith("A sequential equilibrium")
    assert (
        json.loads(run("solve --worst 0 --format json", horse))["equilibria"][0]["payoffs"]
        == ["1"] * 3
    )
    assert "up to symmetry" in run("solve --up-to-symmetry", gl.catalog.cheap_talk(3, 2))
    found = json.loads(run("solve --sets --refinement sequential --format json", horse))
    (piece,) = found["pieces"]
    assert found["infosets"][2]["player"] == "Player 3"
    assert piece["ranges"][2] is None
    assert piece["belief_ranges"][2] == [["2/3", "1"], ["0", "1/3"]]


def test_advice_on_a_tree_leads_to_an_answer():
    with pytest.raises(gl.InputError, match="solve the tree itself"):
        in_turn(2, hidden=True).to_lcp()
    for game in in_turn(20), in_turn(20, hidden=True):
        with pytest.raises(gl.InputError, match="solve the tree itself"):
            game.to_game()
        assert game.check(game.equilibrium())
    again = gl.Decision("W", {"Leave": (6,), "On": (2,)}, "exit")
    with pytest.raises(gl.InputError, match="split that set$"):
        gl.ExtensiveGame(gl.Decision("W", {"Leave": (0,), "On": again}, "exit")).equilibrium()


def test_advice_on_other_games(run):
    group = gl.catalog.threshold_public_goods()
    assert "Exactly 2 ESS" in run("ess", group)
    assert "last column" in run("lcp", group, 2)
    ring = gl.MultiplayerGame.polymatrix({(i, (i + 1) % 40): np.eye(2) for i in range(40)})
    with pytest.raises(gl.InputError, match=r"equilibrium\(\) and equilibria\(\) need no"):
        ring.pure_equilibria()
    with pytest.raises(gl.InputError, match="5 axes: for three or more players, give kind="):
        gl.solve_many(np.zeros((4, 3, 2, 2, 2)))


def test_one_player_as_csv(run):
    alone = gl.ExtensiveGame(gl.Decision("W", {"a": (0,), "b": (6,)}))
    assert run("solve --one --format csv", alone) == "start: a,start: b,payoff\n0,1,6\n"
