"""For real shops: searches for each objective alone, for all together, and for the front between, taking turns.

Each search is a generator. It sets up the next dispatch or stage of annealing and yields, and `advance` runs that.
"""

from collections.abc import Generator, Iterator
from time import perf_counter

import numpy as np

from dipso_core.algorithms.search import Search
from dipso_core.kernels.annealing.dispatch import dispatch
from dipso_core.kernels.annealing.metropolis import Chain, Stage, metropolis
from dipso_core.kernels.pareto.population import Population
from dipso_core.kernels.pareto.run_record import LOG_ROWS, Limits
from dipso_core.kernels.particles.full_decoding import FullDecoder
from dipso_core.kernels.particles.particle import Particle
from dipso_core.model.instance import Instance
from dipso_core.stop import Stop

from .directions import Direction, Scale
from .pool import Member, Pool, particle_of
from .starts import FIRST_STRENGTHS, rule_for, varied
from .thinning import thin

HOT, WARM, COLD = 1.0, 0.5, 0.08  # temperatures
PULL = 0.5  # how far a stage aims from its best known point towards the front's lowest makespan and workload
STAGE_MOVES = 5000
SMALL_SHOP = 60  # processing times
DISPATCHES, DISPATCH_SHARE = 40, 0.4  # the most for one direction, and of the run for all
# Each search's share of the run, against the others'.
EFFORT = {"tardiness": 6, "flow_time": 2, "makespan": 1.5, "changeover": 2, "max_workload": 0.5}
OTHER_EFFORT, CENTRE_EFFORT, GAP_EFFORT = 0.2, 1.1, 1.0
# The first two go with the square of the number of processing times.
POOL_MOVES, CHILD_MOVES = 200, 0.08  # from where a pool beats one long annealing, and for a child
POOL_FACTOR, POOL_DISTANCE = 6, 1.5  # times the population; and the mean processing time, at first


