"""From a particle to its objectives and its schedule. The paper's problem has a quicker decoder of its own."""

from collections.abc import Callable
from typing import Any

from dipso_core.kernels.compiler.jit import by_decoder, entry
from dipso_core.kernels.rng import Rng
from dipso_core.kernels.shop import Point, Shop
from dipso_core.kernels.terms import Terms
from dipso_core.model.instance import Instance
from dipso_core.model.objectives import PAPER_OBJECTIVES

from . import full_decoding, plain_decoding
from .full_decoding import FullDecoder
from .particle import Particle, Timetable
from .plain_decoding import PlainDecoder

Decoder = PlainDecoder | FullDecoder


def decoder_for(instance: Instance, shop: Shop) -> Decoder:
    if instance.has_plain_timing and instance.objectives == PAPER_OBJECTIVES:
        return PlainDecoder.of(shop)
    return FullDecoder.of(shop, Terms.of(instance))


evaluate: Callable[[Shop, Particle, Decoder, Rng], Point] = by_decoder(
    plain_decoding.evaluate, full_decoding.evaluate
)
_timetable: Callable[..., Any] = by_decoder(plain_decoding.timetable, full_decoding.timetable)


@entry
def timetable(shop: Shop, particle: Particle, decoder: Decoder, table: Timetable) -> None:
    """Write the schedule of an evaluated particle into the table."""
    _timetable(shop, particle, decoder, table)
