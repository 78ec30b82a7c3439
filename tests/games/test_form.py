"""A kind of game that defines only `earnings` can be checked, reduced, evolved and printed."""

from dataclasses import dataclass
from fractions import Fraction as F
from math import prod

import numpy as np
import pytest

import gamelcp as gl
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import shares_over_time
from gamelcp.games.dominance import surviving
from gamelcp.games.form import MultilinearForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.io.models import as_kind
from gamelcp.results.rows import row_columns
from gamelcp.results.strategic import StrategicEquilibrium


@dataclass(frozen=True)
class Volunteers(MultilinearForm):
    """All get 4 if anyone helps, which costs 1. Sulking is waiting, at a cost of 2."""

    kind = "volunteers"

    def earnings(self, player, profile, strategies):
        nobody = prod(1 - profile[other].shares[0] for other in self.opponents(player))
        earned = (F(3), 4 * (1 - nobody), 4 * (1 - nobody) - 2)
        return tuple(earned[strategy] for strategy in strategies)


GAME = Volunteers(("Ann", "Bo", "Cy"), (("help", "wait", "sulk"),) * 3)
HELP, WAIT, HALF = Mix((1, 0, 0)), Mix((0, 1, 0)), Mix((1, 1, 0))


def test_checking():
    assert gl.Check.of(GAME, [HALF] * 3)
    found = gl.Check.of(GAME, [HELP, HELP, WAIT])
    assert (found.regrets, found.deviations) == ((1, 1, 0), ("wait", "wait", None))


def test_dominance():
    assert surviving(GAME, Budget()) == [[0, 1]] * 3


def test_dynamics():
    start = [Mix((8, 1, 1)), Mix((1, 8, 1)), Mix((1, 8, 1))]
    run = shares_over_time(GAME, start, np.array([0.0, 60]), 0, Budget())
    assert run[-1].round(6).tolist() == [1, 0, 0, 0, 1, 0, 0, 1, 0]


def test_printing():
    found = StrategicEquilibrium(GAME, (WAIT, WAIT, HELP))
    assert found.is_strict
    assert str(found).splitlines()[-1].split() == ["Cy", "help", "3"]
    assert row_columns(GAME.labels)[-1] == "player3_payoff"
    assert found.to_row().cells[-3:] == [4, 4, 3]


def test_three_matrices_are_no_matrix_game():
    with pytest.raises(ValueError, match="one table or two"):
        MatrixGame.of(*[gl.catalog.hawk_dove().A] * 3)


@pytest.mark.parametrize(
    "search",
    [
        gl.catalog.chicken().equilibria,
        gl.catalog.hawk_dove().ess,
        gl.catalog.hawk_dove().screen,
        gl.catalog.hawk_dove().rest_points,
        gl.LCP([[1]], [-1]).solutions,
    ],
)
def test_every_search_says_whether_it_is_complete(search):
    assert search().to_frame().attrs == {"complete": True}
    cut_short = search(time_limit=0)
    assert cut_short.to_frame().attrs == {"complete": False}
    assert str(cut_short).startswith("INCOMPLETE, the time limit was reached: ")


def test_reading_a_file_changes_no_model_that_exists():
    game = gl.catalog.chicken()
    assert as_kind(game, None, ["A note."]).form.origin.reading == ("A note.",)
    assert game.form.origin.reading == ()
