"""What annealing keeps up move by move, against working it out from scratch."""

import numpy as np
import pytest

from dipso_core import Instance, Stop
from dipso_core.algorithms.memetic.annealing import AnnealingSearch
from dipso_core.algorithms.memetic.thinning import MAX_POINTS, thin
from dipso_core.algorithms.memetic.weighting import Weighting
from dipso_core.algorithms.memetic.worker import Task
from dipso_core.kernels.annealing.metropolis import Chain, metropolis
from dipso_core.kernels.pareto.archive import Archive
from dipso_core.kernels.pareto.run_record import Limits
from tests.shops import real_shop


def anneal(search, chain, particle, moves):
    weighting = Weighting(search.annealer.profile, np.ones(2))
    stage = search.annealer.stage(weighting, particle, moves, hot=1, cold=1)
    stage = stage._replace(weights=weighting.energy_near([20, 0]))
    until = Limits(10**6, 10**6, 10**6)
    metropolis(search.shop, search.decoder, chain, stage, search.record, until, search.rng)
    return stage


def ends_after(search, nodes, order, delayed):
    """Return each job's end if one operation took a tick longer, in a shop without closures."""
    end = np.zeros(len(nodes), int)
    for operation in order:
        node = nodes[operation]
        job_ready = end[node["job_before"]] + node["delay"]
        machine_ready = end[node["before"]] + node["changeover"]
        end[operation] = max(job_ready, machine_ready) + node["time"]
        if operation == delayed:
            end[operation] += 1
    return end[search.shop.first_operation[1:] - 1]


def job_energy(terms, weights, ends):
    per_weight = weights.tardiness * np.maximum(ends - terms.due, 0) + weights.flow_time * ends
    excess = np.maximum(ends - weights.makespan_threshold, 0).sum()
    return per_weight @ terms.weight + weights.makespan * excess


@pytest.mark.parametrize("has_closures", [True, False])
def test_times_and_prices_after_many_moves_are_those_of_the_schedule(has_closures):
    fields = "before", "changeover", "end", "open_end", "kept_open_end", "critical", "price"
    for seed in range(40):
        keys = real_shop(seed, jobs=10, steps=5, machines=4)
        keys["objectives"] = ["makespan", "tardiness"]
        if not has_closures:
            keys["closed"] = None
        search = AnnealingSearch(Task.of(Instance(**keys), seed, Stop()), population=1, moves=1)
        search.advance(Limits(0, 1, 1))
        terms = search.decoder.terms
        stage = anneal(search, search.chain, search.record.archive.particles[0], 300)
        fresh = Chain.of(search.shop, terms)
        anneal(search, fresh, stage.particle, 1)
        nodes = search.chain.sequences.nodes
        order = search.chain.sequences.order
        for field in fields:
            rebuilt = fresh.sequences.nodes[field][order]
            np.testing.assert_allclose(nodes[field][order], rebuilt, err_msg=field)
        if not has_closures:
            energy = job_energy(terms, stage.weights, ends_after(search, nodes, order, None))
            for delayed in order:
                ends = ends_after(search, nodes, order, delayed)
                rise = job_energy(terms, stage.weights, ends) - energy
                assert rise >= nodes["price"][delayed] - 1e-9


def test_a_full_archive_keeps_its_ends_and_an_even_spread():
    line = np.random.default_rng(0).permutation(MAX_POINTS)
    archive = Archive.empty(MAX_POINTS, 1)
    archive.points[:] = np.column_stack([line, -line, 0 * line])
    archive.particles[:, 0] = line
    archive.used.rows = len(line)
    thin(archive)
    kept = archive.points[: archive.used.rows, 0]
    assert len(kept) <= MAX_POINTS // 2 and (archive.particles[: len(kept), 0] == kept).all()
    assert (kept.min(), kept.max()) == (0, MAX_POINTS - 1) and np.diff(np.sort(kept)).max() <= 4
