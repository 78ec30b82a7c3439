import io
from fractions import Fraction
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import root

import gamelcp as gl
from gamelcp import MultiplayerGame
from gamelcp.cli.main import main
from tests.multiplayer.oracles import earned


def random_payoffs(shape, seed, top=10**6):
    return np.random.default_rng(seed).integers(0, top, (len(shape), *shape))


def newton_search(payoffs, starts):
    """Zeros of the Fischer-Burmeister function, from random starts."""
    shape, draw, found = payoffs.shape[1:], np.random.default_rng(0), []

    def gaps(z):
        mixes = np.split(z[: sum(shape)], np.cumsum(shape)[:-1])
        losses = np.concatenate(
            [z[sum(shape) + p] - earned(payoffs, mixes, p) for p in range(len(shape))]
        )
        x = z[: sum(shape)]
        return np.r_[x + losses - np.hypot(x, losses), [own.sum() - 1 for own in mixes]]

    for _ in range(starts):
        run = root(
            gaps, np.r_[*(draw.dirichlet(np.ones(k)) for k in shape), [0.5] * len(shape)], tol=1e-12
        )
        if abs(run.fun).max() < 1e-11:
            found.append(run.x[: sum(shape)])
    return found


@pytest.mark.parametrize("shape", [(2, 2, 2), (3, 3, 3), (4, 2, 3), (2, 2, 2, 2), (3, 2, 2, 2)])
def test_generic_games(shape):
    for seed in range(5):
        payoffs = random_payoffs(shape, seed)
        game = MultiplayerGame(payoffs)
        found = game.equilibria()
        assert found.complete
        assert len(found) % 2 == 1
        assert all(e.regret <= 10**8 * e.radius <= 1e-4 for e in found)
        points = np.array([np.concatenate(e.mixes) for e in found], float)
        searched = newton_search(payoffs / 10**6, 25)
        assert searched
        assert all(abs(points - x).max(axis=1).min() < 1e-7 for x in searched)
        assert game.equilibrium() in found


def test_an_irrational_equilibrium_and_a_rational_one():
    def volunteers(cost):
        return MultiplayerGame.from_function(
            lambda acts: [any(acts) - cost * own for own in acts], [[0, 1]] * 3
        )

    mixed = volunteers(Fraction(1, 2)).equilibria()[-1]
    assert 0 < mixed.radius < 1e-12
    assert (
        (mixed.mixes[2][0] - mixed.radius) ** 2
        < Fraction(1, 2)
        < (mixed.mixes[2][0] + mixed.radius) ** 2
    )
    share = Fraction(123456789012345, 987654321098767)
    exact = volunteers(share**2).equilibrium()
    assert (exact.radius, exact.mixes["Player 1"][0]) == (0, share)


def test_a_support_that_algebra_cannot_finish_is_named(hard_algebra):
    payoffs = random_payoffs((2, 2, 2), 3)
    for twice in (payoffs[:, [0, 1, 0, 1]], np.zeros((3, 2, 2, 2))):
        game = MultiplayerGame(twice)
        found = game.equilibria()
        assert (found.stopped, game.nash_set().stopped) == ("unsettled", "unsettled")
        assert found.unsettled
        assert "Not settled" in repr(found)
        assert all(e.regret < 1e-12 for e in found)


@pytest.fixture
def hard_algebra(monkeypatch):
    monkeypatch.setattr("gamelcp.semialgebraic.polynomials._MOST_TERMS", 0)


def test_a_singular_end_gives_way_to_a_search():
    def payoff(*acts):
        helped = [bool(own % 2) for own in acts]
        return [any(helped) - Fraction(own, 2) for own in helped]

    volunteers = MultiplayerGame.from_function(payoff, [range(4)] * 3)
    assert volunteers.check(volunteers.equilibrium().mixes)
    games = (MultiplayerGame(random_payoffs((2, 2, 2), seed)) for seed in range(200))
    plain = next(game for game in games if all(e.radius for e in game.equilibria()))
    twice = MultiplayerGame.from_function(
        lambda *acts: plain.payoff(*(act % 2 for act in acts)), [range(4)] * 3
    )
    found = twice.equilibrium()
    assert 0 < found.radius < 1e-12
    halves = [[mix[0] + mix[2], mix[1] + mix[3]] for mix in found.mixes]
    assert halves in [list(map(list, e.mixes)) for e in plain.equilibria()]


def test_two_players_agree_with_game():
    for seed in range(20):
        A, B = random_payoffs((3, 4), seed, 4)
        theirs = gl.Game(A, B).equilibria()
        for game in (MultiplayerGame([A, B]), MultiplayerGame.polymatrix({(0, 1): A, (1, 0): B.T})):
            found = game.equilibria()
            assert [e.mixes for e in found] == [(e.x, e.y) for e in theirs]
            assert found.component_numbers == theirs.component_numbers
            assert game.equilibrium() in found
            for coarse in (False, True):
                pair = game, gl.Game(A, B)
                assert (
                    len({sum(own.correlated_equilibrium(coarse=coarse).payoffs) for own in pair})
                    == 1
                )
            assert game.undominated().strategies == gl.Game(A, B).undominated().form.labels


def random_polymatrix(players, count, seed):
    draw = np.random.default_rng(seed)
    return MultiplayerGame.polymatrix(
        {pair: draw.integers(0, 10**4, (count, count)) for pair in permutations(range(players), 2)}
    )


