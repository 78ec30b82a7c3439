from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl

LONG = pd.DataFrame(
    {
        "r": ["q2", "q2", "q10", "q10"],
        "c": ["L", "R", "R", "L"],
        "a": [1, 2, 4, 3],
        "b": [0.5, 0, 0, 1 / 3],
    }
)
COLUMNS = {"row": "r", "col": "c", "payoffs": ("a", "b")}


def test_wide_frames_align_by_label():
    A = pd.DataFrame([[1, 2], [3, 4]], index=["T", "B"], columns=["L", "R"])
    game = gl.Game(A, (10 * A).loc[["B", "T"], ["R", "L"]])
    assert (game.rows, game.cols, game.B) == (("T", "B"), ("L", "R"), [[10, 20], [30, 40]])
    assert gl.Game(A, A, rows=["B", "T"]).B == [[3, 4], [1, 2]]
    assert gl.Game(A, A, rows=["up", "down"]).A == [[1, 2], [3, 4]]
    with pytest.raises(gl.InputError, match="only the first has 'R', only the second 'X'"):
        gl.Game(A, A.rename(columns={"R": "X"}))


def test_a_symmetric_frame_aligns_its_columns_to_its_rows():
    game = gl.SymmetricGame(
        pd.DataFrame([[2, -1], [1, 0]], index=["Hawk", "Dove"], columns=["dove", "Hawk"])
    )
    assert (game.strategies, game.A) == (("Hawk", "Dove"), [[-1, 2], [0, 1]])
    assert gl.SymmetricGame(pd.DataFrame([[2, -1], [1, 0]], columns=["1", "0"])).A == [
        [-1, 2],
        [0, 1],
    ]


def test_lists_of_frames_and_lcps_align_by_label():
    frame = pd.DataFrame([[-1, 2], [0, 1]], index=["H", "D"], columns=["H", "D"])
    assert gl.solve_many([frame, frame.iloc[::-1]], kind="symmetric").cells.regime.tolist() == [
        "H+D",
        "H+D",
    ]
    assert gl.LCP(frame[["D", "H"]], pd.Series({"D": -5, "H": -1})) == gl.LCP(
        [[-1, 2], [0, 1]], [-1, -5]
    )


def test_columns_keep_their_own_precision():
    frame = pd.DataFrame(
        {
            "big": [2**60 + 1],
            "single": np.float32([0.1]),
            "nullable": pd.array([2**60 + 3], "Int64"),
        }
    )
    assert [[2**60 + 1, F(1, 10), 2**60 + 3]] == gl.Game(frame, frame).A
    with pytest.raises(gl.InputError, match="A, row 'x', column 'n'"):
        gl.SymmetricGame(pd.DataFrame({"n": pd.array([None], "Int64")}, index=["x"]))


def test_a_long_frame_keeps_the_order_of_appearance():
    game = gl.Game.from_frame(LONG, **COLUMNS)
    assert (game.rows, game.cols, game.A) == (("q2", "q10"), ("L", "R"), [[1, 2], [3, 4]])
    assert [(a.row, a.col) for a in game.adjustments] == [("q10", "L")]
    assert gl.Game.from_frame(LONG.set_index(["r", "c"]), **COLUMNS) == game


def test_repeats_are_averaged_only_when_asked_and_exactly():
    repeated = pd.concat([LONG, LONG, LONG.assign(a=0)], ignore_index=True)
    with pytest.raises(
        gl.InputError, match=r"row 4 \('q2' against 'L'\) repeats the table's row 0"
    ):
        gl.Game.from_frame(repeated, **COLUMNS)
    game = gl.Game.from_frame(repeated, **COLUMNS, agg="mean")
    assert (game.A[0][0], game.B[1][0], len(game.adjustments)) == (F(2, 3), F(1, 3), 3)


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (LONG[:3], "no payoff for 'q10' against 'L'"),
        (LONG[:0], "empty"),
        (LONG.assign(a=[1, np.nan, 3, 4]), r"row 1 \('q2' against 'R'\): nan"),
        (LONG.assign(r=["q2", None, "q10", "q10"]), "row 1 has no label"),
        (LONG.drop(columns="b"), "no column 'b'"),
    ],
)
def test_a_faulty_long_frame_names_the_place(frame, message):
    with pytest.raises(gl.InputError, match=message):
        gl.Game.from_frame(frame, **COLUMNS)


def test_functions_and_labels():
    assert [[F(1, 2), F(1, 3)]] == gl.Game.from_function(
        lambda r, c: (r[0] + c, r[1] / c), [(1, 1)], np.arange(2, 4)
    ).B
    with pytest.raises(gl.InputError, match=r"f\(0, 0\) must return both payoffs"):
        gl.Game.from_function(max, [0], [0])
    for labels, message in (
        (["a", "a"], "twice"),
        (["a"], "needs 2"),
        ("ab", "a list"),
        ([[], 1], "hashable"),
    ):
        with pytest.raises(gl.InputError, match=message):
            gl.SymmetricGame([[1, 2], [3, 4]], strategies=labels)
