"""Checkpoints, killed runs and killed workers."""

import os
import signal

import joblib
import numpy as np
import pytest
from distributed import Client, LocalCluster

import gamelcp as gl
from tests.support import python

GRID = {"V": np.linspace(0.1, 5, 64)}
KILLED_RUN = """
import os, sys, numpy as np, gamelcp as gl

def model(V):
    print(V)
    if V > 3 and os.environ["CRASH"]:
        os._exit(9)
    return gl.catalog.hawk_dove(V)

found = gl.sweep(model, {"V": np.linspace(0.1, 5, 64)}, checkpoint="kept")
found.equilibria.to_csv("result.csv")
"""


def test_a_killed_run_resumes_where_it_stopped(tmp_path):
    assert python(KILLED_RUN, cwd=tmp_path, env=os.environ | {"CRASH": "1"}).returncode == 9
    assert len(list((tmp_path / "kept").glob("chunk-*"))) == 19
    resumed = python(KILLED_RUN, cwd=tmp_path, env=os.environ | {"CRASH": ""})
    # Three finished chunks of two games are built again, to compare.
    assert len(resumed.stdout.split()) == 64 - 38 + 3 * 2
    assert (tmp_path / "result.csv").read_text() == gl.sweep(
        gl.catalog.hawk_dove, GRID
    ).equilibria.to_csv(lineterminator="\n")


@pytest.mark.parametrize("exact", [False, True])
def test_a_damaged_chunk_is_solved_again(tmp_path, exact):
    A = np.random.default_rng(0).integers(0, 3, (40, 3, 3))
    options = {
        "kind": "symmetric",
        "strategies": [("a", 1), 2, "c"],
        "exact": exact,
        "checkpoint": tmp_path,
    }
    first = gl.solve_many(A, **options)
    (tmp_path / "chunk-000003.npz").write_bytes(b"PK\x03\x04 cut short")
    written = (tmp_path / "chunk-000004.npz").stat().st_ino
    second = gl.solve_many(A, **options)
    assert first.equilibria.equals(second.equilibria)
    assert first.cells.equals(second.cells)
    assert (tmp_path / "chunk-000004.npz").stat().st_ino == written


def test_another_studys_folder_is_refused(tmp_path):
    first = gl.sweep(lambda V: gl.catalog.hawk_dove(V, 4), GRID, checkpoint=tmp_path)
    assert gl.sweep(lambda V: gl.catalog.hawk_dove(V, C=4), GRID, checkpoint=tmp_path).cells.equals(
        first.cells
    )
    for model, grid in (
        (lambda V: gl.catalog.hawk_dove(V, 3), GRID),
        (lambda V: gl.catalog.hawk_dove(V, 4), {"V": [1]}),
    ):
        with pytest.raises(gl.InputError, match="different study"):
            gl.sweep(model, grid, checkpoint=tmp_path)
    manifest = tmp_path / "study.json"
    manifest.write_text(manifest.read_text().replace('"version": 1', '"version": 2'))
    with pytest.raises(gl.InputError, match="version 2"):
        gl.sweep(gl.catalog.hawk_dove, GRID, checkpoint=tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="sends SIGKILL")
def test_a_dask_cluster_survives_a_killed_worker(tmp_path):
    marker, driver = tmp_path / "killed", os.getpid()

    def model(V):
        if V == 5 / 2 and os.getpid() != driver and not marker.exists():
            marker.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return gl.catalog.hawk_dove(V)

    grid = {"V": np.linspace(0.1, 5, 50)}
    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        local_directory=str(tmp_path),
    )
    with cluster, Client(cluster), joblib.parallel_config(backend="dask"):
        found = gl.sweep(model, grid, n_jobs=-1)
    assert marker.exists()
    assert found.equilibria.equals(gl.sweep(gl.catalog.hawk_dove, grid).equilibria)
