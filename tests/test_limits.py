"""Every public call that can run long takes `time_limit`, and honours a limit of zero."""

import inspect
import io

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.budget import Budget, countdown

A, B = np.random.default_rng(0).integers(1, 99, (2, 4, 4))
LONG = pd.DataFrame({"g": 0, "own": list("AABB") * 2, "other": list("ABAB") * 2, "w": range(8)})
COLUMNS = {"row": "own", "col": "other"}
MIX = [1 / 4] * 4

OWNERS = {
    "Game": lambda: gl.Game.zero_sum(A + 99 * np.identity(4, int)),
    "SymmetricGame": lambda: gl.SymmetricGame(-np.identity(4)),
    "ExtensiveGame": gl.catalog.beer_quiche,
    "MultiplayerGame": lambda: gl.MultiplayerGame(np.resize(A, (3, 2, 3, 2))),
    "GroupGame": gl.catalog.volunteers_dilemma,
    "RoleGame": lambda: gl.catalog.turnout(3, 2),
    "TraitGame": gl.catalog.sex_ratio,
    "GameFamily": lambda: gl.catalog.family("hawk_dove"),
    "LCP": lambda: gl.LCP(A, -B[0]),
    "Estimate": lambda: gl.estimate(LONG, payoff="w", **COLUMNS),
    "Matches": lambda: gl.matches(LONG[1:3], first="own", second="other", wins="w", losses="w"),
    "gl": lambda: gl,
    "plot": lambda: gl.plot,
}
STRATEGIC = ("Game", "SymmetricGame", "MultiplayerGame", "GroupGame", "RoleGame")
ARGUMENTS = {
    "Game.replicator": ([MIX, MIX], [0, 1]),
    "SymmetricGame.replicator": (MIX, [0, 1]),
    "SymmetricGame.fixation": (10,),
    "SymmetricGame.stationary": (10,),
    "SymmetricGame.stability": (MIX,),
    "GroupGame.replicator": ([0.5, 0.5], [0, 1]),
    "SymmetricGame.simulate": (10,),
    "GroupGame.simulate": (10,),
    "TraitGame.stability": (0.5,),
    "GroupGame.fit": ([1, 2],),
    "GroupGame.stability": ([0.5, 0.5],),
    "GroupGame.fixation": (10,),
    "GroupGame.stationary": (10,),
    **{f"{owner}.qre": (1,) for owner in STRATEGIC},
    "ExtensiveGame.qre": (1,),
    "ExtensiveGame.fit": (range(8),),
    "ExtensiveGame.check": (gl.catalog.beer_quiche().equilibrium(), "sequential"),
    **{
        f"{owner}.{name}": (1,)
        for owner in STRATEGIC
        for name in ("level_k", "cognitive_hierarchy")
    },
    "gl.fit": (gl.Game(A, B), [MIX, MIX]),
    "RoleGame.replicator": ([[0.5, 0.5]] * 2, [0, 1]),
    "RoleGame.fit": ({0: [1, 2]},),
    "Game.fit": ([MIX, MIX],),
    "SymmetricGame.fit": (MIX,),
    "MultiplayerGame.fit": ({0: [1, 2]},),
    "gl.solve_lp": (-B[0], A, B[1]),
    "gl.solve_qp": (A @ A.T, -B[0], A, B[1]),
    "gl.stationary_point": (A, -B[0], A, B[1]),
    "gl.solve_many": ([A], [B]),
    "gl.sweep": (gl.catalog.hawk_dove, {"V": range(1, 300)}),
    "gl.study": (LONG,),
    "plot.payoff_region": (gl.Game(A, B),),
}
KEYWORDS = {
    "GameFamily.regimes": {"V": (1, 2)},
    "gl.study": {"by": "g", "payoffs": "w", "agg": "mean", **COLUMNS},
}
# These take time in proportion to their input, or are for games of two or three strategies.
QUICK = {
    *(
        "Game.check",
        "SymmetricGame.check",
        "Game.zero_sum",
        "LCP.bounded",
        "gl.estimate",
        "gl.matches",
        "gl.read",
        "gl.write",
    ),
    *("ExtensiveGame.bayesian", "ExtensiveGame.signalling"),
    *("Game.repeated", "SymmetricGame.repeated", "MultiplayerGame.repeated"),
    *("MultiplayerGame.check", "MultiplayerGame.polymatrix", "GroupGame.check", "RoleGame.check"),
    *(f"{owner}.{name}" for owner in STRATEGIC for name in ("payoff", "best_replies", "restrict")),
    *("Game.symmetrized", "SymmetricGame.assorted", "Estimate.drawn"),
    *(f"plot.{name}" for name in gl.plot.__all__ if name != "payoff_region"),
}


