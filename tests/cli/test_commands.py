import csv
import io
import json
import re
import subprocess
import sys

import pytest

import gamelcp as gl
from gamelcp.cli.main import main
from tests.support import GAMES


@pytest.fixture
def run(capsys, monkeypatch):
    monkeypatch.chdir(GAMES)

    def command(line, *words, code=0):
        assert main([*line.split(), *map(str, words)]) == code
        captured = capsys.readouterr()
        return (
            captured.err
            if code == 2
            else json.loads(captured.out)
            if "--format json" in line
            else captured.out
        )

    return command


@pytest.mark.parametrize(
    "path", sorted([*GAMES.glob("*.csv"), GAMES / "ultimatum.nfg"]), ids=lambda path: path.name
)
@pytest.mark.parametrize("form", ["table", "csv", "markdown", "latex"])
def test_every_example_game_solves(run, path, form):
    assert "perfect" in run(f"solve --refine --format {form}", path)


def test_json_of_a_two_player_game(run):
    found = run("solve entry-deterrence.csv --format json")
    assert (found["version"], found["kind"], found["complete"]) == (1, "bimatrix", True)
    assert found["equilibria"][2] == {
        "x": ["1", "0"],
        "y": ["2/3", "1/3"],
        "mixes": [["1", "0"], ["2/3", "1/3"]],
        "payoffs": ["0", "4"],
        "radius": "0",
        "component": 0,
    }
    assert found["components"] == [
        {"equilibria": [0, 2], "subsets": [[0, 2]]},
        {"equilibria": [1], "subsets": [[1]]},
    ]


def test_json_of_a_symmetric_game(run):
    found = run("solve hawk-dove-retaliator.csv --method williams --format json")
    assert [(e["x"], e["verdict"], e["is_ess"]) for e in found["equilibria"]] == [
        (["0", "0", "1"], "neutral", False),
        (["1/2", "1/2", "0"], "ess", True),
        (["0", "2/3", "1/3"], "invadable", False),
    ]


def test_csv_is_exact(run):
    assert list(csv.DictReader(io.StringIO(run("solve snowdrift.csv --format csv")))) == [
        {
            "component": "0",
            "Dig": "2/3",
            "Wait": "1/3",
            "payoff": "8/3",
            "verdict": "ess",
            "is_ess": "True",
        }
    ]


@pytest.mark.parametrize(
    "flags",
    ["--one", "--one --method lemke", "--method lemke-omega", "--label 3", "--method tracing"],
)
def test_one_equilibrium(run, flags):
    assert run(f"solve matching-pennies.csv {flags} --format json")["equilibria"][0]["y"] == [
        "1/2",
        "1/2",
    ]


def test_ess(run, tmp_path):
    assert run("ess rock-paper-scissors.csv").startswith("No ESS")
    assert "Hawk invades" in run("ess hawk-dove.csv --resident dove")
    assert run("ess hawk-dove.csv --resident Hawk=1/2,Dove=0.5 --format json")["verdict"] == "ess"
    assert len(run("ess chicken.csv --screen --format json")["candidates"]) == 3
    for name in ("hawk-dove", "hawk-dove-retaliator", "war-of-attrition"):
        run(f"ess {name}.csv --plot", tmp_path / f"{name}.png")
        assert (tmp_path / f"{name}.png").read_bytes().startswith(b"\x89PNG")


def test_lcp(run):
    assert run("lcp lcp/lemke-fails.csv --format json")["z"] == ["2", "1"]
    assert run("lcp lcp/lemke-fails.csv --method lemke --format json", code=3)["ray"]["dz"] == [
        "0",
        "1",
    ]
    assert run("lcp lcp/infeasible.csv --format json")["certificate"] == ["1", "1"]
    assert run("lcp lcp/ray-of-solutions.csv --all --format json")["faces"] == [
        {"vertices": [0], "rays": [0]}
    ]
    assert "Tableau 0: z0 enters, w2 leaves" in run(
        "lcp lcp/kostreva.csv --method lemke --covering 7,3,5 --trace"
    )
    assert len(run("lcp lcp/williams.json --all --trace --format json")["trace"]) == 3
    assert run("lcp lcp/kostreva.csv --classes --format json")["classes"]["P"]["holds"]
    assert run("lcp lcp/kostreva.csv --max-pivots 1", code=3).startswith("limit")


