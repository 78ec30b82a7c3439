"""These are the questions that every kind of game answers.

The command line and studies ask only these, so they work on a new kind of game as it stands.

A study is a run that solves many games. A game's `form` is its plain data, as the solvers take it.
An extreme equilibrium is an isolated one, or a corner of a maximal convex set of them, which is one
that lies in no larger convex set of equilibria.

In a population's game, members with the same strategies and payoffs meet each other, and one mix
describes them all. `time_limit` is in seconds. `progress` says whether to show a progress bar, and
None shows one on a terminal if the search is slow.
"""

from abc import abstractmethod
from typing import Any, TypeVar

from gamelcp.games.form import Form
from gamelcp.labelled.labels import Labels
from gamelcp.models.model import Model
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import BaseEquilibriumSet
from gamelcp.results.check import Check

GameForm = TypeVar("GameForm", bound=Form, covariant=True)


class GameModel(Model[GameForm]):
    """Any game. Each kind adds options to these methods, and narrows what they return."""

    @property
    def players(self) -> Labels:
        """The players' names, in the order of the payoffs. A population counts as one player."""
        return self.form.players

    @abstractmethod
    def equilibrium(
        self,
        *,
        refine: str | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> BaseEquilibrium:
        """Find one equilibrium, or raise TimeoutError at the limit."""

    @abstractmethod
    def equilibria(
        self,
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> BaseEquilibriumSet[BaseEquilibrium]:
        """List every extreme equilibrium, or those that are found within the limit."""

    @abstractmethod
    def pure_equilibria(
        self,
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> BaseEquilibriumSet[BaseEquilibrium]:
        """List the equilibria in which no one mixes."""

    @abstractmethod
    def check(self, equilibrium: Any, /) -> Check:
        """Say whether no player can gain by deviating from this play, found or given by hand."""


AnyGame = GameModel[Form]
