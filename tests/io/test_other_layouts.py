"""A file's format is decided once, all of a table is accounted for, and advice works."""

import io
import json
from fractions import Fraction
from itertools import product

import numpy as np
import openpyxl
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.io.latex import latex_grid

MATRIX = r"\begin{pmatrix} 5,5 & 0,3 \\ 3,0 & 2,2 \end{pmatrix}"
A, B = [[4, 1], [6, 2]], [[4, 6], [1, 2]]
THREE = np.random.default_rng(0).permutation(36).reshape(3, 2, 3, 2)


def read(text, name=None, **options):
    file = io.StringIO(text)
    file.name = name or "the stream"
    return gl.read(file, **options)


def tensors(game):
    return [game.form.tensor(player).tolist() for player in range(len(game.players))]


@pytest.mark.parametrize("note", [MATRIX, "\n|a|b|\n|-|-|\n|1, 1|2, 2|\n"])
def test_a_table_in_a_comment_or_a_label_is_only_text(note):
    files = {
        "a.nfg": f'NFG 1 R "" {{ "N" "S" }} {{ 2 2 }} "Last term: {note}" 4 4 6 1 1 6 2 2',
        "a.json": json.dumps({"A": A, "B": B, "rows": [note, "wait"]}),
    }
    if note == MATRIX:
        files["a.txt"] = f"2 2\n\n4 1\n6 2\n\n4 6\n1 2\n\n# Last term we used {note}"
        files["a.csv"] = f',L,R\nT,"4,4","1,6"\nB,"6,1","2,2"\n\n"Note: it was {note}"'
    for (name, text), is_named in product(files.items(), (True, False)):
        game = read(text, name if is_named else None)
        assert (game.A, game.B) == (A, B), name


@pytest.mark.parametrize(
    ("corner", "value"),
    [
        (r"\phantom{-}0", 0),
        (r"\frac12", Fraction(1, 2)),
        (r"-\tfrac 1 {4}", Fraction(-1, 4)),
        (r"2\frac12", Fraction(5, 2)),
        (r"\sqrt{2}", None),
        (r"0.5\frac{1}{2}", None),
        (r"\frac{1}{2}3", None),
        (r"\frac12\frac13", None),
        (r"\pi", None),
        ("2^3", None),
    ],
)
@pytest.mark.parametrize("kind", ["pmatrix", "array}{cc", "tabular}{cc"])
def test_a_latex_corner_is_a_number_or_is_refused(corner, value, kind):
    text = rf"\begin{{{kind}}} {corner} & 1 \\[2pt] 2 & 3 \end{{{kind.partition('}')[0]}}}"
    if value is None:
        with pytest.raises(gl.InputError, match="not a number"):
            read(text, kind="zero-sum")
    else:
        assert [[value, 1], [2, 3]] == read(text, kind="zero-sum").A


@pytest.mark.parametrize("corner", ["sqrt(2)", "1O", "2*3"])
def test_a_faulty_corner_does_not_make_labels(corner):
    with pytest.raises(gl.InputError, match="line 1, column 1"):
        read(f"{corner},1,5\n2,3,4\n7,8,9", kind="zero-sum")


@pytest.mark.parametrize(
    "form", [r"#\cdot\frac{1}{2}", r"# \times 10", "#{}^T", r"#\, 2", r"\frac12\,#", r"#^{\top}"]
)
def test_nothing_beside_a_latex_matrix_is_lost(form):
    matrix = r"\begin{bmatrix} 1 & 2 \\ 3 & 4 \end{bmatrix}"
    assert read(rf"Let $A = {matrix}$, as above.", kind="symmetric").A == [[1, 2], [3, 4]]
    with pytest.raises(gl.InputError, match="outside the matrix"):
        read("A = " + form.replace("#", matrix), kind="symmetric")


