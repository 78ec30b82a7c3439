"""Digests of a study's inputs, which are the same from one run to the next."""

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

# Deep enough for a model's own data, without walking all the libraries that it can reach.
_DEPTH = 12
# Every whole number below this is a float.
_EXACT = 2**53


def fingerprint(value: Any, through_names: bool = False) -> str:
    """`through_names` follows the user's own classes and modules, as in `Params.C`."""
    digest = hashlib.sha256()
    for piece in _pieces(value, _DEPTH, set(), through_names):
        digest.update(len(piece).to_bytes(8, "little"))
        digest.update(piece)
    return digest.hexdigest()


def digests_of(inputs: list[Any]) -> Iterator[str]:
    """First the digest of their values alone, and then those that older checkpoints may hold.

    Those depend on dtypes, and on how NumPy prints a number, which changed in its version 2.
    """
    yield fingerprint(_by_value(inputs))
    yield fingerprint(inputs)
    if not np.__version__.startswith("1."):
        with np.printoptions(legacy="1.25"):
            older = fingerprint(inputs)
        yield older


def _by_value(value: Any) -> Any:
    """The same numbers, in one form whatever their container and type."""
    if isinstance(value, (list, tuple)):
        return list(map(_by_value, value))
    if isinstance(value, np.ndarray):
        flat = value.ravel()
        if value.dtype == object:
            items = list(map(_by_value, flat))
            if not all(type(item) in (int, float) and abs(item) < _EXACT for item in items):
                return [value.shape, items]
            flat = np.array(items, float)
        # The float rule reads a float32 otherwise than the float64 of the same value.
        is_double = flat.dtype.kind in "iub" and abs(flat.astype(float)).max(initial=0) < _EXACT
        return [value.shape, flat.astype(np.float64) if is_double else flat]
    if isinstance(value, np.floating) and not isinstance(value, float):
        return [value.itemsize, float(value)]
    return value.item() if isinstance(value, (np.number, np.bool_, np.str_)) else value


def _pieces(value: Any, depth: int, seen: set[int], through_names: bool) -> Iterator[bytes]:
    yield type(value).__name__.encode()
    if isinstance(value, np.ndarray) and value.dtype != object:
        yield from (repr((value.shape, value.dtype.str)).encode(), value.tobytes())
    elif isinstance(value, (int, Fraction)):
        yield exact_text(value).encode()
    elif depth and (inner := _contents(value, seen, through_names)) is not None:
        yield str(len(inner)).encode()
        for item in inner:
            yield from _pieces(item, depth - 1, seen, through_names)
    else:
        yield re.sub(r" at 0x[0-9a-fA-F]+", "", repr(value)).encode(errors="replace")


def _contents(value: Any, seen: set[int], through_names: bool) -> list[Any] | None:
    """A function counts with its code and with the values and functions that it refers to."""
    if isinstance(value, (list, tuple)):
        return list(value)
    if isinstance(value, np.ndarray):
        return [value.shape, *value.flat]
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, (set, frozenset)):
        return sorted(value, key=repr)
    if hasattr(value, "iloc") and not isinstance(value, type):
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
        named = [item for item in vars(value).items() if not item[0].startswith("__")]
        return [*named, getattr(value, "__bases__", ())]
    if (
        isinstance(value, (type, types.ModuleType))
        or not hasattr(value, "__dict__")
        or id(value) in seen
    ):
        return None
    seen.add(id(value))
    if isinstance(value, types.FunctionType):
        return _function_contents(value)
    own_class = [type(value)] if through_names and _is_users_own(type(value)) else []
    return [vars(value), type(value).__call__ if callable(value) else None, *own_class]


def _is_users_own(value: Any) -> bool:
    """Whether it is a class or a module from outside Python and its installed packages."""
    if not isinstance(value, (type, types.ModuleType)):
        return False
    name = value.__module__ if isinstance(value, type) else value.__name__
    path = str(getattr(sys.modules.get(name), "__file__", ""))
    is_library = name.partition(".")[0] in {*sys.stdlib_module_names, "gamelcp"}
    return not is_library and "site-packages" not in path and "dist-packages" not in path


def _function_contents(function: types.FunctionType) -> list[Any]:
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
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)
