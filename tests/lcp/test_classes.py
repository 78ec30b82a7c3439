from itertools import combinations

import numpy as np
from hypothesis import given

import gamelcp as gl
from tests.support import brute_symmetric, dot, squares, times

HORN = [
    [1, -1, 1, 1, -1],
    [-1, 1, -1, 1, 1],
    [1, -1, 1, -1, 1],
    [1, 1, -1, 1, -1],
    [-1, 1, 1, -1, 1],
]


def classes(M, **options):
    return gl.LCP(M, [-1] * len(M)).matrix_classes(**options)


def minors(M):
    subsets = (rows for size in range(len(M)) for rows in combinations(range(len(M)), size + 1))
    return {rows: round(np.linalg.det(np.array(M)[np.ix_(rows, rows)])) for rows in subsets}


@given(squares(4, -1, 3))
def test_classes_and_witnesses_meet_their_definitions(M):
    found, S = classes(M), (np.array(M) + np.array(M).T).tolist()
    critical = brute_symmetric([[-entry for entry in row] for row in S])
    least = min(dot(z, times(S, z)) for z in critical)
    assert {name: membership.holds for name, membership in found.items()} == {
        "positive_definite": min(minors(S).values()) > 0,
        "positive_semidefinite": min(minors(S).values()) >= 0,
        "P": min(minors(M).values()) > 0,
        "Z": all(entry <= 0 for i, row in enumerate(M) for j, entry in enumerate(row) if i != j),
        "strictly_copositive": least > 0,
        "copositive": least >= 0,
        "copositive_plus": least >= 0
        and all(dot(z, times(S, z)) or not any(times(S, z)) for z in critical),
    }
    for name, membership in found.items():
        z = membership.witness
        if membership:
            assert z is None
        elif name == "P":
            assert minors(M)[z] <= 0
        elif name == "Z":
            assert M[z[0]][z[1]] > 0
        else:
            value = dot(z, times(S, z))
            assert any(z)
            assert "definite" in name or min(z) >= 0
            assert value < 0 or (value == 0 and name not in ("copositive", "positive_semidefinite"))
            assert value < 0 or name != "copositive_plus" or any(times(S, z))


@given(squares(4, -1, 3))
def test_lemke_keeps_the_guarantees(M):
    found, status = classes(M), gl.LCP(M, [-1] * len(M)).solve(method="lemke").status
    if found.P or found.strictly_copositive:
        assert status == "solved"
    if found.copositive_plus:
        assert status in ("solved", "infeasible")


def test_horns_matrix_is_copositive_but_no_more(engine):
    assert [name for name, membership in classes(HORN).items() if membership] == ["copositive"]


def test_searches_stop_at_the_size_limit():
    found = classes(np.array(HORN) + np.triu(np.ones((5, 5), int), 4), max_order=4)
    assert (found.P.holds, found.copositive.holds, found.positive_definite.holds) == (
        None,
        None,
        False,
    )
    assert "undecided" in str(found)
    assert classes(np.identity(40, int)).P.holds
