import io
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gamelcp as gl
from gamelcp.arithmetic.floats import number_in_file
from gamelcp.arithmetic.plain_numbers import plain_numbers


def rps(draw, win, loss):
    return [[draw, loss, win], [win, draw, loss], [loss, win, draw]]


@pytest.fixture(params=["list", "array", "frame", "csv", "savetxt", "json", "xlsx"])
def symmetric(request, tmp_path):
    """The same floats by each route into the package."""

    def build(rows, scale=1.0):
        array, path = np.array(rows) * scale, tmp_path / f"game.{request.param}"
        makers = {"list": array.tolist(), "array": array, "frame": pd.DataFrame(array)}
        if request.param in makers:
            return gl.SymmetricGame(makers[request.param])
        writers = {
            "csv": pd.DataFrame(array).to_csv,
            "xlsx": pd.DataFrame(array).to_excel,
            "savetxt": lambda path: np.savetxt(path, array),
            "json": lambda path: path.write_text(f'{{"A": {array.tolist()}}}'),
        }
        writers[request.param](path)
        return gl.read(path, "symmetric")

    return build


@pytest.mark.parametrize("scale", [1.0, 1e-8, 1e8])
def test_round_off_does_not_decide_an_ess(symmetric, scale):
    assert [e.x for e in symmetric([[0.1 + 0.2, 0], [0.3, 1]], scale).ess()] == [(0, 1)]
    V, C = 0.1, 0.3
    assert symmetric([[(V - C) / 2, V], [0, V / 2]], scale).ess()[0].x[0] == F(1, 3)
    for game in (
        symmetric(rps(1, 1 + 0.1, 1 - 0.1), scale),
        symmetric(rps(1 / 3, 1.0, -1 / 3), scale),
    ):
        assert [e.stability.verdict for e in game.equilibria()] == ["neutral"]
        assert not game.ess()


def test_small_payoffs_survive_beside_a_penalty(symmetric):
    assert [[F(1, 3), -(10**18)], [0, F(1, 4)]] == symmetric([[1 / 3, -1e18], [0.0, 0.25]]).A
    noisy = np.random.default_rng(0).random((2, 2)) * 1e-5
    noisy[0, 1] = -1e12
    assert not gl.SymmetricGame(noisy).adjustments


@pytest.mark.parametrize(
    ("given_value", "meant"),
    [
        (0.1 + 0.2, "3/10"), (1.1 - 1, "1/10"), (100.1 - 100, "1/10"), (997 / 991, "997/991"),
        (-2 / 7 * 1e-12, F(-2, 7 * 10**12)), (1234567 / 3, "1234567/3"), (0.333333333333333, "1/3"),
        (0.333333333333, "0.333333333333"), (1 + 1e-13, "1.0000000000001"), (1e-17, "1e-17"),
        (1e23, 10**23), (np.pi, "3.141592653589793"), (5e-324, "5e-324"),
        (np.float32(0.1), "1/10"), (np.float32(1 / 3), "1/3"), (np.float32(0.333333), "0.333333"),
        (np.float32(0.1) * np.float32(9), "9/10"), (np.float16(0.1), "1/10"),
    ],
)  # fmt: skip
def test_a_float_is_read_as_meant(given_value, meant):
    assert gl.SymmetricGame([[given_value]]).A[0][0] == F(meant)
    assert gl.SymmetricGame([[given_value, F(1)], [1, "1"]]).A[0][0] == F(meant)


@pytest.mark.parametrize("scale", [1.0, 1e-8, 1e8])
def test_cancellation_dust_becomes_zero(symmetric, scale):
    game = symmetric([[2.7755575615628914e-17, 1], [0.5, 1]], scale)
    assert game.A[0][0] == 0
    assert (game.adjustments[0].row, game.adjustments[0].used) == (game.strategies[0], 0)


def test_changes_are_listed_and_printed():
    game = gl.Game([[0.1 + 0.2, 1]], [[0, 1 / 3]], rows=["T"], cols=["L", "R"])
    assert [(a.matrix, a.row, a.col, a.given, a.used) for a in game.adjustments] == [
        ("A", "T", "L", 0.1 + 0.2, F(3, 10)),
        ("B", "T", "R", 1 / 3, F(1, 3)),
    ]
    assert all(
        "Round-off was removed from 2 numbers" in str(r)
        for r in (game, game.equilibria(), game.equilibrium())
    )


