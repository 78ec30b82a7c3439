"""Files as people write them give the right game, or advice that leads to it."""

import datetime
import io
import zipfile
from contextlib import nullcontext
from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import gamelcp as gl
from gamelcp.cli.main import main

A, B = [[6, -1], [Fraction(1, 2), 3]], [[2, 8], [0, 5]]
LABELLED = gl.Game(A, B, rows=["Up", "Down"], cols=["In", "Out"])


def read(text, **options):
    return gl.read(io.StringIO(text), **options)


def workbook(rows, formats=()):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, number_format in formats:
        book.active[cell].number_format = number_format
    book.save(output)
    return io.BytesIO(output.getvalue())


@pytest.mark.parametrize(
    "text",
    [
        "# Entry\n\n|  | **In** | Out |\n|:--|--:|---|\n"
        "| `Up` | $6, 2$ | -1, 8 |\n| Down | 1/2, 0 | 3, 5 |",
        r"""\begin{tabular}{r|c|c|} % a game
        \multicolumn{1}{r}{} & \textbf{In} & Out \\ \cline{2-3}
        Up & $6^*, 2$ & $-1,\,8$ \\ Down & $\frac{1}{2}, 0$ & $(3, 5)$ \\ \hline \end{tabular}""",
        ',In,Out\nUp,"6*, 2","-1, 8*"\nDown,"1/2, 0","(3*, 5*)"',
        ",In,,Out,\nUp,6,2,-1,8\nDown,1/2,0,3,5",
        ',,Entrant,\n,,In,Out\nFirm,Up,"6, 2","-1, 8"\n,Down,"1/2, 0","3, 5"',
        "('Up', 'In', 6, 2)\n('Up', 'Out', -1, 8)\n('Down', 'In', 0.5, 0)\n('Down', 'Out', 3, 5)",
        LABELLED.to_markdown(),
        LABELLED.to_latex(),
    ],
)
def test_pasted_tables(text):
    game = read(text)
    assert (game.A, game.B, game.rows, game.cols) == (A, B, LABELLED.rows, LABELLED.cols)


@pytest.mark.parametrize(
    "text",
    [
        "A = [[6, -1], [0.5, 3]]\nB = np.array([[2, 8],\n [0, 5]])",
        "A = [6 -1; 1/2 3];\nB = [2 8\n0 5];",
        "m= 2\nn= 2\nA=\n6 -1\n1/2 3\nB=\n2 8\n0 5",
        "[[(6, 2), (-1, 8)], [(0.5, 0), (3, 5)]]",
        "2 2\n\n6 -1\n1/2 3\n\n2 8\n0 5\n\nAn entry game from 1980",
    ],
)
def test_literals_and_named_parts(text):
    assert read(text) == gl.Game(A, B)


def test_single_matrices(tmp_path):
    np.save(tmp_path / "A.npy", np.array(A, float))
    assert gl.read(tmp_path / "A.npy", "zero-sum") == gl.Game.zero_sum(A)
    assert read(str(np.array(A, float)), kind="zero-sum") == gl.Game.zero_sum(A)
    assert read("n= 2\nM=\n6 -1\n1/2 3\nq= -1 4") == gl.LCP(A, [-1, 4])


def test_a_first_row_that_looks_like_a_size():
    assert read("3 1\n7 2\n\n0 9\n4 4") == gl.Game([[3, 1], [7, 2]], [[0, 9], [4, 4]])


@pytest.mark.parametrize("seed", range(150))
def test_a_small_game_is_read_rightly_or_refused(seed):
    random = np.random.default_rng(seed)
    height, width = random.integers(2, 4, 2)
    tables = random.integers(0, 4, (2, height, width))
    has_labels, has_totals, has_title = random.integers(0, 2, 3)
    delimiter, parts = random.choice([" ", ",", "\t", ";"]), []
    for table in tables:
        frame = pd.DataFrame(table, list("abc")[:height], list("xyz")[:width])
        if has_labels and has_totals:
            frame["Total"] = frame.sum(axis=1)
            frame.loc["Total"] = frame.sum()
        parts.append(frame.to_csv(sep=delimiter, header=bool(has_labels), index=bool(has_labels)))
    with pytest.warns(gl.LossWarning) if has_labels and has_totals else nullcontext():
        game = read("Payoffs\n\n" * has_title + "\n".join(parts))
    assert tables.tolist() == [game.A, game.B]


