import math
import warnings
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.studies import workers

AXIS = np.linspace(0.1, 5, 50)


def stack(kind, random, shape):
    small = random.integers(0, 3, shape)
    return {
        "integers": lambda: random.integers(1, 1000, shape),
        "ties": lambda: small,
        "decimals": lambda: small * 0.25 + random.integers(0, 2, shape) / 10,
        "floats": lambda: random.normal(size=shape),
        "noisy ties": lambda: small * 0.1 * 3 / 7,
        "near ties": lambda: small * 10**17 + random.integers(0, 2, shape),
        "offset": lambda: random.integers(0, 5000, shape) + 2**60,
        "int8": lambda: (small * 127 - 128).astype(np.int8),
    }[kind]()


@pytest.mark.parametrize(
    "values",
    ["integers", "ties", "decimals", "floats", "noisy ties", "near ties", "offset", "int8"],
)
@pytest.mark.parametrize(
    ("kind", "shape"),
    [
        ("bimatrix", (3, 4)),
        ("bimatrix", (1, 2)),
        ("zero-sum", (4, 2)),
        ("symmetric", (4, 4)),
        ("symmetric", (6, 6)),
        ("bimatrix", (8, 5)),
        ("symmetric", (9, 9)),
    ],
)
def test_the_kernel_agrees_with_single_games(values, kind, shape, monkeypatch):
    monkeypatch.setattr("gamelcp.studies.runner._FEW_GAMES", 1)
    random = np.random.default_rng(0)
    arrays = [stack(values, random, (60, *shape)) for _ in range(1 + (kind == "bimatrix"))]
    fast, exact = (gl.solve_many(*arrays, kind=kind, exact=flag) for flag in (False, True))
    pd.testing.assert_frame_equal(fast.cells, exact.cells)
    pd.testing.assert_frame_equal(
        fast.equilibria, exact.equilibria.astype(fast.equilibria.dtypes), rtol=1e-9, atol=1e-9
    )
    own = exact.equilibria.query("game == 7").drop(columns=["game", "equilibrium"])
    assert own.values.tolist() == exact.game(7).equilibria().to_frame(exact=True).values.tolist()


@pytest.mark.parametrize("values", ["integers", "ties", "floats"])
def test_ordinary_batches_build_no_game_objects(values, monkeypatch):
    monkeypatch.delattr(workers, "built_or_error")
    A, B = stack(values, np.random.default_rng(0), (2, 1000, 3, 3))
    assert gl.solve_many(A, B).complete
    assert gl.solve_many(A, kind="symmetric").complete


def test_ties_on_a_diagonal_survive_linspace():
    found = gl.sweep(gl.catalog.hawk_dove_retaliator, {"V": AXIS, "C": AXIS})
    assert found.cells.regime.value_counts().to_dict() == {"no ESS": 1275, "Hawk+Dove": 1225}
    assert found.cells.n_ess.tolist() == [int(i < j) for i in range(50) for j in range(50)]
    assert found.cells.V.tolist() == np.repeat(AXIS, 50).tolist()
    assert len(found.equilibria.merge(found.cells, on=["V", "C"])) == len(found.equilibria)
    assert found.equilibria.Hawk.dtype == np.float64
    assert found.cells.error.isna().all()


def test_models_may_call_numpy_and_math():
    def model(V, n, name):
        return gl.SymmetricGame(
            np.array([[np.exp(V), math.sqrt(V)], [np.log1p(V), len(range(n))]]),
            strategies=[name, "other"],
        )

    points = pd.DataFrame({"V": [0.0, 4.0], "n": [2, 1], "name": ["a", "b"]}, index=[9, 3])
    found = gl.sweep(model, points)
    assert found.cells[["V", "n", "name"]].equals(points.reset_index(drop=True))
    assert found.cells.regime.tolist() == ["a | other", "b"]
    assert found.equilibria.b.isna().tolist() == [True, True, True, False]


