"""The usual dispatching rules: what a shop does without a search."""

from dataclasses import dataclass
from itertools import product
from typing import ClassVar

import numpy as np

from dipso_core.kernels.dispatching.queues import (
    Queues,
    RoutingRule,
    SequencingRule,
    dispatch_by_queues,
)
from dipso_core.kernels.particles.decoding import real_decoder_for
from dipso_core.kernels.shop import ShopArrays
from dipso_core.model.instance import Instance
from dipso_core.model.support import STAFFED_SHOPS, Support
from dipso_core.result import Result
from dipso_core.solve import Watcher
from dipso_core.stop import Stop

from .search import Search

# These rules are tried only on a shop that has the term.
NEEDED_TERM = {
    SequencingRule.WEIGHTED_SHORTEST_TIME: "weight",
    SequencingRule.EARLIEST_DUE_DATE: "due",
    SequencingRule.LEAST_SLACK: "due",
    SequencingRule.CRITICAL_RATIO: "due",
    SequencingRule.SHORTEST_CHANGEOVER: "changeover",
}


@dataclass(frozen=True)
class Rules:
    """The front of the textbook dispatching rules: each sequencing rule with each routing rule.

    One such pair counts as an iteration and as an evaluation. The seed has no effect.
    """

    version: ClassVar[int] = 1
    supports: ClassVar[Support] = STAFFED_SHOPS

    def run(self, instance: Instance, seed: int, stop: Stop, watch: Watcher | None) -> Result:
        """Try the rules. Call `solve`, which checks its arguments and passes them on.

        Args:
            instance: The shop.
            seed: Has no effect.
            stop: When to end, if that is before all rules have been tried.
            watch: Is told of the progress, and ends the run by returning True.

        Returns:
            The schedules that no other rule's schedule dominates.
        """
        shop = ShopArrays.of(instance)
        decoder = real_decoder_for(instance, shop)
        queues = Queues.of(shop)
        # An empty solution gets the kernel compiled before the clock starts.
        dispatch_by_queues(shop, decoder, queues, 0, 0, np.empty((2, 0), np.int32))
        search = Search(instance, seed, stop, watch)
        solution = np.empty((2, len(shop.job)), np.int32)
        pairs = list(product(_sequencing_rules(instance), _routing_rules(instance)))
        for sequencing, routing in pairs:
            dispatch_by_queues(shop, decoder, queues, int(sequencing), int(routing), solution)
            search.evaluate(solution)
            if (sequencing, routing) == pairs[-1] or not search.go_on():
                break
        return search.result()


def _sequencing_rules(instance: Instance) -> list[SequencingRule]:
    useless = {rule for rule, term in NEEDED_TERM.items() if term not in instance.terms}
    return [rule for rule in SequencingRule if rule not in useless]


def _routing_rules(instance: Instance) -> list[RoutingRule]:
    has_costs = "cost" in instance.objectives
    return [rule for rule in RoutingRule if has_costs or rule != RoutingRule.LOWEST_COST]
