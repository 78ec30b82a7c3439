"""A fingerprint is a hash of a study's inputs or model, which is the same from one run to the next.

A study is one call that solves many games, and its model is the user's function that builds them.
A checkpoint is a folder of a study's results so far. It stores fingerprints to tell whether it
belongs to the study in hand. So the bytes that are hashed here must never change, or old
checkpoints would be refused. Python's own `hash` would not do, since it differs from run to run.

A value is walked as a tree. Each node gives the name of its type, and then either its own text or
the number of its children, followed by those. For example, [1, "a"] gives these six pieces:

    list   2   int   1   str   'a'

Each piece is hashed after its length, so that no two lists of pieces run together as one text.
"""

import functools
import hashlib
import re
import sys
import types
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import exact_text

# This is deep enough for a model's own data, without walking all the libraries that it can reach.
_DEPTH = 12
# Every whole number below this is a float.
_EXACT = 2**53


def fingerprint(value: object, through_names: bool = False) -> str:
    """Return the value's hash, as hexadecimal text.

    With `through_names`, the walk enters the user's own classes and modules. So it sees a constant
    that a model reads as `Params.C`.
    """
    digest = hashlib.sha256()
    for piece in _pieces(value, _DEPTH, set(), through_names):
        digest.update(len(piece).to_bytes(8, "little"))
        digest.update(piece)
    return digest.hexdigest()


def digests_of(inputs: list[object]) -> Iterator[str]:
    """Yield the fingerprint of the inputs' values, and then those that older checkpoints may hold.

    Those depend on dtypes, and on how NumPy prints a number, which changed in its version 2.
    """
    yield fingerprint(_by_value(inputs))
    yield fingerprint(inputs)
    if not np.__version__.startswith("1."):
        with np.printoptions(legacy="1.25"):
            older = fingerprint(inputs)
        yield older


def _by_value(value: Any) -> Any:
    """Put numbers into one form, whatever their container and type."""
    if isinstance(value, (list, tuple)):
        return list(map(_by_value, value))
    if isinstance(value, np.ndarray):
        flat = value.ravel()
        if value.dtype == object:
            items = list(map(_by_value, flat))
            if not all(type(item) in (int, float) and abs(item) < _EXACT for item in items):
                return [value.shape, items]
            flat = np.array(items, float)
        # Only integers are widened. A float32 may be read as another fraction than the float64 of
        # the same value, so those two must stay apart.
        if flat.dtype.kind in "iub" and abs(flat.astype(float)).max(initial=0) < _EXACT:
            flat = flat.astype(np.float64)
        return [value.shape, flat]
    if isinstance(value, np.floating) and not isinstance(value, float):
        return [value.itemsize, float(value)]
    return value.item() if isinstance(value, (np.number, np.bool_, np.str_)) else value


def _pieces(value: object, depth: int, seen: set[int], through_names: bool) -> Iterator[bytes]:
    """Yield a value's pieces. `seen` has the ids of the objects entered so far, to stop cycles."""
    yield type(value).__name__.encode()
    if isinstance(value, np.ndarray) and value.dtype != object:
        yield repr((value.shape, value.dtype.str)).encode()
        yield value.tobytes()
    elif isinstance(value, (int, Fraction)):
        yield exact_text(value).encode()
    elif depth and (children := _contents(value, seen, through_names)) is not None:
        yield str(len(children)).encode()
        for child in children:
            yield from _pieces(child, depth - 1, seen, through_names)
    else:
        # An address in memory differs from run to run.
        yield re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value)).encode(errors="replace")


def _contents(value: Any, seen: set[int], through_names: bool) -> list[Any] | None:
    """Return a value's children in the walk, or None if it is known by its `repr` alone."""
    if isinstance(value, (list, tuple)):
        return list(value)
    if isinstance(value, np.ndarray):
        return [value.shape, *value.flat]
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=repr)
    if hasattr(value, "iloc") and not isinstance(value, type):  # It is a DataFrame or a Series.
        return [[axis.to_numpy() for axis in value.axes], value.to_numpy()]
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, functools.partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if through_names and isinstance(value, (staticmethod, classmethod, property)):
        return [value.fget if isinstance(value, property) else value.__func__]
    if through_names and id(value) not in seen and _is_users_own(value):
        seen.add(id(value))
        members = [(name, item) for name, item in vars(value).items() if not name.startswith("__")]
        return [*members, getattr(value, "__bases__", ())]
    # The walk stops at any other class or module, at an object with no attributes, and at one
    # that it has entered before.
    if (
        isinstance(value, (type, types.ModuleType))
        or not hasattr(value, "__dict__")
        or id(value) in seen
    ):
        return None
    seen.add(id(value))
    if isinstance(value, types.FunctionType):
        return _function_contents(value)
    # Any other object is known by its attributes, and by the code that runs if it is called.
    children: list[object] = [vars(value), type(value).__call__ if callable(value) else None]
    if through_names and _is_users_own(type(value)):
        children.append(type(value))
    return children


def _is_users_own(value: object) -> bool:
    """Tell whether this is a class or a module from outside Python and its installed packages."""
    if not isinstance(value, (type, types.ModuleType)):
        return False
    name = value.__module__ if isinstance(value, type) else value.__name__
    path = str(getattr(sys.modules.get(name), "__file__", ""))
    is_library = name.partition(".")[0] in {*sys.stdlib_module_names, "gamelcp"}
    return not is_library and "site-packages" not in path and "dist-packages" not in path


def _function_contents(function: types.FunctionType) -> list[object]:
    """List a function's code, and the values and functions that it refers to.

    One of gamelcp's counts by its name alone, so that an upgrade does not change it.
    """
    if str(function.__module__).startswith("gamelcp."):
        return [function.__module__, function.__qualname__]
    names = sorted(set(_names(function.__code__)) & set(function.__globals__))
    closure = [cell.cell_contents for cell in function.__closure__ or ()]
    return [
        function.__code__,
        function.__defaults__,
        function.__kwdefaults__,
        closure,
        [function.__globals__[name] for name in names],
    ]


def _names(code: types.CodeType) -> Iterator[str]:
    """Yield the global and attribute names that the code uses, in its inner functions too."""
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)
