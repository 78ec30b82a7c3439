"""Every container gives the same game, the same way round."""

from fractions import Fraction

import flint
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import sympy

import gamelcp as gl


def by_column(A):
    return {f"column_{at}": column for at, column in enumerate(A.T.copy())}


def mapped(A, folder):
    np.save(path := folder / f"{len(list(folder.iterdir()))}.npy", A.T[::-1])
    return np.load(path, mmap_mode="r")[::-1].T


CONTAINERS = {
    "lists": lambda A, _: A.tolist(),
    "view": lambda A, _: np.repeat(A, 2, axis=0)[::2],
    "fortran": lambda A, _: np.asfortranarray(A),
    "memory map": mapped,
    "pandas": lambda A, _: pd.DataFrame(A),
    "pandas on arrow": lambda A, _: pd.DataFrame(A).astype("int64[pyarrow]"),
    "polars": lambda A, _: pl.DataFrame(by_column(A)),
    "arrow": lambda A, _: pa.table(by_column(A)),
    "arrow batch": lambda A, _: pa.RecordBatch.from_pydict(by_column(A)),
    "sympy": lambda A, _: sympy.Matrix(A),
}


@pytest.mark.parametrize("name", CONTAINERS)
@pytest.mark.parametrize("shape", [(3, 3), (2, 4), (4, 1)])
def test_one_game(name, shape, tmp_path):
    A, B = np.random.default_rng(0).integers(-9, 9, (2, *shape))
    held = [CONTAINERS[name](table, tmp_path) for table in (A, B)]
    assert gl.Game(*held) == gl.Game(A, B)
    assert gl.Game.zero_sum(held[0]) == gl.Game.zero_sum(A)
    if shape == (3, 3):
        assert gl.SymmetricGame(held[0]) == gl.SymmetricGame(A)
        assert gl.LCP(
            held[0], CONTAINERS[name](B[:, :1], tmp_path) if name != "lists" else B[:, 0]
        ) == gl.LCP(A, B[:, 0])


@pytest.mark.parametrize("name", CONTAINERS)
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_many_games(name, n_jobs, tmp_path):
    stacks = np.random.default_rng(1).integers(0, 9, (2, 6, 3, 3))
    held = ([CONTAINERS[name](table, tmp_path) for table in stack] for stack in stacks)
    assert gl.solve_many(*held, n_jobs=n_jobs).equilibria.equals(gl.solve_many(*stacks).equilibria)


def test_views_of_a_memory_map_with_two_jobs(tmp_path):
    np.save(tmp_path / "games.npy", np.random.default_rng(2).integers(0, 99, (60, 3, 3)))
    A = np.load(tmp_path / "games.npy", mmap_mode="r")[:40]
    one, two = (gl.solve_many(A[::-1], A.transpose(0, 2, 1), n_jobs=n) for n in (1, 2))
    assert two.equilibria.equals(one.equilibria)


def test_a_study_keeps_the_games_that_it_solved():
    X = np.ones((2, 2, 2), int)
    found = gl.solve_many(X, X)
    X[0, 0, 0] = -5
    assert found.game(0).A == [[1, 1], [1, 1]]


@pytest.mark.parametrize("table", [pl.DataFrame, pa.table])
def test_labels_of_tables_without_an_index(table):
    dilemma = gl.SymmetricGame([[3, 0], [5, 1]], strategies=["C", "D"])
    assert gl.SymmetricGame(table({"C": [3, 5], "D": [0, 1]})) == dilemma
    assert gl.SymmetricGame(table({"own": ["C", "D"], "D": [0, 1], "C": [3, 5]})) == dilemma
    assert gl.SymmetricGame(table({"C": ["1/3", "5"], "D": [0, 1]})).A[0][0] == Fraction(1, 3)
    assert gl.Game.zero_sum(table({"bid": [10, 20], "1": [3, 5], "2": [0, 1]})).rows == ("10", "20")
    long = table({"site": [1] * 4, "own": list("CCDD"), "other": list("CDCD"), "w": [3, 0, 5, 1]})
    assert gl.SymmetricGame.from_frame(long, row="own", col="other", payoff="w") == dilemma
    assert gl.study(long, by="site", row="own", col="other", payoffs="w").game(0) == dilemma
    assert gl.solve_many([table({"C": [3, 5], "D": [0, 1]})], kind="symmetric").game(0) == dilemma
    points = gl.sweep(gl.catalog.hawk_dove, table({"V": [1, 3], "C": [2, 2]}))
    assert points.cells.regime.tolist() == ["Hawk+Dove", "Hawk"]


def test_an_arrow_table_keeps_the_index_of_its_frame():
    frame = pd.DataFrame([[1, 2, 3], [4, 5, 6]], [10, 25], list("abc"))
    assert gl.Game.zero_sum(pa.Table.from_pandas(frame)) == gl.Game.zero_sum(frame)


@pytest.mark.parametrize("dtype", ["float32", "Float32", "float32[pyarrow]", "category"])
def test_float32_is_not_widened(dtype):
    column = pd.Series([0.1, 0.9], ["a", "b"], "float32").astype(dtype)
    game = gl.SymmetricGame(pd.DataFrame({"a": column, "b": [1, 2]}))
    assert game.A[0][0] == Fraction(1, 10)
    assert game.stability(column).resident == (Fraction(1, 10), Fraction(9, 10))


def test_exact_numbers_of_other_libraries():
    third = [[Fraction(1, 3), 2], [0, Fraction(1, 10)]]
    assert third == gl.SymmetricGame(sympy.Matrix([["1/3", 2], [0, 0.1]])).A
    assert (
        third
        == gl.SymmetricGame(flint.fmpq_mat(2, 2, [flint.fmpq(1, 3), 2, 0, flint.fmpq(1, 10)])).A
    )
    assert [[Fraction(1, 10)]] == gl.SymmetricGame(pl.DataFrame({"a": [0.1]}, {"a": pl.Float32})).A


def test_a_table_that_lies_an_unknown_way_is_refused():
    class Columns:
        columns = ("a", "b")

        def __iter__(self):
            return iter([[1, 2], [3, 4]])

    with pytest.raises(gl.InputError, match="rows cannot be told from its columns"):
        gl.SymmetricGame(Columns())
    with pytest.raises(gl.InputError, match="collect"):
        gl.SymmetricGame(pl.LazyFrame({"a": [1]}))
