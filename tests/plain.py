"""The paper in plain Python, on lists of (job, machine) genes. It shares no code with kernels."""

from collections import Counter
from itertools import permutations, product

import numpy as np


class Random:
    """wyrand, so that the reference can draw what the kernels draw."""

    def __init__(self, seed):
        self.state = int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])

    def word(self):
        self.state = (self.state + 0xA0761D6478BD642F) % 2**64
        high, low = divmod(self.state * (self.state ^ 0xE7037ED1A0B428DB), 2**64)
        return high ^ low

    def below(self, bound):
        return (self.word() * bound) >> 64

    def chance(self, probability):
        return (self.word() >> 11) < int(probability * 2**53)

    def choice(self, items):
        return items[self.below(len(items))]


def dominates(a, b):
    return a != b and all(x <= y for x, y in zip(a, b, strict=True))


def non_dominated(points):
    points = set(points)
    return sorted(p for p in points if not any(dominates(q, p) for q in points))


def decode(instance, particle, random=None):
    """Return the objectives. A gene whose machine cannot run its operation is repaired in place."""
    jobs = instance.jobs
    done = [0] * len(jobs)
    job_ready = [0] * len(jobs)
    ready = [0] * instance.machines
    load = [0] * instance.machines
    for i, (job, machine) in enumerate(particle):
        times = dict(jobs[job][done[job]])
        if machine not in times:
            machine = random.choice(sorted(times))
            particle[i] = job, machine
        job_ready[job] = ready[machine] = max(job_ready[job], ready[machine]) + times[machine]
        load[machine] += times[machine]
        done[job] += 1
    return max(ready), sum(load), max(load)


def ipox(first, second, kept_jobs):
    others = (gene for gene in second if gene[0] not in kept_jobs)
    return [gene if gene[0] in kept_jobs else next(others) for gene in first]


def dx_operations(first, second, low, high, inside):
    stays = [(low <= i <= high) == inside for i in range(len(first))]
    others = list(second)
    for (job, _), staying in zip(first, stays, strict=True):
        if staying:
            others.remove(next(gene for gene in others if gene[0] == job))
    return [gene if staying else others.pop(0) for gene, staying in zip(first, stays, strict=True)]


def dx_machines(before, after, cut, child):
    donors = before[:cut] + after[cut:]
    return [(job, machine) for (job, _), (_, machine) in zip(child, donors, strict=True)]


def cross(a, b, p_dx, jobs, random):
    use_dx = random.chance(p_dx)
    if a == b and not use_dx:
        return list(a)
    is_c1 = random.below(2) == 0
    own, other = (a, b) if is_c1 else (b, a)
    if use_dx:
        low, high = sorted([random.below(len(a)), random.below(len(a))])
        return dx_machines(own, other, random.below(len(a)), dx_operations(a, b, low, high, is_c1))
    kept = set()
    count = jobs // 2 if is_c1 else jobs - jobs // 2
    for last in range(jobs - count, jobs):
        drawn = random.below(last + 1)
        kept.add(last if drawn in kept else drawn)
    return ipox(own, other, kept)


def mutated(particle, machines, random, literal=False):
    particle = list(particle)
    x_mach = [machine for _, machine in particle]
    pos1, pos2 = sorted([random.below(len(particle)), random.below(len(particle))])
    particle.insert(pos1, particle.pop(pos2))
    if literal:
        particle = [(job, machine) for (job, _), machine in zip(particle, x_mach, strict=True)]
    if machines == 1:
        return particle
    for _ in range(2):
        i = random.below(len(particle))
        job, old = particle[i]
        particle[i] = job, random.choice([machine for machine in range(machines) if machine != old])
    return particle


def random_particle(instance, random):
    jobs = [j for j, job in enumerate(instance.jobs) for _ in job]
    particle = []
    for i in range(len(jobs)):
        drawn = i + random.below(len(jobs) - i)
        jobs[i], jobs[drawn] = jobs[drawn], jobs[i]
        particle.append((jobs[i], random.below(instance.machines)))
    return particle


