import datetime
import io
import json
import warnings
from fractions import Fraction as F

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gamelcp as gl
from gamelcp.io.writing import model_bytes
from tests.support import GAMES

PAYOFF_BODY = 'NFG 1 R "title" { "Row" "Col" } { 2 3 }\n1 -1  4 8  2 1/2  5 0.25  3 7  0 0\n'
OUTCOME_BODY = (
    'NFG 1 D "two\nlines" { "Row" "Col" } { { "U \\"p\\"" "" } { "L" "M" "L" } } "comment"\n'
    '{ { "" 1, -1 } { "" 2 1/2 } { "" 3, 7, } { "" 4, 8 } { "" 5, 0.25 } }\n1 4 2 5 3 0\n'
)
VERSION_1 = """{"version": 1, "kind": "bimatrix",
  "rows": [["a", 1], {"fraction": "1/2"}], "cols": [0.5],
  "players": ["I", null], "A": [["1/3"], [0.25]], "B": [[7], ["-2"]],
  "adjustments": [["A", ["a", 1], 0.5, 0.3333333333333333, "1/3"]]}"""

AWKWARD = [
    "NA",
    "None",
    "1",
    "0",
    "-1",
    "1/2",
    "a",
    "A",
    "=1+1",
    "'=x",
    "@home",
    "a,b",
    "a;b",
    'say "hi"',
    "x\ny",
    "x\ty",
    "# c",
    "é",
    "鷹",
    " x",
    "",
    "(1",
    "2)",
    "3,2",
    "q",
    "row",
    "a\\",
    "2-Jan",
    "sep=;",
    "{",
    "1e3",
]
TEXTS = st.one_of(st.sampled_from(AWKWARD), st.text(max_size=4))
NUMBERS = st.one_of(
    st.integers(-3, 3),
    st.integers(),
    st.fractions(),
    st.sampled_from([F("0.30000000000000004"), F(1, 10**30), 10**400, F(3, 2), 1500]),
)


@st.composite
def models(draw, labels=TEXTS, kinds=("bimatrix", "symmetric", "lcp")):
    kind, height = draw(st.sampled_from(kinds)), draw(st.integers(1, 4))
    width = draw(st.integers(1, 4)) if kind == "bimatrix" else height
    A, B = ([[draw(NUMBERS) for _ in range(width)] for _ in range(height)] for _ in range(2))
    rows, cols = (
        draw(st.none() | st.lists(labels, min_size=count, max_size=count, unique=True))
        for count in (height, width)
    )
    if kind == "lcp":
        return gl.LCP(A, B[0])
    return (
        gl.Game(A, B, rows=rows, cols=cols)
        if kind == "bimatrix"
        else gl.SymmetricGame(A, strategies=rows)
    )


def round_trip(model, format, layout=None):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        stream = io.BytesIO(model_bytes(model, format, layout))
    stream.name = f"game.{format}"
    kind = "symmetric" if isinstance(model, gl.SymmetricGame) and format in ("nfg", "lrs") else None
    back = gl.read(stream, kind)
    assert type(back) is type(model)
    if isinstance(model, gl.LCP):
        assert back == model
        return
    assert back.form.tables == model.form.tables
    assert caught or [list(map(str, own)) for own in back.form.labels] == [
        list(map(str, own)) for own in model.form.labels
    ]


@pytest.mark.parametrize(
    ("format", "layout"),
    [
        ("csv", "wide"),
        ("csv", "matrices"),
        ("csv", "long"),
        ("tsv", "wide"),
        ("tsv", "matrices"),
        ("tsv", "long"),
        ("nfg", None),
        ("lrs", None),
    ],
)
@given(data=st.data())
def test_payoffs_survive_and_a_lost_label_is_warned_of(format, layout, data):
    kinds = ["bimatrix", "symmetric", *["lcp"] * (layout == "wide")]
    round_trip(data.draw(models(kinds=kinds)), format, layout)


@settings(max_examples=settings.default.max_examples // 2)
@given(models(), st.sampled_from([None, "wide", "long"]))
def test_workbooks_round_trip(model, layout):
    round_trip(model, "xlsx", None if isinstance(model, gl.LCP) else layout)


@given(
    models(
        st.recursive(
            TEXTS
            | st.integers()
            | st.fractions()
            | st.floats(allow_nan=False)
            | st.none()
            | st.dates()
            | st.binary(max_size=2),
            lambda inner: st.tuples(inner, inner) | st.frozensets(inner, max_size=2),
            max_leaves=3,
        )
    )
)
def test_json_reads_back_equal(model):
    assert gl.read(io.BytesIO(model_bytes(model, "json", None))) == model


def test_a_version_1_file_opens_whole(tmp_path):
    game = gl.read(io.StringIO(VERSION_1))
    expected = gl.Game(
        [[1 / 3], [0.25]], [[7], [-2]], rows=[("a", 1), F(1, 2)], cols=[0.5], players=["I", None]
    )
    assert (game, game.adjustments) == (expected, expected.adjustments)
    gl.write(expected, tmp_path / "game.json")
    assert json.loads((tmp_path / "game.json").read_text())["version"] == 1
    assert gl.read(tmp_path / "game.json").adjustments == expected.adjustments


@pytest.mark.parametrize("text", [PAYOFF_BODY, OUTCOME_BODY])
def test_both_nfg_bodies(text):
    game = gl.read(io.StringIO(text))
    assert ([[1, 2, 3], [4, 5, 0]], [[-1, F(1, 2), 7], [8, F(1, 4), 0]]) == (game.A, game.B)
    assert text is PAYOFF_BODY or (game.rows, game.cols) == (('U "p"', "_1"), ("L_1", "M", "L_2"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PAYOFF_BODY + "1", "line 3, column 1: too many"),
        (PAYOFF_BODY[:-3], "12 payoffs, but the file ends"),
        (PAYOFF_BODY.replace("1 -1", "1, -1"), "line 2, column 2"),
        (PAYOFF_BODY.replace('"Col"', '"Col" "Third"'), "3 players"),
        (PAYOFF_BODY.replace("{ 2 3 }", "{ 1000000000 3 }"), "limit"),
        (OUTCOME_BODY.replace("3 0\n", "3 6\n"), "from 0 to 5"),
        ("2 2\n1 2 3 4\n5 6 7\n", "needs 8 payoffs, but there are 7"),
        ('{"version": 2}', "version 2"),
        ('{"kind": "lcp", "M": [[1]]}', "needs the field 'q'"),
        ('{"kind": "symmetric", "A": [[1]], "B": [[1]]}', "no field 'B'"),
        ('{"kind": "symmetric", "A": [[NaN]]}', r"A\[0\]\[0\]"),
        ('{"kind": "symmetric", "A": [[1e999999999]]}', "limit"),
        ('{"A": [[1]], "A": [[2]]}', "twice"),
        ('{"A": ' + "[" * 100_000, "nested too deeply"),
        ('{"A": [[1]],}', "line 1, column 1[23]"),
    ],
    ids=lambda value: repr(value)[-24:],
)
def test_faults_name_their_place(text, message):
    with pytest.raises(gl.InputError, match=message):
        gl.read(io.StringIO(text))


