"""The examples in the README, the docs, the docstrings and the notebooks all run as written."""

import doctest
import importlib
import inspect
import io
import json
import pkgutil
import re
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.cli.main import main
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
MODULES = [
    found.name
    for found in pkgutil.walk_packages(gl.__path__, "gamelcp.")
    if not found.name.endswith("__main__")
]
PUBLIC = {
    name: getattr(module, name) for module in (gl, gl.catalog, gl.plot) for name in module.__all__
}


@pytest.fixture(autouse=True)
def beside_the_example_files(monkeypatch, tmp_path):
    shutil.copytree(ROOT / "games", tmp_path / "games")
    monkeypatch.chdir(tmp_path)
    with pd.option_context("display.width", 100, "display.max_columns", 20):
        yield


def text_of(path):
    return path.read_text(encoding="utf-8")


def failures(tests):
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    return sum(runner.run(test).failed for test in tests)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_pages_examples_and_links(page, capsys):
    text = text_of(page)
    assert failures([doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)]) == 0
    for command, output in re.findall(r"^\$ gamelcp (.*)\n((?:[^$`].*\n)*)", text, re.MULTILINE):
        assert main(shlex.split(command)) == 0
        assert capsys.readouterr().out == output
    for kind, table in re.findall(r"```table (\w+)\n(.*?)```", text, re.DOTALL):
        assert gl.read(io.StringIO(table)).form.kind == kind
    prose = re.sub(r"```.*?```", "", text, flags=re.DOTALL)
    for target in re.findall(r"\]\(([^)#]*)[^)]*\)", prose):
        assert (page.parent / target).exists(), target


def test_the_manual_is_short():
    """The reference is the API page, the command line's page and the folder reference/."""
    reference = ("api.md", "commands.md")
    pages = [page for page in (ROOT / "docs").glob("*.md") if page.name not in reference]
    assert sum(len(text_of(page).split()) for page in [ROOT / "README.md", *pages]) < 28_000


def test_the_site_has_an_entry_for_every_public_name():
    pages = "".join(map(text_of, (ROOT / "docs" / "reference").glob("*.md")))
    assert sorted(re.findall(r"^::: gamelcp\.(\w+)", pages, re.MULTILINE)) == sorted(gl.__all__)


def test_the_citation_has_this_version():
    assert f"\nversion: {gl.__version__}\n" in text_of(ROOT / "CITATION.cff")


def test_docstring_examples_run_as_pasted_after_one_import():
    names = {"gl": gl}
    tests = [
        test
        for name in MODULES
        for test in doctest.DocTestFinder().find(importlib.import_module(name), globs=names)
    ]
    assert sum(bool(test.examples) for test in tests) > 80
    assert failures(tests) == 0


def test_every_public_name_has_an_example_and_is_in_the_reference():
    reference = text_of(ROOT / "docs" / "api.md")
    for name, value in PUBLIC.items():
        assert re.search(rf"`(gamelcp\.)?{name}\b", reference), name
        assert inspect.ismodule(value) or ">>>" in value.__doc__, name
    for model in (
        gl.Game,
        gl.SymmetricGame,
        gl.ExtensiveGame,
        gl.MultiplayerGame,
        gl.GroupGame,
        gl.RoleGame,
        gl.GameFamily,
        gl.TraitGame,
        gl.LCP,
    ):
        for name, method in inspect.getmembers(model, inspect.isroutine):
            if not name.startswith("_") and callable(method):
                assert ">>>" in method.__doc__, name
                assert f"`{name}" in reference, name


@pytest.mark.parametrize(
    "path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.name
)
def test_notebooks_run_and_print_what_they_show(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in (
        cell for cell in json.loads(text_of(path))["cells"] if cell["cell_type"] == "code"
    ):
        exec("".join(cell["source"]), names)
        shown = "".join(
            "".join(output["text"]) for output in cell["outputs"] if output.get("name") == "stdout"
        )
        assert capsys.readouterr().out == shown
    assert names["gl"] is gl


def kebbiche_examples():
    for name in ("lcp", "programs"):
        for case in json.loads(text_of(ROOT / "tests" / "cases" / f"{name}.json")):
            if number := re.match(r"Kebbiche-Roumili (\d+)", case["name"]):
                yield (
                    number[1],
                    gl.LCP(case["M"], case["q"]) if name == "lcp" else kkt_conditions(case),
                )


def kkt_conditions(case):
    A = np.asarray(gl.Game.zero_sum(case["A_ub"]).A)
    Q = np.array(case.get("Q", np.zeros((A.shape[1],) * 2, int)), object)
    return gl.LCP(
        np.block([[Q, A.T], [-A, np.zeros((len(A),) * 2, int)]]), [*case["c"], *case["b_ub"]]
    )


def pivot_count(problem, method):
    try:
        result = problem.solve(method=method, max_pivots=10_000)
    except gl.InputError:
        return "none"
    return str(result.pivots if result.status == "solved" else result.status)


def test_the_table_of_pivot_counts():
    rows = [
        line.split("|")[1:-1]
        for line in text_of(ROOT / "docs" / "published.md").splitlines()
        if re.match(r"\| \d", line)
    ]
    methods = ("lemke", "positive-column", "combined", "auto")
    assert {row[0].strip(): [cell.split()[0] for cell in row[2:]] for row in rows} == {
        number: [pivot_count(problem, method) for method in methods]
        for number, problem in kebbiche_examples()
    }


def test_the_table_of_questions():
    lines = text_of(ROOT / "docs" / "questions.md").splitlines()
    head, _, *rows = (line.split("|")[2:-1] for line in lines if line.count("|") > 3)
    assert len(rows) > 10
    for calls, *marks in rows:
        for kind, mark in zip(head[1:], marks, strict=True):
            for name in re.findall(r"\w+", calls):
                assert hasattr(getattr(gl, kind.strip(" `")), name) == ("yes" in mark), (kind, name)
