"""These are the questions about a tree's equilibria, for any number of players.

The methods check their arguments, call the solvers in `gamelcp.extensive`, and wrap the results.
`self.form` is the tree as those take it. An outcome gives the probability of each leaf, so play off
the path does not change it.

A `Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError. A
search for a list instead keeps what it has found, and marks it incomplete.
"""

from typing import cast

from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import require_choice
from gamelcp.extensive.aspiration import Aspiration
from gamelcp.extensive.enumeration import REFINEMENTS, OutcomeSearch, find_best, refined_equilibrium
from gamelcp.hints import PlayerLike
from gamelcp.models.sets import keeping_the_best
from gamelcp.models.tree_model import TreeModel
from gamelcp.parallel import checked_jobs
from gamelcp.results.by_player import goal_weights
from gamelcp.results.orbit_sets import OutcomeOrbits
from gamelcp.results.tree_check import TreeCheck
from gamelcp.results.tree_equilibria import BehaviourLike, TreeEquilibrium, as_assessment
from gamelcp.results.tree_outcomes import OutcomeSet
from gamelcp.results.tree_pieces import OutcomePieces


class TreeQuestions(TreeModel):
    def _check_question(self, refine: str | None) -> None:
        if refine is not None:
            require_choice("refine", refine, REFINEMENTS)
        self._require_recall()

    def _search(
        self, refine: str | None, budget: Budget, up_to_symmetry: bool = False
    ) -> OutcomeSearch:
        with budget.guard():  # Ctrl-C during the check must give an incomplete list too.
            self._check_question(refine)
        return OutcomeSearch(self.form, refine, budget, up_to_symmetry=up_to_symmetry)

    def equilibrium(
        self,
        refine: str | None = None,
        *,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> TreeEquilibrium:
        """Find one proved equilibrium, which is always subgame-perfect.

        Args:
            refine: "sequential" gives one that is optimal at every information set, with
                consistent beliefs. Sets that chance alone rules out may have neither. A signalling
                game also takes "intuitive" and "d1".
            time_limit: Seconds after which to raise TimeoutError.
            progress: Whether to show that it is working. By default it does after a while.

        Returns:
            A `TreeEquilibrium`. With three players or more it may be irrational, and then has a
            `radius`.

        Reference:
            Koller, Megiddo and von Stengel, Efficient computation of equilibria for extensive
            two-person games, 1996.

        >>> gl.catalog.entry_deterrence().equilibrium()
        A subgame-perfect equilibrium, which pays 2 to Entrant, 2 to Incumbent
        player     at     path  plays
        ---------  -----  ----  -----
        Entrant    start  on    In
        Incumbent  In     on    Share
        """
        with all_or_nothing(time_limit, progress) as budget:
            self._check_question(refine)
            found = refined_equilibrium(self.form, refine, budget)
        return TreeEquilibrium.of(self.form, found, refine or "subgame-perfect")

    def equilibria(
        self,
        refine: str | None = None,
        *,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> OutcomeSet:
        """List one equilibrium for each extreme outcome.

        An outcome gives the probability of each leaf, so play off the path does not change it.

        Args:
            refine: "subgame-perfect" or "sequential", or for a signalling game "intuitive" or "d1".
            up_to_symmetry: List only one of any outcomes that differ just in the names of messages,
                or of types or players who are alike. Its `multiplicity` counts them.
            time_limit: Seconds after which to return what has been found. The pure outcomes are
                sought first.
            n_jobs: As in `Game.equilibria`, but a tree is always searched in one process.
            progress: Whether to show a bar. By default one appears on a terminal after a second.

        Returns:
            An `OutcomeSet`. Its `complete` is False after a time limit or Ctrl-C, and if the
            algebra for three players or more was too hard.

        Reference:
            Kreps and Wilson, Sequential equilibria, 1982.

        >>> [e.payoffs[0] for e in gl.catalog.beer_quiche().equilibria(refine="intuitive")]
        [Fraction(29, 10)]
        """
        checked_jobs(n_jobs)
        found = self._search(refine, Budget(time_limit, progress), up_to_symmetry).extreme()
        return (OutcomeOrbits if up_to_symmetry else OutcomeSet)(self.form, found, refine=refine)

    def pure_equilibria(
        self,
        refine: str | None = None,
        *,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> OutcomeSet:
        """List one equilibrium in pure strategies for each outcome that has one.

        Args:
            refine, up_to_symmetry, time_limit, progress: As in `equilibria`.

        Returns:
            An `OutcomeSet`, which may be empty. No one mixes off the path either.

        >>> [list(e.outcome) for e in gl.catalog.entry_deterrence().pure_equilibria()]
        [[('Out',)], [('In', 'Share')]]
        """
        found = self._search(refine, Budget(time_limit, progress), up_to_symmetry).pure()
        list_type = OutcomeOrbits if up_to_symmetry else OutcomeSet
        return list_type(self.form, found, only="pure", refine=refine)

    def nash_set(
        self,
        refine: str | None = None,
        *,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> OutcomePieces:
        """Describe all the equilibrium outcomes as a few sets, by their conditions and ranges.

        Args:
            refine, time_limit, n_jobs, progress: As in `equilibria`.

        Returns:
            A `NashSet`. Each `Piece` says how the players mix on the path, and its `belief_ranges`
            say which beliefs support that.

        >>> piece = gl.catalog.selten_horse().nash_set(refine="sequential")[0]
        >>> piece.support["Player 2"], piece.belief_ranges["Player 3"]["Down"]["Down",]
        ({'Across': ('Across',)}, (Fraction(0, 1), Fraction(1, 3)))
        """
        checked_jobs(n_jobs)
        found = self._search(refine, Budget(time_limit, progress)).pieces()
        return OutcomePieces.of(self.form, found, refine)

    def best_equilibrium(
        self,
        by: PlayerLike = "welfare",
        *,
        worst: bool = False,
        refine: str | None = None,
        time_limit: float | None = None,
        progress: bool | None = None,
    ) -> TreeEquilibrium:
        """Find an equilibrium that is proved to pay the most, without listing them all.

        Args:
            by: "welfare" for the sum of the payoffs, or a player by name or by position.
            worst: Find one that pays the least instead.
            refine, progress: As in `equilibria`.
            time_limit: Seconds after which to raise TimeoutError. That error, or the
                KeyboardInterrupt of a Ctrl-C, has the `best_so_far`, which may be None.

        >>> gl.catalog.beer_quiche().best_equilibrium("Sender", worst=True).payoffs[0]
        Fraction(21, 10)
        """
        aspiration = Aspiration(self.form, goal_weights(self.form, by, worst))

        def best() -> TreeEquilibrium | None:
            found = aspiration.best
            return TreeEquilibrium.of(self.form, found, refine) if found else None

        with keeping_the_best(best), all_or_nothing(time_limit, progress) as budget:
            self._check_question(refine)
            find_best(self.form, refine, aspiration, budget)
        return cast(TreeEquilibrium, best())

    def check(
        self,
        behaviour: BehaviourLike,
        refine: str | None = None,
        *,
        time_limit: float | None = None,
    ) -> TreeCheck:
        """Say whether some behaviour is an equilibrium, or one that passes a refinement.

        Args:
            behaviour: For each player, by position or name, a dict from information sets to
                mixes. A mix is an action, a vector of probabilities, or a dict of them. Or give a
                `TreeEquilibrium`. A refinement needs a mix at every set that has a choice.
            refine: As in `equilibria`.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `Check` with each player's payoff, regret and best deviation. With a refinement it
            also has `is_nash`, and supporting `beliefs` or the player and set that it `fails_at`.

        >>> gl.catalog.entry_deterrence().check([{"start": "In"}, {"In": "Fight"}]).deviations
        ({'start': 'Out'}, {'In': 'Share'})
        """
        with all_or_nothing(time_limit) as budget:
            self._check_question(refine)
            given = as_assessment(behaviour, self.form, needs_every_set=refine is not None)
            return TreeCheck.of_behaviour(self.form, given, refine, budget)
