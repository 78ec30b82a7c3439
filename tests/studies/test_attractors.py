import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.studies.grouping import grouped
from gamelcp.studies.runner import run_study


def sinks(game):
    points = [p for p in game.rest_points() if p.dynamics == "sink" or p.verdict.is_ess]
    return {", ".join("+".join(map(str, mix.support)) for mix in p.profile) for p in points}


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("players", [1, 2])
def test_attractors_are_the_sinks(players, exact, tmp_path):
    stacks = np.random.default_rng(0).integers(0, 6, (players, 260, 3, 3))
    stacks[0, 0] = [[0, 6, -4], [-3, 0, 5], [-1, 3, 0]]
    options = {"kind": "symmetric" if players == 1 else None, "attractors": True, "exact": exact}
    found = gl.solve_many(*stacks, **options, checkpoint=tmp_path)
    assert found.keys == ["game"]
    for at, name in enumerate(found.cells.attractors):
        assert set(name.split(" | ")) == (sinks(found.game(at)) or {"no sink"})
    assert gl.solve_many(*stacks, **options, checkpoint=tmp_path).cells.equals(found.cells)
    assert players == 2 or tuple(found.cells.loc[0, ["regime", "attractors"]]) == ("0", "0 | 0+1+2")
    assert "attractors" in repr(found)


TABLE = pd.DataFrame({"site": 0, "own": list("DDHH"), "other": list("DHDH"), "w": [1, 0, 2, -1]})
COLUMNS = {"by": "site", "row": "own", "col": "other", "payoffs": "w"}
ORDERED = pd.CategoricalDtype(["H", "Unused", "D"], ordered=True)


def test_regime_names_follow_a_declared_order():
    assert gl.study(TABLE, **COLUMNS).cells.regime[0] == "D+H"
    for table in (TABLE, TABLE[::-1]):
        assert gl.study(table, **COLUMNS, strategies=["H", "D"]).cells.regime[0] == "H+D"
        assert gl.study(table.astype({"own": ORDERED}), **COLUMNS).cells.regime[0] == "H+D"
    two = gl.study(TABLE, **COLUMNS | {"payoffs": ["w", "w"]}, strategies=[["H", "D"], ["D", "H"]])
    assert (two.game(0).rows, two.game(0).A) == (("H", "D"), [[2, -1], [1, 0]])
    with pytest.raises(gl.InputError, match="'D', which strategies="):
        gl.study(TABLE, **COLUMNS, strategies=["H"])


def test_a_checkpoint_from_before_categories_were_ordered_resumes(tmp_path):
    table = TABLE.astype({"own": ORDERED})
    old = run_study(
        *grouped(table, *COLUMNS.values(), None, "snap"), 1, False, None, tmp_path, False
    )
    assert gl.study(table, **COLUMNS, checkpoint=tmp_path).cells.equals(old.cells)
