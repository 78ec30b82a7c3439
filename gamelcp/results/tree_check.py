"""A tree's check also says whether a behaviour passes a refinement, and if not, where it fails.

For example, the threat to fight keeps an entrant out, but would not be carried out:

>>> game = gl.catalog.entry_deterrence()
>>> check = game.check([{"start": "Out"}, {"In": "Fight"}], refine="sequential")
>>> check.is_nash, bool(check), check.fails_at
(True, False, ('Incumbent', 'In'))

`_game` is the tree, with numbered information sets. `budget` holds the time limit.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from gamelcp.budget import Budget
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import best_reply, expected_payoffs, outcome_of
from gamelcp.extensive.judging import Judgement, judged
from gamelcp.extensive.naming import infoset_labels
from gamelcp.extensive.tree import Tree
from gamelcp.reporting.table import Phrase, Table, mixture
from gamelcp.results.by_infoset import ByInfoset, by_node, named_infosets, node_names
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.check import Check
from gamelcp.results.tree_equilibria import adjective_of


@dataclass(frozen=True, repr=False)
class TreeCheck(Check):
    """A deviation is a dict of new actions, by set. `refine` is the refinement that was judged."""

    _game: Tree = field(compare=False)
    refine: str | None = None
    _judgement: Judgement = field(default=Judgement({}), compare=False)

    @classmethod
    def of_behaviour(
        cls, tree: Tree, given: Assessment, refine: str | None, budget: Budget
    ) -> "TreeCheck":
        behaviour, labels = given.behaviour, infoset_labels(tree)
        payoffs = expected_payoffs(tree, outcome_of(tree, behaviour))
        regrets, deviations = [], []
        for player, payoff in enumerate(budget.over(payoffs)):
            reply = best_reply(tree, behaviour, player)
            # An action that is already played for certain is no change.
            changes = {
                labels[infoset]: tree.infosets[infoset].actions[action]
                for infoset, action in reply.actions.items()
                if behaviour[infoset][action] != 1
            }
            regrets.append(reply.payoff - payoff)
            deviations.append(changes if reply.payoff > payoff else None)
        check = cls(
            ByPlayer.of(tree.players, payoffs),
            ByPlayer.of(tree.players, regrets),
            ByPlayer.of(tree.players, deviations),
            tree,
            refine=refine,
            _judgement=judged(tree, given, refine, budget) if refine else Judgement({}),
        )
        return check.proved_within(given.radius) if given.radius else check

    @property
    def is_nash(self) -> bool:
        """This is true if it is a Nash equilibrium, whether or not it passes the refinement."""
        return super().is_equilibrium

    @property
    def is_equilibrium(self) -> bool:
        """This is true if it is an equilibrium of the kind that was asked for."""
        return self.is_nash and self.fails_at is None

    @property
    def fails_at(self) -> tuple[Hashable, Hashable] | None:
        """The player and the information set at which the refinement fails, or else None."""
        tree, infoset = self._game, self._judgement.failing_set
        if infoset is None:
            return None
        return tree.players[tree.infosets[infoset].player], infoset_labels(tree)[infoset]

    @property
    def beliefs(self) -> ByInfoset | None:
        """Consistent beliefs that support it, by player, set and history, if it is sequential."""
        if self.refine in (None, "subgame-perfect") or not self:
            return None
        return by_node(self._game, self._judgement.beliefs)

    def to_table(self) -> Table:
        table = super().to_table()
        if self.refine is None:
            return table
        adjective = adjective_of(self.refine)
        if self.fails_at is None:
            title = f"{'An' if self.refine == 'intuitive' else 'A'} {adjective} equilibrium"
            return replace(table, title=title, notes=[*self._belief_notes(), *table.notes])
        title = f"A Nash equilibrium, but not {adjective}" if self.is_nash else "Not an equilibrium"
        player, label = self.fails_at
        return replace(
            table, title=title, notes=[f"It fails for {player} at {label}.", *table.notes]
        )

    def _belief_notes(self) -> list[Phrase]:
        notes = []
        for player, infoset, label in named_infosets(self._game) if self.beliefs else ():
            shares = self._judgement.beliefs.get(infoset, ())
            if len(shares) > 1:
                believed = mixture(node_names(self._game, infoset), shares).parts
                notes.append(Phrase((f"At {label}, {player} may believe in ", *believed, ".")))
        return notes
