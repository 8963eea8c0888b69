"""From a particle to its objectives and its schedule.

The paper's problem has a quicker decoder of its own.
"""

from collections.abc import Callable
from typing import Any

from dipso_core.kernels.compiler.jit import by_decoder, entry
from dipso_core.kernels.rng import Rng
from dipso_core.kernels.shop import Point, ShopArrays
from dipso_core.kernels.terms import TermArrays
from dipso_core.model.instance import Instance
from dipso_core.model.objectives import PAPER_OBJECTIVES

from . import full_decoding, plain_decoding
from .full_decoding import FullDecoder
from .particle import Particle, ScheduleArrays
from .plain_decoding import PlainDecoder

Decoder = PlainDecoder | FullDecoder


def decoder_for(instance: Instance, shop: ShopArrays) -> Decoder:
    # The plain decoder gives the paper's three objectives, and only in their order.
    if instance.is_within(plain_decoding.SUPPORTS) and instance.objectives == PAPER_OBJECTIVES:
        return PlainDecoder.of(shop)
    instance.check_within(full_decoding.SUPPORTS, "the decoder")
    return FullDecoder.of(shop, TermArrays.of(instance))


evaluate: Callable[[ShopArrays, Particle, Decoder, Rng], Point] = by_decoder(
    plain_decoding.evaluate, full_decoding.evaluate
)
_write_schedule: Callable[..., Any] = by_decoder(
    plain_decoding.write_schedule, full_decoding.write_schedule
)


@entry
def write_schedule(
    shop: ShopArrays, particle: Particle, decoder: Decoder, schedule: ScheduleArrays
) -> None:
    """Write the schedule of a particle that has been evaluated, and so needs no repair."""
    _write_schedule(shop, particle, decoder, schedule)