def test_our_own_longtable_and_a_familys_tables():
    game = gl.catalog.random_game(50).restrict(range(50), range(2))
    text = game.to_latex(caption="Payoffs, 2 by 50", label="tab:all")
    assert "longtable" in text
    assert read(text).form.tables == game.form.tables
    for family in gl.catalog.family("hawk_dove"), gl.GameFamily([["a*b", "a^2"]], [[1, "-b/2"]]):
        point = dict(zip(family.parameters, (3, 7), strict=True))
        for text in family.to_markdown(), family.to_latex():
            assert read(text)(**point).form.tables == family(**point).form.tables


def long_table(labels):
    lines = [
        [*(labels[player][k] for player, k in enumerate(at)), *THREE[:, *at]]
        for at in np.ndindex(THREE.shape[1:])
    ]
    return pd.DataFrame(lines, columns=["a", "b", "c", "pay_a", "pay_b", "pay_c"])


@pytest.mark.parametrize("labels", [["xy", "pqr", "uv"], [range(3)] * 3])
def test_three_players_in_a_long_table(labels, tmp_path):
    frame = long_table(labels)
    frame.set_index(["a", "b", "c"]).to_excel(tmp_path / "merged.xlsx")
    texts = [frame.to_csv(index=False), frame.to_csv(), "Trial\n\n" + frame.to_csv(sep=";")]
    for game in [*map(read, texts), gl.read(tmp_path / "merged.xlsx")]:
        assert (game.players, tensors(game)) == (("a", "b", "c"), THREE.tolist())
    with pytest.raises(gl.InputError, match="3 players.*give no kind"):
        read(texts[0], kind="zero-sum")
    with pytest.raises(gl.InputError, match="no payoff for"):
        read(frame[:-1].to_csv(index=False))
    two = {"row": "a", "col": "b", "payoffs": ["pay_a", "pay_b"]}
    with pytest.raises(gl.InputError, match="3 players.*without row="):
        read(texts[0], **two)
    with pytest.warns(gl.LossWarning, match="averaged"):
        read(texts[0], **two, agg="mean")


@pytest.mark.parametrize("cell", ['"{},{},{}"', "({}, {}, {})", "[{},{},{}]", "{} {} {}"])
def test_three_players_in_cells_of_triples(cell):
    blocks = [
        f"Third plays {name}\n,p,q,r\n"
        + "\n".join(
            ",".join([label, *(cell.format(*THREE[:, i, j, k]) for j in range(3))])
            for i, label in enumerate("xy")
        )
        for k, name in enumerate(["Stay", "Go"])
    ]
    game = read("\n\n".join(blocks))
    assert (game.strategies[2], tensors(game)) == (("Stay", "Go"), THREE.tolist())
    with pytest.raises(gl.InputError, match="a matrix for each"):
        read(blocks[0])


def test_thousands_are_not_triples():
    assert read('"1,234,567","2,000,001"', kind="zero-sum").A == [[1234567, 2000001]]


def test_gamut_and_gametracer():
    profiles = [at[::-1] for at in np.ndindex(THREE.shape[:0:-1])]
    lines = [
        f"[{'  '.join(str(k + 1) for k in at)}] :\t[ {' '.join(map(str, THREE[:, *at] * 1.0))} ]"
        for at in profiles
    ]
    assert tensors(read("# Generated by GAMUT\n#\n" + "\n".join(lines), "a.game")) == THREE.tolist()
    with pytest.raises(gl.InputError, match=r"no line for the actions \[1, 1, 1\]"):
        read("\n".join(lines[1:]))
    numbers = " ".join(str(table[at]) for table in THREE for at in profiles)
    assert tensors(read(f"3\n2 3 2\n\n{numbers}", "a.gam")) == THREE.tolist()
    assert read("2\n2 2\n4 6 1 2\n4.0 1 6 2", format="gam") == gl.Game(A, B)
    with pytest.raises(gl.InputError, match="line 1, column 23.*extra"):
        read("2 2 2 4 6 1 2 4 1 6 2 9", "a.gam")


