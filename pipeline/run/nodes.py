"""The cluster's nodes, as they come and go."""

import logging
from functools import cache
from typing import Any

import ray

from pipeline.versions import build

log = logging.getLogger("dipso")
NODE_ID = "ray.io/node-id"  # the label by which a task is sent to a node, or kept from it


@cache
def _warn_once_of_too_few_cpus(threads: int, cpus: int) -> None:
    log.warning("A run has %d workers, but no node has more than %d CPUs for it.", threads, cpus)


class Nodes:
    """The nodes that are alive, lost or refused, each known by its id.

    Attributes:
        refused: The nodes that lack the driver's build of dipso, with what each has instead.
    """

    def __init__(self) -> None:
        self.refused: dict[str, str] = {}
        self._cpus_of_alive: dict[str, int] = {}
        self._last_lost: str | None = None
        self._is_waiting = False
        self.refresh()

    @property
    def usable_cpus(self) -> list[int]:
        """The number of CPUs on each node that can take a run."""
        return [
            cpus for node, cpus in self._cpus_of_alive.items() if cpus and node not in self.refused
        ]

    def refresh(self) -> set[str]:
        """Ask the cluster for its nodes, and return those that were lost since the last call."""
        before = set(self._cpus_of_alive)
        self._cpus_of_alive = {
            node["NodeID"]: int(node["Resources"].get("CPU", 0))
            for node in ray.nodes()
            if node["Alive"]
        }
        lost = before - set(self._cpus_of_alive)
        for node in lost:
            self._last_lost = node
            log.warning("Node %s is lost. Its runs go to the others.", node[:8])

        was_waiting = self._is_waiting
        self._is_waiting = not self.usable_cpus and not self.refused
        if self._is_waiting and not was_waiting:
            log.warning(
                "The cluster has no CPUs. Waiting for a node to join; Ctrl-C keeps what is stored."
            )
        return lost

    def refuse(self, node: str, installed: str) -> None:
        if node in self.refused:
            return
        self.refused[node] = installed
        log.warning(
            "Node %s is refused: it has %s, and the driver has %s.", node[:8], installed, build()
        )

    def task_options(self, threads: int) -> dict[str, Any]:
        """Return Ray's options for a run with so many threads: its CPUs, and the nodes to avoid."""
        options: dict[str, Any] = {}
        # A request for more CPUs than any node has would never be granted.
        cpus = min(threads, max(self.usable_cpus, default=threads))
        if cpus < threads:
            _warn_once_of_too_few_cpus(threads, cpus)
        if cpus > 1:
            options["num_cpus"] = cpus

        avoided = list(self.refused)
        # Ray queues tasks by their options. Naming the last lost node starts a new queue, so that
        # tasks do not wait behind a request to that node.
        if self._last_lost:
            avoided.append(self._last_lost)
        if avoided:
            options["label_selector"] = {NODE_ID: f"!in({','.join(avoided)})"}
        return options
