"""Explicit vector types for numba: one row of a table, held in registers.

Plain numba loops over a row keep their running sums in memory. These types give LLVM the
whole row as one value, which it splits into whatever vector registers the processor has.
numba's cache does not notice edits here: delete `__pycache__` after changing this file.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import intrinsic, models, overload, register_model

from .dna import Array

LANES = 32

_intrinsic: Callable[[Callable[..., Any]], Any] = intrinsic
_ACCUMULATOR = {types.int16: types.int32, types.float32: types.float64}


def aligned_table(rows: int, dtype: type) -> Array:
    """A table of zeros whose rows start on cache lines."""
    size = rows * LANES * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, dtype=np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(rows, LANES)


class Vector(types.Type):
    """LANES numbers of one type."""

    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(name=f"Vector({element})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, LANES))


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    table = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    start = builder.gep(table.data, [builder.mul(row, row.type(LANES))])
    vector = context.get_value_type(Vector(signature.args[0].dtype))
    return builder.bitcast(start, vector.as_pointer())


def _cast(context: Any, builder: Any, value: Any, source: Any, target: Any) -> Any:
    if source == target:
        return value
    wider = target.bitwidth > source.bitwidth
    if isinstance(source, types.Integer):
        resize = builder.sext if wider else builder.trunc
        step = resize if isinstance(target, types.Integer) else builder.sitofp
    elif isinstance(target, types.Float):
        step = builder.fpext if wider else builder.fptrunc
    else:
        # Adding 1.5 * 2^23 rounds a small float32, and leaves the result in its low bits.
        value = builder.fadd(value, ir.Constant(value.type, [1.5 * 2**23] * LANES))
        value = builder.bitcast(value, context.get_value_type(Vector(types.int32)))
        step = builder.trunc
    return step(value, context.get_value_type(Vector(target)))


@_intrinsic
def load(typing_context: Any, table: Any, row: Any) -> Any:
    """Read a row of a C-contiguous table that is LANES wide."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, arguments), align=1)

    return Vector(table.dtype)(table, row), build


@_intrinsic
def store(typing_context: Any, table: Any, row: Any, vector: Any) -> Any:
    """Write a row, rounding to the table's type."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        value = _cast(context, builder, arguments[2], vector.element, table.dtype)
        builder.store(value, _row_pointer(context, builder, signature, arguments), align=1)

    return types.void(table, row, vector), build


@_intrinsic
def prefetch(typing_context: Any, table: Any, row: Any) -> Any:
    """Start to bring a row into the cache."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        word = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        pointer = _row_pointer(context, builder, signature, arguments)
        start = builder.bitcast(pointer, cgutils.voidptr_t)
        for offset in range(0, LANES * table.dtype.bitwidth // 8, 64):
            builder.call(function, [builder.gep(start, [word(offset)]), word(0), word(3), word(1)])

    return types.void(table, row), build


def _conversion(target_of: Callable[[Any], Any]) -> Any:
    def convert(typing_context: Any, vector: Any) -> Any:
        target = target_of(vector.element)

        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return _cast(context, builder, arguments[0], vector.element, target)

        return Vector(target)(vector), build

    return _intrinsic(convert)


widen = _conversion(lambda element: _ACCUMULATOR.get(element, element))
to_float = _conversion(lambda element: types.float32)


@_intrinsic
def splat(typing_context: Any, number: Any) -> Any:
    """Repeat a number in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        empty = ir.Constant(context.get_value_type(signature.return_type), None)
        first = builder.insert_element(empty, arguments[0], ir.IntType(32)(0))
        zeros = ir.Constant(ir.VectorType(ir.IntType(32), LANES), None)
        return builder.shuffle_vector(first, empty, zeros)

    return Vector(number)(number), build


def _reduction(join: Callable[[Any, Any, Any], Any]) -> Any:
    def reduce(typing_context: Any, vector: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            value, size = arguments[0], LANES
            while size > 1:
                size //= 2
                kind = ir.VectorType(ir.IntType(32), size)
                picks = (ir.Constant(kind, list(range(first, first + size))) for first in (0, size))
                value = join(
                    builder, *[builder.shuffle_vector(value, value, pick) for pick in picks]
                )
            return builder.extract_element(value, ir.IntType(32)(0))

        return vector.element(vector), build

    return _intrinsic(reduce)


lane_sum = _reduction(lambda builder, a, b: builder.fadd(a, b))
"""Add up the lanes of a floating-point vector, pairwise."""
lane_max = _reduction(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))


def _lanewise(operation: Callable[[Any, bool, Any, Any], Any]) -> Any:
    def apply(typing_context: Any, left: Any, right: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return operation(builder, isinstance(left.element, types.Float), *arguments)

        return (left(left, right), build) if left == right else None

    return _intrinsic(apply)


def _define_operator(symbol: Any, instruction: str) -> None:
    apply = _lanewise(
        lambda builder, real, *pair: getattr(builder, f"f{instruction}" if real else instruction)(
            *pair
        )
    )

    @overload(symbol)
    def implementation(left, right):  # type: ignore[no-untyped-def]  # numba compares signatures
        return (lambda left, right: apply(left, right)) if isinstance(left, Vector) else None


_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.mul, "mul")


def _compare(builder: Any, real: bool, symbol: str, left: Any, right: Any) -> Any:
    return (builder.fcmp_ordered if real else builder.icmp_signed)(symbol, left, right)


def _chooser(symbol: str) -> Any:
    return _lanewise(
        lambda builder, real, a, b: builder.select(_compare(builder, real, symbol, a, b), a, b)
    )


maximum, minimum = _chooser(">"), _chooser("<")


@_intrinsic
def exceeds(typing_context: Any, left: Any, right: Any) -> Any:
    """Whether any lane of one floating-point vector is greater than the other's."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(_compare(builder, True, ">", *arguments), ir.IntType(LANES))
        return builder.icmp_unsigned("!=", bits, bits.type(0))

    return types.boolean(left, right), build
