"""Starts a private Ray on loopback, or joins a cluster.

Ray reads its settings when it is imported, so it is imported only after they have been set.
"""

import logging
import os
import platform
import re
import secrets
import site
import socket
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from pipeline.compose.code import Code
from pipeline.compose.schema import RayConfig
from pipeline.errors import UserError
from pipeline.versions import version_of

from .cleanup import MARK, private_folder
from .shipping import as_modules

log = logging.getLogger("dipso")
JOIN_SECONDS = 20
CHECKED_RAYS = tuple(f"2.{minor}" for minor in range(52, 62))  # with scripts/check_ray.sh
_LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}  # Ray's switch for 127.0.0.1, on Linux too


def address_of(config: RayConfig) -> str | None:
    """Return the address of the cluster to join, or None for a private Ray."""
    address = config.address or os.environ.get("RAY_ADDRESS")
    return None if address in ("", "local") else address


def private_environment(folder: Path) -> dict[str, str]:
    """Make a folder the home of a private Ray, and return the variables for Ray's processes.

    Under them, the processes listen on loopback, need a token, and contact nothing else.
    """
    # Without this file in its home, a head asks the cloud metadata addresses where it is, even
    # with usage statistics off.
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    home_variable = "USERPROFILE" if os.name == "nt" else "HOME"
    # Path.expanduser would raise an error where no home is known.
    usual_cache = os.path.expanduser("~/.cache")  # noqa: PTH111
    return _LOOPBACK | {
        home_variable: str(folder),
        MARK: str(folder),
        "SPT_NOENV": "1",  # keeps that mark visible when a process renames itself
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_worker_niceness": "0",  # keeps other busy programs from starving the runs
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        # Workers still need what lives under the real home: the user's packages and numba's cache.
        "PYTHONUSERBASE": site.getuserbase(),
        "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME") or usual_cache,
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }


@contextmanager
def connected(config: RayConfig, codes: Iterable[Code] = ()) -> Iterator[None]:
    """Join the cluster that the config names, or else start a private Ray.

    A cluster's workers are sent `codes`. A private Ray's workers find them where the driver does.
    """
    with ExitStack() as stack:
        # Without this, older versions of Ray warn about GPUs.
        stack.enter_context(_environment({"RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0"}))
        address = address_of(config)
        if address:
            modules = stack.enter_context(as_modules(codes))
            _join(address, modules, stack)
        else:
            _start(config.num_cpus, stack)
        yield


def _start(num_cpus: int | None, stack: ExitStack) -> None:
    _check_ray_version()
    folder = stack.enter_context(private_folder())
    variables = private_environment(folder)
    # Once Ray has started, the driver keeps only Ray's own settings. It needs its real home, where
    # S3's credentials come from.
    ray_variables = {key: value for key, value in variables.items() if key.startswith("RAY_")}
    stack.enter_context(_environment(ray_variables))
    with _environment(variables):
        import ray
        from joblib import cpu_count  # which heeds CPU affinity as well as a container's quota

        stack.callback(ray.shutdown)
        try:
            ray.init(
                "local",
                num_cpus=num_cpus or cpu_count(),
                num_gpus=0,
                include_dashboard=False,
                object_store_memory=512 * 2**20,
                logging_level=logging.ERROR,
                log_to_driver=False,
                _temp_dir=str(folder),
            )
        except Exception as error:
            raise UserError(f"Ray did not start: {error}") from None


def _check_ray_version() -> None:
    version = version_of("ray") or "(none)"
    if version.rpartition(".")[0] not in CHECKED_RAYS:
        oldest, *_, newest = CHECKED_RAYS
        raise UserError(
            f"a private Ray is known to stay on loopback under {oldest} to {newest}, "
            f"but this is Ray {version}. Join a cluster with ray.address=HOST:PORT, "
            f'or run: pip install "ray=={newest}.*"'
        )


def _join(address: str, modules: list[str], stack: ExitStack) -> None:
    if address.startswith("ray://") and not find_spec("grpc"):
        raise UserError(
            f'{address} needs Ray Client. Run: pip install "ray[client]=={version_of("ray")}"'
        )

    def give_up() -> None:
        log.error("no Ray cluster answered at %s within %d s", address, JOIN_SECONDS)
        os._exit(2)

    # ray.init can neither be given a time limit nor be interrupted.
    watchdog = threading.Timer(JOIN_SECONDS, give_up)
    watchdog.start()
    try:
        is_on_loopback = address != "auto" and _reach(address) in ("127.0.0.1", "::1")
        if is_on_loopback:
            variables = {key: os.environ.get(key, value) for key, value in _LOOPBACK.items()}
            stack.enter_context(_environment(variables))
        import ray

        stack.callback(ray.shutdown)
        join = partial(ray.init, address, logging_level=logging.ERROR, log_to_driver=False)
        join()
    except Exception as error:
        cause = _advice_on_versions(str(error)) or error
        raise UserError(f"cannot join the Ray cluster at {address}: {cause}") from None
    finally:
        watchdog.cancel()

    if modules:
        # Ray uploads modules as it joins, which may take any time. So it joins a second time with
        # them, without the watchdog, now that the cluster is known to answer.
        ray.shutdown()
        try:
            join(runtime_env={"py_modules": modules})
        except Exception as error:
            raise UserError(
                f"cannot send your algorithm's code to the Ray cluster at {address}: {error}"
            ) from None


def _advice_on_versions(message: str) -> str | None:
    """Say what to install, if Ray's message is that the cluster has other versions."""
    mismatch = re.search(r"(?s)Version mismatch.*?Ray: (\S+)\s+Python: (\S+)", message)
    if not mismatch:
        return None
    cluster_ray, cluster_python = mismatch.groups()
    own_python = platform.python_version()
    if cluster_python == own_python:
        remedy = "Run"
    else:
        remedy = f"Install dipso under Python {cluster_python}, and run there"
    return (
        f"it has Ray {cluster_ray} on Python {cluster_python}, "
        f"and this is Ray {version_of('ray')} on {own_python}. "
        f'{remedy}: pip install "ray=={cluster_ray}"'
    )


def _reach(address: str) -> str:
    """Connect to an address and return its IP. This fails quickly if nothing listens there."""
    parts = urlsplit(address if "://" in address else f"//{address}")
    if not parts.hostname or not parts.port:
        raise ValueError("the address must be HOST:PORT or auto")
    with socket.create_connection((parts.hostname, parts.port), timeout=8) as connection:
        return connection.getpeername()[0]


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Set environment variables for the length of a block."""
    before = {key: os.environ[key] for key in variables if key in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for key in variables:
            os.environ.pop(key, None)
        os.environ.update(before)
