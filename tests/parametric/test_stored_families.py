"""Families are written to JSON and to tables, and come back as the same games."""

import json
import math
import warnings
from fractions import Fraction
from itertools import product

import pytest
import sympy

import gamelcp as gl
from gamelcp import GameFamily, catalog
from gamelcp.cli.main import main

VALUES = [Fraction(-1), Fraction(0), Fraction(1, 3), Fraction(1), Fraction(5, 2)]


def kinked(s, t):
    bonus = 1 / (s - t) if s * t > 0 else abs(t)
    return gl.Game(
        [[max(s, t, 1), bonus]], [[min(s * s, 1), 0]], rows=[("a", 1)], players=["I", "II"]
    )


def asserting(s, t):
    assert s > 0
    if t < 0:
        raise ValueError
    return gl.SymmetricGame([[s, 0.5], [t, 0]])


FORMULAS = {
    "symmetric": GameFamily(
        [["(s-t)/2", "-s"], [0, "max(s, 1)/t"]], kind="symmetric", strategies=["H", "D"]
    ),
    "bimatrix": GameFamily([["-s^2", "2/3"]], [["abs(t)", "-1/2"]], rows=["U"], cols=["L", "R"]),
    "zero-sum": GameFamily(
        [["s - t", -1], ["2*s/3", "-t*s"]], kind="zero-sum", rows=["a", "b"], cols=["c", "d"]
    ),
    "function": GameFamily.from_function(
        lambda own, other, s, t: s * (own == other) - t / s, ["a", "b"]
    ),
}
MODELS = {
    "kinked": kinked,
    "asserting": asserting,
    "tree": lambda s, t: catalog.entry_deterrence(monopoly=s, war=-t * t),
    "chances": lambda s, t: catalog.chain_store(markets=1, tough=s, gain=t),
    "group": lambda s, t: catalog.volunteers_dilemma(3, benefit=s, cost=t),
    "trait": lambda s, t: gl.TraitGame(lambda y, x: y * (s - y - x) / (1 + x * x), 0, t),
}


def game_or_none(family, s, t):
    try:
        game = family(s=s, t=t)
    except (ValueError, AssertionError, ZeroDivisionError):
        return None
    return (game.formula, game.low, game.high) if isinstance(game, gl.TraitGame) else game


def assert_same_games(family, again):
    games = [game_or_none(family, *point) for point in product(VALUES, repeat=2)]
    assert any(games)
    assert games == [game_or_none(again, *point) for point in product(VALUES, repeat=2)]


@pytest.mark.parametrize("name", [*FORMULAS, *MODELS])
def test_json_keeps_every_game_and_regime(name, tmp_path):
    family, path = FORMULAS.get(name) or GameFamily.from_model(MODELS[name]), tmp_path / "f.json"
    gl.write(family, path)
    again = gl.read(path)
    assert json.loads(path.read_text())["version"] == 1
    assert again.parameters == family.parameters
    assert_same_games(family, again)
    one, other = (each.regimes(s=(0.25, 0.75), t="1/2").to_frame() for each in (family, again))
    assert one.astype(str).equals(other.astype(str))
    gl.write(again, path)
    assert_same_games(family, gl.read(path))


@pytest.mark.parametrize("suffix", ["csv", "tsv", "xlsx"])
@pytest.mark.parametrize("layout", ["wide", "matrices"])
@pytest.mark.parametrize("name", FORMULAS)
def test_tables_keep_the_formulas(name, layout, suffix, tmp_path):
    path = tmp_path / f"f.{suffix}"
    with warnings.catch_warnings(action="error"):
        gl.write(FORMULAS[name], path, layout=layout)
    assert_same_games(FORMULAS[name], gl.read(path))


def test_the_first_version_of_the_format(tmp_path):
    (tmp_path / "f.json").write_text(
        """{"version": 1, "kind": "family", "parameters": ["t"], "defaults": {"t": "2"}, "cases": [
          {"where": ["t < 0"], "error": "t is negative"},
          {"where": ["t - 1 < 0"], "game": {"kind": "symmetric", "A": [[1]]}},
          {"game": {"kind": "symmetric", "A": [["t/2"]]}}]}"""
    )
    family = gl.read(tmp_path / "f.json")
    assert [family(t=0).A[0][0], family(t=3).A[0][0], family().A[0][0]] == [1, Fraction(3, 2), 1]
    with pytest.raises(gl.InputError, match="t is negative"):
        family(t=-1)


