"""Random particles, and the paper's mutation."""

from .intrinsics import move
from .jit import kernel, routine
from .particle import Particle, copy, gene, job_of, machine_of
from .rng import Rng, below
from .shop import Shop


@routine
def randomise(shop: Shop, particle: Particle, rng: Rng) -> None:
    """Shuffle the operations and draw their machines. Decoding replaces those that cannot run theirs."""
    copy(shop.in_job_order, particle)
    for i in range(len(particle)):
        drawn = i + below(rng, len(particle) - i)
        job = job_of(particle[drawn])
        particle[drawn] = particle[i]
        particle[i] = gene(job, below(rng, shop.times.shape[1]))


@kernel
def move_gene(particle: Particle, pos1: int, pos2: int) -> None:
    """The gene at pos2 moves back to pos1, with its machine."""
    moved = particle[pos2]
    move(particle, pos1, particle, pos1 + 1, pos2 - pos1)
    particle[pos1] = moved


@kernel
def mutate(particle: Particle, machines: int, rng: Rng) -> None:
    """Move one gene, then give two random positions another machine."""
    one, another = below(rng, len(particle)), below(rng, len(particle))
    move_gene(particle, min(one, another), max(one, another))
    if machines > 1:
        for _ in range(2):
            i, drawn = below(rng, len(particle)), below(rng, machines - 1)
            particle[i] = gene(job_of(particle[i]), drawn + (drawn >= machine_of(particle[i])))
