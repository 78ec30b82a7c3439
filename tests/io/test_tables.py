import datetime
import io
import zipfile
from fractions import Fraction as F

import openpyxl
import pandas as pd
import pytest

import gamelcp as gl

HAWK_DOVE = gl.SymmetricGame([["-1/2", 2], [0, "3/2"]], strategies=["Hawk", "Dove"])
CLEAN = ",Hawk,Dove\nHawk,-0.5,2\nDove,0,1.5\n"
LABELS = {"rows": ["T", "B"], "cols": ["L", "R"]}
PAIRS = gl.Game([[3, 0], [1, 2]], [[2, 0], [4, 3]], **LABELS)


def read(content, *kind, **options):
    return gl.read(
        io.BytesIO(content if isinstance(content, bytes) else content.encode()), *kind, **options
    )


def workbook(**sheets):
    book, output = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", "\t").replace(".", ","),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\n", ",,\n,,,,\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", ",,"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        f"Café payoffs\n{CLEAN}".encode("cp1252"),
        f"Payoffs, 2024\nV,3\n\n{CLEAN}\nSource: field notes\n",
        f"# V=3; C=4\n{CLEAN}",
        f"sep=;\n{CLEAN.replace(',', ';')}",
        f"strategy{CLEAN}",
        CLEAN[1:],
        f"{CLEAN}Source: field notes",
        ",w,w\nother,Hawk,Dove\nown,,\nHawk,-0.5,2\nDove,0,1.5",
        ",Hawk,,Dove\nHawk,-0.5,,2\nDove,0,,1.5",
        "Title\n,,,Hawk,Dove\n,,Hawk,-0.5,2\n,,Dove,0,1.5",
        ",,Opponent,\n,,Hawk,Dove\nFocal,Hawk,-0.5,2\n,Dove,0,1.5",
        ",DOVE,hawk\nHawk,2,-0.5\nDove,1.5,0",
        ",Hawk,Dove\nHawk,\u221250%,+2\nDove,0e3,3/2",
        '"","Hawk","Dove"\n"Hawk","-0,5","2"\n"Dove","0","1,5"'.replace('"-0,5"', '"-1/2"'),
        "     Hawk  Dove\nHawk -0.5  2\nDove  0    1.5\n",
        "own,other,w\nHawk,Hawk,-0.5\nHawk,Dove,2\ndove,Hawk,0\nDove,Dove,1.5",
        ",own,other,w\n0,Hawk,Hawk,-0.5\n1,Hawk,Dove,2\n2,Dove,Dove,1.5\n3,Dove,Hawk,0",
        "Title\nown;other;w\n\nHawk;Hawk;-0,5\nHawk;Dove;2\nDove;Hawk;0\nDove;Dove;1,5",
        workbook(
            notes=[["Read me"]],
            game=[["Title"], [], [None, "Hawk", "Dove"], ["Hawk", -0.5, 2], ["Dove", 0, " 3/2"]],
        ),
    ],
    ids=lambda content: repr(content[:40]) if content[:2] != b"PK" else "workbook",
)
@pytest.mark.filterwarnings("ignore:Skipped line 1. .Payoffs.*drops numbers")
def test_each_way_of_saving_gives_the_clean_result(content):
    assert read(content) == HAWK_DOVE
    assert "Read as a symmetric game" in str(read(content))


@pytest.mark.parametrize(
    "content",
    [
        ',L,R\nT,"3,2","0,0"\nB,"1,4","2,3"',
        ",L,R\nT,(3, 2),(0, 0)\nB,(1,4),(2,3)",
        ",L,R\nT,3;2,0;0\nB,1;4,2;3",
        "x,L,R\nT,3;2,0;0\nB,1;4,2;3",
        ",L,R\nT,3 2,0 0\nB,1 4,2 3",
        ";L;R\nT;3, 2;0, 0\nB;1,4;2,3",
        ";L;R\nT;3,0 2,0;0 0\nB;1 4;(2,0; 3)",
        ",L,R\nT,3,0\nB,1,2\n,R,L\nB,3,4\nT,0,2",
        "Row player\n,L,R\nT,3,0\nB,1,2\n\nColumn player\n,L,R\nT,2,0\nB,4,3",
        "A,L,R\nT,3,0\nB,1,2\nB,L,R\nT,2,0\nB,4,3",
        ",L,R\nT,3,0\nB,1,2\n\nT,2,0\nB,4,3",
        ",L,R\nT,3,0\nB,1,2\n\n,T,B\nL,2,4\nR,0,3",
        ",L,R,,,L,R\nT,3,0,,T,2,0\nB,1,2,,B,4,3",
        "r,c,a,b\nT,L,3,2\nT,R,0,0\nB,L,1,4\nB,R,2,3",
        workbook(
            A=[[None, "L", "R"], ["T", 3, 0], ["B", 1, 2]],
            B=[[None, "R", "L"], ["T", 0, 2], ["B", 3, 4]],
        ),
        workbook(game=[[None, "L", "R"], ["T", "3,2", "0,0"], ["B", "1,4", "2,3"]]),
    ],
    ids=lambda content: repr(content[:40]) if content[:2] != b"PK" else "workbook",
)
def test_each_layout_of_two_payoffs(content):
    assert read(content) == PAIRS