def offer(members, point, particle, literal):
    """Offer to a list of (point, particle). The last member takes the place of one that leaves."""
    points = [p for p, _ in members]
    if point in points:
        if not literal:
            members[points.index(point)] = point, particle
    elif not any(dominates(p, point) for p in points):
        for i in reversed(range(len(members))):
            if dominates(point, members[i][0]):
                members[i] = members[-1]
                members.pop()
        members.append((point, particle))


def converged(swarm):
    """Return the literal reading's result."""
    holders = Counter(point for point, _ in swarm)
    f1 = non_dominated(holders)
    common = [point for point in f1 if holders[point] / len(swarm) >= 0.01]
    return common or [max(f1, key=holders.get)]


def dipso(instance, settings, seed, iterations):
    """Return the final {point: particle}, and the number of evaluations."""
    random = Random(seed)
    jobs = len(instance.jobs)
    machines = instance.machines
    literal = settings.reading == "literal"
    single = settings.gbest == "one"
    swarm = []
    gbests = []
    evaluations = settings.population

    def scored(particle):
        return decode(instance, particle, random), particle

    def replaces(new, pbest):
        return dominates(new, pbest) if literal else not dominates(pbest, new)

    for _ in range(settings.population):
        swarm.append(scored(random_particle(instance, random)))
        offer(gbests, *swarm[-1], literal)
    pbests = list(swarm)
    for iteration in range(iterations):
        if single and (iteration == 0 or not literal):
            leader = random.choice(gbests)
            gbests = [leader]
        for k, (_, particle) in enumerate(swarm):
            _, gbest = leader if single else random.choice(gbests)
            p1 = cross(particle, gbest, settings.p_dx, jobs, random)
            p2 = cross(particle, pbests[k][1], settings.p_dx, jobs, random)
            candidates = [scored(p) for p in (p1, p2, mutated(particle, machines, random, literal))]
            best = non_dominated(point for point, _ in candidates)
            swarm[k] = random.choice([each for each in candidates if each[0] in best])
            evaluations += 3
            if random.chance(settings.mutation_rate):
                swarm[k] = scored(mutated(swarm[k][1], machines, random, literal))
                evaluations += 1
            if replaces(swarm[k][0], pbests[k][0]):
                pbests[k] = swarm[k]
            if not (single and literal):
                offer(gbests, *swarm[k], literal)
            elif dominates(swarm[k][0], leader[0]):
                leader = swarm[k]
    everything = dict(swarm if literal else swarm + pbests + gbests)
    front = converged(swarm) if literal else non_dominated(everything)
    return {point: everything[point] for point in front}, evaluations


def brute_force(instance):
    """Return the Pareto front, from every order and every assignment."""
    operations = [(j, i) for j, job in enumerate(instance.jobs) for i in range(len(job))]
    points = set()
    for order in set(permutations(j for j, _ in operations)):
        steps = [(j, order[:at].count(j)) for at, j in enumerate(order)]
        for machines in product(*(dict(instance.jobs[j][i]) for j, i in steps)):
            points.add(decode(instance, list(zip(order, machines, strict=True))))
    return non_dominated(points)


def point_of(instance, schedule):
    """Assert that the schedule keeps every constraint, and return its objectives."""
    columns = schedule.machine.tolist(), schedule.start.tolist(), schedule.end.tolist()
    rows = zip(*columns, strict=True)
    queues = {}
    for job in instance.jobs:
        ready = 0
        for options in job:
            machine, start, end = next(rows)
            assert start >= ready and abs(end - start - dict(options)[machine]) < 1e-9
            queues.setdefault(machine, []).append((start, end, dict(options)[machine]))
            ready = end
    for queue in queues.values():
        queue.sort()
        assert all(queue[i][1] <= queue[i + 1][0] for i in range(len(queue) - 1))
    loads = [sum(time for *_, time in queue) for queue in queues.values()]
    return max(schedule.end.tolist()), float(sum(loads)), float(max(loads))