def test_a_failing_game_is_recorded_with_one_warning():
    def model(size):
        return gl.catalog.random_game(60 // size)

    with pytest.warns(UserWarning, match="2 of 3 games") as caught:
        found = gl.sweep(model, {"size": [0, 1, 30]}, time_limit=0.3)
    assert len(caught) == 1
    assert found.cells.complete.tolist() == [False, False, True]
    assert found.cells.error.tolist()[1:] == ["the time limit was reached", None]
    assert found.cells.error[0].startswith("ZeroDivisionError")
    assert found.cells.n_equilibria.isna().tolist() == [True, False, False]


@pytest.mark.parametrize("count", [3, 300])
def test_a_long_table_of_games(count):
    payoffs = np.random.default_rng(0).integers(0, 4, (count, 2, 2)) / 2
    index = pd.MultiIndex.from_product(
        [range(count, 0, -1), ["Hawk", "Dove"], ["Hawk", "Dove"]], names=["site", "own", "other"]
    )
    table = pd.DataFrame({"w": payoffs.ravel(), "year": 2020}, index).reset_index()
    table.loc[4, "w"] = np.nan
    with pytest.warns(UserWarning, match=r"2 of \d+ games"):
        found = gl.study(
            table.drop(index=11), by=["site", "year"], row="own", col="other", payoffs="w"
        )
    assert found.cells.site.tolist() == list(range(count, 0, -1))
    assert "row 4 ('Hawk' against 'Hawk'): nan" in found.cells.error[1]
    assert "no payoff for 'Dove' against 'Dove'" in found.cells.error[2]
    expected = gl.solve_many(payoffs, kind="symmetric", strategies=["Hawk", "Dove"]).cells
    assert found.cells.regime.drop([1, 2]).tolist() == expected.regime.drop([1, 2]).tolist()


def test_groups_may_differ_in_labels_and_repeat_cells():
    table = pd.DataFrame(
        {"g": [None, "x", "x", "x"], "r": ["T", "B", "B", "B"], "c": "L", "a": [1, 1, 1, 0], "b": 0}
    )
    found = gl.study(table, by="g", row="r", col="c", payoffs=["a", "b"], agg="mean", exact=True)
    assert found.cells.regime.tolist() == ["T, L", "B, L"]
    assert found.equilibria.row_payoff.tolist() == [1, F(2, 3)]


def test_an_empty_study():
    assert gl.solve_many(np.empty((0, 2, 2)), kind="symmetric").cells.shape == (0, 7)


def test_results_are_the_same_for_any_number_of_workers():
    A = np.random.default_rng(0).normal(size=(1200, 3, 3))
    for call in (
        lambda n: gl.solve_many(A, kind="symmetric", n_jobs=n),
        lambda n: gl.sweep(lambda V: gl.catalog.hawk_dove(V), {"V": AXIS}, n_jobs=n),
    ):
        one, two = call(1), call(2)
        assert one.cells.equals(two.cells)
        assert one.equilibria.equals(two.equilibria)


def test_ctrl_c_keeps_what_is_done():
    def model(V):
        if V > 3:
            raise KeyboardInterrupt
        return gl.catalog.hawk_dove(V)

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = gl.sweep(model, {"V": np.linspace(0.01, 5, 500)})
    assert found.cells.complete.tolist() == [True] * 300 + [False] * 200
    assert (found.stopped, found.cells.error[300]) == ("interrupted", "the search was interrupted")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: gl.solve_many(np.zeros((2, 2, 2))), "kind="),
        (lambda: gl.solve_many(np.zeros((2, 2)), kind="symmetric"), "shape"),
        (lambda: gl.solve_many(np.zeros((2, 2, 2)), np.zeros((2, 2, 3))), "B has shape"),
        (lambda: gl.solve_many([[[1]], [[1, 2]]], kind="zero-sum"), "ragged"),
        (lambda: gl.sweep(gl.catalog.hawk_dove, {"W": [1]}), "does not fit"),
        (lambda: gl.sweep(gl.catalog.hawk_dove, {"V": []}), "empty"),
        (lambda: gl.sweep(gl.catalog.hawk_dove, {"V": range(10**9)}), "limit"),
        (lambda: gl.sweep(gl.catalog.hawk_dove, {"V": [1]}, n_jobs=0), "n_jobs"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(gl.InputError, match=message):
        call()


def test_a_parameter_named_like_a_result_column_keeps_its_values():
    found = gl.sweep(
        lambda error: gl.catalog.repeated_prisoners_dilemma(error=error), {"error": [0, 0.01]}
    )
    assert found.cells["key:error"].tolist() == [0, 0.01]
    assert found.cells.error.isna().all()


@pytest.mark.parametrize("values", ["integers", "floats"])
@pytest.mark.parametrize("size", [8, 9, 15])
def test_larger_batches_build_few_game_objects(values, size, monkeypatch):
    built, build = [], workers.built_or_error
    monkeypatch.setattr(workers, "built_or_error", lambda *given: built.append(1) or build(*given))
    A, B = stack(values, np.random.default_rng(0), (2, 256, size, size))
    found = gl.solve_many(A, B)
    assert len(built) < 256 / 5
    own = found.equilibria.query("game == 255").drop(columns=["game", "equilibrium"])
    assert np.allclose(own, found.game(255).equilibria().to_frame(), rtol=1e-10, atol=1e-10)


@pytest.mark.parametrize("agg", ["mean", "median", "sum", "min", "max"])
@pytest.mark.parametrize("values", ["ties", "decimals", "floats", "noisy ties", "offset"])
@pytest.mark.parametrize("payoffs", ["a", ["a", "b"]])
def test_stacked_replicates_agree_with_single_games(agg, values, payoffs, monkeypatch):
    monkeypatch.setattr("gamelcp.studies.runner._FEW_GAMES", 1)
    random = np.random.default_rng(0)
    index = pd.MultiIndex.from_product([range(30), list("xyz"), list("xyz")], names=["g", "r", "c"])
    table = index.repeat(random.integers(1, 5, len(index))).to_frame(index=False)
    table = table.assign(**{name: stack(values, random, len(table)) for name in "ab"})
    options = {"by": "g", "row": "r", "col": "c", "payoffs": payoffs, "agg": agg}
    shuffled = table.sample(frac=1, random_state=0)
    fast, exact = (gl.study(shuffled, **options, exact=flag) for flag in (False, True))
    pd.testing.assert_frame_equal(fast.cells, exact.cells)
    pd.testing.assert_frame_equal(
        fast.equilibria, exact.equilibria.astype(fast.equilibria.dtypes), rtol=1e-9, atol=1e-9
    )
