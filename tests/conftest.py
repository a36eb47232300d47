"""Settings and fixtures for all tests."""

import os

import pytest
from hypothesis import HealthCheck, settings

from tests.needs import SHARED_DATA, need

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--downloads", action="store_true", help="Also run the tests that download a Windows Python.")


def pytest_runtest_setup(item):
    if item.get_closest_marker("downloads") and not (item.config.getoption("--downloads") or os.environ.get("CI")):
        pytest.skip("downloads a Windows Python; ask for it with --downloads")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of publishers' data, which is read in place and is not part of the project."""
    need(SHARED_DATA.is_dir(), "the publishers' data; see docs/architecture.md")
    return SHARED_DATA
