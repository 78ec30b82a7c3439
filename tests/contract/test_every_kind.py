"""Every kind of game gives the same kind of answer, in Python, in files and on the command line."""

import csv
import io
import json
import pickle
from fractions import Fraction as F

import pytest

import gamelcp as gl
from gamelcp.cli.main import main
from gamelcp.io.kinds import KINDS as FILE_KINDS
from tests.contract.kinds import KINDS

pytestmark = pytest.mark.parametrize("build", KINDS)


def distributions(equilibrium):
    """Each mix in it by label: one for each player, or in a tree for each information set."""
    if isinstance(equilibrium, gl.TreeEquilibrium):
        return [mix for strategy in equilibrium.behaviour for mix in strategy.values()]
    pairs = zip(equilibrium.form.labels, equilibrium.mixes, strict=True)
    return [dict(zip(labels, mix, strict=True)) for labels, mix in pairs]


def supports(equilibrium):
    if isinstance(equilibrium, gl.TreeEquilibrium):
        return [played for strategy in equilibrium.support for played in strategy.values()]
    return [equilibrium.support] if len(equilibrium.payoffs) == 1 else list(equilibrium.support)


def test_the_contract_covers_every_kind_of_file(build):
    assert {other().form.kind for other in KINDS} == set(FILE_KINDS) - {"lcp", "zero-sum"}
    assert build() == build() != build(3)
    assert build().adjustments == ()


def test_a_game_accepts_its_own_equilibria(build):
    game = build()
    for equilibrium in [game.equilibrium(), *game.equilibria(), *game.pure_equilibria()]:
        check = game.check(equilibrium)
        assert check
        assert check.payoffs == equilibrium.payoffs
        assert check.radius == equilibrium.radius
        for name in game.players:
            assert check.regrets[name] <= 100 * equilibrium.radius
            assert check.deviations[name] is None


def test_another_game_rejects_some_of_them(build):
    checks = [build(-3).check(equilibrium) for equilibrium in build().equilibria()]
    assert not all(checks)
    assert all(max(check.regrets) > F(1, 100) for check in checks if not check)


def test_an_equilibrium(build):
    game = build()
    for equilibrium in [game.equilibrium(), *game.equilibria()]:
        assert [equilibrium.payoffs[name] for name in game.players] == list(equilibrium.payoffs)
        assert equilibrium.payoffs[0] == next(iter(equilibrium.payoffs))
        assert 0 <= equilibrium.radius < 1e-15
        mixes = distributions(equilibrium)
        assert all(sum(mix.values()) == 1 for mix in mixes)
        played = [tuple(label for label in mix if mix[label]) for mix in mixes]
        assert supports(equilibrium) == played
        assert equilibrium.is_pure == all(len(labels) == 1 for labels in played)
        assert equilibrium.expect(lambda *moves: 3) == 3
        assert equilibrium.expect(lambda *moves: True) == 1
        shares = [share for mix in mixes for share in mix.values()]
        assert equilibrium.to_frame(exact=True).probability.tolist() == shares
        assert equilibrium.to_frame().probability.tolist() == list(map(float, shares))
        assert set(equilibrium.to_frame().player) == set(game.players)
    with pytest.raises(gl.InputError, match="Nobody"):
        equilibrium.payoffs["Nobody"]


def test_a_list(build):
    game = build()
    found = game.equilibria()
    assert (found.complete, found.stopped) == (True, None)
    assert found.is_infinite == (len(found.components) < len(found))
    members = [equilibrium for component in found.components for equilibrium in component]
    assert sorted(map(found.index, members)) == list(range(len(found)))
    for component in found.components:
        assert component.equilibria == tuple(component) == component
        for name in game.players:
            payoffs = [equilibrium.payoffs[name] for equilibrium in component]
            assert component.payoff_ranges[name] == (min(payoffs), max(payoffs))
    assert sum(found.best().payoffs) == max(sum(equilibrium.payoffs) for equilibrium in found)
    for position, name in enumerate(game.players):
        assert found.best(by=name) == found.best(by=position)
        assert found.best(by=name).payoffs[name] == max(e.payoffs[name] for e in found)
    with pytest.raises(gl.InputError, match="welfare"):
        found.best(by="Nobody")


def test_the_pure_equilibria(build):
    pure = build().pure_equilibria()
    assert pure.complete
    assert len(pure) > 0
    assert all(equilibrium.is_pure for equilibrium in pure)
    assert {e.payoffs for e in pure} >= {e.payoffs for e in build().equilibria() if e.is_pure}


@pytest.mark.parametrize("question", ["equilibria", "pure_equilibria"])
def test_a_list_that_is_cut_short(build, question):
    found = getattr(build(), question)(time_limit=0)
    assert (found.complete, found.stopped, found.is_infinite) == (False, "time_limit", None)
    assert found != getattr(build(), question)()
    assert str(found).startswith("INCOMPLETE")
    for long in (False, True):
        frame = found.to_frame(long=long, refinements=True)
        whole = getattr(build(), question)().to_frame(long=long, refinements=True)
        assert list(frame.columns) == list(whole.columns)
        assert (len(frame), frame.attrs["complete"]) == (0, False)