def is_call(member):
    return inspect.isfunction(member) or inspect.ismethod(member)


def public_calls():
    for title, make in OWNERS.items():
        holder = make() if title in ("gl", "plot") else type(make())
        for name in getattr(holder, "__all__", None) or dir(holder):
            if not name.startswith(("_", "to_", "from_")) and is_call(getattr(holder, name)):
                yield f"{title}.{name}"


@pytest.mark.filterwarnings("ignore::gamelcp.StudyWarning")
@pytest.mark.parametrize("name", sorted(set(public_calls()) - QUICK))
def test_a_limit_of_zero(name):
    owner, method = name.split(".")
    call = getattr(OWNERS[owner](), method)
    try:
        result = call(*ARGUMENTS.get(name, ()), **KEYWORDS.get(name, {}), time_limit=0)
    except TimeoutError:
        return
    if name == "LCP.matrix_classes":
        assert result.P.holds is None
    elif isinstance(result, gl.Study):
        assert not result.cells.complete.any()
    else:
        assert result.stopped == "time_limit"


def test_a_long_search_names_the_ways_out(monkeypatch, capsys):
    monkeypatch.setattr("gamelcp.budget._PATIENT_SECONDS", 0)
    gl.Game(A, B).equilibria()
    (line,) = capsys.readouterr().err.splitlines()
    assert "--time-limit" in line
    gl.Game(A, B).equilibria(progress=False)
    assert not capsys.readouterr().err


@pytest.mark.parametrize("method", ["to_frame", "to_markdown", "to_latex"])
def test_refinements_take_a_limit(method):
    with pytest.raises(TimeoutError):
        getattr(gl.Game(A, B).equilibria(), method)(refinements=True, time_limit=0)


ENDLESS = range(10**9)


@pytest.mark.parametrize(
    "call",
    [
        lambda: gl.catalog.volunteers_dilemma(10**9),
        lambda: gl.GroupGame.from_function(max, [0], 10**9),
        lambda: gl.GroupGame.from_function(lambda *_: 0, [0], 10**5).equilibria(),
        lambda: gl.SymmetricGame.from_function(max, ENDLESS),
        lambda: gl.Game.from_function(divmod, range(10**4), range(10**4)),
        lambda: gl.MultiplayerGame.from_function(max, ENDLESS),
        lambda: gl.Game.zero_sum([ENDLESS]),
        lambda: gl.catalog.hawk_dove().replicator("Hawk", ENDLESS),
        lambda: gl.catalog.hawk_dove().basins(10**9),
        lambda: OWNERS["Estimate"]().bootstrap(10**9),
        lambda: gl.read(io.StringIO('EFG 2 R "" { ' + '"" ' * 9000 + "} " + 't "" 0 ' * 9000)),
    ],
)
def test_input_past_a_limit_is_refused_with_that_limit(call):
    with pytest.raises(gl.InputError, match=r"(limit of|up to|from 1 to) [0-9]"):
        call()


def test_a_screening_that_is_cut_short_still_judges_the_pure_strategies(monkeypatch):
    monkeypatch.setattr("gamelcp.models.population._GRACE_SECONDS", 100)
    found = gl.catalog.hawk_dove_retaliator().screen(time_limit=0)
    assert (len(found), found.stopped) == (3, gl.Stop.TIME_LIMIT)


def test_a_shared_limit_leaves_out_the_time_of_compiling(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("time.monotonic", lambda: now[0])
    seconds_left = countdown(10)
    with Budget().paused():
        now[0] += 30
    now[0] += 4
    assert seconds_left() == pytest.approx(6)
