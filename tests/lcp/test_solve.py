from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gamelcp as gl
from tests.support import brute_lcp, cases, dot, exact, lcps, solves, times, transposed, vertices

KOSTREVA = gl.LCP([[1, 2, 0], [0, 1, 2], [2, 0, 1]], [-1, -1, -1])


def worst_case(order):
    M = [[2 * (j < i) + (j == i) for j in range(order)] for i in range(order)]
    return gl.LCP(M, [-sum(2 ** (order - j) for j in range(i + 1)) for i in range(order)])


def check(problem, result, covering=None):
    """Whatever a result claims, by its definition."""
    M, q = list(problem.M), problem.q
    if result.status == "solved":
        assert solves(M, q, result.z)
        assert list(result.w) == [a + b for a, b in zip(times(M, result.z), q, strict=True)]
    else:
        assert result.z is None
        assert result.w is None
    if result.status == "infeasible":
        y = result.certificate
        assert min(y) >= 0 >= max(times(transposed(M), y))
        assert dot(q, y) < 0
    if result.ray and covering:
        z, w, z0, dz, dw, dz0 = result.ray
        assert min([*z, *w, z0, *dz, *dw, dz0]) >= 0 < max([*dz, dz0])
        assert dot(z, w) == dot(z, dw) == dot(dz, w) == dot(dz, dw) == 0
        assert list(w) == [a + b + d * z0 for a, b, d in zip(times(M, z), q, covering, strict=True)]
        assert list(dw) == [a + d * dz0 for a, d in zip(times(M, dz), covering, strict=True)]


@cases("lcp")
def test_known_answers(case):
    problem = gl.LCP(case["M"], case["q"])
    result = problem.solve()
    check(problem, result)
    assert result.status == (
        "solved" if case["vertices"] else "no_solution" if case["feasible"] else "infeasible"
    )
    assert result.pivots <= 2 * len(problem.q) + 2
    if "lemke_ends_on" in case:
        assert (problem.solve(method="lemke").ray is None) == (case["lemke_ends_on"] == "solution")


@given(lcps())
def test_the_default_always_decides(data):
    M, q = data
    result = gl.LCP(M, q).solve()
    check(gl.LCP(M, q), result)
    feasible = vertices([[-entry for entry in row] for row in M], q)
    assert result.status == (
        "solved" if brute_lcp(M, q) else "no_solution" if feasible else "infeasible"
    )


@given(lcps(), st.data())
def test_the_omega_path_is_lemkes_path(data, draw):
    problem = gl.LCP(
        [[F(entry, 3) for entry in row] for row in data[0]], [F(entry, 2) for entry in data[1]]
    )
    covering = [F(draw.draw(st.integers(int(entry < 0), 3)), 2) for entry in problem.q]
    lemke, omega = (
        problem.solve(method=m, covering=covering, trace=True) for m in ("lemke", "lemke-omega")
    )
    check(problem, lemke, covering)
    check(problem, omega, covering)
    assert (omega.status, omega.z, omega.ray) == (lemke.status, lemke.z, lemke.ray)
    moves = [[(step.entering, step.leaving) for step in result.trace] for result in (lemke, omega)]
    if lemke.pivots:
        assert moves[1][0] == ("w0", moves[0][0][1])
        assert moves[1][1 : lemke.pivots] == moves[0][1:-1]
        assert (
            ("undesirably" in omega.message) == (lemke.ray is not None) == (moves[1][-2][1] == "w0")
        )


@given(lcps(), st.sampled_from(["combined", "positive-column"]))
def test_variants_claim_only_what_holds(data, method):
    M, q = data
    if method == "positive-column":
        M = [[*row[:-1], abs(row[-1]) + 1] for row in M]
    result = gl.LCP(M, q).solve(method=method)
    check(gl.LCP(M, q), result)
    assert result.status in ("solved", "ray", "infeasible")


@given(lcps(3))
def test_the_proved_omega_keeps_every_vertex_solution(data):
    bounded = gl.LCP(*data).bounded().solutions()
    desirable = {
        z[1:] for z in bounded.vertices if z[0] == 0 and sum(z) < gl.LCP(*data).bounded().q[0]
    }
    assert desirable == brute_lcp(*data)
    assert not bounded.rays


@pytest.mark.parametrize("order", range(1, 9))
def test_the_lectures_worst_case_takes_its_pivots(order):
    assert worst_case(order).solve(method="lemke").pivots == 2**order


def test_kebbiche_and_roumilis_counts():
    """They report 8 for d = (2, 3, 1), but that path has no tie: z0, z3, z1 and w3 enter."""
    assert [KOSTREVA.solve(method="lemke", covering=d).pivots for d in ([1, 1, 1], [15, 7, 9])] == [
        4,
        6,
    ]
    triangular = gl.LCP([[21, 0, 0], [28, 14, 0], [24, 24, 12]], [-1, -1, -1])
    assert [
        triangular.solve(method="lemke", covering=d).pivots for d in ([12, 14, 21], [2, 3, 1])
    ] == [2, 4]
    assert triangular.solve(method="positive-column").pivots == 1


