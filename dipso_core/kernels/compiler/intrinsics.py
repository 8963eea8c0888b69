"""Portable machine instructions that numba does not expose."""

import sys
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from .jit import intrinsic

HALF_BITS = 16  # of a 32-bit word


def call(builder: Any, name: str, returns: Any, *args: Any) -> Any:
    """Emit a call to a function of LLVM or of the C library."""
    signature = ir.FunctionType(returns, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), args)


def pointer_to(context: Any, builder: Any, array_type: Any, array: Any, index: Any) -> Any:
    """Emit the address of array[index]."""
    return builder.gep(context.make_array(array_type)(context, builder, array).data, [index])


@intrinsic
def wide_product(_: Any, a: Any, b: Any) -> Any:
    """Return the high and the low half of a 64 × 64 bit product."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = ir.IntType(128)
        word = ir.IntType(64)
        product = builder.mul(builder.zext(args[0], wide), builder.zext(args[1], wide))
        high = builder.trunc(builder.lshr(product, wide(64)), word)
        low = builder.trunc(product, word)
        return context.make_tuple(builder, signature.return_type, [high, low])

    return types.UniTuple(types.uint64, 2)(types.uint64, types.uint64), emit


@intrinsic
def copy_range(_: Any, source: Any, start: Any, target: Any, to: Any, count: Any) -> Any:
    """Do `target[to : to + count] = source[start : start + count]`. The two may overlap."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        origin = pointer_to(context, builder, source, args[0], args[1])
        destination = pointer_to(context, builder, target, args[2], args[3])
        cgutils.raw_memmove(builder, destination, origin, args[4], source.dtype.bitwidth // 8)

    return types.none(source, types.intp, target, types.intp, types.intp), emit


@intrinsic
def choose(_: Any, condition: Any, if_true: Any, if_false: Any) -> Any:
    """Pick one of two values without a branch, for a condition that is as good as random.

    With a conditional expression instead, annealing takes 2 to 4% longer. Conditions that feed it
    are joined by `&` and `|`, as `and` and `or` are branches too.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        chosen = builder.select(*args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return if_true(types.boolean, if_true, if_true), emit


@intrinsic
def rarely(_: Any, condition: Any) -> Any:
    """Return the condition, with a hint that the path for False should get the registers.

    Without the hint in its decoder, DIPSO takes 12% longer on 10×10 and 8% on mk10.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return call(builder, "llvm.expect.i1", args[0].type, args[0], args[0].type(0))

    return types.boolean(types.boolean), emit


@intrinsic
def same(_: Any, a: Any, b: Any) -> Any:
    """Return whether two arrays of one length hold the same values."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        one, other = (context.make_array(a)(context, builder, array) for array in args)
        size = builder.mul(one.nitems, one.itemsize)
        difference = call(builder, "memcmp", ir.IntType(32), one.data, other.data, size)
        return builder.icmp_signed("==", difference, difference.type(0))

    return types.boolean(a, b), emit


@intrinsic
def halves(_: Any, words: Any, index: Any) -> Any:
    """Return the high and the low 16 bits of words[index], by loading each by itself.

    With one load, a shift and a mask instead, DIPSO takes 7% longer on 10×10 and 1% on mk10.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        half = ir.IntType(HALF_BITS)
        at = builder.bitcast(pointer_to(context, builder, words, *args), half.as_pointer())
        order = (1, 0) if sys.byteorder == "little" else (0, 1)
        loaded = [builder.load(builder.gep(at, [half(i)])) for i in order]
        return context.make_tuple(builder, signature.return_type, loaded)

    return types.UniTuple(types.uint16, 2)(words, types.intp), emit