class AnnealingSearch(Search):
    decoder: FullDecoder

    def __init__(self, instance: Instance, seed: int, population: int, moves: int, stop: Stop) -> None:
        super().__init__(instance, seed)
        self.size, self.moves, self.stop = population, int(moves), stop
        self.scale = Scale(self.shop, self.decoder.terms, instance.objectives)
        self.chain = Chain.of(self.shop, self.decoder.terms)
        self.generator = np.random.default_rng(seed)
        self.options = len(self.shop.option_machine)
        self.work = 100 + self.operations // 2
        self._began, self._turns = perf_counter(), self._take_turns()
        self._stage: Stage | None = None

    def advance(self, until: Limits) -> None:
        counts = self.record.counts
        if until.iteration < 0:
            return self._compile_kernels(until)
        while (
            counts.iteration <= until.iteration and counts.evaluations < until.evaluations and counts.logged < LOG_ROWS
        ):
            if not self._stage or not self._stage.course.moves:
                thin(self.record.archive)
                self._stage = next(self._turns)
                if self._stage is None:  # a dispatch, which may take as long as a whole burst of moves
                    return None
            metropolis(self.shop, self.decoder, self.chain, self._stage, self.record, until, self.rng)
        return None

    def population(self) -> Population:
        archive = self.record.archive
        return Population(archive.particles, archive.points).head(min(self.size, archive.used.rows))

    def _compile_kernels(self, until: Limits) -> None:
        direction, nothing = Direction(self.scale, np.ones(len(self.instance.objectives))), self.chain.particle[:0]
        dispatch(self.shop, self.decoder, rule_for(direction, FIRST_STRENGTHS), nothing, self.record, 0)
        metropolis(
            self.shop,
            self.decoder,
            self.chain,
            self._new_stage(direction, nothing, 0, 1, 1),
            self.record,
            until,
            self.rng,
        )

    def _progress(self) -> float:
        """The share of the run that has passed, as far as its limits tell."""
        stop, counts = self.stop, self.record.counts
        iterations = max(0, counts.iteration - 1 + counts.step / self.moves)
        used = (
            (counts.evaluations, stop.evaluations),
            (iterations, stop.iterations),
            (perf_counter() - self._began, stop.seconds),
        )
        return min(1.0, max((amount / limit for amount, limit in used if limit), default=0.0))

    def _expected_moves(self) -> float:
        """In the whole run; for a time limit, on a usual processor."""
        stop, a_second = self.stop, min(2e6, 5e8 / self.operations)
        limits = (stop.evaluations, 1), (stop.iterations, self.moves), (stop.seconds, a_second)
        return min((limit * moves for limit, moves in limits if limit is not None), default=np.inf)

    def _take_turns(self) -> Iterator[Stage | None]:
        """The search that is furthest behind its share goes next."""
        self._began, names = perf_counter(), self.instance.objectives
        efforts = [EFFORT.get(name, OTHER_EFFORT) for name in names]
        total = sum(efforts) + (CENTRE_EFFORT + GAP_EFFORT if len(names) > 1 else 0)
        searches = {
            self._search(Direction(self.scale, weights), effort / total): effort
            for weights, effort in zip(np.eye(len(names)), efforts, strict=True)
        }
        yield from map(next, list(searches))
        if len(names) > 1:
            searches[self._search(self._across_front(np.ones(len(names))), CENTRE_EFFORT / total)] = CENTRE_EFFORT
        gaps = self._fill_gaps()
        spent = dict.fromkeys([*searches, gaps] if len(names) > 1 else searches, 0.0)
        while True:
            # Gaps are worth filling once the ends have settled, which on a small shop is at once.
            searches[gaps] = GAP_EFFORT * (0.1 + 4 * self._progress() ** 3) + (SMALL_SHOP / self.options) ** 2
            search = min(spent, key=spent.__getitem__, default=gaps)
            began = perf_counter()
            try:
                stage = next(search)
            except StopIteration:
                del spent[search]
            else:
                moves = stage.course.moves if stage else 1
                yield stage
                cost = perf_counter() - began if self.stop.seconds else moves
                spent[search] = spent.get(search, 0) + cost / searches[search]

    def _search(self, direction: Direction, share: float) -> Iterator[Stage | None]:
        """Dispatch, then anneal once for the whole run, or evolve a pool if that many moves can be afforded."""
        starts = yield from self._dispatch(direction)
        best = yield from self._anneal(direction, starts[0], self._brief_moves(), COLD, COLD)
        moves = share * self._expected_moves()
        if moves > POOL_MOVES * self.options**2:
            stages = self._evolve(direction, starts)
        else:
            stages = self._cool(direction, particle_of(self.shop.job, best.start, best.machine), moves)
        for stage in stages:
            if self._meets_lower_bound(direction):
                return
            yield stage

    def _dispatch(self, direction: Direction) -> Generator[None, None, list[Particle]]:
        """Vary the best rule so far. Return all their schedules, the best first."""
        tried: list[tuple[float, Particle]] = []
        best = strengths = FIRST_STRENGTHS
        while not tried or (len(tried) < DISPATCHES and self._progress() < DISPATCH_SHARE):
            particle, rule = np.empty_like(self.chain.particle), rule_for(direction, strengths)
            steps = self.moves if self.record.counts.iteration else len(self.instance.objectives)
            value = direction.weights @ dispatch(self.shop, self.decoder, rule, particle, self.record, steps)
            if all(value < other for other, _ in tried):
                best = strengths
            tried.append((value, particle))
            strengths = varied(best, self.generator)
            yield
        return [particle for _, particle in sorted(tried, key=lambda pair: pair[0])]

    def _cool(self, direction: Direction, particle: Particle, moves: float) -> Iterator[Stage]:
        """One annealing, which ends when the run does."""
        began, length = self._progress(), int(np.clip(moves / 50, 10, STAGE_MOVES))
        while True:
            temperature = HOT * (COLD / HOT) ** ((self._progress() - began) / max(1e-9, 1 - began))
            yield self._new_stage(direction, particle, length, temperature, temperature)

    def _evolve(self, direction: Direction, starts: list[Particle]) -> Iterator[Stage]:
        """Brief annealings of children. The pool's members may draw nearer as the run goes on."""
        moves, members = max(self.moves, int(CHILD_MOVES * self.options**2)), []
        for i in range(min(POOL_FACTOR * self.size, max(2, 5_000_000 // self.operations))):
            members.append((yield from self._anneal(direction, starts[i % len(starts)], 2 * moves, 1.5 * HOT, COLD)))
        pool = Pool(self.shop.job, members)
        while True:
            child = yield from self._anneal(direction, pool.child(self.generator), moves, WARM, COLD)
            pool.offer(child, POOL_DISTANCE * self.scale.time * (1 - self._progress()))

    def _fill_gaps(self) -> Iterator[Stage]:
        """Anneal from the front's best point for a random weighting, or on small shops from any, and at any heat."""
        moves, is_small = self._brief_moves(), self.options < SMALL_SHOP
        while True:
            direction = self._across_front(self.generator.dirichlet(np.full(len(self.instance.objectives), 0.6)) + 1e-4)
            archive, row, temperature = self.record.archive, self._best_row(direction), WARM
            if is_small:
                row, temperature = int(self.generator.integers(archive.used.rows)), WARM * 30 ** self.generator.random()
            yield from self._anneal(direction, archive.particles[row], moves, temperature, temperature / 4)

    def _anneal(
        self, direction: Direction, start: Particle, moves: int, hot: float, cold: float
    ) -> Generator[Stage, None, Member]:
        """Return the best schedule on the way."""
        stage = self._new_stage(direction, start.copy(), moves, hot, cold)
        yield stage
        return Member(stage.course.best_value, stage.best_start, stage.best_machine)

    def _new_stage(self, direction: Direction, particle: Particle, moves: int, hot: float, cold: float) -> Stage:
        near = self.record.archive.points[self._best_row(direction)] if moves else np.zeros(3, np.int64)
        near = near - PULL * (near - self._points().min(axis=0)) if moves else near
        return Stage.of(
            particle, direction.weights, direction.energy(near), direction.mix, moves, hot, cold, self.moves
        )

    def _brief_moves(self) -> int:
        return int(np.clip(10 * self.options, 500, 2 * STAGE_MOVES))

    def _points(self) -> np.ndarray:
        return self.record.archive.points[: self.record.archive.used.rows]

    def _best_row(self, direction: Direction) -> int:
        return int((self._points() @ direction.weights).argmin())

    def _across_front(self, weights: np.ndarray) -> Direction:
        """With weights for the front's whole span in each objective."""
        units = [self.scale.units[name] for name in self.instance.objectives]
        return Direction(self.scale, weights / np.maximum(np.ptp(self._points(), axis=0)[: len(units)], units))

    def _meets_lower_bound(self, direction: Direction) -> bool:
        least = zip(self.instance.objectives, self._points().min(axis=0), strict=False)
        return all(value == self.scale.lower_bounds.get(name) for name, value in least if direction.shares[name])
