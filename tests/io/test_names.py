"""A file's players can be named, and a word in the corner does not hide its formulas."""

import io

import pytest

import gamelcp as gl
from tests.support import ROOT

PAIRS = ',Audit,Trust\nComply,"40, 10 - c","40, 10"\nEvade,"40 - f, 10 - c","50, 0"\n'
SINGLES = ",Hawk,Dove\nHawk,(V-C)/2,V\nDove,0,V/2\n"
NAMES = ("Taxpayer", "Office")


@pytest.mark.parametrize("corner", ["Taxpayer \\ Office", "strategy"])
@pytest.mark.parametrize("table", [PAIRS, SINGLES])
def test_formulas_under_a_corner_with_words(corner, table):
    family, plain = gl.read(io.StringIO(corner + table)), gl.read(io.StringIO(table))
    point = dict(zip(plain.parameters, (2, 5), strict=True))
    assert family(**point) == plain(**point)


def test_a_long_table_with_a_slip_is_no_family():
    lines = "own,other,fitness\nH,H,1\nH,D,2-x\nD,H,0\nD,D,1\n"
    with pytest.raises(gl.InputError, match="2-x"):
        gl.read(io.StringIO(lines))


def test_players_are_named_as_they_are_read():
    game = gl.read(ROOT / "games" / "audit.csv", players=NAMES)
    assert game == gl.Game(game.A, game.B, rows=game.rows, cols=game.cols, players=NAMES)
    assert game.equilibrium().payoffs["Office"] == 8
    assert gl.read(io.StringIO(PAIRS), players=NAMES)(c=2, f=20) == game
    assert gl.read(ROOT / "games" / "three-firms.nfg", players=["a", "b", "c"]).players[2] == "c"


def test_players_that_do_not_fit():
    with pytest.raises(gl.InputError, match="players"):
        gl.read(ROOT / "games" / "audit.csv", players=["Alone"])
    symmetric = ROOT / "games" / "hawk-dove.csv"
    with pytest.raises(gl.InputError, match="kind='bimatrix'"):
        gl.read(symmetric, players=NAMES)
    assert gl.read(symmetric, kind="bimatrix", players=NAMES).players == NAMES


def test_a_table_of_numbers_with_no_labels_is_no_family():
    with pytest.raises(gl.InputError, match="2-x"):
        gl.read(io.StringIO("1,1,2\n1,0,2-x\n2,3,0\n"), kind="symmetric")