@pytest.mark.parametrize(
    "text",
    [
        "L R\nUp 4 , 4 1 , 6\nDown 6 , 1 2 , 2",
        "4, 4   1, 6\n6, 1   2, 2",
        ",L,R\nT,[4,4],[1,6]\nB,[6, 1],[2, 2]",
        "[4,4],[1,6]\n[6,1],[2,2]",
        "4 4, 1 6\n6 1, 2 2",
    ],
)
def test_pairs_as_people_type_them(text):
    game = read(text)
    assert (game.A, game.B) == (A, B)


def test_two_columns_that_only_look_like_lrsnash_text():
    assert read("2 1\n0 5\n4 -1", kind="zero-sum").A == [[2, 1], [0, 5], [4, -1]]


@pytest.mark.parametrize("blank", ["", "b,b,\n", "b,b,-\n"])
def test_a_diagonal_for_a_long_table(blank):
    text = f"own,other,w\na,b,1\na,c,2\nb,a,3\n{blank}b,c,4\nc,a,5\nc,b,6\nc,c,9"
    with pytest.raises(gl.InputError, match="diagonal=" if not blank else "line 5"):
        read(text)
    assert read(text, diagonal=0).A == [[0, 1, 2], [3, 0, 4], [5, 6, 9]]


@pytest.mark.parametrize("labels", [["Hawk", "Dove", "Owl"], [1, 2, 3], ["a", "b"]])
def test_an_index_whose_cells_are_merged(labels, tmp_path):
    index = pd.MultiIndex.from_product([labels] * 2, names=["own", "other"])
    pd.Series(range(10, 10 + len(index)), index, name="w").to_frame().to_excel(tmp_path / "a.xlsx")
    expected = np.arange(10, 10 + len(index)).reshape(len(labels), -1).tolist()
    for options in ({}, {"row": "own", "col": "other", "payoffs": "w"}):
        assert expected == gl.read(tmp_path / "a.xlsx", **options).A


@pytest.mark.parametrize(
    ("first", "is_a_table"),
    [
        ([[None, "a", "b"]], True),
        ([["own", "other", "w"]], True),
        ([[None, "a", "b"], ["a"], ["b"]], True),
        ([["Notes"], ["Author", "The lab"]], False),
    ],
)
def test_an_unfinished_sheet_is_not_passed_over(first, is_a_table):
    book, output = openpyxl.Workbook(), io.BytesIO()
    second = book.create_sheet("Second")
    for page, rows in (book.active, first), (second, [[None, "a", "b"], ["a", 1, 2], ["b", 3, 4]]):
        for row in rows:
            page.append(row)
    book.save(output)
    if is_a_table:
        with pytest.raises(gl.InputError, match="labels but no payoffs.*sheet="):
            gl.read(io.BytesIO(output.getvalue()))
    else:
        assert "Skipped sheet 'Sheet'" in repr(gl.read(io.BytesIO(output.getvalue())))
    assert gl.read(io.BytesIO(output.getvalue()), sheet="Second").A == [[1, 2], [3, 4]]


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_a_table_that_would_not_read_back_warns(name, tmp_path):
    game = gl.Game.zero_sum([[1, 2], [3, 6], [2, 4]], rows=["Low", "High", "Average"])
    with pytest.warns(gl.LossWarning, match="does not read back"):
        gl.write(game, tmp_path / name)


def test_formats_that_are_not_read_are_named(tmp_path):
    np.savez(tmp_path / "a.npz", A=A)
    (tmp_path / "a.agg").write_text("#AGG\n#players\n2\n")
    pd.DataFrame({"w": [1]}).to_parquet(tmp_path / "a.parquet")
    for name, what in ("a.npz", "arrays"), ("a.agg", "action-graph"), ("a.parquet", "Parquet"):
        with pytest.raises(gl.InputError, match=f"{what}.*not read.*csv, tsv"):
            gl.read(tmp_path / name)


@pytest.mark.filterwarnings("ignore::gamelcp.LossWarning")
def test_an_lcp_in_another_layout():
    with pytest.raises(gl.InputError, match="M,? with q as its last column"):
        read("2\n0\n2\n2\n2 2\n2 1\n1 2\n-5 -6\n", "a.dat", kind="lcp")


