"""Runs the kernels' own source as plain Python, where a test can watch or change any function.

The floats are the same as when compiled, since kernels use no fastmath. Unlike compiled pointers,
these check their bounds.
"""

import importlib
import pkgutil
import sys

import numpy as np

import gamelcp.kernels
from gamelcp.kernels import compiler, lanes


class Pointer:
    def __init__(self, memory, start=0):
        self.memory, self.start = memory, int(start)

    def _at(self, index, length=1):
        at = self.start + int(index)
        assert 0 <= at <= len(self.memory) - length, "a kernel left its memory"
        return at

    def __getitem__(self, index):
        value = self.memory[self._at(index)]
        return int(value) if self.memory.dtype.kind == "i" else value

    def __setitem__(self, index, value):
        self.memory[self._at(index)] = value

    def lanes(self, index):
        at = self._at(index, lanes.LANES)
        return self.memory[at : at + lanes.LANES]


def _larger(left, right):
    return np.where(left > right, left, right)[()]


INSTRUCTIONS = {
    "address": lambda array: Pointer(array.reshape(-1)),
    "advanced": lambda pointer, count: Pointer(pointer.memory, pointer.start + count),
    "as_integers": lambda pointer: Pointer(pointer.memory.view(np.int32), 2 * pointer.start),
    "load": lambda pointer, index: pointer.lanes(index).copy(),
    "store": lambda pointer, index, values: np.copyto(pointer.lanes(index), values),
    "splat": lambda value: np.full(lanes.LANES, value, np.float64),
    "add": np.add,
    "subtract": np.subtract,
    "multiply": np.multiply,
    "divide": np.divide,
    "larger": _larger,
    "total": lambda v: (v[0] + v[2]) + (v[1] + v[3]),
    "largest": lambda v: _larger(_larger(v[0], v[2]), _larger(v[1], v[3])),
}


def _run(function, _budget, *arguments):
    with np.errstate(all="ignore"):
        return function(*arguments)


def interpret(monkeypatch):
    """Until the end of the test, nothing is compiled."""
    for found in pkgutil.iter_modules(gamelcp.kernels.__path__, "gamelcp.kernels."):
        importlib.import_module(found.name)
    stand_ins = {id(getattr(lanes, name)): function for name, function in INSTRUCTIONS.items()}
    stand_ins[id(compiler.run)] = _run
    for module in [m for name, m in sys.modules.items() if name.startswith("gamelcp.")]:
        for name, value in list(vars(module).items()):
            if stand_in := stand_ins.get(id(value), getattr(value, "py_func", None)):
                monkeypatch.setattr(module, name, stand_in)
