import pickle
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest
import scipy.sparse

import gamelcp as gl
from gamelcp.arithmetic.numbers import exact_text, readable_text


def test_exact_numbers_stay_exact():
    row = [
        10**30,
        np.int64(2**62),
        F(np.int64(2**62), np.int64(3)),
        Decimal("0.1"),
        "1/3",
        "\u22125%",
        0.5,
        np.uint64(2**64 - 1),
    ]
    assert [
        [10**30, 2**62, F(2**62, 3), F(1, 10), F(1, 3), F(-1, 20), F(1, 2), 2**64 - 1]
    ] == gl.Game([row], [row]).A


def test_extreme_int64_payoffs_do_not_overflow():
    big = np.array([[2**63 - 1, -(2**63)], [-(2**63), 2**63 - 1]])
    assert gl.Game.zero_sum(big).equilibria()[0].payoffs == (F(-1, 2), F(1, 2))


@pytest.mark.parametrize(
    ("payoffs", "message"),
    [
        ([], "A is empty"),
        ([[]], "A is empty"),
        ([1, 2], "row 0 must be a list"),
        (3, "must be a matrix"),
        ([[1, 2], [3]], "row 1 has 1 entry"),
        ([[1, float("nan")]], r"A\[0\]\[1\]: nan"),
        (np.array([[1], [np.inf]]), r"A\[1\]\[0\]: inf"),
        ([[None]], "missing"),
        ([["x"]], "'x' is not a number"),
        ([["1/0"]], "divides by zero"),
        ([["1e999999999"]], "limit"),
        ([[Decimal("1e999999999")]], "limit"),
        ([[1j]], "not a number"),
        (np.zeros((2, 2, 2)), "2 dimensions"),
        ([[1, 2]], "A is 1x2 but B is 1x1"),
        (np.ma.masked_equal([[1]], 1), "missing"),
        ([[[1]]], "not a number"),
        ({"a": [1]}, "must be a matrix"),
    ],
)
def test_bad_payoffs_name_the_place(payoffs, message):
    with pytest.raises(gl.InputError, match=message):
        gl.Game(payoffs, [[1]])


def test_a_matrix_is_a_read_only_copy_that_numpy_accepts():
    source = np.array([[1.0, 0.5], [2, 3]])
    game = gl.SymmetricGame(source)
    source[0, 0] = 9
    assert game.A[0] == (1, F(1, 2))
    assert np.asarray(game.A).tolist() == [[1, F(1, 2)], [2, 3]]
    assert np.asarray(game.A, dtype=float).tolist() == [[1, 0.5], [2, 3]]
    with pytest.raises(TypeError):
        game.A[0] = (0, 0)
    with pytest.raises(AttributeError):
        game.A = None
    assert pickle.loads(pickle.dumps(game)) == game
    assert gl.SymmetricGame(scipy.sparse.csr_array([[1.0, 0.5], [2, 3]])) == game


def test_numbers_of_any_length_print():
    assert exact_text(F(10**5000, 3)) == "1" + "0" * 5000 + "/3"
    assert list(map(readable_text, [F(2, 3), F(123456, 10**6), F(10**5000, 3)])) == [
        "2/3",
        "0.123456",
        "~3.33333e+4999",
    ]
