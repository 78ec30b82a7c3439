"""Time limits, Ctrl-C, progress and start-up. The games here would take years to finish."""

import os
import shutil
import signal
import subprocess
import sys

import numpy as np
import pytest

import gamelcp as gl
from tests.support import ROOT, python

HUGE = gl.catalog.random_game(70)


@pytest.mark.parametrize("method", ["tree", "williams"])
def test_a_time_limit_gives_what_was_found(method, engine):
    found = HUGE.equilibria(method=method, time_limit=0.4)
    assert (found.complete, found.to_frame().attrs["complete"]) == (False, False)
    assert all(HUGE.check(*equilibrium) for equilibrium in found)
    assert all(component.index is None for component in found.components)
    assert str(found).startswith("INCOMPLETE")


def test_many_equilibria_are_kept_at_the_limit():
    found = gl.SymmetricGame(np.identity(40, int)).equilibria(time_limit=0.5)
    assert found.stopped == "time_limit"
    assert len(found) > 10


def test_one_equilibrium_raises_at_the_limit():
    with pytest.raises(TimeoutError):
        HUGE.equilibrium(method="lemke", time_limit=0)


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_ctrl_c_stops_the_kernel_and_prints_what_was_found(tmp_path):
    gl.write(HUGE, tmp_path / "huge.json")
    code = (
        "import signal, sys, gamelcp.budget as budget\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "budget.on_terminal = lambda: True\n"
        "from gamelcp.cli.main import main\n"
        "sys.exit(main(['solve', 'huge.json']))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", code],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            shown = ""
            while "found" not in shown and process.poll() is None:
                shown += process.stderr.read(1)
            process.send_signal(signal.SIGINT)
            output, errors = process.communicate(timeout=60)
        finally:
            process.kill()
    assert process.returncode == 130
    assert output.startswith("INCOMPLETE, the search was interrupted")
    assert "Traceback" not in shown + errors


def test_progress_is_shown_only_when_wanted(capsys):
    HUGE.equilibria(time_limit=0.1)
    assert capsys.readouterr().err == ""
    HUGE.equilibria(time_limit=0.1, progress=True)
    assert "gamelcp: about" in capsys.readouterr().err


def test_a_small_game_imports_nothing_heavy():
    code = (
        "import sys; from gamelcp.cli.main import main; main(['solve', "
        "'games/hawk-dove-retaliator.csv', '--refine'])\n"
        "import gamelcp as gl; game = gl.catalog.coordination(8); game.equilibria(); "
        "game.equilibrium()\n"
        "sys.exit(str({'numba', 'pandas', 'scipy', 'matplotlib', 'joblib'} & set(sys.modules)))"
    )
    assert python(code, cwd=ROOT).stderr.endswith("set()\n")


def test_kernels_say_when_they_compile_and_cache_wherever_they_can(tmp_path):
    """A file in the place of a cache folder blocks it even for the superuser."""
    shutil.copytree(
        ROOT / "gamelcp", tmp_path / "gamelcp", ignore=shutil.ignore_patterns("__pycache__")
    )
    (tmp_path / "gamelcp" / "kernels" / "__pycache__").touch()
    (tmp_path / "blocked").touch()
    code = (
        "import gamelcp.budget as budget; budget.on_terminal = lambda: True\n"
        "import gamelcp as gl; game = gl.catalog.coordination(50); print(gl.__file__, "
        "game.equilibrium(time_limit=0.9).payoffs[0])"
    )

    def compiles(cache):
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"} | {
            "XDG_CACHE_HOME": str(cache),
            "HOME": str(cache),
        }
        run = python(code, cwd=tmp_path, env=environment)
        assert run.stdout == f"{tmp_path / 'gamelcp' / '__init__.py'} 1\n"
        return run.stderr.count("compiling")

    assert [compiles(tmp_path / name) for name in ("cache", "cache", "blocked")] == [1, 0, 1]
