from itertools import combinations, product

import pytest
from hypothesis import given

import gamelcp as gl
from tests.support import brute_lcp, cases, centre, exact, lcps, solves, vertices

WILLIAMS = gl.LCP.from_williams([[2, 3, -1], [1, -2, 0], [1, 1, 1]], [1, 1, 1])


@cases("lcp")
@pytest.mark.parametrize("method", ["tree", "williams"])
def test_known_answers(case, method):
    found = gl.LCP(case["M"], case["q"]).solutions(method=method)
    assert found.complete
    assert sorted(found.vertices) == sorted(map(exact, case["vertices"]))
    assert sorted(found.rays) == sorted(map(exact, case.get("rays", [])))


@given(lcps())
def test_both_methods_match_brute_force(data):
    M, q = data
    found = gl.LCP(M, q).solutions()
    assert found == gl.LCP(M, q).solutions(method="williams")
    assert sorted(found.vertices) == sorted(brute_lcp(M, q))
    directions = vertices(
        [*([-entry for entry in row] for row in M), [1] * len(q)], [*[0] * len(q), 1]
    )
    extending = {
        d
        for d in directions
        for z in found.vertices
        if any(d)
        and all(solves(M, q, [a + t * b for a, b in zip(z, d, strict=True)]) for t in (1, 2))
    }
    assert {tuple(value / sum(ray) for value in ray) for ray in found.rays} == extending


@given(lcps())
def test_faces_are_the_maximal_sets_that_combine(data):
    found = gl.LCP(*data).solutions()

    def combines(points, rays):
        inside = centre([found.vertices[at] for at in points])
        return solves(
            *data, [value + sum(found.rays[at][j] for at in rays) for j, value in enumerate(inside)]
        )

    for points, rays in found.faces:
        assert combines(points, rays)
        assert not any(
            combines([*points, at], rays) for at in range(len(found.vertices)) if at not in points
        )
        assert not any(
            combines(points, [*rays, at]) for at in range(len(found.rays)) if at not in rays
        )
    for pair in product(range(len(found.vertices)), repeat=2):
        assert combines(pair, []) == any(set(pair) <= set(face.vertices) for face in found.faces)


def test_the_trace_has_williamss_matrices():
    first, second, last = WILLIAMS.solutions(trace=True).trace
    assert first.transformation.shape == (7, 8)
    assert sorted(second.transformation.T) == sorted(
        [
            (0, 0, 1, 0, 0, 0, 0),
            (1, 0, 0, 0, 0, 1, 0),
            (0, 0, 0, 2, 1, 7, 0),
            (1, 1, 0, 0, 0, 0, 1),
            (0, 1, 0, 1, 0, 0, 2),
            (0, 0, 0, 1, 0, 1, 1),
        ]
    )
    assert sorted(reason[:8] for _, reason in second.dropped) == [
        "not self",
        "not self",
        "too many",
        "too many",
    ]
    assert last.transformation.shape == (7, 4)


def test_elimination_stops_at_its_column_limit(monkeypatch):
    monkeypatch.setattr("gamelcp.lcp.williams.COLUMN_LIMIT", 3)
    found = WILLIAMS.solutions(method="williams")
    assert (found.complete, found.stopped) == (False, "column_limit")
    assert "INCOMPLETE, the column limit" in str(found)


@given(lcps(3))
def test_cones_are_those_that_contain_q(data):
    M, q = data
    order, expected = range(len(q)), []
    for columns in (chosen for size in range(len(q) + 1) for chosen in combinations(order, size)):
        cone = [[-M[i][j] if j in columns else int(i == j) for j in order] for i in order]
        if vertices(
            [*cone, *([-entry for entry in row] for row in cone)], [*q, *(-entry for entry in q)]
        ):
            expected.append(columns)
    assert [cone.columns for cone in gl.LCP(M, q).complementary_cones()] == sorted(expected)
