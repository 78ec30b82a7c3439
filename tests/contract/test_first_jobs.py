"""These are slips that a newcomer makes, and answers that one could misread."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.cli.main import main
from tests.support import ROOT

COLUMNS = {"row": "own", "col": "other", "payoffs": "w"}
REPLICATES = "site,own,other,w\nx,H,H,-1\nx,H,D,2\nx,D,H,0\nx,D,D,1\nx,H,H,\n"


@pytest.mark.parametrize("is_symmetric", [False, True])
def test_a_pure_list_has_the_index_of_a_whole_component_or_none(is_symmetric):
    seen = set()
    for A, B in np.random.default_rng(0).integers(3, size=(150, 2, 3, 3)):
        game = gl.SymmetricGame(A) if is_symmetric else gl.Game(A, B)
        whole = {frozenset(part): part.index for part in game.equilibria().components}
        for refine in (None, "undominated"):
            for part in game.pure_equilibria(refine=refine).components:
                assert part.index == whole.get(frozenset(part))
                seen.add(part.index)
    assert {None, 0, 1} <= seen


def test_a_pure_list_does_not_deny_a_mixed_ess():
    assert "no ESS among them" in repr(gl.catalog.hawk_dove().pure_equilibria())


def test_a_footnote_under_a_table_that_names_its_players():
    table = ',,Incumbent,\n,,Fight,Share\nEntrant,Out,"0,4","0,4"\n,In,"-1,-1","2,2"\n'
    for footnote in ("\nSource: made up\n", "Source: made up,,,\n"):
        assert gl.read(io.StringIO(table + footnote)) == gl.read(io.StringIO(table))


def test_the_faulty_formula_is_the_one_named():
    with pytest.raises(gl.InputError, match="6-2F"):
        gl.read(io.StringIO(',L,R\nT,"(3-F, 7)","(6-2F, 4)"\nB,"(0, 9)","(0, 8)"\n'))


def test_a_replicates_number_is_no_payoff():
    lines = [f"{own},{other},{rep},{rep + 1}" for own in "HD" for other in "HD" for rep in (1, 2)]
    text = "\n".join(["own,other,rep,w", *lines])
    with pytest.raises(gl.InputError, match="'rep' does not look like a payoff.*payoffs='w'"):
        gl.read(io.StringIO(text), agg="mean")
    assert gl.read(io.StringIO(text), agg="mean", **COLUMNS).A[0][0] == 2.5
    assert gl.read(io.StringIO(text.replace("rep,w", "NO,SE")), agg="mean").B[0][0] == 2.5


def test_the_command_drops_a_blank_replicate_as_python_does(tmp_path, capsys):
    (tmp_path / "runs.csv").write_text(REPLICATES, encoding="utf-8")
    flags = [
        "--by",
        "site",
        "--row",
        "own",
        "--col",
        "other",
        "--payoffs",
        "w",
        "--agg",
        "mean",
        "--format",
        "json",
    ]
    assert main(["study", str(tmp_path / "runs.csv"), *flags]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["equilibria"][0]["H"] == 0.5
    assert "dropped 1 replicate" in err


def test_a_missing_key_and_a_misspelt_label_are_named():
    table = pd.read_csv(io.StringIO(REPLICATES)).fillna(-1)
    with pytest.warns(UserWarning, match="'site' is missing in 1 line"):
        gl.study(table.assign(site=[*"xxxx", None]), by="site", **COLUMNS)
    with pytest.raises(gl.InputError, match="'H' and 'h ' count as two"):
        gl.estimate(table.assign(own=[*"HHDD", "h "]), **COLUMNS)


def test_a_failed_measure_is_not_called_incomplete():
    with pytest.warns(gl.StudyWarning, match=r"could not be measured.*\(V=1\)"):
        found = gl.sweep(gl.catalog.hawk_dove, {"V": [1]}, measure=lambda game: 1 / 0)
    assert found.complete
    assert "INCOMPLETE" not in repr(found)
    assert "The measure failed on 1 game" in repr(found)


def test_slips_on_the_command_line(tmp_path, capsys):
    game = str(ROOT / "games" / "audit.csv")
    assert main(["solve", game, "-o", str(tmp_path / "out.xlsx")]) == 2
    assert not list(tmp_path.iterdir())
    with pytest.raises(SystemExit):
        main(["solve", game, "--refine", "undominated"])
    assert "use --refinement undominated" in capsys.readouterr().err


def test_a_fitness_with_the_resident_first_is_refused():
    with pytest.raises(gl.InputError, match="swap its arguments resident and mutant"):
        gl.TraitGame(lambda resident, mutant: mutant * (1 - mutant - resident), 0, 1)
    assert gl.TraitGame(lambda mutant, mutant_env: -(mutant**2), -1, 1).singular_points()


def test_a_size_may_come_from_linspace_but_may_not_range():
    def model(size):
        return gl.GroupGame.from_function(lambda own, others: own == "P", ["P", "C"], size)

    assert gl.sweep(model, {"size": np.linspace(3, 6, 4)}).cells.regime.tolist() == ["P"] * 4
    assert gl.catalog.chicken().repeated(2.0) == gl.catalog.chicken().repeated(2)
    assert gl.catalog.chicken().repeated("2") == gl.catalog.chicken().repeated(2)
    with pytest.raises(gl.InputError, match="size is a whole number, so it cannot range"):
        gl.GameFamily.from_model(model).regimes(size=(3, 10))


def test_a_picture_keeps_the_order_of_an_ordered_key():
    sizes = pd.Categorical(["large", "small"], ["small", "large"], ordered=True)
    found = gl.sweep(lambda size: gl.catalog.hawk_dove(), pd.DataFrame({"size": sizes}))
    ticks = gl.plot.branches(found).get_xticklabels()
    assert [tick.get_text() for tick in ticks] == ["small", "large"]
