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


def pytest_collection_modifyitems(items):
    """The long sweeps go first, so that no worker is left alone with them at the end."""
    items.sort(key=lambda item: item.path.name != "test_sweeps.py")
