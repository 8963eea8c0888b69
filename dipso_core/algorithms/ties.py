"""Of two equal plans, the one that moves less wins, though `moved` is not an objective."""

import numpy as np

from dipso_core.kernels.compiler.ahead import Call
from dipso_core.kernels.pareto.archive import Archive
from dipso_core.kernels.particles.decoding import Decoder, real_decoder_for
from dipso_core.kernels.particles.particle import Particle
from dipso_core.kernels.particles.plain_decoding import PlainDecoder
from dipso_core.kernels.particles.settling import Walk, settle
from dipso_core.kernels.previous import PreviousArrays
from dipso_core.kernels.rng import seeded
from dipso_core.kernels.shop import Point, ShopArrays
from dipso_core.model.instance import Instance

WORK = 10_000_000  # the genes to decode for a whole front, which takes a few tenths of a second
TRIALS_PER_OPERATION = 300  # the most for one schedule


class TieBreaker:
    def __init__(self, instance: Instance, shop: ShopArrays, decoder: Decoder) -> None:
        if isinstance(decoder, PlainDecoder):
            decoder = real_decoder_for(instance, shop)
        counting = decoder.terms._replace(previous=PreviousArrays.of(instance))
        self._decoder = decoder._replace(terms=counting)
        self._shop = shop
        self._rng = seeded(0)

    @staticmethod
    def is_needed(instance: Instance) -> bool:
        return instance.previous is not None and "moved" not in instance.objectives

    def idle_call(self) -> Call:
        walk = Walk.of(np.empty(0, np.uint32))
        return settle, (self._shop, self._decoder, walk, (0, 0, 0), 0, self._rng)

    def break_ties(self, archive: Archive, start: Particle) -> None:
        """Replace each member by a schedule that has the same point, and moves no more."""
        operations = len(self._shop.job)
        trials = min(WORK // (operations * archive.used.rows), TRIALS_PER_OPERATION * operations)
        for row, point in enumerate(archive.used_points().tolist()):
            rivals = [start, archive.particles[row]] if len(start) else [archive.particles[row]]
            settled = [self._settled(rival, tuple(point), 1 + trials) for rival in rivals]
            _, archive.particles[row] = min(settled, key=lambda pair: pair[0])

    def _settled(self, particle: Particle, point: Point, trials: int) -> tuple[int, Particle]:
        walk = Walk.of(particle)
        moved = settle(self._shop, self._decoder, walk, point, trials, self._rng)
        return moved, walk.particle(self._shop)
