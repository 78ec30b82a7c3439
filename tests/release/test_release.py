"""Programs written against a release keep working, and what it stored still opens."""

import json
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.studies.workers import Worker
from tests.release import record
from tests.support import ROOT

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
pytestmark = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)


def promised(release, name):
    return json.loads((release / f"{name}.json").read_text())


def assert_calls_still_work(old, new, name):
    positional = [parameter[0] for parameter in old if "POSITIONAL" in parameter[1]]
    assert [parameter[0] for parameter in new[: len(positional)]] == positional, name
    now = {parameter: (kind, default) for parameter, kind, default in new}
    for parameter, kind, default in old:
        new_kind, new_default = now.pop(parameter)
        assert new_kind in (kind, "POSITIONAL_OR_KEYWORD"), (name, parameter)
        assert default in (None, new_default), (name, parameter)
    assert all(default is not None for _, default in now.values()), name


def test_names_and_signatures(release):
    now = record.surface()
    for name, old in promised(release, "surface").items():
        assert name in now
        if "parameters" in old:
            assert_calls_still_work(old["parameters"], now[name]["parameters"], name)
        if "values" in old:
            assert now[name]["values"][: len(old["values"])] == old["values"]


def test_flags(release):
    now, before = record.flags(), promised(release, "flags")
    for name, old in before.items():
        assert (now[name]["nargs"], now[name]["default"]) == (old["nargs"], old["default"]), name
        assert now[name]["required"] <= old["required"], name
        assert set(old["choices"] or ()) <= set(now[name]["choices"] or ()), name
    commands = {name.split()[0] for name in before}
    added = [name for name in now if name not in before and name.split()[0] in commands]
    assert not any(now[name]["required"] for name in added)


def only_fields_of(old, new):
    """Later releases may add fields to JSON."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {name: only_fields_of(old[name], new[name]) for name in old if name in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return list(map(only_fields_of, old, new))
    return new


def test_json_and_csv_output(release, monkeypatch):
    monkeypatch.chdir(ROOT)
    for command, old in promised(release, "outputs").items():
        new = record.output_of(command)
        assert new["exit"] == old["exit"], command
        if command.endswith("json"):
            fields = json.loads(old["output"])
            assert only_fields_of(fields, json.loads(new["output"])) == fields, command
        else:
            assert new["output"] == old["output"], command


def test_the_order_of_results(release):
    old = promised(release, "orders")
    assert only_fields_of(old, record.orders()) == old


def test_stored_models_open_whole(release):
    models, paths = record.models(), sorted((release / "models").iterdir())
    assert paths
    for path in paths:
        found = gl.read(path)
        assert found == models[path.name], path.name
        if path.suffix == ".json":
            assert found.adjustments == models[path.name].adjustments


def test_checkpoints_resume_without_solving(release, tmp_path, monkeypatch):
    shutil.copytree(release / "checkpoints", tmp_path / "stored")
    runs = {path: record.studies()[path.name] for path in (tmp_path / "stored").iterdir()}
    if np.__version__.startswith("1.") and release.name == "0.2.0":
        # This folder's digest holds numbers as NumPy 2 prints them. It has a twin for NumPy 1.
        del runs[tmp_path / "stored" / "nullable"]
    fresh = {path: run(None) for path, run in runs.items()}
    monkeypatch.setattr(Worker, "__init__", lambda *_: pytest.fail("a chunk was solved again"))
    for path, run in runs.items():
        resumed = run(path)
        pd.testing.assert_frame_equal(resumed.cells, fresh[path].cells)
        pd.testing.assert_frame_equal(resumed.equilibria, fresh[path].equilibria)
