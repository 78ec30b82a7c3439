"""Games of three or more players with ties, against plain Z3 and against a grid of fractions."""

import json
import pickle
import subprocess
import sys
from fractions import Fraction as F
from itertools import combinations, permutations, product
from math import prod

import numpy as np
import pytest
import z3

import gamelcp as gl
from gamelcp.cli.main import main

SHAPES = {(2, 2, 2): range(40), (3, 2, 2): range(14), (2, 2, 2, 2): range(6)}
CASES = [(shape, seed) for shape, seeds in SHAPES.items() for seed in seeds]


def tied(shape, seed):
    return np.random.default_rng(seed).integers(0, 3, (len(shape), *shape))


def among(players, strategies, payoff):
    def payoffs(*profile):
        return [payoff(player, profile) for player in range(players)]

    return gl.MultiplayerGame.from_function(payoffs, [range(strategies)] * players)


def earned(payoffs, mixes, player, strategy):
    """What a strategy earns, for mixes of fractions or of Z3's terms."""
    total = 0
    for profile in np.ndindex(payoffs.shape[1:]):
        if profile[player] == strategy and payoffs[player][profile]:
            chances = [mixes[other][own] for other, own in enumerate(profile) if other != player]
            total += int(payoffs[player][profile]) * prod(chances)
    return total


def as_z3(number):
    return z3.RealVal(str(F(number)))


def unknown_equilibrium(payoffs, support):
    """Z3's terms for mixes, and the conditions that make them an equilibrium with this support."""
    mixes = [
        [z3.Real(f"x{player}_{at}") if at in played else as_z3(0) for at in range(size)]
        for player, (played, size) in enumerate(zip(support, payoffs.shape[1:], strict=True))
    ]
    conditions = []
    for player, played in enumerate(support):
        values = [as_z3(0) + earned(payoffs, mixes, player, at) for at in range(len(mixes[player]))]
        conditions += [sum(mixes[player]) == 1, *(mixes[player][at] > 0 for at in played)]
        conditions += [values[at] >= rival for at in played for rival in values]
    return mixes, conditions


def is_possible(*conditions):
    solver = z3.Tactic("qfnra-nlsat").solver()
    solver.add(*conditions)
    verdict = solver.check()
    assert verdict != z3.unknown
    return verdict == z3.sat


def all_supports(shape):
    subsets = ([c for k in range(size) for c in combinations(range(size), k + 1)] for size in shape)
    return product(*subsets)


def described(piece, mixes, number=as_z3):
    """A piece's conditions on some mixes, from its public description alone."""
    yield from (
        share == 0
        for mix, played in zip(mixes, piece.support, strict=True)
        for at, share in enumerate(mix)
        if at not in played
    )
    for condition in piece.conditions:
        total = sum(
            value * prod(mixes[p][s] for p, s in factors) for value, factors in condition.terms
        )
        gap = total - number(condition.bound)
        yield {"=": gap == 0, "<=": gap <= 0, ">=": gap >= 0}[condition.relation]


# Plain Z3 can take minutes on four players.
@pytest.mark.parametrize(("shape", "seed"), [case for case in CASES if len(case[0]) == 3])
def test_against_z3_on_every_support(shape, seed):
    payoffs = tied(shape, seed)
    game = gl.MultiplayerGame(payoffs)
    found, pieces = game.equilibria(), game.nash_set()
    assert (found.complete, pieces.complete) == (True, True)
    assert all(game.check(e) and e.regret <= 100 * e.radius for e in [*found, game.equilibrium()])
    assert all(any(piece.contains(e) for piece in pieces) for e in [*found, game.equilibrium()])
    is_infinite = False
    for support in all_supports(shape):
        mixes, is_equilibrium = unknown_equilibrium(payoffs, support)
        if not is_possible(*is_equilibrium):
            assert support not in [e.support for e in [*found, *(p.sample for p in pieces)]]
            continue
        in_pieces = [z3.And(True, *described(piece, mixes)) for piece in pieces]
        assert not is_possible(*is_equilibrium, z3.Not(z3.Or(in_pieces)))
        near = [
            z3.And(
                [
                    z3.Abs(x - as_z3(y)) <= as_z3(e.radius)
                    for x, y in zip(sum(mixes, []), sum(e.mixes, ()), strict=True)
                ]
            )
            for e in found
        ]
        is_infinite |= is_possible(*is_equilibrium, z3.Not(z3.Or(near)))
    assert found.is_infinite == pieces.is_infinite == is_infinite
    assert len(found.components) == len(pieces.components)


def grid(shape, steps):
    def mixes(size):
        counts = (c for c in product(range(steps + 1), repeat=size) if sum(c) == steps)
        return [tuple(F(count, steps) for count in c) for c in counts]

    return product(*map(mixes, shape))