def test_study(run, tmp_path):
    flags = "--by site --row own --col other --payoffs fitness --format json"
    assert [
        (cell["site"], cell["regime"]) for cell in run(f"study studies/sites.csv {flags}")["cells"]
    ] == [("meadow", "Hawk+Dove"), ("forest", "Hawk")]
    (tmp_path / "faulty.csv").write_text(
        (GAMES / "studies/sites.csv").read_text().replace("0.5", "?")
    )
    errors = [
        cell["error"] for cell in run(f"study {flags}", tmp_path / "faulty.csv", code=3)["cells"]
    ]
    assert errors == [None, "line 6 ('Hawk' against 'Hawk'): '?' is not a number"]


def test_sweep(run, tmp_path):
    found = run(
        "sweep studies/hawk-dove-formulas.csv --grid V=0.1:0.3:3 --grid C=0.3,1 --exact --format "
        "json --plot",
        tmp_path / "phases.svg",
    )
    assert [row["Hawk"] for row in found["equilibria"]] == [
        "1/3",
        "1/10",
        "2/3",
        "1/5",
        "1",
        "3/10",
    ]
    assert "<svg" in (tmp_path / "phases.svg").read_text()


def test_convert(run, tmp_path):
    for name in ("a.json", "a.xlsx", "a.tsv", "a.nfg"):
        run("convert entry-deterrence.csv", tmp_path / name)
        assert gl.read(tmp_path / name) == gl.read(GAMES / "entry-deterrence.csv")
    assert run("convert matching-pennies.csv - --to lrs") == "2 2\n\n1 -1\n-1 1\n\n-1 1\n1 -1\n"


def test_output_goes_to_a_file_in_its_suffixs_format(run, tmp_path):
    assert run("solve chicken.csv --output", tmp_path / "table.tex") == ""
    assert r"\toprule" in (tmp_path / "table.tex").read_text()


def test_an_incomplete_answer_exits_3(run):
    assert run("solve chicken.csv --time-limit 0 --format json", code=3)["complete"] is False
    assert run("solve chicken.csv --one --time-limit 0", code=3).startswith("INCOMPLETE")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve absent.csv", "absent.csv: No such file"),
        ("solve lcp", "lcp: "),
        ("solve chicken.csv --method simplex", "--method must be"),
        ("solve chicken.csv --time-limit -1", "time_limit"),
        ("solve chicken.csv --output chicken.csv", "overwrite the input"),
        ("solve chicken.csv --output absent/out.csv", "no such folder"),
        ("solve lcp/kostreva.csv", "use gamelcp lcp"),
        ("ess ultimatum.nfg", "not symmetric"),
        ("ess hawk-dove.csv --resident Owl", "'Owl' is not one of"),
        ("ess hawk-dove.csv --plot out.doc", "must end in"),
        (
            "sweep studies/hawk-dove-formulas.csv --grid V=1:2:3",
            "line 2, column 2.*'C' is not a parameter",
        ),
        ("sweep studies/hawk-dove-formulas.csv --grid V=1:2:999999999999 --grid C=1", "limit"),
        (
            "study studies/sites.csv --by year --row own --col other --payoffs fitness",
            "no column is called 'year'",
        ),
        ("convert lcp/kostreva.csv out.nfg", "games only"),
    ],
)
def test_bad_input_exits_2(run, line, message):
    assert re.search(message, run(line, code=2))


def test_the_module_reads_standard_input():
    done = subprocess.run(
        [sys.executable, "-m", "gamelcp", "solve", "-"],
        input=(GAMES / "ultimatum.nfg").read_bytes(),
        capture_output=True,
    )
    assert done.stdout.startswith(b"Infinitely many equilibria")


@pytest.mark.parametrize("fault", ["", "x,A,A,oops\n", "x,A\n", ",,,\n", "\nSource:me\n"])
def test_a_large_study_is_read_as_a_small_one_is(fault, tmp_path, monkeypatch, capsys):
    lines = [
        f"s{k},{i},{j},{k * 7 % 5 + (i == j) / 4}\n" for k in range(30) for i in "AB" for j in "AB"
    ]
    path = tmp_path / "runs.csv"
    path.write_text("".join(["Title\nsite,own,other,w\n", *lines[:100], fault, *lines[100:]]))
    command = f"study {path} --by site --row own --col other --payoffs w --format csv".split()
    line_by_line = main(command), capsys.readouterr()
    monkeypatch.setattr("gamelcp.io.records._TOP_BYTES", 300)
    assert (main(command), capsys.readouterr()) == line_by_line
