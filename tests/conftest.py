import os
import sys

import pytest
from hypothesis import HealthCheck, settings

from gamelcp.kernels.availability import Switch

os.environ["MPLBACKEND"] = "agg"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=100,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("long", settings.get_profile("seeded"), max_examples=2000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.fixture(params=["exact", "compiled"])
def engine(request, monkeypatch):
    """Force one tree search, whatever the game's size."""
    limit = -1 if request.param == "compiled" else float("inf")
    monkeypatch.setattr("gamelcp.lcp.tree.search._WORTH_LOADING", limit)
    monkeypatch.setattr("gamelcp.lcp.tree.search._WORTH_CALLING", limit)
    monkeypatch.setattr("gamelcp.bimatrix.listing._MOST_FOR_MINORS", 0)


@pytest.fixture(autouse=True)
def forget_small_games(monkeypatch):
    """Which engine a test runs must not depend on how many small games came before it."""
    for module in ("listing", "one_equilibrium"):
        monkeypatch.setattr(f"gamelcp.bimatrix.{module}._SMALL_GAMES", Switch())


@pytest.fixture(autouse=True)
def forget_interrupts(monkeypatch):
    """One test's Ctrl-C must not make the next test's a second one."""
    monkeypatch.setattr("gamelcp.budget._last_interrupt", float("-inf"))


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if "matplotlib.pyplot" in sys.modules:
        sys.modules["matplotlib.pyplot"].close("all")
