"""Building a schedule of a real shop one operation at a time, with either of its two decoders."""

from collections.abc import Callable
from typing import Any, NamedTuple

from dipso_core.kernels.compiler.jit import by_decoder, int64, kernel
from dipso_core.kernels.placing import Placement, try_mode
from dipso_core.kernels.shop import ShopArrays
from dipso_core.kernels.terms import changeover_time
from dipso_core.kernels.timing import both_ready, clock_at, earliest, open_time_at

from . import full_decoding, staffed_decoding
from .full_decoding import FullDecoder
from .staffed_decoding import StaffedDecoder

RealDecoder = FullDecoder | StaffedDecoder


class Preview(NamedTuple):
    """What would come of running an operation next."""

    end: int
    changeover: int


@kernel
def _try_option(decoder: StaffedDecoder, operation: int, column: int, ready: int) -> Placement:
    mode = int64(decoder.staff.option_at[operation, column])
    return try_mode(decoder.terms, decoder.staff, decoder.frontier, operation, mode, ready)


@kernel
def _preview_full(
    shop: ShopArrays, decoder: FullDecoder, operation: int, column: int, ready: int
) -> Preview:
    terms = decoder.terms
    changeover = changeover_time(terms, column, decoder.family[column], terms.family[operation])
    time = shop.times[operation, column]
    _, end = earliest(terms.closures, column, ready, decoder.free[column] + changeover, time)
    return Preview(end, changeover)


@kernel
def _preview_staffed(
    shop: ShopArrays, decoder: StaffedDecoder, operation: int, column: int, ready: int
) -> Preview:
    placement = _try_option(decoder, int64(operation), int64(column), ready)
    return Preview(placement.end, placement.changeover)


@kernel
def _free_full(decoder: FullDecoder, machine: int) -> int:
    return decoder.free[machine]


@kernel
def _free_staffed(decoder: StaffedDecoder, machine: int) -> int:
    return open_time_at(decoder.terms.closures, machine, decoder.frontier.free[machine])


@kernel
def _turn_full(decoder: FullDecoder, operation: int, column: int, ready: int) -> int:
    closures = decoder.terms.closures
    return clock_at(closures, column, both_ready(closures, column, ready, decoder.free[column]))


@kernel
def _turn_staffed(decoder: StaffedDecoder, operation: int, column: int, ready: int) -> int:
    placement = _try_option(decoder, int64(operation), int64(column), ready)
    return max(ready, placement.start - placement.changeover)


@kernel
def _run_full(shop: ShopArrays, decoder: FullDecoder, job: int, column: int) -> None:
    full_decoding.run_next(shop, decoder, job, column)


@kernel
def _run_staffed(shop: ShopArrays, decoder: StaffedDecoder, job: int, column: int) -> None:
    staffed_decoding.run_next(shop, decoder, int64(job), int64(column))


@kernel
def _reset_staffed(shop: ShopArrays, decoder: StaffedDecoder) -> None:
    staffed_decoding.reset(shop, decoder)


reset: Callable[[ShopArrays, Any], None] = by_decoder(full_decoding.reset, _reset_staffed)
run_next: Callable[[ShopArrays, Any, int, int], None] = by_decoder(_run_full, _run_staffed)
preview: Callable[..., Preview] = by_decoder(_preview_full, _preview_staffed)
# From when a machine is free, in its open time.
free_from: Callable[[Any, int], int] = by_decoder(_free_full, _free_staffed)
# When an operation's machine and crew could turn to it, by the clock.
turn_of: Callable[[Any, int, int, int], int] = by_decoder(_turn_full, _turn_staffed)
