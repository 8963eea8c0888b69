"""IPOX's two passes, a block of genes at a time: sixteen with AVX-512, eight with AVX2.

With AVX2 a DIPSO run takes about a fifth longer than with AVX-512, and with neither about 1.7 times
as long.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numpy.typing import NDArray

from .intrinsics import HALF_BITS, call, pointer_to
from .jit import intrinsic

_FEATURES = cpu_target.target_context.codegen().magic_tuple()[2].split(",")
AVAILABLE = "+avx2" in _FEATURES
LANES = 16 if "+avx512f" in _FEATURES else 8
MAX_JOBS = 32  # the kept jobs are the bits of one lane

_I32 = ir.IntType(32)
_I64 = ir.IntType(64)
_GENES = ir.VectorType(_I32, LANES)
_EIGHT_BYTES = ir.VectorType(ir.IntType(8), 8)
_EIGHT_BITS = (np.arange(256)[:, None] >> np.arange(8)) & 1  # the bits of each mask of eight lanes


def _splat(builder: Any, value: Any) -> Any:
    one = builder.insert_element(_GENES(None), builder.trunc(value, _I32), _I32(0))
    return builder.shuffle_vector(one, one, _GENES(None))


def _block(builder: Any, pointer: Any, left: Any, kept_jobs: Any) -> tuple[Any, Any, Any]:
    """Load up to a block of genes.

    Return them, the lanes that hold one, and the lanes whose job is not kept.
    """
    present = builder.icmp_signed("<", _GENES(list(range(LANES))), _splat(builder, left))
    load = f"llvm.masked.load.v{LANES}i32.p0"
    genes = call(builder, load, _GENES, pointer, _I32(4), present, _GENES(None))
    jobs = builder.lshr(genes, _GENES([HALF_BITS] * LANES))
    job_bits = builder.shl(_GENES([1] * LANES), jobs)
    kept_bits = builder.and_(job_bits, _splat(builder, kept_jobs))
    not_kept = builder.icmp_unsigned("==", kept_bits, _GENES(None))
    return genes, present, builder.and_(not_kept, present)


def _bits(builder: Any, mask: Any) -> Any:
    return builder.zext(builder.bitcast(mask, ir.IntType(LANES)), _I64)


def _permute(builder: Any, genes: Any, mask: Any, name: str, orders: NDArray[np.int64]) -> Any:
    """Reorder eight lanes by the row of `orders` that the mask names."""
    content = cgutils.make_bytearray(orders.astype(np.uint8).tobytes())
    table = cgutils.global_constant(builder, name, content)
    row = builder.gep(builder.bitcast(table, _EIGHT_BYTES.as_pointer()), [_bits(builder, mask)])
    order = builder.zext(builder.load(row, align=1), _GENES)
    return call(builder, "llvm.x86.avx2.permd", _GENES, genes, order)


def _compress(builder: Any, genes: Any, mask: Any) -> Any:
    """Move the masked lanes to the front."""
    if LANES == 16:
        return call(builder, "llvm.x86.avx512.mask.compress.v16i32", _GENES, genes, genes, mask)
    return _permute(builder, genes, mask, "compress", np.argsort(1 - _EIGHT_BITS, kind="stable"))


def _expand(builder: Any, filling: Any, genes: Any, mask: Any) -> Any:
    """Put the first lanes of `filling` into the masked lanes of `genes`."""
    if LANES == 16:
        return call(builder, "llvm.x86.avx512.mask.expand.v16i32", _GENES, filling, genes, mask)
    spread = _permute(builder, filling, mask, "expand", _EIGHT_BITS.cumsum(axis=1) - 1)
    return builder.select(mask, spread, genes)


@intrinsic
def collect_block(_: Any, second: Any, at: Any, kept_jobs: Any, others: Any, to: Any) -> Any:
    """Write the block's genes of jobs that are not kept to others[to:], and return their number."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left = builder.sub(context.make_array(second)(context, builder, args[0]).nitems, args[1])
        block = pointer_to(context, builder, second, args[0], args[1])
        genes, _, wanted = _block(builder, block, left, args[2])
        packed = _compress(builder, genes, wanted)
        target = pointer_to(context, builder, others, args[3], args[4])
        builder.store(packed, builder.bitcast(target, _GENES.as_pointer()), align=4)
        return builder.ctpop(_bits(builder, wanted))

    return types.intp(second, types.intp, types.int64, others, types.intp), emit


@intrinsic
def fill_block(
    _: Any, first: Any, at: Any, kept_jobs: Any, others: Any, start: Any, child: Any
) -> Any:
    """Copy the block to the child, with others[start:] in place of jobs that are not kept.

    Return how many of those it took.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left = builder.sub(context.make_array(first)(context, builder, args[0]).nitems, args[1])
        block = pointer_to(context, builder, first, args[0], args[1])
        genes, present, gaps = _block(builder, block, left, args[2])
        source = pointer_to(context, builder, others, args[3], args[4])
        filling = builder.load(builder.bitcast(source, _GENES.as_pointer()), align=4)
        filled = _expand(builder, filling, genes, gaps)
        target = pointer_to(context, builder, child, args[5], args[1])
        store = f"llvm.masked.store.v{LANES}i32.p0"
        call(builder, store, ir.VoidType(), filled, target, _I32(4), present)
        return builder.ctpop(_bits(builder, gaps))

    return types.intp(first, types.intp, types.int64, others, types.intp, child), emit
