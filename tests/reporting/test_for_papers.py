"""Tables at the sizes that people publish."""

import io
import re
from fractions import Fraction

import numpy as np
import pytest

import gamelcp as gl
from gamelcp import catalog
from gamelcp.cli.main import main
from gamelcp.reporting.plain_text import width_of
from tests.support import ROOT

AUCTION = catalog.all_pay_auction(100).equilibria()
LONG = ["漢字" * 70, "a long name, " * 12, "x" * 300]
SEXES = str(ROOT / "games" / "battle-of-the-sexes.csv")


@pytest.mark.parametrize(
    "make",
    [
        lambda: AUCTION,
        lambda: AUCTION[0],
        lambda: catalog.cournot(40),
        lambda: catalog.blotto(8).equilibria(),
        lambda: catalog.war_of_attrition(4, 60).ess(),
        lambda: catalog.war_of_attrition(4, 60).ess()[0].stability,
        lambda: catalog.first_price_auction(5).equilibria(),
        lambda: catalog.family("hawk_dove_retaliator").regimes(V=(1, 5), C=(1, 5)),
        lambda: gl.SymmetricGame(-np.identity(3), strategies=LONG).equilibria(),
        lambda: gl.Game(np.identity(3), np.identity(3), rows=LONG, cols=LONG, players=LONG[:2]),
    ],
)
def test_nothing_printed_is_wider_than_100_columns(make):
    shown = make()
    assert max(map(width_of, f"{shown}\n{shown.to_text()}".splitlines())) <= 100


def test_wrapping_loses_nothing():
    text = gl.SymmetricGame(-np.identity(3), strategies=LONG).ess().to_text(layout="wide")
    assert (text.count("漢"), text.count("x")) == (70, 300 + "Exactly".count("x"))


def test_wide_mixes_put_strategies_in_rows():
    lines = [line.split("|")[1:-1] for line in AUCTION.to_markdown().splitlines()[4:]]
    cells = {(who.strip(), what.strip()): own for who, what, *own in filter(None, lines)}
    for at, found in enumerate(AUCTION):
        for player, shares in (("Row", found.row), ("Column", found.col)):
            shown = {bid: Fraction(cells[player, str(bid)][at].strip() or 0) for bid in range(100)}
            assert shown | {100: 0} == shares
        assert Fraction(cells["Column", "payoff"][at]) == found.payoffs[1]
    assert "... 80 more" in str(AUCTION)
    assert len(AUCTION.to_markdown(layout="wide").splitlines()) < 15


def test_one_table_and_one_sentence_have_one_kind_of_number():
    game = gl.SymmetricGame([["198/149", "1/3"], ["1.950894", "1000003/7000001"]])
    assert "/" not in str(game)
    assert "/" not in game.stability(0).reason
    assert "0.333" in game.to_markdown(digits=3)
    assert "-0.00" not in gl.SymmetricGame([["-1/1000"]]).to_latex(digits=2)


def test_a_game_that_decimals_would_round_can_still_be_read_back():
    game = gl.SymmetricGame([["1/3", "1.950894"], [0, 1]], strategies=["A", "B"])
    assert gl.read(io.StringIO(game.to_markdown()), "symmetric").A == game.A


def test_captions_labels_and_notes():
    found = catalog.hawk_dove_retaliator().equilibria()
    text = found.to_latex(caption="50% hawks", label="tab:a_b", notes=["Own & only."])
    assert r"\caption{50\% hawks}\label{tab:a_b}" in text
    assert re.findall(r"footnotesize (.*)}", text) == [r"Own \& only."]
    assert "screen()" in str(found)
    assert "()" not in found.to_latex()
    assert "longtable" in AUCTION.to_latex()
    assert "longtable" in catalog.first_price_auction(7).equilibria().to_latex(caption="Bids")
    assert "INCOMPLETE" in catalog.chicken().equilibria(time_limit=0).to_latex(notes=False)


@pytest.mark.parametrize(
    "option", [{"digits": -1}, {"layout": "tall"}, {"label": "}"}, {"notes": 3}]
)
def test_bad_options_are_named(option):
    with pytest.raises(gl.InputError, match=next(iter(option))):
        AUCTION.to_latex(**option)


def test_labels_from_arange():
    prices = np.arange(-0.3, 0.31, 0.05)
    game = gl.SymmetricGame.from_function(lambda own, other: -round(abs(own - 0.15), 9), prices)
    assert game.strategies == tuple(prices.tolist())
    assert not re.search(r"0000|9999|e-1", f"{game}{game.equilibria()}")
    assert game.stability(0.15).is_ess
    assert game.stability(0).reason.startswith("0.0 is not")


def test_the_flags(capsys):
    assert main(["solve", SEXES, "--digits", "2", "--layout", "long"]) == 0
    assert re.search(r"Row +Opera +1.00 +0.60", capsys.readouterr().out)
    assert main(["solve", SEXES, "--format", "latex", "--caption", "C", "--table-label", "k"]) == 0
    assert r"\caption{C}\label{k}" in capsys.readouterr().out
    assert main(["solve", SEXES, "--format", "csv", "--digits", "2"]) == 2
    assert main(["solve", SEXES, "--caption", "C"]) == 2


def test_greek_labels_become_commands_and_are_read_back():
    labels = ["\N{GREEK SMALL LETTER BETA}", "p\N{GREATER-THAN OR EQUAL TO}q"]
    text = gl.SymmetricGame([[1, 2], [3, 4]], strategies=labels).to_latex()
    assert text.isascii()
    assert list(gl.read(io.StringIO(text), "symmetric").strategies) == labels