@pytest.mark.parametrize(
    ("cases", "message"),
    [
        ([], "cases must be a list"),
        ([{}], r"cases\[0\]: a case has either"),
        ([{"game": 3}], "a game must be an object"),
        ([{"game": {"kind": "symmetric", "A": [["u"]]}}], "'u' is not a parameter"),
        ([{"game": {"kind": "symmetric", "A": [["t", 1]]}}], "square"),
        ([{"game": {"kind": "trait", "low": "0"}}], "needs the field"),
        ([{"where": ["t"], "error": ""}], "is no condition"),
        ([{"game": {"kind": "symmetric", "A": [["+".join("t" * 2400)]]}}], "too many terms"),
    ],
)
def test_faults_in_a_file_are_named(cases, message, tmp_path):
    path = tmp_path / "f.json"
    path.write_text(json.dumps({"kind": "family", "parameters": ["t"], "cases": cases}))
    with pytest.raises(gl.InputError, match=message):
        gl.read(path)


def test_losses_are_warned_of(tmp_path):
    with pytest.warns(gl.LossWarning, match="size = 5"):
        gl.write(catalog.family("volunteers_dilemma"), tmp_path / "f.json")
    assert gl.read(tmp_path / "f.json")(cost="1/3") == catalog.volunteers_dilemma(cost="1/3")
    with pytest.warns(gl.LossWarning, match="defaults"):
        gl.write(catalog.family("hawk_dove"), tmp_path / "f.csv")
    cancelled = GameFamily.from_model(lambda t: gl.SymmetricGame([[(t * t - 1) / (t - 1)]]))
    with pytest.warns(gl.LossWarning, match="which values the model refuses"):
        gl.write(cancelled, tmp_path / "f.csv")
    with pytest.warns(gl.LossWarning, match="parameters="):
        gl.write(
            GameFamily([["gain", 0], [1, 2]], kind="symmetric", strategies=["a", "b"]),
            tmp_path / "f.csv",
        )
    assert gl.read(tmp_path / "f.csv", parameters=["gain"])(gain=3).A[0][0] == 3


@pytest.mark.parametrize(
    ("family", "suffix", "message"),
    [
        (GameFamily.from_model(kinked), "csv", "write this family as JSON"),
        (catalog.family("beer_quiche"), "xlsx", "write this family as JSON"),
        (catalog.family("beer_quiche"), "efg", "holds no formulas"),
        (GameFamily.from_model(lambda t: gl.SymmetricGame([[math.exp(t)]])), "json", "no ratio"),
        (GameFamily.from_model(lambda t: gl.SymmetricGame([[t**21]])), "json", "degree past"),
        (
            GameFamily.from_model(lambda mutant: catalog.sex_ratio(son_cost=mutant)),
            "json",
            "rename",
        ),
        (GameFamily([[sympy.Symbol("c_{1}")]], kind="symmetric"), "json", "name it with letters"),
    ],
)
def test_what_a_format_cannot_hold(family, suffix, message, tmp_path):
    with pytest.raises(gl.InputError, match=message):
        gl.write(family, tmp_path / f"f.{suffix}")
    assert not list(tmp_path.iterdir())


def test_the_command_line_takes_a_stored_family(tmp_path, capsys):
    tree, table, converted = (str(tmp_path / name) for name in ("t.json", "m.csv", "m.json"))
    gl.write(catalog.family("beer_quiche"), tree)
    flags = ["--range", "strong=0.1:0.9", "--refinement", "d1", "--format", "json"]
    assert main(["regimes", tree, *flags]) == 0
    assert json.loads(capsys.readouterr().out)["regimes"][-1]["name"] == "pooling on Beer"
    gl.write(FORMULAS["symmetric"], table)
    assert main(["convert", table, converted]) == 0
    assert (
        main(["regimes", converted, "--range", "s=1:3", "--set", "t=2", "--of", "attractors"]) == 0
    )
    assert "attractor" in capsys.readouterr().out
    assert main(["sweep", converted, "--grid", "s=1,3", "--grid", "t=2"]) == 0
    assert main(["solve", converted]) == 2
    assert "it holds formulas" in capsys.readouterr().err


def test_a_blank_error_still_refuses(tmp_path):
    (tmp_path / "f.json").write_text(
        '{"kind": "family", "parameters": ["t"], "cases": [{"error": ""}]}'
    )
    with pytest.raises(gl.InputError, match="refused"):
        gl.read(tmp_path / "f.json")(t=1)