def test_totals_and_means_are_skipped_with_a_warning():
    plain = gl.SymmetricGame([[1, 2, 4], [0, 3, 1], [5, 5, 6]], strategies=list("abc"))
    long = pd.DataFrame(
        [(r, c, int(plain.A[i][j])) for i, r in enumerate("abc") for j, c in enumerate("abc")]
    )
    means = long.set_axis(["own", "other", "w"], axis=1).pivot_table(
        "w", "own", "other", margins=True
    )
    for make in (
        lambda: gl.SymmetricGame(means),
        lambda: read(means.round(2).to_csv()),
        lambda: gl.solve_many([means], kind="symmetric").game(0),
    ):
        with pytest.warns(gl.LossWarning, match="Skipped the (row|column) 'All'"):
            assert make() == plain


def test_a_strategy_that_is_only_named_like_a_total():
    with pytest.warns(gl.LossWarning, match="'Mean' is read as a strategy"):
        game = read(",Nice,Fair,Mean\nNice,3,2,0\nFair,2,2,1\nMean,5,1,1")
    assert game.strategies == ("Nice", "Fair", "Mean")


def test_a_skipped_line_of_numbers_warns():
    with pytest.warns(gl.LossWarning, match="drops numbers"):
        read("Round,7\n,a,b,c\na,1,2,3\nb,4,5,6\nc,7,8,0")


@pytest.mark.parametrize(
    ("text", "first", "advice", "then", "payoffs"),
    [
        (
            "p,q,u,v,both\n5,1,6,2,8\n5,2,-1,8,7\n9,1,0.5,0,0.5\n9,2,3,5,8",
            {"kind": "zero-sum"},
            "looks long.*--row, --col, --payoffs",
            {"row": "p", "col": "q", "payoffs": ["u", "v"]},
            A,
        ),
        (",a,b\na,-,7\nb,3,-", {}, "--diagonal", {"diagonal": 5}, [[5, 7], [3, 5]]),
        (
            ",b,a,c\na,1,,2\nb,,3,4\nc,5,6,",
            {},
            "--diagonal",
            {"diagonal": 0},
            [[0, 1, 2], [3, 0, 4], [6, 5, 0]],
        ),
        (
            "6,2 -1,8\n4,0 3,5",
            {},
            "--delimiter space",
            {"delimiter": " ", "kind": "bimatrix"},
            [[6, -1], [4, 3]],
        ),
        ("1 1\n\n3 4", {}, "format='lrs'", {"format": "lrs"}, [[3]]),
        ("1 1\n\n3 4", {}, "delimiter=' '", {"delimiter": " "}, [[1, 1]]),
    ],
)
def test_following_the_advice(text, first, advice, then, payoffs):
    with pytest.raises(gl.InputError, match=advice):
        read(text, **first)
    assert payoffs == read(text, **then).A


def uncalculated(formula):
    output = io.BytesIO()
    with xlsxwriter.Workbook(output) as book:
        page = book.add_worksheet()
        page.write_row(0, 0, [6, -1])
        page.write_row(1, 0, [formula, 3])
    return io.BytesIO(output.getvalue())


def test_formulas_that_were_never_calculated():
    assert gl.read(uncalculated("=(3-2)/2"), "zero-sum").A == A
    with pytest.raises(gl.InputError, match="row 2, column 1.*save it"):
        gl.read(uncalculated("=A1/12"), "zero-sum")


