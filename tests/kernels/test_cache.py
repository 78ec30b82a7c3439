"""A broken cache or a broken Numba slows the answer down, and no more."""

import os
import subprocess
import sys

import pytest

ONE = "import gamelcp as gl; print(gl.catalog.random_game(45).equilibrium().payoffs)"
EVERY_KERNEL = """
import numpy as np, gamelcp as gl
print(gl.catalog.random_game(11).equilibria().complete)
print(gl.solve_many(np.ones((256, 1, 1)), kind="symmetric").complete)
print(len(gl.catalog.random_game(45).equilibrium().x))
"""


def python(code, **variables):
    command = [sys.executable, "-c", code]
    return subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, check=True
    )


def test_a_damaged_cache_is_compiled_again(tmp_path):
    answer = python(ONE, NUMBA_CACHE_DIR=str(tmp_path)).stdout
    for pattern, length in (("*.nbi", 0), ("*.nbc", 300)):
        (path,) = tmp_path.rglob(pattern)
        os.truncate(path, length)
        assert python(ONE, NUMBA_CACHE_DIR=str(tmp_path)).stdout == answer
        assert path.stat().st_size > length


def test_a_cache_on_a_full_disk(tmp_path):
    full = "import os\ndef full(*_): raise OSError(28, 'full')\nos.replace = full\n"
    assert python(full + ONE, NUMBA_CACHE_DIR=str(tmp_path)).stdout == python(ONE).stdout
    assert not list(tmp_path.rglob("*.nbc"))


def test_ctrl_c_while_compiling(tmp_path):
    code = f"""
import signal, gamelcp as gl
from numba.core import event
class Press(event.Listener):
    count = 0
    def on_start(self, _):
        self.count += 1
        if self.count == 40:
            signal.raise_signal(signal.SIGINT)
    def on_end(self, _):
        pass
signal.signal(signal.SIGINT, signal.default_int_handler)
event.register("numba:llvm_lock", Press())
try:
    {ONE}
except KeyboardInterrupt:
    print("stopped")
{ONE}
"""
    assert python(code, NUMBA_CACHE_DIR=str(tmp_path)).stdout == "stopped\n" + python(ONE).stdout


@pytest.mark.parametrize(
    ("prelude", "variables"),
    [("", {"NUMBA_DISABLE_JIT": "1"}), ("import sys; sys.modules['numba.core.event'] = None", {})],
)
def test_without_numba_the_exact_search_runs(prelude, variables):
    run = python(prelude + EVERY_KERNEL, **variables)
    assert run.stdout.split() == ["True", "True", "45"]
    assert run.stderr.count("Numba cannot be used") == 1
