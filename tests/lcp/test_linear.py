"""Every answer of the LP solver carries a certificate, which is checked here from scratch."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gamelcp as gl
from gamelcp.arithmetic.lifting import solve_by_lifting
from gamelcp.arithmetic.linalg import solve
from gamelcp.arithmetic.numbers import divided
from gamelcp.arithmetic.semidefinite import definite_part
from gamelcp.arithmetic.sparse import SparseIntegers, solve_sparse
from gamelcp.budget import Budget
from gamelcp.lcp.linear import solver
from gamelcp.lcp.linear.program import Basis, Infeasible, LinearProgram, Optimum, Unbounded
from gamelcp.lcp.linear.revised_simplex import revised_simplex
from gamelcp.lcp.linear.solver import solve_linear
from gamelcp.lcp.principal_pivoting import finished_exactly
from tests.support import matrices, solve_square


def assert_proved(program, found):
    A, b, c = program.matrix.dense().astype(object), program.bounds, program.gains
    if isinstance(found, Infeasible):
        y = found.weights
        assert min(*y, *(y @ A), -1 - y @ b) >= 0
        return
    x = np.array((found.x if isinstance(found, Optimum) else found.start).vector, object)
    assert min(*x, *(b - A @ x)) >= 0
    if isinstance(found, Unbounded):
        assert min(*found.ray, *(-A @ found.ray), c @ found.ray - 1) >= 0
        return
    y = np.array(found.prices.vector, object)
    assert min(*y, *(y @ A - c)) >= 0
    assert y @ b == c @ x


@st.composite
def programs(draw):
    table = np.array(draw(matrices(draw(st.integers(2, 6)), draw(st.integers(2, 6)), -2, 2)))
    return LinearProgram.of(table[1:, 1:], table[1:, 0], table[0, 1:])


@given(programs(), st.sampled_from([0, 400]))
def test_either_steering(program, few_cells):
    assert_proved(program, solve_linear(program, Budget(), few_cells))


@given(programs(), st.randoms(use_true_random=False))
def test_any_start_gives_a_proved_answer(program, random):
    height, width = program.matrix.shape
    size = random.randint(0, min(height, width))
    start = Basis(random.sample(range(width), size), random.sample(range(height), size))
    assert_proved(program, solver._finished(program, start, Budget()))


@pytest.mark.parametrize("scale", [10**9, 10**20, 10**400])
@pytest.mark.parametrize("seed", range(4))
def test_differences_that_floats_cannot_see(scale, seed):
    coarse, fine = np.random.default_rng(seed).integers(0, 3, (2, 25, 25)).astype(object)
    table = coarse * scale + fine
    program = LinearProgram.of(table[1:, 1:], table[1:, 0] - seed % 2, table[0, 1:])
    assert_proved(program, solve_linear(program, Budget()))


def test_beales_program_does_not_cycle():
    rows = np.array([[1, -32, -4, 36], [1, -24, -1, 6], [0, 0, 1, 0]])
    program = LinearProgram.of(rows, [0, 0, 1], [3, -80, 2, -24])
    assert revised_simplex(program, Basis(), Budget(10)).x.vector == (1, 0, 1, 0)


@pytest.mark.parametrize("seed", range(8))
def test_sparse_elimination(seed):
    random = np.random.default_rng(seed)
    cells = random.integers(-3, 4, (45, 45)) * (random.random((45, 45)) < 0.02 * (1 + seed))
    cells += np.diag(random.integers(seed > 1, 3, 45))
    right = random.integers(-5, 6, 45).tolist()
    found = solve_sparse(SparseIntegers.of(cells), right, Budget())
    assert (found and list(divided(*found))) == solve_square(cells.tolist(), right)


@pytest.mark.parametrize("rank", [0, 7, 19, 20])
@pytest.mark.parametrize("scale", [1, 10**12, 10**200])
def test_semidefinite_forms_and_their_nearest_neighbours(rank, scale):
    random = np.random.default_rng(rank)
    factor = random.integers(-9, 10, (20, rank)).astype(object)
    factor[::3] *= scale
    form = factor @ factor.T
    assert len(definite_part(form, Budget())) == rank
    assert len(definite_part(form * 10**30 + np.identity(20, object), Budget())) == 20
    lowered = definite_part(form * 10**30 - np.identity(20, object), Budget())
    assert (lowered is None) == (rank < 20)


@pytest.mark.parametrize("seed", range(12))
def test_principal_pivots_finish_from_a_wrong_basis(seed):
    random = np.random.default_rng(seed)
    skew, factor = random.integers(-9, 10, (40, 40)), random.integers(-3, 4, (40, 40 * (seed % 2)))
    M, solution = skew - skew.T + factor @ factor.T, random.integers(1, 9, 40)
    z, w = solution * (np.arange(40) < 20), solution * (np.arange(40) >= 20)
    found = finished_exactly(gl.LCP(M, w - M @ z).form, [*range(19), 20 + seed], Budget())
    assert found is None or list(found) == z.tolist()
    assert found or seed % 2 == 0


@pytest.mark.parametrize("seed", range(30))
def test_large_programs_agree_with_their_kkt_conditions(seed, monkeypatch):
    random = np.random.default_rng(seed)
    A = random.integers(-2, 4, (18, 16)) / 4
    b, c = random.integers(-1, 6, 18), random.integers(-3, 3, 16) / 3
    given = c, A[2:], b[2:], A[:2], b[:2], [(None, 2), (None, None), *[(0, None)] * 14]
    found = gl.solve_lp(*given)
    monkeypatch.setattr("gamelcp.programs.optimise.LARGE_ORDER", 1000)
    by_kkt = gl.solve_lp(*given)
    assert (found.status, found.objective) == (by_kkt.status, by_kkt.objective)
    if found.x:
        shadow = np.array(found.duals, float) @ np.vstack([A[2:], A[:2]])
        assert min((c - shadow)[2:]) > -1e-9
        assert abs((c - shadow)[1]) < 1e-9


@pytest.mark.parametrize("high", [1, 9, 1000, 10**5])
@pytest.mark.parametrize("seed", range(4))
def test_lifting_agrees_with_flint_or_declines(high, seed):
    random = np.random.default_rng(seed)
    matrix, right = random.integers(-high, high + 1, (45, 45)), random.integers(0, 9, 45)
    matrix[:, :20] *= 1 + seed % 2 * random.integers(0, 5, 20)
    found = solve_by_lifting(matrix, right)
    assert found or high > 1000
    assert not found or divided(*found) == divided(*solve(matrix.tolist(), right.tolist()))
    matrix[0] = matrix[1] - matrix[2]
    assert solve_by_lifting(matrix, matrix[:, 3]) is None