@pytest.mark.parametrize(
    "content",
    [
        '"3,2","0,0"\n"1,4","2,3"',
        "3;2,0;0\n1;4,2;3",
        "3,0\n1,2\n\n2,0\n4,3",
        "3,0,,2,0\n1,2,,4,3",
        "3 2\t0 0\n1 4\t2 3",
        "2 2\n\n3 0\n1 2\n\n2 0\n4 3\n",
    ],
)
def test_tables_with_no_labels(content):
    assert read(content) == gl.Game(PAIRS.A, PAIRS.B)


def test_two_files(tmp_path):
    (tmp_path / "a.csv").write_text(",L,R\nT,3,0\nB,1,2")
    (tmp_path / "b.csv").write_text(";L;R\nB;4,0;3,0\nT;2,0;0,0")
    assert gl.read([tmp_path / "a.csv", tmp_path / "b.csv"]) == PAIRS


def test_awkward_labels():
    assert read(",1,2e0\n2.0,\uff15,6\n1.0,7,8").A == [[6, 5], [8, 7]]
    assert read(",Cafe\u0301\nCaf\xe9,1").strategies == ("Caf\xe9",)
    assert read(",NA,None,1\nNA,1,2,3\nNone,4,5,6\n1,7,8,9").strategies == ("NA", "None", "1")
    assert read("q,0,1\n0,5,6\n1,7,8") == gl.SymmetricGame([[5, 6], [7, 8]], strategies=["0", "1"])
    assert read("own,other,w\nA,A,1\nA,a,2\na,A,3\na,a,4") == gl.SymmetricGame(
        [[1, 2], [3, 4]], strategies=["A", "a"]
    )
    assert read("q1,q2,a,b\n0,0,3,2\n0,1,0,0\n1,0,1,4\n1,1,2,3").B == PAIRS.B
    assert (
        read("Hawk,Dove\n-0.5,2\n0,1.5", "symmetric")
        == read("Hawk,-0.5,2\nDove,0,1.5", "symmetric")
        == HAWK_DOVE
    )


def test_kind_never_changes_what_a_file_is():
    assert read("2 2\n3 0\n0 2\n-3 0\n0 -2\n", "zero-sum").value == F(6, 5)
    assert read("1 1\n0 2\n", "symmetric").A == [[1, 1], [0, 2]]
    with pytest.raises(gl.InputError, match="long table or a square matrix"):
        read("q1,q2,p1,p2\n1,1,3,3\n1,2,0,5\n2,1,5,0\n2,2,1,1", "symmetric")


def test_named_columns_and_averages():
    content = "run,W,other,own\n1,1,X,X\n2,1,X,X\n3,0,X,X"
    assert [[F(2, 3)]] == read(content, row="own", col="other", payoffs="w", agg="mean").A


def test_digits_past_a_float_are_kept():
    assert [[1 + F(1, 10**20), 10**400]] == read("1.00000000000000000001,1e400", "zero-sum").A
    assert len(read("0.10000000000000001", "symmetric").adjustments) == 1