@pytest.mark.parametrize("year", [1940, 2025])
def test_a_fraction_stored_as_a_month_of_a_year(year):
    book = workbook([[1, 2], [3, datetime.datetime(year, 3, 1)]], [("B2", "mmm-yy")])
    with pytest.raises(gl.InputError, match=f"retype it as =3/{year % 100}"):
        gl.read(book, "zero-sum", dates="month/day")


def test_formats_that_are_not_read():
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", "<a/>")
    with pytest.raises(gl.InputError, match="OpenDocument.*save it as"):
        gl.read(io.BytesIO(output.getvalue()))
    with pytest.raises(gl.InputError, match="XML.*csv, tsv"):
        read("<game>\n<cell>1</cell></game>")


def test_squared_round_off_is_round_off():
    payoffs = -((np.arange(0, 0.2, 0.05) - 0.15) ** 2)
    assert gl.Game.zero_sum([payoffs]).A[0][3] == 0
    assert gl.Game.zero_sum([[1, np.exp(-76)]]).A[0][1] > 0


def test_no_note_of_round_off_that_changed_nothing():
    assert "Round-off" not in str(read(f"{0.41237755:.18e} 1\n2 3", kind="symmetric").equilibria())


@pytest.mark.parametrize(
    ("text", "options", "advice"),
    [
        (
            "a,b,won\nL,L,Yes\nL,R,No",
            {"row": "a", "col": "b", "payoffs": "won"},
            "'Yes', 'No'.*1 and 0",
        ),
        ("2\n2\n1\n5 6\n7 8", {}, "sizes, remove them"),
        ('{"up": {"in": [1, 2]}}', {}, "not gamelcp's JSON.*'up'"),
        (",a,b,a\na,1,2,3\nb,4,5,6\na,7,8,9", {}, "Rename one"),
    ],
)
def test_a_refusal_has_a_remedy(text, options, advice):
    with pytest.raises(gl.InputError, match=advice):
        read(text, **options)


def test_column_labels_alone_over_a_square_matrix():
    assert read("Hawk,Dove\n-1,2\n0,1") == gl.SymmetricGame(
        [[-1, 2], [0, 1]], strategies=["Hawk", "Dove"]
    )


def test_hidden_rows_are_read_with_a_warning():
    with xlsxwriter.Workbook(output := io.BytesIO()) as book:
        page = book.add_worksheet()
        page.write_column(0, 0, [4, 5])
        page.set_row(1, options={"hidden": True})
    with pytest.warns(UserWarning, match="hidden rows"):
        assert gl.read(io.BytesIO(output.getvalue()), "zero-sum").A == [[4], [5]]


def test_commands_on_tables_of_formulas(tmp_path, capsys):
    (path := tmp_path / "gift.csv").write_text(",C,D\nC,b-c,-c\nD,b,0")
    assert main(["solve", str(path)]) == 2
    assert "gamelcp sweep" in capsys.readouterr().err
    path.write_text(",C,D\nC,b b,0 c\nD,c 0,0 0")
    assert main(["sweep", str(path), "--grid", "b=1", "--grid", "c=2"]) == 2
    assert "needs a comma" in capsys.readouterr().err


