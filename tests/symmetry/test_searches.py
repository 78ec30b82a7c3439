"""Each search that uses symmetry returns what the plain search does."""

import json
from math import comb

import numpy as np
import pytest

import gamelcp as gl
from gamelcp.bimatrix import enumeration, pieces, symmetric_search
from gamelcp.cli.main import main
from gamelcp.evolution import listing
from gamelcp.games.orbits import letter_picker
from tests.symmetry.games import image, planted, symmetries_by_trial


@pytest.fixture
def eager(monkeypatch):
    """Even the smallest game with any symmetry is split by orbits, as far as it can be."""
    monkeypatch.setattr("gamelcp.lcp.tree.orbital_branching._BRIEF", 1)
    monkeypatch.setattr("gamelcp.lcp.tree.orbital_branching._GROWTH", 0)
    monkeypatch.setattr(symmetric_search, "_FEWEST_SYMMETRIES", 2)
    for module in (symmetric_search, enumeration):
        monkeypatch.setattr(module, "is_worth_compiling", lambda _: True)


def everything(game):
    found = [game.equilibria(), game.equilibria(refine="undominated")]
    sets = game.nash_set().found
    answers = [found, [own.found.groups for own in found], sets.pieces, sets.groups]
    if isinstance(game, gl.SymmetricGame):
        answers += [game.ess(), [[point.stability for point in own] for own in found]]
        answers.append([[point.verdict for point in own] for own in found])
    return answers


def nearly(game):
    """One payoff is changed by less than floats can see."""
    A = game.A.exact.astype(object) * 10**20
    A[0, -1] += 1
    return gl.SymmetricGame(A) if isinstance(game, gl.SymmetricGame) else gl.Game(A, game.B)


