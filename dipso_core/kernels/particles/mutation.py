"""Random particles, and the paper's mutation."""

from dipso_core.kernels.compiler.intrinsics import copy_range
from dipso_core.kernels.compiler.jit import kernel, routine
from dipso_core.kernels.rng import Rng, below
from dipso_core.kernels.shop import ShopArrays

from .particle import Particle, gene, job_of, machine_of


@routine
def randomise(shop: ShopArrays, particle: Particle, rng: Rng) -> None:
    """Shuffle the operations and draw their machines. Decoding replaces those that do not suit."""
    for i in range(len(particle)):
        particle[i] = gene(shop.job[i], 0)
    for i in range(len(particle)):
        drawn = i + below(rng, len(particle) - i)
        job = job_of(particle[drawn])
        particle[drawn] = particle[i]
        particle[i] = gene(job, below(rng, shop.times.shape[1]))


@kernel
def random_machine(shop: ShopArrays, operation: int, rng: Rng) -> int:
    """Draw one of the machines that can run the operation."""
    first = shop.first_option[operation]
    count = shop.first_option[operation + 1] - first
    return shop.option_machine[first + below(rng, count)]


@kernel
def move_gene(particle: Particle, pos1: int, pos2: int) -> None:
    """Move the gene at pos2 back to pos1, with its machine."""
    moved = particle[pos2]
    copy_range(particle, pos1, particle, pos1 + 1, pos2 - pos1)
    particle[pos1] = moved


@kernel
def move_job(particle: Particle, pos1: int, pos2: int) -> None:
    """Move the job at pos2 back to pos1, in X_op alone: each position keeps its machine."""
    job = job_of(particle[pos2])
    for i in range(pos1, pos2 + 1):
        displaced = job_of(particle[i])
        particle[i] = gene(job, machine_of(particle[i]))
        job = displaced


@kernel
def mutate(particle: Particle, machines: int, machine_moves_along: bool, rng: Rng) -> None:
    """Move one operation, then give two random positions another machine."""
    one = below(rng, len(particle))
    another = below(rng, len(particle))
    if machine_moves_along:
        move_gene(particle, min(one, another), max(one, another))
    else:
        move_job(particle, min(one, another), max(one, another))
    if machines > 1:
        for _ in range(2):
            i = below(rng, len(particle))
            drawn = below(rng, machines - 1)
            other_machine = drawn + 1 if drawn >= machine_of(particle[i]) else drawn
            particle[i] = gene(job_of(particle[i]), other_machine)
