"""Takes a margin out of a function's own source, to show that a check needs it."""

import inspect
import sys
import textwrap
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import pytest

from tests.kernels.interpreter import interpret


class Margin(NamedTuple):
    """`check` takes pytest's monkeypatch. It must fail once `text` is replaced by `without`.

    `place` is a module or a class, and `name` is that of a function in it.
    """

    place: object
    name: str
    text: str
    without: str
    check: Callable

    def __str__(self):
        return f"{self.name}: {self.text}"

    @property
    def function(self):
        member = vars(self.place)[self.name]
        if isinstance(member, classmethod):
            return member.__func__
        if isinstance(member, cached_property):
            return member.func
        return getattr(member, "py_func", member)

    def remove(self, monkeypatch):
        original, source = vars(self.place)[self.name], inspect.getsource(self.function)
        assert source.count(self.text) == 1, "the margin has moved: update this table"
        lines = textwrap.dedent(source.replace(self.text, self.without)).splitlines()
        defined = {}
        body = "\n".join(line for line in lines if not line.startswith("@"))
        exec(body, self.function.__globals__, defined)
        mutant = defined[self.name]
        if isinstance(original, classmethod):
            mutant = classmethod(mutant)
        if isinstance(original, cached_property):
            mutant = property(mutant)
        monkeypatch.setattr(self.place, self.name, mutant)
        for name, module in list(sys.modules.items()):
            if name.startswith("gamelcp.") and vars(module).get(self.name) is original:
                monkeypatch.setattr(module, self.name, mutant)


def both_ways(margins):
    """Two tests: that every check passes, and that each fails without its margin."""
    checks = list(dict.fromkeys(margin.check for margin in margins))

    @pytest.mark.parametrize("check", checks)
    def passes(check, monkeypatch):
        interpret(monkeypatch)
        check(monkeypatch)

    @pytest.mark.parametrize("margin", margins, ids=str)
    def fails(margin, monkeypatch):
        interpret(monkeypatch)
        margin.remove(monkeypatch)
        with pytest.raises(AssertionError):
            margin.check(monkeypatch)

    return passes, fails
