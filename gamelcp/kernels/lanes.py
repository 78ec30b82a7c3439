"""This module gives kernels raw pointers, and vectors of four floats, which are called lanes.

A kernel is an inner loop that Numba compiles, by way of the LLVM compiler. For example, in a kernel
with p = address(array), `store(p, 0, multiply(load(p, 0), splat(2.0)))` doubles array[0:4].

A tableau's columns are too short for LLVM's loop vectoriser to pay, so kernels step through
them `LANES` floats at a time. LLVM lowers these vectors to whatever the processor has. Each
lane is rounded exactly as a scalar would be.

Each operation is a Numba intrinsic. Its definition here receives the types of its arguments, and
says how to generate its code. Its docstring says what a call from a kernel does. `add`, `subtract`,
`multiply`, `divide` and `larger` act lane by lane. `total` and `largest` reduce a vector to one
float.
"""

from collections.abc import Callable, Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

# One AVX register holds this many floats.
LANES = 4

# A pointer is indexed like a flat array, but has no length and no bounds checks.
Pointer = Any
# A buffer is a NumPy array outside the kernels. An entry point swaps it for a pointer to its data.
Buffer = Any
# These two are Numba's description of a type, and LLVM's name for a value in the generated code.
NumbaType = Any
Value = Any
# An intrinsic is defined by its signature and a function that generates its code.
Intrinsic = tuple[Any, Callable[..., Value]]

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):
    """This is Numba's type for a vector of floats."""

    def __init__(self) -> None:
        super().__init__(name="gamelcp_lanes")


class _LanesModel(models.PrimitiveModel):
    """This tells Numba to hold that type as an LLVM vector."""

    def __init__(self, manager: object, numba_type: NumbaType) -> None:
        super().__init__(manager, numba_type, _VECTOR)


register_model(_LanesType)(_LanesModel)
_lanes = _LanesType()


def _instruction(typing: Callable[..., Any]) -> Any:
    """Make an intrinsic from a function that gives its signature and code generator."""
    return intrinsic(typing)


def _emit(signature: Any, build: Callable[..., Value]) -> Intrinsic:
    """Define an intrinsic whose code `build` generates from LLVM's builder and the arguments."""
    return signature, lambda _context, builder, _signature, arguments: build(builder, *arguments)


@_instruction
def address(_: object, array: NumbaType) -> Intrinsic:
    """Return a pointer to a C-contiguous array's first entry."""

    def generate(
        context: Any, builder: ir.IRBuilder, _signature: object, arguments: Sequence[Value]
    ) -> Value:
        return context.make_array(array)(context, builder, arguments[0]).data

    return types.CPointer(array.dtype)(array), generate


@_instruction
def advanced(_: object, pointer: NumbaType, count: NumbaType) -> Intrinsic:
    """Return the pointer moved on by `count` entries."""
    return _emit(
        pointer(pointer, types.intp), lambda builder, start, offset: builder.gep(start, [offset])
    )


@_instruction
def as_integers(_: object, pointer: NumbaType) -> Intrinsic:
    """Return a pointer to the same memory, read as 32-bit integers."""
    signature = types.CPointer(types.int32)(pointer)
    return _emit(signature, lambda builder, start: builder.bitcast(start, _INDEX.as_pointer()))


def _vector_at(builder: ir.IRBuilder, pointer: Value, index: Value) -> Value:
    return builder.bitcast(builder.gep(pointer, [index]), _VECTOR.as_pointer())


@_instruction
def load(_: object, pointer: NumbaType, index: NumbaType) -> Intrinsic:
    """Return the `LANES` floats from `pointer[index]` on, as a vector."""
    signature = _lanes(pointer, types.intp)
    return _emit(
        signature,
        lambda builder, start, offset: builder.load(_vector_at(builder, start, offset), align=8),
    )


@_instruction
def store(_: object, pointer: NumbaType, index: NumbaType, values: NumbaType) -> Intrinsic:
    """Write a vector to the `LANES` floats from `pointer[index]` on."""

    def generate(
        context: Any, builder: ir.IRBuilder, _signature: object, arguments: Sequence[Value]
    ) -> Value:
        builder.store(arguments[2], _vector_at(builder, *arguments[:2]), align=8)
        return context.get_dummy_value()

    return types.void(pointer, types.intp, _lanes), generate


@_instruction
def splat(_: object, value: NumbaType) -> Intrinsic:
    """Return a vector with the same float in every lane."""

    def build(builder: ir.IRBuilder, scalar: Value) -> Value:
        vector = ir.Constant(_VECTOR, ir.Undefined)
        for lane in range(LANES):
            vector = builder.insert_element(vector, scalar, _INDEX(lane))
        return vector

    return _emit(_lanes(types.float64), build)


def _larger(builder: ir.IRBuilder, left: Value, right: Value) -> Value:
    return builder.select(builder.fcmp_ordered(">", left, right), left, right)


def _lanewise(build: Callable[..., Any]) -> Any:
    """Make an operation that combines two vectors lane by lane."""
    return _instruction(lambda _, left, right: _emit(_lanes(_lanes, _lanes), build))


def _reduction(combine: Callable[..., Any]) -> Any:
    """Make an operation that combines the four lanes of a vector into one float."""

    def build(builder: ir.IRBuilder, vector: Value) -> Value:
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
