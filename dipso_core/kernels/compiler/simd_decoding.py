"""A machine's ready time and its load, updated together as one 128-bit vector. LLVM lowers this for any processor."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from .intrinsics import call, pointer_to
from .jit import intrinsic

_WORD = ir.IntType(64)
_PAIR = ir.VectorType(_WORD, 2)
_FIRST, _SECOND = ir.IntType(32)(0), ir.IntType(32)(1)


def _pair_at(builder: Any, machines: Any, row: Any) -> Any:
    return builder.gep(builder.bitcast(machines.data, _PAIR.as_pointer()), [row])


def _larger(builder: Any, a: Any, b: Any) -> Any:
    return call(builder, "llvm.smax.v2i64", _PAIR, a, b)


@intrinsic
def occupy(_: Any, job_ready: Any, job: Any, machines: Any, machine: Any, time: Any) -> Any:
    """Run an operation as early as its job and its machine allow:

    ready, load = machines[machine]
    end = max(job_ready[job], ready) + time
    job_ready[job], machines[machine] = end, (end, load + time)
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        job_at = pointer_to(context, builder, job_ready, args[0], args[1])
        machine_at = _pair_at(
            builder, context.make_array(machines)(context, builder, args[2]), args[3]
        )
        ready = builder.insert_element(_PAIR(None), builder.load(job_at), _FIRST)
        times = builder.insert_element(
            builder.insert_element(_PAIR(None), args[4], _FIRST), args[4], _SECOND
        )
        after = builder.add(_larger(builder, ready, builder.load(machine_at, align=8)), times)
        builder.store(after, machine_at, align=8)
        builder.store(builder.extract_element(after, _FIRST), job_at)

    return types.none(job_ready, types.intp, machines, types.intp, types.int64), emit


@intrinsic
def objectives(_: Any, machines: Any) -> Any:
    """The paper's equations 1 to 3: max(ready), sum(load), max(load)."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pairs = context.make_array(machines)(context, builder, args[0])
        largest, total = (cgutils.alloca_once_value(builder, _PAIR(None)) for _ in range(2))
        with cgutils.for_range(builder, builder.extract_value(pairs.shape, 0)) as loop:
            pair = builder.load(_pair_at(builder, pairs, loop.index), align=8)
            builder.store(_larger(builder, builder.load(largest), pair), largest)
            builder.store(builder.add(builder.load(total), pair), total)
        lanes = (largest, _FIRST), (total, _SECOND), (largest, _SECOND)
        point = [builder.extract_element(builder.load(vector), lane) for vector, lane in lanes]
        return context.make_tuple(builder, signature.return_type, point)

    return types.UniTuple(types.int64, 3)(machines), emit
