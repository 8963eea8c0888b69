"""The cluster's nodes, as they come and go."""

import logging
from functools import cache
from typing import Any

import ray

from pipeline.versions import build

log = logging.getLogger("dipso")
NODE_ID = "ray.io/node-id"


@cache
def _warn_of_threads(threads: int, cpus: int) -> None:
    log.warning("A run has %d workers, but no node has more than %d CPUs for it.", threads, cpus)


class Nodes:
    def __init__(self) -> None:
        self.refused: dict[str, str] = {}  # what each has, by node id
        self._cpus: dict[str, int] = {}  # of each that is alive
        self._lost: list[str] = []
        self._is_waiting = False
        self.count()

    @property
    def usable_cpus(self) -> list[int]:
        """Of each node that has some."""
        return [cpus for node, cpus in self._cpus.items() if cpus and node not in self.refused]

    def count(self) -> set[str]:
        """Ask the cluster again. Return the nodes that have been lost since."""
        before = set(self._cpus)
        self._cpus = {
            node["NodeID"]: int(node["Resources"].get("CPU", 0))
            for node in ray.nodes()
            if node["Alive"]
        }
        was_waiting, self._is_waiting = self._is_waiting, not self.usable_cpus and not self.refused
        for node in (lost := before - set(self._cpus)):
            self._lost.append(node)
            log.warning("Node %s is lost. Its runs go to the others.", node[:8])
        if self._is_waiting and not was_waiting:
            log.warning(
                "The cluster has no CPUs. Waiting for a node to join; Ctrl-C keeps what is stored."
            )
        return lost

    def refuse(self, node: str, has: str) -> None:
        if node not in self.refused:
            log.warning(
                "Node %s is refused: it has %s, and the driver has %s.", node[:8], has, build()
            )
            self.refused[node] = has

    def options(self, threads: int) -> dict[str, Any]:
        """Where a task with so many threads may go. More CPUs than a node has would never be granted."""
        options: dict[str, Any] = {}
        if (cpus := min(threads, max(self.usable_cpus, default=threads))) < threads:
            _warn_of_threads(threads, cpus)
        if cpus > 1:
            options["num_cpus"] = cpus
        # Ray queues tasks by their options. Naming the last lost node keeps them from waiting behind a request to it.
        if avoided := [*self.refused, *self._lost[-1:]]:
            options["label_selector"] = {NODE_ID: f"!in({','.join(avoided)})"}
        return options
