"""What annealing keeps up move by move, against working it out from scratch."""

import numpy as np
import pytest

from dipso_core import Instance, Stop
from dipso_core.algorithms.memetic.annealing import AnnealingSearch
from dipso_core.algorithms.memetic.directions import Direction
from dipso_core.algorithms.memetic.thinning import MAX_POINTS, thin
from dipso_core.algorithms.memetic.worker import Task
from dipso_core.kernels.annealing.metropolis import Chain, Stage, metropolis
from dipso_core.kernels.pareto.archive import Archive
from dipso_core.kernels.pareto.run_record import Limits
from tests.shops import real_shop


def anneal(search, chain, particle, moves):
    direction = Direction(search.searches.scale, np.ones(2))
    stage = Stage.of(
        particle.copy(),
        direction.weights,
        direction.energy([20, 0]),
        direction.mix,
        moves,
        1,
        1,
        10**6,
    )
    metropolis(
        search.shop,
        search.decoder,
        chain,
        stage,
        search.record,
        Limits(10**6, 10**6, 10**6),
        search.rng,
    )
    return stage


def ends_after(search, nodes, order, delayed):
    """Each job's end if one operation took a tick longer, in a shop without closures."""
    end = np.zeros(len(nodes), int)
    for operation in order:
        node = nodes[operation]
        start = max(
            end[node["job_before"]] + node["delay"], end[node["before"]] + node["changeover"]
        )
        end[operation] = start + node["time"] + (operation == delayed)
    return end[search.shop.first_operation[1:] - 1]


@pytest.mark.parametrize("has_closures", [True, False])
def test_times_and_prices_after_many_moves_are_those_of_the_schedule(has_closures):
    for seed in range(40):
        keys = real_shop(seed, jobs=10, steps=5, machines=4) | {
            "objectives": ["makespan", "tardiness"]
        }
        search = AnnealingSearch(
            Task.of(Instance(**keys | ({} if has_closures else {"closed": None})), seed, Stop()),
            1,
            1,
        )
        search.advance(Limits(0, 1, 1))
        stage = anneal(search, search.chain, search.record.archive.particles[0], 300)
        anneal(search, fresh := Chain.of(search.shop, search.decoder.terms), stage.particle, 1)
        nodes, order = search.chain.sequences.nodes, search.chain.sequences.order
        for field in (
            "before",
            "changeover",
            "end",
            "open_end",
            "kept_open_end",
            "critical",
            "price",
        ):
            np.testing.assert_allclose(
                nodes[field][order], fresh.sequences.nodes[field][order], err_msg=field
            )
        if not has_closures:
            terms, weights = search.decoder.terms, stage.weights
            ends = np.array([ends_after(search, nodes, order, delayed) for delayed in (-1, *order)])
            energy = (
                weights.tardiness * np.maximum(ends - terms.due, 0) + weights.flow_time * ends
            ) @ terms.weight
            energy += weights.makespan * np.maximum(ends - weights.makespan_threshold, 0).sum(
                axis=1
            )
            assert (energy[1:] - energy[0] >= nodes["price"][order] - 1e-9).all()


def test_a_full_archive_keeps_its_ends_and_an_even_spread():
    archive, line = Archive.empty(MAX_POINTS, 1), np.random.default_rng(0).permutation(MAX_POINTS)
    archive.points[:], archive.particles[:, 0], archive.used.rows = (
        np.column_stack([line, -line, 0 * line]),
        line,
        len(line),
    )
    thin(archive)
    kept = archive.points[: archive.used.rows, 0]
    assert len(kept) <= MAX_POINTS // 2 and (archive.particles[: len(kept), 0] == kept).all()
    assert (kept.min(), kept.max()) == (0, MAX_POINTS - 1) and np.diff(np.sort(kept)).max() <= 4