@pytest.mark.parametrize(
    ("content", "message", "options", "first"),
    [
        (
            ";a;b\na;3,2;0,5\nb;1,4;2,3",
            r"line 2, column 2 \('a' against 'a'\): '3,2' could be a pair.*decimal=",
            {"decimal": ","},
            F(16, 5),
        ),
        (";a;b\na;3,2;0,5\nb;1,4;2,3", "could be a pair", {"decimal": "."}, 3),
        (";a;b\na;3,2;0,5\nb;1,4;2,3", "could be a pair", {"kind": "bimatrix"}, 3),
        (";a;b\na;3,2;0,5\nb;1,4;2,3", "could be a pair", {"kind": "symmetric"}, F(16, 5)),
        (',a,b\na,"1,500",2\nb,3,4', "thousands", {"decimal": "."}, 1500),
        (";a;b\na;1.500;2\nb;3;4", "thousands", {"decimal": "."}, F(3, 2)),
        (";a;b\na;1.500;2\nb;3;4", "thousands", {"decimal": ","}, 1500),
        (",a\na,1 1/2", "mixed number", {"kind": "bimatrix"}, 1),
        ("0,1\n3,0\n5,1", "labels=", {"labels": "columns", "kind": "zero-sum"}, 3),
        (
            "col,row,w\nX,X,7",
            "row player must be first",
            {"row": "row", "col": "col", "payoffs": "w"},
            7,
        ),
        ('"","V1","V2"\n"1",-1,2\n"2",0,1', "kind=", {"kind": "symmetric"}, -1),
        (";a;b\na;1.500;2,5\nb;3;4", None, {}, 1500),
        (",a,b\na,02-Jan,2\nb,3,4", "'02-Jan' is a date.*dates=", {"dates": "month/day"}, F(1, 2)),
        (
            workbook(s=[[None, "a"], ["a", datetime.datetime(2024, 2, 1)]]),
            "sheet 's', row 2.*is a date",
            {"dates": "day/month"},
            F(1, 2),
        ),
        ("1,2\n3,4", "kind='symmetric' or kind='zero-sum'", {"kind": "zero-sum"}, 1),
        (",L,R\nT,1,2\nB,3,4", "kind=", {"kind": "zero-sum"}, 1),
        ("price,L,R\n1,5,6\n2,7,8", "labels=", {"labels": "both", "kind": "zero-sum"}, 5),
        ("0,1,2\n5,6,7\n8,9,1\n2,3,4", "labels=", {"labels": "columns", "kind": "zero-sum"}, 5),
        (workbook(a=[[1]], b=[[2]], c=[[3]]), "sheet=", {"sheet": "c", "kind": "symmetric"}, 3),
    ],
    ids=lambda value: repr(value)[:24].partition("PK")[0],
)
def test_two_readings_are_settled_by_an_option(content, message, options, first):
    if message:
        with pytest.raises(gl.InputError, match=message):
            read(content)
    assert read(content, **options).A[0][0] == first


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "it is empty"),
        ("x,L,R\nT,,\nB,3,4", "line 2, column 2.*missing"),
        ("nan,1,2\n3,4,5\n6,7,8", "line 1, column 1: 'nan' is not a number"),
        ("Column player\n1,2\n3,4\n\nRow player\n1,2\n3,4", "row player must be first"),
        (",a,b\na,1" + " " * 100_000 + "x,2\nb,3,4", "line 2, column 2"),
        ("just words", "no table"),
        (b"\x00\x01\x02binary\xff\x81", "not text|no table"),
        (",a,b\na,1,\nb,3,4", r"line 2, column 3 \('a' against 'b'\): the payoff is missing"),
        (",a,b\na,1,2\nb", r"line 3, column 2 \('b' against 'a'\)"),
        (",a,b\na,1,2\n\nb", r"line 4, column 2 \('b' against 'a'\)"),
        (",a,b\na,1,\nb,3,", "line 2, column 3"),
        (",a,b\na,1,2\nb,3,4,5", "line 3, column 4"),
        (",a,b\na,1,nan\nb,3,4", "line 2, column 3.*'nan' is not a number"),
        (",a,b\na,1,2\nb,inf,4", "line 3, column 2"),
        (",a,b\na,x,y\nb,3,4", "line 2, column 2.*'x' is not a number"),
        (",a,a\na,1,2\nb,3,4", "'a' repeats line 1, column 2"),
        (",a,b\n,1,2\nb,3,4", "line 2, column 1: the label is missing"),
        ("1,2\n3,4,5\n6,7,8", "line 1, column 3"),
        (',a,b\na,"1,2","3,4"\nb,"5,6",7', "line 3, column 3.*holds one payoff"),
        (',a,b\na,1,2\nb,3,"4\n', "line 3: a quotation mark"),
        ("r,c,w\na,a,1\na,b,2\nb,a,3", "no payoff for 'b' against 'b'"),
        ("r,c,w\na,a,1\na,a,2", r"line 3 \('a' against 'a'\) repeats line 2"),
        (",a\na,1e999999999", "limit"),
        ("1," * 100_000 + "1", "limit"),
        ("1,2\n" * 30_000, "limit"),
        ("1000000000 1000000000\n1 2 3\n", "limit"),
        (workbook(s=[[None, "a"], ["a", "=A9+1"]]), "no table|'=A9\\+1' is not a number"),
        (workbook(s=[[1, "=A9+1"], [2, "=2+2"]]), "'=A9\\+1' is not a number"),
        (workbook(s=[[1]])[:-50], "not a readable"),
    ],
    ids=lambda value: repr(value)[:24].partition("PK")[0],
)
def test_faults_name_their_place(content, message):
    with pytest.raises(gl.InputError, match=f"the stream: .*({message})"):
        read(content)


def test_a_workbook_that_unpacks_to_too_much_is_refused():
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 30_000_000)
    with pytest.raises(gl.InputError, match="unpacks to 30,000,000 bytes"):
        read(output.getvalue())


def test_what_pandas_writes(tmp_path):
    frame = pd.DataFrame(
        [[-0.5, 2], [0, 1.5]],
        index=pd.Index(["Hawk", "Dove"], name="own"),
        columns=["Hawk", "Dove"],
    )
    frame.to_excel(tmp_path / "game.xlsx", startrow=2, startcol=1)
    assert (
        gl.read(tmp_path / "game.xlsx")
        == read(frame.to_csv())
        == read(frame.stack().to_csv(header=["w"]).replace("own,,", "own,other,"))
        == HAWK_DOVE
    )
