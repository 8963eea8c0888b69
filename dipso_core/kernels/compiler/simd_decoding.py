"""A machine's ready time and its load, updated together as one 128-bit vector.

LLVM lowers this for any processor. With scalars instead, DIPSO takes 27% longer on 10×10 and 4% on
mk10.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from .intrinsics import call, pointer_to
from .jit import intrinsic

_WORD = ir.IntType(64)
_PAIR = ir.VectorType(_WORD, 2)
_READY = ir.IntType(32)(0)  # the lanes of a pair
_LOAD = ir.IntType(32)(1)


def _pair_at(builder: Any, machines: Any, row: Any) -> Any:
    return builder.gep(builder.bitcast(machines.data, _PAIR.as_pointer()), [row])


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return call(builder, "llvm.smax.v2i64", _PAIR, a, b)


@intrinsic
def occupy(_: Any, job_ready: Any, job: Any, machines: Any, machine: Any, time: Any) -> Any:
    """Run an operation as early as its job and its machine allow.

    In Python that would be:

        ready, load = machines[machine]
        job_ready[job] = end = max(job_ready[job], ready) + time
        machines[machine] = end, load + time
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        job_at = pointer_to(context, builder, job_ready, args[0], args[1])
        pairs = context.make_array(machines)(context, builder, args[2])
        machine_at = _pair_at(builder, pairs, args[3])
        ready = builder.insert_element(_PAIR(None), builder.load(job_at), _READY)
        times = builder.insert_element(_PAIR(None), args[4], _READY)
        times = builder.insert_element(times, args[4], _LOAD)
        after = builder.add(_larger(builder, ready, builder.load(machine_at, align=8)), times)
        builder.store(after, machine_at, align=8)
        builder.store(builder.extract_element(after, _READY), job_at)

    return types.none(job_ready, types.intp, machines, types.intp, types.int64), emit


@intrinsic
def objectives(_: Any, machines: Any) -> Any:
    """Return the paper's equations 1 to 3: max(ready), sum(load), max(load)."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pairs = context.make_array(machines)(context, builder, args[0])
        largest = cgutils.alloca_once_value(builder, _PAIR(None))
        total = cgutils.alloca_once_value(builder, _PAIR(None))
        with cgutils.for_range(builder, builder.extract_value(pairs.shape, 0)) as loop:
            pair = builder.load(_pair_at(builder, pairs, loop.index), align=8)
            builder.store(_larger(builder, builder.load(largest), pair), largest)
            builder.store(builder.add(builder.load(total), pair), total)
        lanes = (largest, _READY), (total, _LOAD), (largest, _LOAD)
        point = [builder.extract_element(builder.load(vector), lane) for vector, lane in lanes]
        return context.make_tuple(builder, signature.return_type, point)

    return types.UniTuple(types.int64, 3)(machines), emit
