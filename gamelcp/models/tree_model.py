"""The parts of `ExtensiveGame` all derive from this, since nearly every question needs recall.

`self.form` is the tree as the solvers take it, with numbered nodes and information sets.
"""

from functools import cached_property

from gamelcp.extensive.advice import with_advice
from gamelcp.extensive.recall import lapse, require_perfect_recall
from gamelcp.extensive.tree import Tree
from gamelcp.models.game_model import GameModel


class TreeModel(GameModel[Tree]):
    @cached_property
    def has_perfect_recall(self) -> bool:
        """This is True if no player forgets their own moves or what they knew. Solving needs it."""
        return lapse(self.form) is None

    def _require_recall(self) -> None:
        """Refuse a tree in which a player forgets, and say who and what to try."""
        if not self.has_perfect_recall:
            with with_advice(self.form):
                require_perfect_recall(self.form)
