"""How kernels are compiled and cached."""

import gc
import hashlib
import logging
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache, partial, wraps
from inspect import signature, unwrap
from pathlib import Path
from typing import Any, NoReturn, TypeVar, cast, get_args

import numpy as np
from numba import config, extending, njit, typeof
from numba.core.caching import FunctionCache, IndexDataCacheFile

Function = TypeVar("Function", bound=Callable[..., Any])
log = logging.getLogger("dipso")
LOCK_SECONDS = 120

# Without numba's runtime there is no reference counting, and an allocation is a compile error.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_NO_WRAPPER: dict[str, Any] = {"no_cpython_wrapper": True}
_INLINED = _OPTIONS | {"forceinline": True}

# Casts, which to mypy all give an int. An unsigned index saves numba's test for a negative one.
# With signed ones, halved by `// 2` and not by `>> 1`, tabu search takes 2% longer on mk10.
int64: Callable[[Any], int] = cast(Any, np.int64)
uint32: Callable[[Any], int] = cast(Any, np.uint32)
uint64: Callable[[Any], int] = cast(Any, np.uint64)
intrinsic: Callable[[Any], Callable[..., Any]] = extending.intrinsic


class JitDisabledError(RuntimeError):
    """A search was started with numba switched off."""


def kernel(function: Function) -> Function:
    """Compile a small function into the body of its callers."""
    return _callee(function, forceinline=True)


def routine(function: Function) -> Function:
    """Compile a function that is too large or too rarely called to be worth inlining."""
    return _callee(function)


def _callee(function: Function, **options: Any) -> Function:
    """Make a function that jitted code can call.

    Much of the time to compile goes to the code that unpacks Python's arguments, so that is built
    only if Python does call the function.
    """
    if vars(config)["DISABLE_JIT"]:
        return function
    for_python = njit(**options, **_OPTIONS)(function)
    for_kernels = njit(**options, **_OPTIONS, **_NO_WRAPPER)(function)

    @wraps(function)
    def callee(*arguments: Any) -> Any:
        return for_python(*arguments)

    # As an overload it would be compiled again for each kind of caller. The type's own reference
    # to `for_kernels` is weak.
    vars(callee).update(_numba_type_=typeof(for_kernels), _for_kernels=for_kernels)
    return cast(Function, callee)


def by_class(parameter: str, *cases: Callable[..., Any]) -> Callable[..., Any]:
    """Join several kernels into one, which picks among them while it is compiled.

    Each has that parameter, whose annotation is the class or classes that it serves.
    """
    served = {case: case.__annotations__[parameter] for case in cases}
    case_for = {one: case for case, kind in served.items() for one in get_args(kind) or [kind]}
    at = list(signature(cases[0]).parameters).index(parameter)

    def chosen(*arguments: Any) -> Any:
        return case_for[type(arguments[at])](*arguments)

    @extending.overload(chosen, jit_options=cast(Any, _INLINED), strict=False)
    def for_types(*types: Any) -> Any:
        return unwrap(case_for[types[at].instance_class])

    return chosen


by_decoder = partial(by_class, "decoder")


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk, with all that it calls."""
    if vars(config)["DISABLE_JIT"]:
        return cast(Function, _refuse)
    dispatcher = njit(nogil=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no folder is writable, so each process compiles
        dispatcher._cache = SourceCache(function)
        dispatcher.compile = dispatcher._cache.one_process_at_a_time(dispatcher.compile)
    return dispatcher


def compiled_for(function: Function, *arguments: Any) -> Function:
    """Return an entry for arguments of just these types, which it does not check.

    Checking them would take longer than a small batch of work.
    """
    if function is _refuse:
        _refuse()
    return cast(Any, function).compile(tuple(map(typeof, arguments)))


def _refuse(*_: Any) -> NoReturn:
    raise JitDisabledError(
        "the search cannot run with NUMBA_DISABLE_JIT set, as its kernels use machine instructions "
        "that have no Python form. Unset it; NUMBA_BOUNDSCHECK=1 helps to debug them."
    )


@cache
def _fingerprint() -> str:
    """Hash all sources that hold kernels. Kernels that check their bounds get another hash."""
    package = Path(__file__).parents[2]
    kernels = [path.read_bytes() for path in sorted(package.glob("kernels/**/*.py"))]
    algorithms = [path.read_bytes() for path in sorted(package.glob("algorithms/**/*.py"))]
    sources = kernels + [source for source in algorithms if b"compiler.jit import" in source]
    checked = b"checked" if vars(config)["BOUNDSCHECK"] else b""
    return hashlib.sha256(checked.join(sources)).hexdigest()[:16]


@cache
def _announce() -> None:
    log.warning(
        "Compiling the search kernels. This happens once on a machine and takes up to a minute."
    )


class SourceCache(FunctionCache):
    """A cache whose key is the source of all kernels.

    numba's own misses edits to callees in other files (numba#1833).
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        name = f"{self._impl.filename_base}.{_fingerprint()}"
        self._cache_file = IndexDataCacheFile(self.cache_path, name, _fingerprint())
        self._index_path = Path(self.cache_path) / f"{name}.nbi"
        self._lock_path = Path(self.cache_path) / f"{self._impl.filename_base}.lock"

    def is_empty(self) -> bool:
        return not self._index_path.exists()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # The public method first sets up the whole compiler. That costs 50 MB, and loading
            # does not need it.
            compiled = self._load_overload(sig, target_context)
        except Exception:  # a damaged cache file, whatever unpickling it raises
            self.flush()
            compiled = None
        if compiled is None:
            _announce()
        return compiled

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # a full disk costs the cache, not the run
            super().save_overload(sig, data)

    def one_process_at_a_time(self, compile_or_load: Callable[[Any], Any]) -> Callable[[Any], Any]:
        """Make workers that start together wait for one compilation, then load it."""

        def locked(types: Any) -> Any:
            from filelock import FileLock

            with ExitStack() as stack:
                # The lock only saves work, so go on without it if the file system has none or its
                # holder hangs. A lock file in its place would outlive a holder that is killed.
                with suppress(OSError, NotImplementedError):
                    lock = FileLock(self._lock_path, LOCK_SECONDS, fallback_to_soft=False)
                    stack.enter_context(lock)
                if gc.isenabled():  # the compiler makes millions of objects, and little garbage
                    gc.disable()
                    stack.callback(gc.enable)
                return compile_or_load(types)

        return locked
