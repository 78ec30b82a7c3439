"""Exact equilibria of two-player games, evolutionarily stable strategies, and LCPs."""

import importlib
from typing import TYPE_CHECKING, Any

from gamelcp.bimatrix.components import Component
from gamelcp.bimatrix.equilibria import Equilibrium
from gamelcp.bimatrix.game import Game
from gamelcp.bimatrix.sets import EquilibriumSet
from gamelcp.budget import Stop
from gamelcp.errors import InputError
from gamelcp.evolution.equilibria import SymmetricEquilibrium
from gamelcp.evolution.game import SymmetricGame
from gamelcp.evolution.judging import Verdict
from gamelcp.evolution.stability import Stability
from gamelcp.lcp.problem import LCP
from gamelcp.lcp.results import Status

if TYPE_CHECKING:
    from gamelcp import catalog, plot
    from gamelcp.io.files import read, write
    from gamelcp.programs.eaves import stationary_point
    from gamelcp.programs.optimise import solve_lp, solve_qp
    from gamelcp.studies.entry import solve_many, study, sweep
    from gamelcp.studies.estimation import estimate
    from gamelcp.studies.runner import Study

__version__ = "0.1.0"

__all__ = [
    "LCP",
    "Component",
    "Equilibrium",
    "EquilibriumSet",
    "Game",
    "InputError",
    "Stability",
    "Status",
    "Stop",
    "Study",
    "SymmetricEquilibrium",
    "SymmetricGame",
    "Verdict",
    "catalog",
    "estimate",
    "plot",
    "read",
    "solve_lp",
    "solve_many",
    "solve_qp",
    "stationary_point",
    "study",
    "sweep",
    "write",
]

# Loaded on first use, which keeps pandas out of a program that only solves a game.
_HOMES = {
    "read": "io.files",
    "write": "io.files",
    "stationary_point": "programs.eaves",
    "solve_lp": "programs.optimise",
    "solve_qp": "programs.optimise",
    "solve_many": "studies.entry",
    "study": "studies.entry",
    "sweep": "studies.entry",
    "estimate": "studies.estimation",
    "Study": "studies.runner",
}

if not TYPE_CHECKING:  # Type checkers would otherwise accept any attribute.

    def __getattr__(name: str) -> Any:
        if name in ("catalog", "plot"):
            return importlib.import_module(f"gamelcp.{name}")
        if name in _HOMES:
            return getattr(importlib.import_module(f"gamelcp.{_HOMES[name]}"), name)
        raise AttributeError(f"module 'gamelcp' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