SEEDS = [
    PAYOFF_BODY,
    OUTCOME_BODY,
    VERSION_1,
    "2 1\n1\n2\n3\n4\n",
    "# GAMUT\n[1 1] : [ 1 2 ]\n[2 1] : [ 3.5 4 ]",
    "a,b,c,u,v,w\n" + "".join(f"{k // 4},{k // 2 % 2},{k % 2},{k},1,2\n" for k in range(8)),
    "In\n,L,R\nT,(1,2,3),(4,5,6)\n\nOut\n,L,R\nT,(0,2,3),(4,0,6)",
    r"$A = \begin{pmatrix} \frac12 & 2 \\ 3 & \phantom{-}4 \end{pmatrix}$",
    "A = [1 2; 3 4]\nB = -A'",
    "| |L|R|\n|-|-|-|\n|T|1, 2|3, 4|",
    ";a;b\na;1,5;2\nb;3;4\n\n;a;b\na;1;2\nb;3;4",
    *(path.read_text() for path in sorted(GAMES.rglob("*.*")) if path.suffix != ".md"),
]
JUNK = [
    "",
    *'",;\t\n\r {}[]()\\-/.e09%#=\0\u2212\u0663\u00b2',
    "1e999999999",
    "9" * 6000,
    "null",
    "true",
    "NaN",
    "\n\n",
    "1/0",
    "[[",
    '""',
]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.filterwarnings("ignore::gamelcp.LossWarning")
def test_mangled_text_gives_a_model_or_an_input_error(seed):
    random, outcomes = np.random.default_rng(seed), set()
    for _ in range(6 * settings.default.max_examples):
        text = SEEDS[random.integers(len(SEEDS))]
        for _ in range(random.integers(1, 5)):
            at = random.integers(len(text) + 1)
            text = (
                text[:at]
                + JUNK[random.integers(len(JUNK))]
                + text[at + random.choice([0, 0, 1, 2, 12]) :]
            )
        try:
            outcomes.add(
                type(
                    gl.read(
                        io.StringIO(text),
                        [None, None, "symmetric", "zero-sum", "bimatrix", "lcp"][
                            random.integers(6)
                        ],
                    )
                )
            )
        except gl.InputError:
            outcomes.add(gl.InputError)
    assert outcomes - {gl.ExtensiveGame, gl.GameFamily, gl.MultiplayerGame, gl.GroupGame} == {
        gl.Game,
        gl.SymmetricGame,
        gl.LCP,
        gl.InputError,
    }


def test_labels_are_never_formulas(tmp_path):
    game = gl.SymmetricGame([[1, 2], [3, 4]], strategies=["=1+1", "@x"])
    gl.write(game, tmp_path / "game.csv")
    gl.write(game, tmp_path / "game.xlsx")
    assert (tmp_path / "game.csv").read_text().startswith(",'=1+1,'@x\n'=1+1,")
    assert openpyxl.load_workbook(tmp_path / "game.xlsx").active["B1"].data_type == "s"
    assert gl.read(tmp_path / "game.csv") == gl.read(tmp_path / "game.xlsx") == game


def test_losses_are_warned_of(tmp_path):
    game = gl.Game([[2**70]], [[1]], rows=["Le  Café"], cols=[datetime.time(1)])
    for name, message in (
        ("g.nfg", "'Le  Café' as 'Le Café'"),
        ("g.txt", "64 bits"),
        ("g.txt", "labels"),
        ("g.json", "type time"),
    ):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            gl.write(game, tmp_path / name)
        assert any(message in str(warning.message) for warning in caught)


def test_a_failed_write_keeps_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "game.json"
    path.write_text("old")

    def fail(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(gl.InputError, match="game.json: No space"):
        gl.write(gl.catalog.hawk_dove(), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_kind_is_checked_against_the_payoffs():
    assert gl.read(GAMES / "chicken.csv", "symmetric").A == [[6, 2], [7, 0]]
    assert gl.read(GAMES / "hawk-dove.csv", "bimatrix").B == [[-1, 0], [2, 1]]
    with pytest.raises(gl.InputError, match="not zero-sum"):
        gl.read(GAMES / "ultimatum.nfg", "zero-sum")
    with pytest.raises(gl.InputError, match="not symmetric|decimal"):
        gl.read(GAMES / "battle-of-the-sexes.csv", "symmetric")
