"""The kernel cache and the processor's code paths, in processes of their own."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from joblib import cpu_count

import dipso_core
from dipso_core.kernels.compiler import simd_ipox
from tests.commands import COMMAND, run

pytestmark = pytest.mark.slow

SEARCH = """
from dipso_core import *
result = solve(read("kacem_15x10"), DIPSO(population=50), 3, Stop(iterations=40))
starts = [schedule.start.tolist() for schedule in result.schedules]
print(result.front.tolist(), result.evaluations, starts)
"""
# A small entry whose result depends on a callee in another file.
COUNT = """
import numpy as np
from dipso_core.kernels.pareto.archive import Archive
from dipso_core.kernels.pareto.population import Population, offer_all
archive = Archive.empty(4, 1)
offer_all(archive, Population(np.zeros((2, 1), np.uint32), np.array([[1, 2, 3], [3, 2, 1]])))
print(archive.used.rows)
"""


def start(code, cwd=None, **variables):
    environment = os.environ | variables
    if cwd:  # a copy of the package, which is to have a cache of its own
        environment.pop("NUMBA_CACHE_DIR", None)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", code], cwd=cwd, env=environment, **pipes)


def finish(process):
    """Return what it printed, and whether it compiled."""
    printed, said = process.communicate()
    assert process.returncode == 0, said
    return printed.strip(), "Compiling" in said


@pytest.fixture
def package(tmp_path):
    source = Path(dipso_core.__file__).parent
    without_caches = shutil.ignore_patterns("__pycache__")
    return shutil.copytree(source, tmp_path / "dipso_core", ignore=without_caches)


@pytest.mark.skipif(
    not simd_ipox.AVAILABLE or platform.machine() != "x86_64", reason="there is only one path here"
)
def test_a_seed_gives_one_result_on_every_code_path():
    scalar = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    avx2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+bmi2,+bmi"}
    assert len({finish(start(SEARCH, **processor))[0] for processor in ({}, scalar, avx2)}) == 1


def test_loading_cached_kernels_leaves_the_compiler_alone():
    memory = "import dipso_core, psutil; print(psutil.Process().memory_info().rss)\n"
    finish(start(SEARCH))  # fills the cache
    before, *_, after = finish(start(memory + SEARCH + memory))[0].splitlines()
    assert int(after) - int(before) < 40e6


def test_kernels_compile_once_and_again_after_an_edit_to_a_callee_or_damage_to_the_cache(package):
    together = [start(COUNT, package.parent) for _ in range(2)]
    assert sorted(map(finish, together)) == [("2", False), ("2", True)]
    callee = package / "kernels/pareto/dominance.py"
    callee.write_text(callee.read_text().replace("signs >= 0", "signs >= -9"))
    assert finish(start(COUNT, package.parent)) == ("1", True)
    for cached in package.rglob("*.nbc"):
        cached.write_bytes(cached.read_bytes()[:50])
    assert finish(start(COUNT, package.parent)) == ("1", True)


@pytest.mark.skipif(cpu_count() < 2, reason="there is no other core")
def test_another_core_compiles_an_entry_ahead(package):
    setup, _, call = COUNT.partition("offer_all(archive, ")
    ahead = """
import time
from dipso_core.kernels.compiler.ahead import compiling_ahead
with compiling_ahead((offer_all, (archive, Population.empty(0, 1)))):
    for _ in range(600):
        time.sleep(0.1)
        if not offer_all._cache.is_empty():
            break
    time.sleep(0.5)
"""
    assert finish(start(f"{setup}{ahead}offer_all(archive, {call}", package.parent)) == ("2", False)


def test_an_install_that_cannot_be_written_caches_in_the_users_folder_or_not_at_all(
    package, tmp_path
):
    (package / "kernels/pareto/__pycache__").touch()  # unlike permissions, this stops root too
    cache = {"XDG_CACHE_HOME": str(tmp_path / "cache"), "HOME": str(tmp_path)}
    assert finish(start(COUNT, package.parent, **cache)) == ("2", True)
    assert finish(start(COUNT, package.parent, **cache)) == ("2", False)
    printed, _ = finish(start(COUNT, package.parent, XDG_CACHE_HOME=os.devnull, HOME=os.devnull))
    assert printed == "2"


def test_without_flock_a_dead_holders_lock_file_stops_nobody(package):
    no_flock = """
import errno, fcntl
def flock(*_): raise OSError(errno.ENOSYS, 'no')
fcntl.flock = flock
"""
    die = """
import os, dipso_core.kernels.compiler.jit as jit
jit._announce = lambda: os._exit(9)
"""
    assert start(no_flock + die + COUNT, package.parent).wait() == 9
    assert not [lock for lock in package.rglob("*.lock") if lock.read_bytes()]
    assert finish(start(no_flock + COUNT, package.parent)) == ("2", True)


def test_with_the_jit_disabled_the_library_imports_and_a_search_says_why_it_cannot_run(tmp_path):
    proof = "from dipso_core import *; print(solve(read('kacem_4x5'), Exact()).proven)"
    assert finish(start(proof, NUMBA_DISABLE_JIT="1")) == ("True", False)
    said = run([*COMMAND, "solve", "kacem_4x5"], tmp_path, code=2, NUMBA_DISABLE_JIT="1")
    assert "NUMBA_DISABLE_JIT" in said
