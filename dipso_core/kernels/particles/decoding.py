"""From a particle to its objectives and its schedule.

The paper's problem has a quicker decoder of its own, and so have real shops that are not staffed.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from dipso_core.kernels.compiler.jit import by_decoder, entry
from dipso_core.kernels.rng import Rng
from dipso_core.kernels.shop import Point, ShopArrays
from dipso_core.kernels.staff import StaffArrays
from dipso_core.kernels.terms import TermArrays
from dipso_core.model.instance import Instance
from dipso_core.model.objectives import PAPER_OBJECTIVES
from dipso_core.model.schedule import Schedule

from . import full_decoding, plain_decoding, staffed_decoding
from .building import RealDecoder
from .full_decoding import FullDecoder
from .particle import Particle, ScheduleArrays, particle_of
from .plain_decoding import PlainDecoder
from .staffed_decoding import StaffedDecoder

Decoder = PlainDecoder | RealDecoder


def decoder_for(instance: Instance, shop: ShopArrays, start: Schedule | None = None) -> Decoder:
    # The plain decoder gives the paper's three objectives, and only in their order.
    if instance.is_within(plain_decoding.SUPPORTS) and instance.objectives == PAPER_OBJECTIVES:
        return PlainDecoder.of(shop)
    return real_decoder_for(instance, shop, start)


def real_decoder_for(
    instance: Instance, shop: ShopArrays, start: Schedule | None = None
) -> RealDecoder:
    if instance.is_within(full_decoding.SUPPORTS):
        return FullDecoder.of(shop, TermArrays.of(instance))
    instance.check_within(staffed_decoding.SUPPORTS, "the decoder")
    return StaffedDecoder.of(shop, TermArrays.of(instance), StaffArrays.of(instance, shop, start))


def encoded(start: Schedule, shop: ShopArrays, decoder: Decoder) -> Particle:
    """Return the particle of the schedule with which the decoder was made."""
    first_pinned_mode = np.full(len(shop.job), shop.times.shape[1])
    columns = first_pinned_mode if isinstance(decoder, StaffedDecoder) else start.machine
    return particle_of(shop.job, start.start, columns)


evaluate: Callable[[ShopArrays, Particle, Decoder, Rng], Point] = by_decoder(
    plain_decoding.evaluate, full_decoding.evaluate, staffed_decoding.evaluate
)
_write_schedule: Callable[..., Any] = by_decoder(
    plain_decoding.write_schedule, full_decoding.write_schedule, staffed_decoding.write_schedule
)


@entry
def write_schedule(
    shop: ShopArrays, particle: Particle, decoder: Decoder, schedule: ScheduleArrays
) -> None:
    """Write the schedule of a particle that has been evaluated, and so needs no repair."""
    _write_schedule(shop, particle, decoder, schedule)