def test_polymatrix_games(monkeypatch):
    for seed in range(6):
        game = random_polymatrix(3, 3, seed)
        full = MultiplayerGame([game.form.tensor(player) for player in range(3)])
        assert list(game.equilibria()) == list(full.equilibria())
        assert game.qre(0.001).mixes[1] == pytest.approx(full.qre(0.001).mixes[1])
    large = random_polymatrix(12, 6, 0)
    assert large.check(large.equilibrium().mixes)
    with pytest.raises(gl.InputError, match="past the limit"):
        large.pure_equilibria()
    monkeypatch.setattr("gamelcp.multiplayer.polymatrix._PATHS", 0)
    assert game.equilibrium() in game.equilibria()


@pytest.mark.parametrize("coarse", [False, True])
def test_no_one_gains_by_ignoring_advice(coarse):
    payoffs = random_payoffs((2, 3, 2), 1, 20)
    found = MultiplayerGame(payoffs).correlated_equilibrium(coarse=coarse)
    assert sum(found.distribution.values()) == 1
    for player in range(3):
        table, cells = (
            np.moveaxis(own, player, 0).reshape(len(np.moveaxis(own, player, 0)), -1)
            for own in (payoffs[player], found.cells)
        )
        gains = cells @ table.T - (cells * table).sum(axis=1, keepdims=True)
        assert (gains.sum(axis=0) if coarse else gains).max() <= 0


def test_files_frames_and_the_command_line(tmp_path, capsys):
    payoffs, labels = random_payoffs((2, 3, 2), 0, 9) / 4, [["a", "b"], ["c", "d", "e"], ["f", "g"]]
    game = MultiplayerGame(payoffs, labels, ["X", "Y", "Z"])
    lines = [
        [*(own[k] for own, k in zip(labels, at, strict=True)), *payoffs[:, *at]]
        for at in np.ndindex(2, 3, 2)
    ]
    assert MultiplayerGame.from_frame(pd.DataFrame(lines, columns=[*"XYZxyz"])) == game
    for model, name in [
        (game, "a.nfg"),
        (game, "a.json"),
        (random_polymatrix(3, 2, 0), "b.json"),
        (gl.catalog.optional_public_goods(), "c.json"),
    ]:
        gl.write(model, tmp_path / name)
        assert gl.read(tmp_path / name) == model
        for flags in ([], ["--one", "--format", "csv"], ["--format", "json"]):
            assert main(["solve", str(tmp_path / name), *flags]) in (0, 3)
        assert '"radius"' in capsys.readouterr().out
    numbered = gl.read(
        io.StringIO('NFG 1 R "" { "A" "B" "C" } { 2 2 2 } ' + " ".join(map(str, range(24))))
    )
    assert numbered.check(1, 0, 1).payoffs == (15, 16, 17)
    assert gl.sweep(lambda k: game, {"k": [0]}).equilibria.player3_payoff.tolist() == [
        float(e.payoffs[2]) for e in game.equilibria()
    ]


def test_a_tree_of_three_players():
    last = gl.Decision("C", {"l": (4, 4, 0), "r": (0, 0, 1)}, "c")
    other = gl.Decision("C", {"l": (3, 2, 2), "r": (0, 0, 0)}, "c")
    horse = gl.ExtensiveGame(
        gl.Decision("A", {"on": gl.Decision("B", {"on": (1, 1, 1), "down": last}), "down": other})
    )
    assert {e.payoffs for e in horse.to_game().pure_equilibria()} == {(1, 1, 1), (3, 2, 2)}


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: MultiplayerGame(np.zeros((3, 2, 2))), "an axis for each player"),
        (lambda: MultiplayerGame([[[[1, "x"]]]] * 3), r"Player 1 at \(0, 0, 1\): 'x'"),
        (
            lambda: MultiplayerGame.from_function(lambda *a: 1 / 0, [range(10)] * 10),
            "past the limit",
        ),
        (
            lambda: MultiplayerGame.from_function(lambda *a: (1, 2), [[0]] * 3),
            "must return 3 payoffs",
        ),
        (
            lambda: MultiplayerGame.polymatrix({(0, 1): [[1, 2]], (1, 0): [[1]]}),
            "gives Player 2 1 strategies",
        ),
    ],
)
def test_bad_input(build, message):
    with pytest.raises(gl.InputError, match=message):
        build()


@pytest.mark.parametrize("penalty", [10**12, 10**30, 10**400])
def test_a_penalty_hides_no_equilibrium(penalty):
    dominant = np.indices((2, 2, 2)).astype(object)
    dominant[0, 0, 0, 0] = -penalty
    assert MultiplayerGame(dominant).equilibrium().support == ((1,), (1,), (1,))
    for seed in range(4):
        plain = random_payoffs((2, 2, 2), seed).astype(object)
        payoffs = np.concatenate([plain, plain[:, :1]], axis=1)
        payoffs[0, 2] = -penalty
        game, expected = MultiplayerGame(payoffs), MultiplayerGame(plain).equilibria()
        assert game.equilibria().complete
        assert [e.mixes[1:] for e in game.equilibria()] == [e.mixes[1:] for e in expected]
        assert game.equilibrium() in game.equilibria()


def test_an_incomplete_list_does_not_guess_at_its_components(hard_algebra):
    def entry(k=2):
        return MultiplayerGame.from_function(lambda *a: [x * (k - sum(a)) for x in a], [[0, 1]] * 3)

    found = entry().equilibria()
    assert (found.complete, found.is_infinite, found.components) == (False, None, None)
    assert found.to_frame().component.isna().all()
    with pytest.warns(gl.StudyWarning):
        swept = gl.sweep(entry, {"k": [2, 4]})
    assert swept.cells.n_components.isna().tolist() == [True, False]
    assert swept.equilibria.component.isna().tolist() == (swept.equilibria.k == 2).tolist()
    for game in gl.catalog.chicken(), gl.catalog.beer_quiche():
        assert game.equilibria(time_limit=0).is_infinite is None
