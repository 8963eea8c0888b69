"""Starting a private Ray on loopback, or joining a cluster. Ray reads its settings on import, so that comes last."""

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
CHECKED_RAYS = tuple(f"2.{minor}" for minor in range(52, 62))  # by scripts/check_ray.sh
_LOOPBACK = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0"}  # Ray's switch for 127.0.0.1, on Linux too


def address_of(config: RayConfig) -> str | None:
    address = config.address or os.environ.get("RAY_ADDRESS")
    return None if address in ("", "local") else address


def private_environment(folder: Path) -> dict[str, str]:
    """Settings under which Ray's processes listen on loopback, need a token and contact nothing else."""
    # Without this file at home, a head asks the cloud metadata addresses where it is, even with usage statistics off.
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    return _LOOPBACK | {
        "USERPROFILE" if os.name == "nt" else "HOME": str(folder),
        MARK: str(folder),
        "SPT_NOENV": "1",  # or a process that renames itself hides that mark
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_worker_niceness": "0",  # or any other busy program starves the runs
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        # Workers still need what lives under the real home: the user's packages and numba's cache.
        "PYTHONUSERBASE": site.getuserbase(),
        "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"),  # noqa: PTH111
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }


@contextmanager
def connected(config: RayConfig, codes: Iterable[Code] = ()) -> Iterator[None]:
    """A cluster's workers are sent those sources. A private Ray's find them where the driver does."""
    with ExitStack() as stack:
        stack.enter_context(
            _environment({"RAY_ACCEL_ENV_VAR_OVERRIDE_ON_ZERO": "0"})
        )  # or older ones warn about GPUs
        if address := address_of(config):
            _join(address, stack.enter_context(as_modules(codes)), stack)
        else:
            _start(config.num_cpus, stack)
        yield


def _start(num_cpus: int | None, stack: ExitStack) -> None:
    _check_ray_version()
    folder = stack.enter_context(private_folder())
    variables = private_environment(folder)
    # The driver keeps only Ray's own settings: it needs its real home, where S3's credentials come from.
    stack.enter_context(
        _environment({key: value for key, value in variables.items() if key.startswith("RAY_")})
    )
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
        raise UserError(
            f"a private Ray is known to stay on loopback under {CHECKED_RAYS[0]} to {CHECKED_RAYS[-1]}, but this is "
            f'Ray {version}. Join a cluster with ray.address=HOST:PORT, or run: pip install "ray=={CHECKED_RAYS[-1]}.*"'
        )


def _join(address: str, modules: list[str], stack: ExitStack) -> None:
    if address.startswith("ray://") and not find_spec("grpc"):
        raise UserError(
            f'{address} needs Ray Client. Run: pip install "ray[client]=={version_of("ray")}"'
        )

    def give_up() -> None:  # ray.init can neither be given a time limit nor be interrupted
        log.error("no Ray cluster answered at %s within %d s", address, JOIN_SECONDS)
        os._exit(2)

    watchdog = threading.Timer(JOIN_SECONDS, give_up)
    watchdog.start()
    try:
        if address != "auto" and _reach(address) in ("127.0.0.1", "::1"):
            stack.enter_context(
                _environment({key: os.environ.get(key, value) for key, value in _LOOPBACK.items()})
            )
        import ray

        stack.callback(ray.shutdown)
        join = partial(ray.init, address, logging_level=logging.ERROR, log_to_driver=False)
        join()
    except Exception as error:
        raise UserError(
            f"cannot join the Ray cluster at {address}: {_mismatch(str(error)) or error}"
        ) from None
    finally:
        watchdog.cancel()
    if modules:  # Ray uploads them as it joins, which may take any time, so it joins again now that the cluster answers
        ray.shutdown()
        try:
            join(runtime_env={"py_modules": modules})
        except Exception as error:
            raise UserError(
                f"cannot send your algorithm's code to the Ray cluster at {address}: {error}"
            ) from None


def _mismatch(message: str) -> str | None:
    """What to install, if Ray's message says that the cluster has other versions."""
    if not (cluster := re.search(r"(?s)Version mismatch.*?Ray: (\S+)\s+Python: (\S+)", message)):
        return None
    ray, python = cluster.groups()
    has = f"it has Ray {ray} on Python {python}, and this is Ray {version_of('ray')} on {platform.python_version()}"
    where = (
        "Run"
        if python == platform.python_version()
        else f"Install dipso under Python {python}, and run there"
    )
    return f'{has}. {where}: pip install "ray=={ray}"'


def _reach(address: str) -> str:
    """Fail quickly if nothing listens there. Return the address's IP."""
    parts = urlsplit(address if "://" in address else f"//{address}")
    if not parts.hostname or not parts.port:
        raise ValueError("the address must be HOST:PORT or auto")
    with socket.create_connection((parts.hostname, parts.port), timeout=8) as connection:
        return connection.getpeername()[0]


@contextmanager
def _environment(variables: Mapping[str, str]) -> Iterator[None]:
    before = {key: os.environ[key] for key in variables if key in os.environ}
    os.environ.update(variables)
    try:
        yield
    finally:
        for key in variables:
            os.environ.pop(key, None)
        os.environ.update(before)