def test_the_default_is_quick_where_one_tie_break_is_exponential():
    M = np.tril(np.full((25, 25), 2), -1) + np.identity(25, int)
    M[0, 0], M[1, 0] = 1, 0
    for matrix in (M, M[::-1, ::-1]):
        assert gl.LCP(matrix, [-1] * 25).solve(max_pivots=2000).status == "solved"


def test_limits():
    limited = worst_case(8).solve(method="lemke", max_pivots=5)
    assert (limited.status, limited.pivots, limited.stopped) == ("limit", 5, "pivot_limit")
    assert worst_case(3).solve(method="lemke", max_pivots=8).status == "solved"
    assert worst_case(40).solve(method="lemke", time_limit=0.05).status == "limit"


def test_every_traced_tableau_holds_the_problems_equations():
    problem = gl.LCP([["1/2", 2], [-1, "1/3"]], [-1, "-1/5"])
    result = problem.solve(method="lemke", covering=["1/2", 3], trace=True)
    assert result.trace[0].tableau == [
        [1, 0, F(-1, 2), -2, F(-1, 2), -1],
        [0, 1, 1, F(-1, 3), -3, F(-1, 5)],
    ]
    assert len(result.trace) == result.pivots + 1
    for step in result.trace:
        assert times([row[:-1] for row in step.tableau], [*result.w, *result.z, 0]) == [
            row[-1] for row in step.tableau
        ]


@pytest.mark.parametrize("kind", ["definite", "skew", "tied"])
def test_large_problems_are_exact_or_have_a_small_residual(kind):
    random = np.random.default_rng(0)
    G = random.integers(-5, 6, (60, 60))
    M = {
        "definite": G @ G.T + np.identity(60, int),
        "skew": G - G.T + np.diag([1] * 60),
        "tied": np.ones((60, 60), int),
    }[kind]
    problem = gl.LCP(M, random.integers(-9, 3, 60))
    check(problem, problem.solve())
    for method in ("auto", "lemke", "combined"):
        rough = problem.solve(method=method, exact=False)
        z = np.array(rough.z)
        assert np.abs(np.minimum(z, M @ z + np.array(problem.q, float))).max() < 1e-9
        assert rough.residual < 1e-9
        assert "approximate" in rough.message


@given(lcps())
def test_floats_never_change_the_status(data):
    assert gl.LCP(*data).solve(exact=False).status == gl.LCP(*data).solve().status


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gl.LCP([[1, 2]], [1]), "square"),
        (lambda: gl.LCP([[1]], [1, 2]), "q has 2 entries, but needs 1"),
        (lambda: gl.LCP([[1]], [np.nan]), r"q\[0\]"),
        (lambda: KOSTREVA.solve(covering=[1, 0, 1]), r"covering\[1\] is 0"),
        (lambda: KOSTREVA.solve(covering=[1, 1]), "needs 3"),
        (lambda: KOSTREVA.solve(method="positive-column"), "no strictly positive column"),
        (lambda: KOSTREVA.solve(method="simplex"), "method must be one of"),
        (lambda: KOSTREVA.solve(time_limit=-1), "time_limit"),
        (lambda: KOSTREVA.bounded(0), "positive"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(gl.InputError, match=message):
        call()


def test_a_nonnegative_q_needs_no_pivot():
    assert [gl.LCP([[1]], [2]).solve(exact=flag).pivots for flag in (True, False)] == [0, 0]


def test_williams_form():
    assert gl.LCP.from_williams([[2, 3], [1, -2]], [1, "1/2"]) == gl.LCP(
        [[-2, -3], [-1, 2]], exact([1, "1/2"])
    )


@pytest.mark.parametrize("form", ["csr", "coo", "dense"])
def test_a_sparse_lcp_stays_sparse(form):
    from scipy.sparse import diags

    M = diags([-1, 2 + 0.1 + 0.2 - 0.3, -1], [-1, 0, 1], (400, 400))
    q = np.rint(100 * (M @ (np.sin(np.linspace(0, 20, 400)) - 0.3) * 100)).astype(int)
    problem = gl.LCP(M.toarray() if form == "dense" else M.asformat(form), q)
    exact, rough = problem.solve(), problem.solve(exact=False)
    assert np.allclose(rough.z, np.array(exact.z, float), rtol=1e-7)
    assert "order 400" in str(problem)
    assert "_cells" not in vars(problem.M)
    assert solves(M.toarray().round().astype(int).tolist(), q.tolist(), exact.z)
    plain = gl.LCP(M.toarray().tolist(), q)
    assert (problem, problem.adjustments) == (plain, plain.adjustments)


def test_a_stored_entry_that_is_read_as_zero():
    from scipy.sparse import diags

    with_residue = diags([-1, 4.0, 0.1 + 0.2 - 0.3], [-1, 0, 1], shape=(200, 200))
    without = diags([-1, 4.0], [-1, 0], shape=(200, 200))
    assert gl.LCP(with_residue, [-1] * 200).solve().z == gl.LCP(without, [-1] * 200).solve().z
