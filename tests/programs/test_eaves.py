from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gamelcp as gl
from tests.support import dot, lcps, matrices, times, transposed

EXAMPLE = (
    [[-1, 1, 1], [1, 0, 0], [-2, 0, 1]],
    [-2, 0, -1],
    [[1, 0, 0], [-1, 2, 0], [-2, -4, 0]],
    [2, 6, -4],
)


def test_eavess_example_follows_his_path():
    result = gl.stationary_point(*EXAMPLE, start=[0, 1, 0])
    assert (result.status, result.x, result.multipliers) == (
        "solved",
        (-1, F(5, 2), -1),
        (0, F(1, 2), 0),
    )
    assert [round(float(x[0]), 3) for x in result.path] == [
        0,
        -0.235,
        -0.8,
        -1.143,
        -1.143,
        -1.1,
        -1,
    ]
    assert [round(float(theta), 3) for theta in result.thetas] == [
        0,
        0.235,
        0.8,
        1.143,
        1.143,
        1.25,
        2,
    ]


@given(lcps(3), st.integers(0, 4), st.booleans(), st.data())
def test_it_ends_on_a_stationary_point_or_a_ray(data, count, from_origin, draw):
    C, c = data
    A, a = (
        draw.draw(matrices(count, len(c), -2, 2)),
        draw.draw(matrices(1, count, 0 if from_origin else -2, 2))[0],
    )
    result, columns = (
        gl.stationary_point(C, c, A, a, start=[0] * len(c) if from_origin else None),
        transposed(A) or [[]] * len(c),
    )
    if result.status == "infeasible":
        assert min(result.certificate) >= 0 > dot(a, result.certificate)
        assert not any(times(columns, result.certificate))
        return
    assert all(
        value <= bound for x in result.path for value, bound in zip(times(A, x), a, strict=True)
    )
    force = [value + constant for value, constant in zip(times(C, result.x), c, strict=True)]
    if result.status == "solved":
        assert min(result.multipliers, default=0) >= 0
        assert force == [-value for value in times(columns, result.multipliers)]
        assert dot(result.multipliers, times(A, result.x)) == dot(result.multipliers, a)
    else:
        assert result.status == "ray"
        assert (
            dot(result.ray, force)
            < 0
            >= max([dot(result.ray, times(C, result.ray)), *times(A, result.ray)])
        )


def test_a_start_outside_the_region_is_refused():
    with pytest.raises(gl.InputError, match="breaks row 2 of A by 4"):
        gl.stationary_point(*EXAMPLE, start=[0, 0, 0])