@pytest.mark.parametrize("refinements", [False, True])
def test_frames(build, refinements):
    found = build().equilibria()
    wide = found.to_frame(exact=True, refinements=refinements)
    assert (len(wide), wide.attrs["complete"]) == (len(found), True)
    assert (wide.shape[1] > found.to_frame().shape[1]) == refinements
    payoffs = [name for name in wide.columns if str(name).endswith("payoff")]
    assert wide[payoffs].values.tolist() == [list(equilibrium.payoffs) for equilibrium in found]
    assert all(found.to_frame()[payoffs].dtypes == "float64")
    long = found.to_frame(exact=True, long=True, refinements=refinements)
    tail = list(wide.columns[list(wide.columns).index(payoffs[0]) :])
    assert list(long.columns[-len(tail) :]) == tail
    for position, rows in long.groupby("equilibrium"):
        shares = rows["share" if "share" in rows else "probability"].tolist()
        assert shares == [share for mix in distributions(found[position]) for share in mix.values()]
        assert rows[payoffs].values.tolist() == [list(found[position].payoffs)] * len(rows)
        assert found[position] in found.components[rows.component.iloc[0]]


def results_of(game):
    found = game.equilibria()
    return [game, found, *found, *found.components, game.check(found[-1]), game.pure_equilibria()]


def test_printing(build):
    for result in results_of(build()):
        assert "object at" not in str(result)
        assert max(map(len, str(result).splitlines())) <= 100
        assert "<table" in result._repr_html_()
        assert "|" in result.to_markdown()
        assert r"\begin{tabular}" in result.to_latex()
    found = build().equilibria()
    for text in (found.to_text, found.to_markdown, found.to_latex):
        assert len(text(refinements=True)) > len(text())


def test_equality_and_pickling(build):
    for result, again in zip(results_of(build()), results_of(build()), strict=True):
        assert result == again
        assert hash(result) == hash(again)
        printed = str(result)  # This fills caches, which must not get in the way of pickling.
        copy = pickle.loads(pickle.dumps(result))
        assert (copy, str(copy)) == (result, printed)
    found = build().equilibria()
    assert found[0] != found[1]
    assert found != build(5).equilibria() or found[-1].payoffs != build(5).equilibria()[-1].payoffs
    assert pickle.loads(pickle.dumps(found[0].payoffs))[build().players[0]] == found[0].payoffs[0]


@pytest.fixture
def path(build, tmp_path):
    gl.write(build(), tmp_path / "game.json")
    return str(tmp_path / "game.json")


def test_json_keeps_the_game(build, path):
    assert gl.read(path) == build()
    assert gl.read(path).equilibria() == build().equilibria()


def test_the_command_line(build, path, capsys):
    def solve(*flags, code=0):
        assert main(["solve", path, *flags]) == code
        return capsys.readouterr().out

    found = build().equilibria()
    assert solve() == found.to_text() + "\n"
    assert solve("--refine") == found.to_text(refinements=True) + "\n"
    assert solve("--one") == build().equilibrium().to_text() + "\n"
    fields = json.loads(solve("--format", "json"))
    if isinstance(build(), gl.ExtensiveGame) and len(build().players) > 2:
        found = build().to_game().equilibria()  # Programs get a small tree's strategic form.
    assert (fields["kind"], fields["complete"]) == (found.form.kind, True)
    assert [c["equilibria"] for c in fields["components"]] == [
        c.positions for c in found.components
    ]
    for record, equilibrium in zip(fields["equilibria"], found, strict=True):
        assert tuple(map(F, record["payoffs"])) == equilibrium.payoffs
        assert F(record["radius"]) == equilibrium.radius
        assert equilibrium in found.components[record["component"]]
    (one,) = json.loads(solve("--one", "--format", "json"))["equilibria"]
    assert tuple(map(F, one["payoffs"])) == build().equilibrium().payoffs
    header, *rows = csv.reader(io.StringIO(solve("--format", "csv")))
    assert (header, len(rows)) == (list(found.to_frame().columns), len(found))
    assert json.loads(solve("--time-limit", "0", "--format", "json", code=3))["components"] is None


def test_a_sweep(build, tmp_path):
    values = [2, 3, 5]
    study = gl.sweep(build, {"t": values}, exact=True, attractors=True, checkpoint=tmp_path)
    lists = [build(t).equilibria() for t in values]
    assert study.complete
    assert study.cells.n_equilibria.tolist() == list(map(len, lists))
    assert study.cells.n_components.tolist() == [len(found.components) for found in lists]
    payoffs = [name for name in study.equilibria.columns if str(name).endswith("payoff")]
    expected = [list(equilibrium.payoffs) for found in lists for equilibrium in found]
    assert study.equilibria[payoffs].values.tolist() == expected
    assert study.game(1) == build(3)
    refined = study.to_frame(refinements=True)
    for name, cells in lists[0].refinement_columns().items():
        column = refined[name][: len(cells)]
        assert column.astype(object).where(column.notna(), None).tolist() == cells
    resumed = gl.sweep(build, {"t": values}, exact=True, attractors=True, checkpoint=tmp_path)
    assert resumed.equilibria.equals(study.equilibria)