def test_a_damaged_array():
    output = io.BytesIO()
    np.save(output, np.array(A))
    for old, new in (b"(2, 2)", b"(2, 2 "), (b"'descr'", b'"""escr'), (b"<i8", b"<?\x00"):
        with pytest.raises(gl.InputError, match="not a readable array"):
            gl.read(io.BytesIO(output.getvalue().replace(old, new)), "symmetric")


@pytest.mark.parametrize("label", [r"a\b", r"a\\", r"a\"b", r'a\\"b', "Café 漢"])
def test_gambits_two_formats_read_a_label_alike(label):
    table = read(f'NFG 1 R "" {{ "A" "B" }} {{ {{ "{label}" }} {{ "y" }} }} 1 2')
    tree = read(f'EFG 2 R "" {{ "A" "B" }} p "" 1 1 {{ "{label}" }} 0 t "" 1 "" {{ 1 2 }}')
    assert table.rows == tree.to_game().rows == (label.replace('\\"', '"'),)


def test_what_gambits_formats_cannot_keep_is_warned_of(tmp_path):
    tree = gl.ExtensiveGame(gl.Decision("Chance", {"é": (1,), "漢": (0,)}))
    with pytest.warns(gl.LossWarning, match="'Chance' as 'Chance .player.'. JSON"):
        gl.write(tree, tmp_path / "a.efg")
    assert gl.read(tmp_path / "a.efg").form.infosets == tree.form.infosets
    named = read('EFG 2 R "Toll" { "A" } p "gate" 1 1 { "x" } 0 t "" 1 "" { 1 }')
    with pytest.warns(gl.LossWarning, match="not kept: a title, names of nodes"):
        gl.write(named, tmp_path / "a.efg")


def test_a_number_too_long_to_print():
    with pytest.raises(gl.InputError, match="is new, so it needs its payoffs"):
        read('EFG 2 R "" { "A" } t "" ' + "7" * 4500)


def test_a_polymatrix_file_needs_no_players():
    fields = {"kind": "polymatrix", "matrices": [[0, 1, A], [1, 2, B], [2, 0, A]]}
    assert read(json.dumps(fields)).players == ("Player 1", "Player 2", "Player 3")


@pytest.mark.parametrize(("sign", "factor"), [("$", 1), ("−", -1), ("-€", -1)])
def test_millions_with_a_sign_are_not_triples(sign, factor):
    game = read(f'"{sign}1,200,000"\n\n"{sign}5,200,000"', decimal=".")
    assert ([[factor * 1200000]], [[factor * 5200000]]) == (game.A, game.B)


@pytest.mark.parametrize(
    ("cell", "value"),
    [(r"1/\frac{v}{2}", Fraction(2, 3)), (r"\frac{v}{2}^2", Fraction(9, 4)), ("v^{1+1}", 9)],
)
def test_a_latex_formula_keeps_its_grouping(cell, value):
    text = rf"\begin{{tabular}}{{ccc}} & H & D \\ H & ${cell}$ & v \\ D & 0 & 1 \end{{tabular}}"
    if "^{" in cell:
        assert "v^(1+1)" in str(latex_grid(text, None).lines)
    else:
        assert read(text, kind="symmetric", parameters=["v"])(v=3).A[0, 0] == value


def two_matrices(form):
    first, second = (
        rf"\begin{{pmatrix}} 4 & {b} \\ {c} & 2 \end{{pmatrix}}" for b, c in ("16", "61")
    )
    return form.replace("#", first, 1).replace("#", second)


@pytest.mark.parametrize(
    "form",
    [
        r"\begin{align*} A &= # \\ B &= # \notag \end{align*}",
        r"$\displaystyle A_1 = # \qquad A_2 = #$",
        r"\mathbf{A} = # \hspace{1cm} \mathbf{B} = # \quad (1)",
        "A = # \\mbox{and} B = #\nA simple game",
    ],
)
def test_harmless_latex_around_two_matrices(form):
    game = read(two_matrices(form))
    assert (game.A, game.B) == (A, B)


