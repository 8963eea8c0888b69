import gc

from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
gc.set_threshold(50_000)  # At the usual 700, collecting takes a twentieth of the tests' time.


def pytest_collection_modifyitems(items):
    """The long sweeps go first, so that no worker is left alone with them at the end."""
    items.sort(key=lambda item: item.path.name != "test_sweeps.py")


def pytest_collection_finish():
    """Spare the garbage collector the libraries, which are all imported by now, and stay."""
    gc.freeze()
