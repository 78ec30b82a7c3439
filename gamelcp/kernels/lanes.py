"""Raw pointers and four-float vectors.

A tableau's columns are too short for LLVM's loop vectoriser to pay, so kernels step through
them `LANES` floats at a time. LLVM lowers these vectors to whatever the processor has. Each
lane is rounded exactly as a scalar would be.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

# As many floats as one AVX register holds.
LANES = 4

Pointer = Any

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="gamelcp_lanes")


class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


register_model(_LanesType)(_LanesModel)
_lanes = _LanesType()


def _instruction(typing: Callable[..., Any]) -> Any:
    """An intrinsic from a function that gives its signature and code generator."""
    return intrinsic(typing)


def _emit(signature: Any, build: Callable[..., Any]) -> Any:
    return signature, lambda _context, builder, _signature, arguments: build(builder, *arguments)


@_instruction
def address(_: Any, array: Any) -> Any:
    """A pointer to a C-contiguous array's first entry."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return context.make_array(array)(context, builder, arguments[0]).data

    return types.CPointer(array.dtype)(array), generate


@_instruction
def advanced(_: Any, pointer: Any, count: Any) -> Any:
    return _emit(pointer(pointer, types.intp), lambda b, start, offset: b.gep(start, [offset]))


@_instruction
def as_integers(_: Any, pointer: Any) -> Any:
    """The same memory, read as 32-bit integers."""
    signature = types.CPointer(types.int32)(pointer)
    return _emit(signature, lambda b, start: b.bitcast(start, _INDEX.as_pointer()))


def _vector_at(builder: Any, pointer: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), _VECTOR.as_pointer())


@_instruction
def load(_: Any, pointer: Any, index: Any) -> Any:
    signature = _lanes(pointer, types.intp)
    return _emit(signature, lambda b, start, at: b.load(_vector_at(b, start, at), align=8))


@_instruction
def store(_: Any, pointer: Any, index: Any, values: Any) -> Any:
    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _vector_at(builder, *arguments[:2]), align=8)
        return context.get_dummy_value()

    return types.void(pointer, types.intp, _lanes), generate


@_instruction
def splat(_: Any, value: Any) -> Any:
    """The same float in every lane."""

    def build(builder: Any, scalar: Any) -> Any:
        vector = ir.Constant(_VECTOR, ir.Undefined)
        for lane in range(LANES):
            vector = builder.insert_element(vector, scalar, _INDEX(lane))
        return vector

    return _emit(_lanes(types.float64), build)


def _larger(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _lanewise(build: Callable[..., Any]) -> Any:
    return _instruction(lambda _, left, right: _emit(_lanes(_lanes, _lanes), build))


def _reduction(combine: Callable[..., Any]) -> Any:
    def build(builder: Any, vector: Any) -> Any:
        a, b, c, d = (builder.extract_element(vector, _INDEX(lane)) for lane in range(LANES))
        return combine(builder, combine(builder, a, c), combine(builder, b, d))

    return _instruction(lambda _, values: _emit(types.float64(_lanes), build))


add = _lanewise(ir.IRBuilder.fadd)
subtract = _lanewise(ir.IRBuilder.fsub)
multiply = _lanewise(ir.IRBuilder.fmul)
divide = _lanewise(ir.IRBuilder.fdiv)
larger = _lanewise(_larger)
total = _reduction(ir.IRBuilder.fadd)
largest = _reduction(_larger)
