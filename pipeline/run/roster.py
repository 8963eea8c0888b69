"""The roster lists the attempts that are under way, each with its node.

Ray does not tell a queued task from one that runs. The roster is kept in Ray's key-value store, as
an actor would cost each sweep a process, and could be lost with its node.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ray.experimental import internal_kv

_NAMESPACE = "dipso"


@contextmanager
def on_roster(attempt: str, node: str) -> Iterator[None]:
    """List an attempt while it runs. If its worker dies, it stays listed."""
    internal_kv._internal_kv_put(f"{attempt}/{node}", b"", namespace=_NAMESPACE)
    try:
        yield
    finally:
        remove_from_roster(attempt, node)


def remove_from_roster(attempt: str, node: str) -> None:
    internal_kv._internal_kv_del(f"{attempt}/{node}", namespace=_NAMESPACE)


def nodes_by_attempt(prefix: str) -> dict[str, str]:
    """Return the node of each listed attempt whose name begins with that prefix."""
    keys = internal_kv._internal_kv_list(prefix, namespace=_NAMESPACE)
    return dict(key.decode().split("/") for key in keys)
