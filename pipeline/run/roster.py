"""Which attempts are under way, and on which node. Ray does not tell a queued task from one that runs.

It is kept in Ray's key-value store: an actor would cost each sweep a process, and could be lost with its node.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from ray.experimental import internal_kv

_NAMESPACE = "dipso"


@contextmanager
def on_roster(attempt: str, node: str) -> Iterator[None]:
    """A worker that dies stays on it."""
    internal_kv._internal_kv_put(key := f"{attempt}/{node}", b"", namespace=_NAMESPACE)
    try:
        yield
    finally:
        internal_kv._internal_kv_del(key, namespace=_NAMESPACE)


def nodes_by_attempt(prefix: str) -> dict[str, str]:
    keys = internal_kv._internal_kv_list(prefix, namespace=_NAMESPACE)
    return dict(key.decode().split("/") for key in keys)


def strike_off(attempt: str, node: str) -> None:
    internal_kv._internal_kv_del(f"{attempt}/{node}", namespace=_NAMESPACE)