@pytest.mark.parametrize(("shape", "seed"), CASES[::2])
def test_the_pieces_hold_just_the_equilibria_on_a_grid(shape, seed):
    game = gl.MultiplayerGame(tied(shape, seed))
    pieces, best, worst = (
        game.nash_set(),
        game.best_equilibrium(),
        game.best_equilibrium(0, worst=True),
    )
    for mixes in grid(shape, 6 if shape == (2, 2, 2) else 3):
        check, holding = game.check(mixes), [piece for piece in pieces if piece.contains(mixes)]
        assert bool(holding) == bool(check)
        assert holding == [piece for piece in pieces if all(described(piece, mixes, F))]
        assert len({pieces.component_numbers[pieces.index(piece)] for piece in holding}) <= 1
        for piece, player in product(holding, range(len(shape))):
            least, most = piece.payoff_ranges[player]
            assert least <= check.payoffs[player] <= most
            assert all(
                low <= share <= high
                for share, (low, high) in zip(
                    mixes[player], piece.ranges[player].values(), strict=True
                )
            )
            assert sum(check.payoffs) <= sum(best.payoffs) + 1e-15
    assert worst.payoffs[0] == pytest.approx(pieces.payoff_ranges[0][0], abs=1e-15)
    for other in (pieces.best(), game.equilibria().best()):
        assert sum(other.payoffs) == pytest.approx(sum(best.payoffs), abs=1e-15)


@pytest.mark.parametrize("seed", range(12))
def test_a_polymatrix_game_written_out_has_the_same_corners_and_components(seed):
    draw = np.random.default_rng(seed)
    game = gl.MultiplayerGame.polymatrix(
        {pair: draw.integers(0, 2, (2, 2)) for pair in permutations(range(3), 2)}
    )
    full = gl.MultiplayerGame([game.form.tensor(player) for player in range(3)])
    for options in ({}, {"refine": "undominated"}):
        assert full.equilibria(**options) == game.equilibria(**options)
        assert full.equilibria(**options).found.groups == game.equilibria(**options).found.groups
        ours, theirs = (
            [(p.support, p.dimension, p.ranges, p.payoff_ranges) for p in own.nash_set(**options)]
            for own in (full, game)
        )
        assert sorted(ours, key=str) == sorted(theirs, key=str)
    assert sum(e.multiplicity for e in game.equilibria(up_to_symmetry=True)) == len(
        full.equilibria()
    )


def alike(seed):
    """Three like players, whose payoffs depend on their own strategy and on the others' sorted."""
    table = np.random.default_rng(seed).integers(0, 4 + seed % 2 * 100, (3, 3, 3))
    return among(3, 3, lambda i, s: table[s[i], *sorted(s[:i] + s[i + 1 :])])


@pytest.mark.parametrize("seed", range(8))
def test_symmetry_and_pruning_change_no_answer(seed, monkeypatch):
    game = alike(seed)
    found, orbits = game.equilibria(), game.equilibria(up_to_symmetry=True)
    assert game.symmetries().order == 6
    images = [
        {tuple(e.mixes[p] for p in order) for order in permutations(range(3))} for e in orbits
    ]
    assert [e.multiplicity for e in orbits] == list(map(len, images))
    assert sorted(set().union(*images)) == sorted(tuple(e.mixes) for e in found)
    assert list(orbits) == [e for e in found if e in orbits]
    assert orbits.is_infinite == found.is_infinite
    monkeypatch.setattr("gamelcp.polynomial.assembly.quick_symmetries", lambda *_: None)
    monkeypatch.setattr("gamelcp.polynomial.pruning._partners", lambda *_: {})
    plain = game.equilibria()
    assert (plain, plain.found.groups) == (found, found.found.groups)


@pytest.mark.parametrize(
    ("game", "counts"),
    [
        (lambda: among(4, 2, lambda i, s: 3 * any(s) - s[i]), (15, 15)),
        (lambda: among(3, 2, lambda i, s: int(s.count(s[i]) == 1)), (7, 2)),
        (lambda: among(3, 4, lambda i, s: 2 * min(s) - s[i]), (10, 10)),
        (lambda: among(3, 2, lambda i, s: s[i] * (2 - sum(s))), (7, 2)),
    ],
)
def test_textbook_games(game, counts):
    """The volunteer's dilemma, the minority game, minimum effort, and market entry."""
    found = game().equilibria()
    assert (len(found), len(found.components)) == counts


def test_with_no_kernel_algebra_gives_the_same_list(monkeypatch):
    games = [
        gl.MultiplayerGame(np.random.default_rng(seed).integers(0, 99, (3, 3, 2, 2)))
        for seed in range(8)
    ]
    expected = [game.equilibria() for game in games]
    assert any(e.radius for found in expected for e in found)
    monkeypatch.setattr("gamelcp.polynomial.enumeration.can_compile", lambda _: False)
    assert [game.equilibria() for game in games] == expected


