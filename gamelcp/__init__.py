"""Exact Nash equilibria, evolutionarily stable strategies, and linear complementarity problems."""

import importlib
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.algebraic import AlgebraicNumber
from gamelcp.arithmetic.algebraic_functions import AlgebraicFunction
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.rational_functions import RationalFunction
from gamelcp.budget import Stop
from gamelcp.dynamics.rest_points import Dynamics
from gamelcp.errors import InputError, MixingWarning
from gamelcp.evolution.ess import Verdict
from gamelcp.extensive.nodes import Chance, Decision
from gamelcp.labelled.origin import Adjustment
from gamelcp.lcp.cones import Cone
from gamelcp.lcp.matrix_classes import MatrixClasses, Membership
from gamelcp.lcp.results import Face, LCPResult, Ray, SolutionSet, Status
from gamelcp.lcp.traces import Stage, Step, Trace
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game import Game
from gamelcp.models.game_family import GameFamily
from gamelcp.models.group_game import GroupGame
from gamelcp.models.lcp import LCP
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.models.role_game import RoleGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.models.trait_game import TraitGame
from gamelcp.results.behaviour_models import LevelPlay, QuantalResponse
from gamelcp.results.check import Check
from gamelcp.results.commitment import Commitment, Maxmin
from gamelcp.results.components import Component
from gamelcp.results.correlated import CorrelatedEquilibrium
from gamelcp.results.degeneracy import Degeneracy
from gamelcp.results.equilibria import Equilibrium, SymmetricEquilibrium
from gamelcp.results.equilibrium_sets import EquilibriumSet
from gamelcp.results.fits import Fit
from gamelcp.results.group_points import GroupPoint, GroupPoints
from gamelcp.results.multiplayer import MultiplayerEquilibria, MultiplayerEquilibrium
from gamelcp.results.nash_set import NashSet
from gamelcp.results.optimal_strategies import Mixes, OptimalStrategies
from gamelcp.results.piece import Piece
from gamelcp.results.regime import Regime
from gamelcp.results.regimes import Border, Regimes
from gamelcp.results.rest_points import RestPoint, RestPoints
from gamelcp.results.screening import Screening
from gamelcp.results.simulation import Simulation
from gamelcp.results.singular_points import SingularPoint, SingularPoints
from gamelcp.results.stability import Stability
from gamelcp.results.stable_sets import StableSets
from gamelcp.results.symmetries import Symmetry, SymmetryGroup
from gamelcp.results.tree_equilibria import TreeEquilibrium
from gamelcp.results.tree_outcomes import OutcomeComponent, OutcomeSet
from gamelcp.traits.verdicts import TraitKind

if TYPE_CHECKING:
    from gamelcp import catalog, plot
    from gamelcp.errors import LossWarning
    from gamelcp.io.reading import read
    from gamelcp.io.writing import write
    from gamelcp.programs.eaves import StationaryResult, stationary_point
    from gamelcp.programs.optimise import ProgramResult, solve_lp, solve_qp
    from gamelcp.studies.entry import solve_many, study, sweep
    from gamelcp.studies.estimates import Estimate, Estimates
    from gamelcp.studies.estimation import estimate
    from gamelcp.studies.pooled_fits import fit
    from gamelcp.studies.study import Study, StudyWarning
    from gamelcp.studies.tournaments.matches import Matches, matches

__version__ = "0.3.0"

__all__ = [
    "Adjustment",
    "AlgebraicFunction",
    "AlgebraicNumber",
    "Border",
    "Chance",
    "Check",
    "Commitment",
    "Component",
    "Cone",
    "CorrelatedEquilibrium",
    "Decision",
    "Degeneracy",
    "Dynamics",
    "Equilibrium",
    "EquilibriumSet",
    "Estimate",
    "Estimates",
    "Matches",
    "LevelPlay",
    "fit",
    "matches",
    "ExtensiveGame",
    "Face",
    "Fit",
    "Game",
    "GameFamily",
    "GroupGame",
    "GroupPoint",
    "GroupPoints",
    "InputError",
    "LCP",
    "LCPResult",
    "LossWarning",
    "Matrix",
    "MatrixClasses",
    "Maxmin",
    "Membership",
    "Mixes",
    "MixingWarning",
    "MultiplayerEquilibria",
    "MultiplayerEquilibrium",
    "MultiplayerGame",
    "NashSet",
    "OptimalStrategies",
    "OutcomeComponent",
    "OutcomeSet",
    "Piece",
    "ProgramResult",
    "QuantalResponse",
    "RationalFunction",
    "Ray",
    "Regime",
    "Regimes",
    "RestPoint",
    "RestPoints",
    "RoleGame",
    "Screening",
    "Simulation",
    "SingularPoint",
    "SingularPoints",
    "SolutionSet",
    "Stability",
    "StableSets",
    "Stage",
    "StationaryResult",
    "Status",
    "Step",
    "Stop",
    "Study",
    "StudyWarning",
    "SymmetricEquilibrium",
    "SymmetricGame",
    "Symmetry",
    "SymmetryGroup",
    "Trace",
    "TraitGame",
    "TraitKind",
    "TreeEquilibrium",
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
    "read": "io.reading",
    "write": "io.writing",
    "LossWarning": "errors",
    "StationaryResult": "programs.eaves",
    "stationary_point": "programs.eaves",
    "ProgramResult": "programs.optimise",
    "solve_lp": "programs.optimise",
    "solve_qp": "programs.optimise",
    "solve_many": "studies.entry",
    "study": "studies.entry",
    "sweep": "studies.entry",
    "Estimate": "studies.estimates",
    "Estimates": "studies.estimates",
    "estimate": "studies.estimation",
    "Matches": "studies.tournaments.matches",
    "matches": "studies.tournaments.matches",
    "fit": "studies.pooled_fits",
    "Study": "studies.study",
    "StudyWarning": "studies.study",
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