@pytest.mark.parametrize(("last", "games"), [("north,B,B,4", 1), ("North,B,B,4\nnorth,A,A,7", 2)])
def test_a_studys_key_in_another_case(last, games, tmp_path, capsys):
    (path := tmp_path / "long.csv").write_text(
        f"site,r,c,w\nNorth,A,A,1\nNorth,A,B,2\nNorth,B,A,3\n{last}"
    )
    options = ["--by", "site", "--row", "r", "--col", "c", "--payoffs", "w", "--format", "csv"]
    assert main(["study", str(path), *options]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 1 + games


@pytest.mark.parametrize(
    ("tail", "second"),
    [
        ("B = [2 0; 8 5]';", B),
        ("B = np.array([[2, 0],  # in\n [8, 5]], dtype=int).T", B),
        ("B = -A", -np.array(A)),
        ("B = A';", np.transpose(A)),
    ],
)
def test_signs_and_transposes(tail, second):
    assert read(f"A = [6 -1; 1/2 3];\n{tail}") == gl.Game(A, second)


@pytest.mark.parametrize("form", ["A = -#", r"A = \frac{1}{2}#", "A = #^T", "2 #", "B = #, A = #"])
def test_what_stands_outside_a_latex_matrix_is_not_dropped(form):
    matrix = r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix}"
    assert read(rf"\[ A = {matrix}, \quad B = {matrix} \]").B == [[1, 2], [3, 4]]
    with pytest.raises(gl.InputError, match="outside the matrix|B comes before A"):
        read(form.replace("#", matrix), kind="symmetric")
    with pytest.raises(gl.InputError, match="not a plain matrix"):
        read("A = 2 * [1 2; 3 4]", kind="symmetric")


def test_mixed_numbers_and_decimal_commas_in_latex():
    text = r"\begin{bmatrix} -1\frac{1}{2} & 2{,}5 \end{bmatrix}"
    assert [[Fraction(-3, 2), Fraction(5, 2)]] == read(text, kind="zero-sum").A


@pytest.mark.parametrize("labels", [("tit_for_tat", "R&D"), ("<b>", "x^2"), ("a|b", "~5%")])
def test_labels_survive_markdown_and_latex(labels):
    game = gl.SymmetricGame(A, strategies=labels)
    assert read(game.to_markdown()) == read(game.to_latex()) == game


def test_a_strategy_that_ties_with_a_sum_of_one_term():
    with pytest.warns(gl.LossWarning, match="read as a strategy"):
        assert len(read(",No,Half,All\nNo,0,0,0\nHalf,0,1,1\nAll,0,1,1").strategies) == 3


def test_column_labels_that_are_short_for_the_rows():
    game = read("Team,RE,BL\nRed,,7\nBlue,3,", diagonal=5)
    assert game == gl.SymmetricGame([[5, 7], [3, 5]], strategies=["Red", "Blue"])


def written(tables, layout, random):
    """Rows of cells, with labels that may be numbers, and perhaps the players' names."""
    names = random.choice([list("abcd"), list("1234"), list("0123")]).tolist()
    rows, cols = names[: tables.shape[1]], names[: tables.shape[2]]
    if layout == "long":
        cells = [[r, c, *tables[:, i, j]] for i, r in enumerate(rows) for j, c in enumerate(cols)]
        return [["own", "other", "u", "v"], *cells]
    if layout == "two cells":
        top = [cell for label in cols for cell in (label, "")]
        return [["", *top], *([r, *tables[:, i].T.flat] for i, r in enumerate(rows))]
    body = [[r, *(f"({a}; {b})" for a, b in tables[:, i].T)] for i, r in enumerate(rows)]
    if layout == "pairs":
        return [["", *cols], *body]
    return [
        ["", "", "Buyer"],
        ["", "", *cols],
        *(["Seller" * (i == 0), *line] for i, line in enumerate(body)),
    ]


@pytest.mark.parametrize("layout", ["long", "two cells", "pairs", "players"])
@pytest.mark.parametrize("title", ["", "Table 1\n\n"])
def test_no_layout_gives_another_game(layout, title):
    random, refused = np.random.default_rng(0), 0
    for _ in range(100):
        tables = random.integers(0, 3, (2, *random.integers(2, 5, 2)))
        text = "\n".join(",".join(map(str, row)) for row in written(tables, layout, random))
        try:
            game = read(title + text)
        except gl.InputError:
            refused += 1
        else:
            assert tables.tolist() == [game.A, game.B], text
    assert refused < 10


def test_large_payoffs_on_the_first_line_are_not_taken_for_sizes():
    assert gl.read(io.StringIO("5000 2000\n1 2\n"), kind="symmetric").A == [[5000, 2000], [1, 2]]
