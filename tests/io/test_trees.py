import io
import json
import random
from fractions import Fraction

import pytest

import gamelcp as gl
from gamelcp import catalog
from gamelcp.cli.main import main
from tests.extensive.oracles import random_tree

AUDIT = r"""EFG 2 R "An \"audit\"" { "Firm" "Office" } "A fee at an inner node."
c "" 7 "" { "rich" 0.3333333333333333 "poor" 0.6666666666666666 } 0
  p "" 1 4 "rich" { "hide" "pay" } 0
    p "" 2 0 "" { "audit" "trust" } 9 "fee" { -1, 1, }
      t "" 2 "caught" { -4 3 }
      t "" 3 "free" {6,-2}
    t "" 0
  p "" 1 5 "poor" { "hide" "hide" } 0
    p "" 2 0 9
      t "" 4 "" { .5 -1e0 }
      t "" 3
    t "" 2 "caught" { -4.0 6/2 }
"""

pytestmark = pytest.mark.filterwarnings("ignore:these parts of the file")


def read(text):
    return gl.read(io.StringIO(text))


def test_reading_efg():
    game = read(AUDIT)
    assert [(a.col, a.used) for a in game.adjustments] == [
        ("rich", Fraction(1, 3)),
        ("poor", Fraction(2, 3)),
    ]
    assert "1/3" in repr(game.equilibria())
    verdict = game.check([{"rich": "hide", "poor": "hide_1"}, ["trust"]])
    assert verdict.payoffs == (5, -1)
    assert gl.read(io.StringIO(AUDIT), kind="bimatrix") == game.to_game()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.6666666666666666", "0.6", "line 2, .*sum to"),
        ('p "" 2 0 9', 'p "" 2 1 9', "line 9, .*set 1 is new"),
        ('p "" 2 0 9', 'p "" 3 0 9', "line 9, .*a player from 1 to 2"),
        ('p "" 2 0 9', 'p "" 2 0 "" { "audit" } 9', "line 9, .*described otherwise"),
        ("6/2", "7/2", "line 12, .*other payoffs"),
        ("{6,-2}", "{6}", "line 6, .*1 payoff,"),
        ("6/2 }", '6/2 } t "" 0', "line 12, .*extra"),
        ('t "" 3\n', "", "the file ends"),
    ],
)
def test_bad_efg(old, new, message):
    with pytest.raises(gl.InputError, match=message):
        read(AUDIT.replace(old, new))


@pytest.mark.parametrize("suffix", ["efg", "json"])
def test_round_trips(suffix, tmp_path):
    path = tmp_path / f"game.{suffix}"
    trees = [random_tree(seed, players=2 + seed % 2)[0] for seed in range(15)]
    for game in [*trees, read(AUDIT), catalog.entry_deterrence(war="-1/7")]:
        gl.write(game, path)
        assert gl.read(path) == game


def test_json_keeps_what_efg_warns_of(tmp_path):
    game = catalog.first_price_auction(2)
    gl.write(game, tmp_path / "a.json")
    assert gl.read(tmp_path / "a.json") == game
    with pytest.warns(gl.LossWarning, match="label") as caught:
        gl.write(game, tmp_path / "a.efg")
    assert len(caught) == 1
    with pytest.warns(gl.LossWarning, match="only the strategic form"):
        gl.write(catalog.centipede(), tmp_path / "a.nfg")
    gl.write(read(AUDIT), tmp_path / "b.json")
    assert gl.read(tmp_path / "b.json").adjustments == read(AUDIT).adjustments


@pytest.mark.parametrize("suffix", ["efg", "json"])
def test_mangled_text_gives_a_game_or_an_input_error(suffix, tmp_path):
    gl.write(read(AUDIT), tmp_path / "a.json")
    text = AUDIT if suffix == "efg" else (tmp_path / "a.json").read_text()
    draw, games = random.Random(0), 0
    pieces = [*'{}[]",\\012-./ ptc\n', "", "", "null", "[]", "1e999999", "true"]
    for _ in range(1500):
        at = draw.randrange(6, len(text))
        try:
            game = read(text[:at] + draw.choice(pieces) + text[at + draw.choice([0, 1, 1, 2, 9]) :])
            repr(game.equilibrium())
        except gl.InputError:
            continue
        games += 1
    assert 100 < games < 1400


def test_the_command_line(tmp_path, capsys):
    path = str(tmp_path / "game.efg")
    gl.write(catalog.beer_quiche(), path)
    assert main(["solve", path, "--refinement", "d1", "--format", "json"]) == 0
    (found,) = json.loads(capsys.readouterr().out)["equilibria"]
    assert (found["kind"], found["payoffs"]) == ("pooling", ["29/10", "9/10"])
    assert found["behaviour"][1][1]["beliefs"] == ["0", "1"]
    assert main(["solve", path, "--refine", "--format", "csv"]) == 0
    assert capsys.readouterr().out.endswith("pooling,True,False,False\n")
    assert main(["solve", path, "--time-limit", "0"]) == 3
    gl.write(catalog.kuhn_poker(), path)
    assert main(["solve", path, "--refinement", "sequential"]) == 0
    assert "Infinitely many sequential outcomes: 2 extreme ones" in capsys.readouterr().out
    assert main(["solve", path, "--method", "lemke"]) == 2