def on_an_arc(payoff):
    """The first player mixes where qr = 1/2. The second earns payoff(p, r)."""

    def payoffs(a, b, c):
        return [a * (2 * b * c - 1), payoff(a, c), 0]

    return gl.MultiplayerGame.from_function(payoffs, [[0, 1]] * 3, ["A", "B", "C"])


def test_a_payoff_can_peak_between_the_corners():
    def payoffs(a, b, c):
        return [a * (2 * b * c - 1) - (b + c), 0, 0]

    game = gl.MultiplayerGame.from_function(payoffs, [[0, 1]] * 3)
    arc = game.nash_set()[-1]
    least, most = arc.payoff_ranges[0]
    assert (arc.dimension, least) == (2, F(-3, 2))
    assert (most - F(1, 10**20)) ** 2 > 2 > most**2
    best = arc.best_point([1, 0, 0])
    assert (best.radius > 0, float(best.mixes[1][1]) ** 2) == (True, pytest.approx(0.5))
    assert arc.contains(best)
    with pytest.raises(gl.InputError, match="curved"):
        arc.vertices()


def test_efficiency_is_judged_against_inner_points_too():
    """The third player's mixes of 0 and 1 pay the others (3, 0) to (0, 3), and 2 pays (1, 1)."""
    payoffs = np.array([[3, 0, 1], [0, 3, 1], [0, 0, 0]]).reshape(3, 1, 1, 3)
    columns = gl.MultiplayerGame(payoffs).equilibria().refinement_columns()
    assert columns["pareto_efficient"] == [True, True, False]


def test_the_best_is_not_claimed_if_a_support_that_could_beat_it_is_unsettled(monkeypatch):
    game = gl.MultiplayerGame.from_function(
        lambda a, b, c: [a * (2 * b * c - 1) - b - c, 0, 0], [[0, 1]] * 3
    )
    assert game.best_equilibrium(0, worst=True).payoffs[0] == F(-3, 2)
    monkeypatch.setattr("gamelcp.semialgebraic.polynomials._MOST_TERMS", 0)
    with pytest.raises(TimeoutError, match="could not be settled") as stop:
        game.best_equilibrium(0, worst=True)
    assert game.check(stop.value.best_so_far)


def test_a_continuum_that_is_not_proved_connected(monkeypatch):
    def give_up(*_):
        raise gl.semialgebraic.polynomials.Undecided

    monkeypatch.setattr("gamelcp.semialgebraic.regions.connected_parts", give_up)
    game = on_an_arc(lambda p, r: 0)
    found, pieces = game.equilibria(), game.nash_set()
    assert (found.stopped, found.is_infinite, found.components) == ("unsettled", True, None)
    assert (pieces.complete, pieces.components, len(pieces)) == (True, None, 3)


def test_pieces_in_frames_files_and_pickles(tmp_path, capsys):
    game = on_an_arc(lambda p, r: r)
    pieces = game.nash_set()
    assert str(pieces).startswith("All equilibria: 3 pieces, in 1 component")
    assert pickle.loads(pickle.dumps(pieces)) == pieces == game.nash_set()
    assert pieces.to_frame().player2_payoff_least.tolist() == [0, 0.5, 0.5]
    assert pieces[2].conditions[0].to_latex() == r"P(B: 1) P(C: 1) $=$ $1/2$"
    gl.write(game, tmp_path / "game.json")
    assert main(["solve", str(tmp_path / "game.json"), "--sets", "--format", "json"]) == 0
    (condition,) = json.loads(capsys.readouterr().out)["pieces"][2]["conditions"]
    assert (condition["coefficients"], condition["terms"]) == (None, [["1", [[1, 1], [2, 1]]]])


def test_z3_is_imported_only_for_ties():
    code = """if True:
        import sys, numpy as np, gamelcp as gl
        gl.MultiplayerGame(np.random.default_rng(0).random((3, 3, 3, 3))).equilibria()
        sys.exit("z3" in sys.modules)
    """
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_three_players_print_as_a_table_for_each_strategy_of_the_third():
    payoffs = np.arange(24).reshape(3, 2, 2, 2)
    game = gl.MultiplayerGame(payoffs, [["a", "b"], ["c", "d"], ["e", "f"]], ["X", "Y", "Z"])
    lines = [line.split() for line in game.to_text().splitlines()]
    assert (lines[1], lines[6]) == (["Z:", "e", "c", "d"], ["Z:", "f", "c", "d"])
    assert lines[3] == ["a", "0,", "8,", "16", "2,", "10*,", "18"]
    assert lines[8] == ["b", "5*,", "13,", "21*", "7*,", "15*,", "23*"]


def test_printing_does_not_wait_for_a_hard_range(monkeypatch):
    monkeypatch.setattr("gamelcp.results.polynomial_piece._SECONDS_TO_PRINT", 0)
    arc = on_an_arc(lambda p, r: r).nash_set()[2]
    assert "?" in str(arc)
    assert arc.payoff_ranges["B"] == (F(1, 2), 1)
