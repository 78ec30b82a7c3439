from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

import gamelcp as gl
from tests.support import cases, dot, matrices, times, transposed

BOUNDS = [(0, None), (None, None), (-1, 2), (None, 1), (1, 1), (-2, None)]


@st.composite
def programs(draw, bounds=BOUNDS):
    count = draw(st.integers(1, 3))
    arguments = {
        "c": draw(matrices(1, count, -3, 3))[0],
        "bounds": [draw(st.sampled_from(bounds)) for _ in range(count)],
    }
    for kind, most in (("ub", 3), ("eq", 1)):
        if rows := draw(st.integers(0, most)):
            arguments[f"A_{kind}"], arguments[f"b_{kind}"] = (
                draw(matrices(rows, count, -2, 2)),
                draw(matrices(1, rows, -2, 4))[0],
            )
    return arguments


def stacked(program, letter):
    return [*program.get(f"{letter}_ub", []), *program.get(f"{letter}_eq", [])]


def is_feasible(program, x):
    gaps, count = (
        [
            b - a
            for a, b in zip(times(stacked(program, "A"), x), stacked(program, "b"), strict=True)
        ],
        len(program.get("b_ub", [])),
    )
    inside = all(
        (low is None or low <= value) and (high is None or value <= high)
        for value, (low, high) in zip(x, program["bounds"], strict=True)
    )
    return inside and min(gaps[:count], default=0) >= 0 and not any(gaps[count:])


def check(program, Q, result):
    """The KKT conditions, or the certificate, by their definitions."""
    A, b, c, count = (
        stacked(program, "A"),
        stacked(program, "b"),
        program["c"],
        len(program.get("b_ub", [])),
    )
    columns = transposed(A) or [[]] * len(c)

    def value(x):
        return dot(c, x) + F(dot(x, times(Q, x)), 2)

    if result.status == "infeasible":
        y = result.certificate
        assert min(y[:count], default=0) >= 0
        assert sum(
            w * ends[w < 0]
            for w, ends in zip(times(columns, y), program["bounds"], strict=True)
            if w
        ) > dot(y, b)
    elif result.status == "unbounded":
        points = [
            [a + t * d for a, d in zip(result.start, result.certificate, strict=True)]
            for t in (0, 10**6, 2 * 10**6)
        ]
        assert all(is_feasible(program, x) for x in points)
        assert value(points[2]) - value(points[1]) <= value(points[1]) - value(points[0]) < 0
    else:
        x, y = result.x, result.duals
        assert is_feasible(program, x)
        assert (result.objective, dot(y, times(A, x))) == (value(x), dot(y, b))
        assert max(y[:count], default=0) <= 0
        for j, ends in enumerate(program["bounds"]):
            reduced = c[j] + dot(Q[j], x) - dot(columns[j], y)
            assert reduced == 0 or x[j] == ends[reduced < 0]


@cases("programs")
def test_known_answers(case):
    arguments = {key: case[key] for key in ("c", "A_ub", "b_ub")}
    result = gl.solve_qp(case["Q"], **arguments) if "Q" in case else gl.solve_lp(**arguments)
    assert (result.status, result.objective) == (
        case["status"],
        F(case["objective"]) if "objective" in case else None,
    )
    assert ("not convex" in result.message) == (case.get("convex") is False)


@given(programs())
def test_linear_programs_match_scipy(program):
    result, reference = gl.solve_lp(**program), linprog(**program, options={"presolve": False})
    check(program, np.zeros((len(program["c"]),) * 2, int).tolist(), result)
    if reference.status == 0:
        assert float(result.objective) == pytest.approx(reference.fun)
    else:
        assert result.status in ("infeasible", "unbounded")


@given(programs(), st.booleans(), st.data())
def test_quadratic_programs_prove_what_they_claim(program, convex, draw):
    G = np.array(draw.draw(matrices(len(program["c"]), len(program["c"]), -2, 2)))
    Q = (G @ G.T if convex else G + G.T).tolist()
    result = gl.solve_qp(Q, **program)
    check(program, Q, result)
    assert not (convex and result.status == "stationary")
    if result.status == "solved":
        grid = product([F(k, 2) for k in range(-4, 7)], repeat=len(Q))
        assert all(
            dot(program["c"], x) + dot(x, times(Q, x)) / 2 >= result.objective
            for x in list(grid)[::7]
            if is_feasible(program, x)
        )


def test_a_region_bounded_by_its_rows_gets_the_global_optimum():
    result = gl.solve_qp([[-2]], [0], A_ub=[[1], [-1]], b_ub=[1, 3], bounds=(None, None))
    assert (result.status, result.x) == ("solved", (-3,))


def test_an_unbounded_region_is_only_stationary():
    result = gl.solve_qp([[0, 1], [1, 0]], [1, 1])
    assert result.status == "stationary"
    assert "only stationary" in result.message


def test_maximising_flips_the_objective_and_the_duals():
    result = gl.solve_lp(
        [3, 5], A_ub=[[1, 0], [0, 2], [3, 2]], b_ub=[4, 12, 18], bounds=(0, np.inf), maximize=True
    )
    assert (result.x, result.objective, result.duals) == ((2, 6), 36, (0, F(3, 2), 1))


def test_a_large_program_matches_scipy():
    random = np.random.default_rng(0)
    program = {
        "c": -random.integers(1, 9, 40),
        "A_ub": random.integers(0, 9, (30, 40)),
        "b_ub": random.integers(50, 99, 30),
    }
    assert float(gl.solve_lp(**program).objective) == pytest.approx(linprog(**program).fun)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A_ub": [[1]], "b_ub": [1]}, "2 columns"),
        ({"A_eq": [[1, 1]]}, "together"),
        ({"A_ub": [[1, 1]], "b_ub": [1, 2]}, "needs 1"),
        ({"bounds": [(0, 1)] * 3}, "bounds"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(gl.InputError, match=message):
        gl.solve_lp([1, 1], **arguments)