def test_other_rules_change_nothing_and_mark_the_verdict_fragile():
    for rule, value in (("decimal", F("0.30000000000000004")), ("binary", F(0.1 + 0.2))):
        game = gl.SymmetricGame([[0.1 + 0.2, 0], [0.3, 1]], floats=rule)
        assert (game.A[0][0], game.adjustments) == (value, ())
        assert [e.stability.fragile for e in game.ess()] == [True, False]


def test_converting_in_pieces_gives_the_same_numbers_and_can_be_stopped():
    values = np.random.default_rng(1).normal(size=(150, 150))
    values[0], values[-1] = 1 / 3, 7
    pieces = gl.SymmetricGame(values)
    assert pieces.ess(time_limit=0).stopped == "time_limit"
    assert "scaled" not in vars(pieces.A)
    pieces.A.convert(lambda: None)
    assert pieces.A.lists == gl.SymmetricGame(values).A.lists


def test_random_floats_keep_decimal_denominators():
    values = np.random.default_rng(1).normal(size=(100, 100))
    game = gl.SymmetricGame(values)
    assert len(game.adjustments) <= 1
    assert 10**25 % game.A.scaled[1] == 0


@given(st.integers(-999, 999), st.integers(1, 1000), st.integers(-20, 10))
def test_simple_fractions_are_recovered_at_any_power_of_ten(p, q, power):
    meant = F(p, q) * F(10) ** power
    if len(repr(float(meant)).split("e")[0].replace(".", "").strip("-0")) > 12:
        assert gl.SymmetricGame([[p / q * 10.0**power]]).A[0][0] == meant


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=4, max_size=4))
def test_the_float_view_is_within_its_stated_rounding(values):
    matrix = gl.SymmetricGame(np.reshape(values, (2, 2))).A
    if matrix.rounding < np.inf:
        assert all(
            abs(F(value) - matrix[divmod(at, 2)]) <= matrix.rounding
            for at, value in enumerate(values)
        )


@pytest.mark.parametrize(
    "form", ["{!r}", "{:.17g}", "{:.16g}", "{:.18f}", "{:.3f}", "{:.20f}", "{:.18e}"]
)
def test_numbers_read_at_once_are_those_read_one_by_one(form):
    random = np.random.default_rng(0)
    values = random.normal(size=6000) * 10.0 ** random.integers(-6, 17, 6000)
    edges = [
        np.nextafter(2.0**power, to) for power in range(-9, 55) for to in (0, 2.0**power, np.inf)
    ]
    texts = [form.format(value) for value in [*values.tolist(), *map(float, edges), 0.0, 0.1 + 0.2]]
    texts += [text[:-1] + "7" for text in texts[:2000] if "e" not in text]
    one_by_one = [number_in_file(text, "snap") for text in texts]
    assert [(type(v), v) for v in plain_numbers(texts, "snap").as_list()] == [
        (type(v), v) for v in one_by_one
    ]
    for odd in ("1.", ".5", "-.5", "1.2.3", "1-2.5", "", "1.5 ", "1.5\0", "٣.5"):
        assert plain_numbers([*texts, odd], "snap") is None


@pytest.mark.parametrize("rule", ["snap", "binary"])
@pytest.mark.parametrize("form", ["{!r}", "{:.17g}", "{:.18e}"])
@pytest.mark.parametrize("kind", ["zero-sum", "symmetric", "lcp"])
def test_a_table_read_in_bulk_is_the_one_read_cell_by_cell(kind, form, rule, monkeypatch):
    values = np.random.default_rng(0).normal(size=(16, 17 if kind == "lcp" else 16))
    values[0, 1:7] = 0.1 + 0.2, 0.5, 0, 3, 1 / 3, 1e-7
    text = "\n".join(",".join(map(form.format, row)) for row in values.tolist())
    in_bulk = gl.read(io.StringIO(text), kind, floats=rule)
    monkeypatch.setattr("gamelcp.io.sheets.reading.plain_numbers", lambda *_: None)
    one_by_one = gl.read(io.StringIO(text), kind, floats=rule)
    assert in_bulk == one_by_one
    assert in_bulk.adjustments == one_by_one.adjustments
    assert repr(in_bulk) == repr(one_by_one)
