"""Injected faults end in a clear error or in failed rows, and finished work is kept."""

import errno
import os
import pickle
import sys
import types

import joblib
import numpy as np
import pytest

import gamelcp as gl
from gamelcp.catalog import hawk_dove

GRID = {"V": range(1, 9)}


def deadly_at(*points):
    return lambda V: os._exit(1) if V in points else hawk_dove(V, 4)


def test_a_point_that_kills_its_worker():
    with pytest.warns(gl.StudyWarning, match="1 of 8 games.*a worker died"):
        found = gl.sweep(deadly_at(3), GRID, n_jobs=2)
    assert found.cells.complete.tolist() == [V != 3 for V in GRID["V"]]
    assert found.stopped == "worker_died"


def test_a_model_that_always_kills_its_worker():
    with pytest.warns(gl.StudyWarning, match="8 of 8 games.*a worker died"):
        gl.sweep(deadly_at(*GRID["V"]), GRID, n_jobs=2)


def test_a_worker_that_dies_once(tmp_path):
    def model(V):
        if V == 3 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return hawk_dove(V, 4)

    assert gl.sweep(model, GRID, n_jobs=2).complete


def test_faults_on_a_dask_cluster(monkeypatch):
    import dask
    from distributed import Client

    unshared = types.ModuleType("only_here")
    exec("def model(V): pass", vars(unshared))
    monkeypatch.setitem(sys.modules, "only_here", unshared)
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None),
        joblib.parallel_config(backend="dask"),
    ):
        with pytest.raises(gl.InputError, match="a worker cannot load.*only_here"):
            gl.sweep(unshared.model, GRID, n_jobs=-1)
        with pytest.warns(gl.StudyWarning, match="a worker died"):
            complete = gl.sweep(deadly_at(3), GRID, n_jobs=-1).cells.complete
    assert not complete[2]
    assert complete.sum() >= 5


def test_the_multiprocessing_backend_and_pickling():
    with joblib.parallel_config(backend="multiprocessing"):
        found = gl.sweep(deadly_at(), GRID, n_jobs=2)
    copy = pickle.loads(pickle.dumps(found))
    assert copy.complete
    assert copy.cells.equals(found.cells)
    assert copy.game(2) == hawk_dove(3, 4)


@pytest.mark.parametrize("holder", ["class", "module", "file"])
def test_resuming_refuses_a_model_whose_constant_was_edited(holder, tmp_path):
    settings = type("Params", (), {"C": 4}) if holder == "class" else types.ModuleType("cfg")

    def set_cost(C):
        (tmp_path / "C").write_text(str(C))
        if holder != "file":
            settings.C = C

    def model(V):
        if holder == "file":
            return hawk_dove(V, int((tmp_path / "C").read_text()))
        return hawk_dove(V, settings.C if V == 2 else 4)

    set_cost(4)
    assert gl.sweep(model, GRID, checkpoint=tmp_path / "run").complete
    assert gl.sweep(model, GRID, checkpoint=tmp_path / "run").complete
    set_cost(6)
    with pytest.raises(gl.InputError, match="a different study"):
        gl.sweep(model, GRID, checkpoint=tmp_path / "run")


def test_resuming_keeps_the_games_of_a_random_model(tmp_path):
    def model(V):
        return gl.SymmetricGame(np.random.default_rng().random((2, 2)))

    first, second = (gl.sweep(model, GRID, checkpoint=tmp_path) for _ in range(2))
    assert second.equilibria.equals(first.equilibria)


def test_resuming_tries_failed_games_again(tmp_path):
    def model(V):
        return hawk_dove(V, int((tmp_path / "C").read_text()) if V < 3 else 4)

    with pytest.warns(gl.StudyWarning, match="2 of 8"):
        gl.sweep(model, GRID, checkpoint=tmp_path / "run")
    (tmp_path / "C").write_text("4")
    assert gl.sweep(model, GRID, checkpoint=tmp_path / "run").complete


def test_a_flipped_bit_in_a_chunks_directory(tmp_path):
    first = gl.sweep(hawk_dove, GRID, checkpoint=tmp_path)
    for offset, path in zip([6, 8, 10, 16, 20, 28, 42, 46], tmp_path.glob("*.npz"), strict=True):
        data = bytearray(path.read_bytes())
        data[data.index(b"PK\1\2") + offset] ^= 0x41
        path.write_bytes(data)
    assert gl.sweep(hawk_dove, GRID, checkpoint=tmp_path).equilibria.equals(first.equilibria)


def test_a_disk_that_fills_up(tmp_path, monkeypatch):
    def fsync(_):
        if len(list(tmp_path.glob("*.npz"))) == 3:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.warns(UserWarning, match="No space left") as caught:
        assert gl.sweep(hawk_dove, GRID, checkpoint=tmp_path).complete
    assert len(caught) == 1
    assert len(list(tmp_path.iterdir())) == 4


def test_a_second_ctrl_c_reaches_the_program(monkeypatch):
    def press(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("gamelcp.budget.Budget.check", press)
    with pytest.warns(UserWarning, match="Ctrl-C again"):
        assert hawk_dove().equilibria().stopped == "interrupted"
    with pytest.raises(KeyboardInterrupt):
        hawk_dove().equilibria()


def test_one_ctrl_c_in_a_studys_game_counts_once(monkeypatch):
    def press(_):
        raise KeyboardInterrupt

    monkeypatch.setattr("gamelcp.budget.Budget.check", press)
    with pytest.warns(UserWarning, match="Ctrl-C again|not solved in full"):
        assert gl.sweep(hawk_dove, GRID).stopped == "interrupted"


def test_a_study_refuses_to_pass_off_an_edited_models_game():
    costs = [4]
    found = gl.sweep(lambda V: hawk_dove(V, costs[0]), GRID)
    assert found.game(1) == hawk_dove(2, 4)
    costs[0] = 5
    with pytest.raises(gl.InputError, match="no longer builds"):
        found.game(1)