@pytest.mark.usefixtures("eager", "engine")
@pytest.mark.parametrize("is_population", [False, True])
@pytest.mark.parametrize("seed", range(18))
def test_the_same_lists_in_the_same_order(seed, is_population, monkeypatch):
    game = planted(seed, 8 if is_population else 6, [2, 4, 100][seed // 6], is_population)
    games = [game, nearly(game)] if seed % 2 else [game]
    with_symmetry = list(map(everything, games))
    for module in (enumeration, pieces):
        monkeypatch.setattr(module, "useful_symmetries", lambda *_: None)
    assert with_symmetry == list(map(everything, games))


def assert_one_of_each(whole, orbits, symmetries, is_first):
    mixes = [tuple(equilibrium.mixes) for equilibrium in whole]
    covered = []
    for equilibrium in orbits:
        orbit = {image(equilibrium.mixes, symmetry) for symmetry in symmetries}
        assert equilibrium.multiplicity == len(orbit)
        assert not is_first or min(orbit, key=mixes.index) == equilibrium.mixes
        covered += orbit
    assert sorted(covered) == sorted(mixes)
    assert (orbits.complete, orbits.is_infinite) == (True, whole.is_infinite)


@pytest.mark.usefixtures("eager")
@pytest.mark.parametrize("by_listing", [False, True])
@pytest.mark.parametrize("seed", range(24))
def test_one_of_each_orbit(seed, by_listing, monkeypatch):
    if not by_listing:
        monkeypatch.setattr("gamelcp.games.orbits._SMALL_GROUP", 0)
    levels = [2, 3, 50][seed // 8]
    for game in planted(seed, 4, levels, False), planted(seed, 6, levels, True):
        symmetries = symmetries_by_trial(game)
        for options in {}, {"refine": "undominated"}, {"method": "williams"}:
            orbits = game.equilibria(up_to_symmetry=True, **options)
            assert_one_of_each(game.equilibria(**options), orbits, symmetries, by_listing)
        assert_one_of_each(game.ess(), game.ess(up_to_symmetry=True), symmetries, by_listing)


@pytest.mark.parametrize("seed", range(40))
def test_copies_that_a_dominated_strategy_tells_apart(seed):
    A, B = np.random.default_rng(seed).integers(0, 2, (2, 3, 3))
    A[1], B[1, :2], B[:, 2] = A[0], B[0, :2], B[:, 0] - [1, 2, seed % 2]
    game, options = gl.Game(A, B), {"refine": "undominated" if seed % 4 < 2 else None}
    orbits = game.equilibria(up_to_symmetry=True, **options)
    assert_one_of_each(game.equilibria(**options), orbits, symmetries_by_trial(game), True)


def test_pure_coordination_beside_a_dominated_strategy():
    A = np.identity(25, int)
    A[-1] = -1
    found = gl.SymmetricGame(A).equilibria(up_to_symmetry=True, time_limit=60)
    assert [point.multiplicity for point in found] == [comb(24, size) for size in range(1, 25)]
    assert [point.support for point in found] == [tuple(range(size)) for size in range(1, 25)]
    assert f"{2**24 - 1:,} in all" in repr(found)


def test_many_copies_are_not_multiplied_out():
    A = np.kron(np.identity(8, int), np.ones((5, 5), int))
    found = gl.SymmetricGame(A).equilibria(up_to_symmetry=True, time_limit=60)
    assert [point.multiplicity for point in found] == [comb(8, k) * 5**k for k in range(1, 9)]
    assert found.is_infinite


def test_each_orbit_of_ess_is_judged_once(monkeypatch):
    gaps = np.subtract.outer(range(13), range(13)) % 13
    game, tested = gl.SymmetricGame(np.isin(gaps, [1, 3, 4, 9, 10, 12]) * 2 + (gaps > 0)), []
    ess_test = listing.ess_test
    monkeypatch.setattr(listing, "ess_test", lambda *given: tested.append(1) or ess_test(*given))
    found = game.ess()
    assert len(tested) < len(found) / 3
    assert list(found) == [point for point in game.equilibria("tree") if point.is_ess]


def test_workers_share_a_search_with_symmetry(monkeypatch):
    monkeypatch.setattr("gamelcp.lcp.tree.subtrees._WORTH_SHARING", 0)
    gaps = np.subtract.outer(range(14), range(14)) % 14
    game = gl.Game(*np.random.default_rng(1).integers(0, 1000, (2, 14))[:, gaps])
    assert game.equilibria(n_jobs=2) == game.equilibria("tree")


def test_a_list_of_orbits_claims_only_what_it_knows():
    found = gl.catalog.battle_of_the_sexes().equilibria(up_to_symmetry=True)
    frame = found.to_frame(refinements=True)
    assert frame.multiplicity.tolist() == [2, 1]
    assert frame.pareto_efficient.tolist() == [True, False]
    assert frame.component.isna().all()
    assert found.components is None
    assert found.best().payoffs == (3, 2)
    with pytest.raises(gl.InputError, match="best_equilibrium"):
        found.best("Column")
    cut_short = gl.catalog.coordination(3).equilibria(up_to_symmetry=True, time_limit=0)
    assert (cut_short.complete, cut_short.is_infinite) == (False, None)
    assert "INCOMPLETE" in repr(cut_short)


def test_a_strategy_called_multiplicity_keeps_its_own_column():
    game = gl.SymmetricGame(np.identity(2), strategies=["a", "multiplicity"])
    frame = game.equilibria(up_to_symmetry=True).to_frame()
    assert (frame["share:multiplicity"].tolist(), frame.multiplicity.tolist()) == ([0, 0.5], [2, 1])


def test_a_continuum_that_is_too_long_to_find_is_unknown(monkeypatch):
    game = gl.Game([[1], [1]], [[0], [0]])
    assert game.equilibria(up_to_symmetry=True).is_infinite
    monkeypatch.setattr("gamelcp.games.orbits._MOST_IMAGES", 1)
    assert game.equilibria(up_to_symmetry=True).is_infinite is None


def test_the_command_line(tmp_path, capsys):
    path = str(tmp_path / "game.json")
    gl.write(gl.SymmetricGame(np.identity(3, int)), path)
    for command, sizes in ("solve", [3, 3, 1]), ("ess", [3]):
        assert main([command, path, "--up-to-symmetry", "--format", "json"]) == 0
        fields = json.loads(capsys.readouterr().out)
        assert [point["multiplicity"] for point in fields["equilibria"]] == sizes
        assert fields["components"] is None
    for command, flag in ("solve", "--one"), ("solve", "--sets"), ("ess", "--screen"):
        assert main([command, path, "--up-to-symmetry", flag]) != 0
        assert "--up-to-symmetry" in capsys.readouterr().err


@pytest.mark.parametrize("count", [1, 256, 257])
def test_letters_are_reordered_at_any_length(count):
    order = np.random.default_rng(0).permutation(count).tolist()
    letters = bytes(position % 251 for position in range(count))
    assert list(letter_picker(order)(letters)) == [letters[position] for position in order]