@pytest.mark.parametrize(
    "form",
    ["A = #, B^T = #", "A = #, -B = #", r"\mathbf{B} = #, \mathbf{A} = #", "U_2 = #, U_{1} = #"],
)
def test_a_name_that_would_change_a_matrix(form):
    with pytest.raises(gl.InputError, match="outside the matrix|comes before"):
        read(two_matrices(form))


def test_payoff_columns_are_matched_to_players_by_name():
    frame = long_table(["xy", "pqr", "uv"])
    game = read(frame[["a", "b", "c", "pay_c", "pay_a", "pay_b"]].to_csv(index=False))
    assert tensors(game) == THREE.tolist()


def test_faults_in_a_long_table_of_three_players():
    frame = long_table([["Up", "Down"], "pqr", "uv"])
    text = frame.to_csv(index=False)
    assert tensors(read(text + "\nSource: the lab, spring")) == THREE.tolist()
    with pytest.raises(gl.InputError, match="no payoff for"):
        read(text.replace("Down", "Dwon", 1))
    with pytest.raises(gl.InputError, match="three or more players"):
        read(frame.assign(note="checked").to_csv(index=False))
    with pytest.raises(gl.InputError, match="row=, col="):
        read(text.replace("a,b,c,pay_a,pay_b,pay_c", "a,b,rep,seed,u,v"))
    numeric = long_table([range(3)] * 3).query("b < 2")
    with pytest.raises(gl.InputError, match="no payoff for"):
        read(numeric[:6].to_csv(index=False))


def test_captions_that_could_be_under_their_matrices():
    matrix = ',p\nx,"1,2,3"\n'
    assert read(f"Three firms\n{matrix}\nIn\n\n{matrix}\nOut").strategies[2] == (0, 1)


def test_a_gamut_file_that_was_cut_short():
    with pytest.raises(gl.InputError, match=r"no line for the actions \[1, 2\]"):
        read("# Actions:\t2 2\n[1 1] : [ 1 2 ]\n[2 1] : [ 3 4 ]")


def test_titles_that_look_like_payoffs():
    markdown = "| |H|D|\n|-|-|-|\n|H|4|1|\n|D|6|2|"
    assert read(f"Table 1, 2020\n{markdown}", "a.csv").A == A
    with pytest.raises(gl.InputError, match="format='markdown'"):
        read(f"Table 1, 2020\nRounds 3, 4\n{markdown}", "a.csv", kind="zero-sum")
    assert read('A = payoffs\n,L,R\nT,"[4,4]","[1,6]"\nB,"[6,1]","[2,2]"').A == A


def test_triples_under_a_report_title_and_with_an_empty_row():
    matrix = ',p,q\nx,"1,2,3","4,5,6"\n\ny,"7,8,9","0,1,2"\n'
    game = read(f"Report\nSpring\nCy: In\n{matrix}\nCy: Out\n{matrix}")
    assert game.strategies == (("x", "y"), ("p", "q"), ("In", "Out"))
    assert read(f"In{matrix}Out{matrix}").strategies[2] == ("In", "Out")
    with pytest.raises(gl.InputError, match="matrix at line 5 needs the same rows"):
        read(matrix + matrix.replace("q", "r"))


def test_a_strategy_of_three_players_in_another_letter_case():
    text = long_table([["Up", "Down"], "pqr", "uv"]).to_csv(index=False)
    assert tensors(read(text.replace("Down", "DOWN", 1))) == THREE.tolist()


def test_a_label_that_repeats_within_one_line_of_latex_is_refused():
    text = r"\begin{tabular}{ccc} & a & b \\ a & 1 & 2 \\ a & 0 & 3\end{tabular}"
    with pytest.raises(gl.InputError, match="the label 'a' repeats"):
        gl.read(io.StringIO(text), kind="zero-sum")


@pytest.mark.parametrize("labels", ["both", "columns"])
def test_a_header_with_no_lines_under_it_is_refused(labels):
    with pytest.raises(gl.InputError, match="no data under the header"):
        gl.read(io.StringIO("a,3,1,2"), labels=labels)
