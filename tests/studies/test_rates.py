"""Tables of measured rates, in which each cell has its own denominator."""

import numpy as np
import pytest

import gamelcp as gl
from gamelcp.arithmetic.constant_sum import are_constant_sum
from gamelcp.bimatrix import convex_games
from gamelcp.studies.workers import Worker


def win_rates(shape, most, seed=0):
    wins = np.random.default_rng(seed).integers(most // 3, most, shape)
    return wins / (wins + wins.swapaxes(-1, -2))


@pytest.mark.parametrize("most", [9, 500, 10**6])
def test_a_stack_is_constant_sum_just_where_each_game_is(most):
    stack = win_rates((60, 4, 4), most)
    stack[:10] = 2 * stack[:10] - 1
    stack[10:15, 0, 1] += 1e-12
    stack[15:20, 0, 1] += 5e-14
    # Neither of these may move, and they miss the sum by less than round-off does.
    stack[20:25, 0, 1], stack[20:25, 1, 0] = 0.00100000000001, 0.999
    flags = are_constant_sum(stack)
    expected = np.array([gl.SymmetricGame(A).form.constant_sum is not None for A in stack])
    assert not (flags & ~expected).any()
    assert flags[25:].all()
    assert not expected[20:25].any()


@pytest.mark.parametrize("size", [3, 9])
@pytest.mark.parametrize("most", [500, 10**6])
def test_a_batch_settles_their_verdicts(size, most, monkeypatch):
    stack, alone = win_rates((300, size, size), most), []
    solve_alone = Worker._solve_alone
    monkeypatch.setattr(Worker, "_solve_alone", lambda *given: alone.append(solve_alone(*given)))
    found = gl.solve_many(stack, kind="symmetric").equilibria
    assert len(alone) < 30
    for game in range(0, 300, 10):
        verdicts = [point.verdict.value for point in gl.SymmetricGame(stack[game]).equilibria()]
        assert found[found.game == game].verdict.tolist() == verdicts


@pytest.mark.parametrize("seed", range(6))
def test_the_shortcut_for_long_denominators_gives_what_the_tree_does(seed, monkeypatch):
    pivoted, by_pivoting = [], convex_games.one_equilibrium
    monkeypatch.setattr(
        convex_games, "one_equilibrium", lambda *given: pivoted.append(1) or by_pivoting(*given)
    )
    A = win_rates((9, 9), 500, seed)
    if seed % 2:  # Copies of each strategy make a continuum.
        A = A[np.ix_(*[[*range(9), 0, 1, 2, 3]] * 2)]
    crowded = gl.SymmetricGame(A).A.exact - np.identity(len(A), int) * (seed == 2)
    for game in gl.SymmetricGame(crowded), gl.SymmetricGame(A).to_game():
        assert game.equilibria() == game.equilibria("tree")
    population = gl.SymmetricGame(crowded)
    assert list(population.ess()) == [e for e in population.equilibria("tree") if e.is_ess]
    assert len(pivoted) >= 3
