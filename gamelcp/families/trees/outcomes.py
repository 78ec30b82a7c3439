"""This lists a two-player tree's extreme outcomes as formulas, by whichever method suits.

An outcome is the probability of each leaf. It is given by the behaviour on its path, since many
equilibria can share it. In a signalling game it is named in that field's words, such as "pooling on
Beer". Any other is named by its actions, as in a sweep.
"""

from collections.abc import Collection
from fractions import Fraction
from typing import Any

from gamelcp.budget import Budget
from gamelcp.extensive.cho_kreps import CRITERIA
from gamelcp.extensive.shortcuts import has_no_surprises
from gamelcp.extensive.signalling import SignallingGame, as_signalling, signalling_game
from gamelcp.extensive.tree import Tree
from gamelcp.families.trees.cho_kreps import SignallingTest
from gamelcp.families.trees.corners import extreme_outcomes
from gamelcp.families.trees.hull import Hull
from gamelcp.families.trees.kreps_wilson import SequentialTest
from gamelcp.families.trees.nash import NashSearch, TooManyOutcomes
from gamelcp.families.trees.plans import PLAYERS, Outcome, Patch, Plans
from gamelcp.families.trees.pure import pure_outcomes
from gamelcp.families.trees.simplex import ONE, Form, plus
from gamelcp.families.trees.subgame_perfect import perfect_outcomes
from gamelcp.parametric.branches import Branch, Solution
from gamelcp.parametric.tracing import Trace, sign

# A long list has many guards, and so very many pieces. It is given up once the pivots of all the
# pieces so far have changed this many entries, which takes some seconds.
_LONG_LIST, _LONG_WORK = 50, 200_000


class OutcomeSearch:
    """This lists one tree's outcomes. `pure` is True for only the pure ones, and False for all.

    With None it lists them all, unless there are too many.
    """

    def __init__(self, tree: Tree, refine: str | None, pure: bool | None, budget: Budget) -> None:
        self._tree, self._refine, self._pure, self._budget = tree, refine, pure, budget
        self._plans = Plans(tree)

    def outcomes(self) -> list[Outcome]:
        """Return them by how many leaves they reach, and then in the tree's order."""
        tree, test, is_perfect = self._tree, self._test(), self._refine is not None
        if self._pure:
            outcomes = pure_outcomes(tree, is_perfect, self._budget)
            outcomes = [each for each in outcomes if not test or test.cells(self._patch_of(each))]
        elif test:
            by_support = isinstance(test, SequentialTest)
            patches = self._nash_search(self._plans, by_support).patches()
            outcomes = extreme_outcomes(self._plans, map(test.cells, patches), self._budget)
        elif is_perfect:
            outcomes = perfect_outcomes(tree, self._nash_outcomes, self._budget)
        else:
            outcomes = self._nash_outcomes(self._plans, ())
        is_slow = self._budget.work > _LONG_WORK
        if self._pure is None and is_slow and len(outcomes) > _LONG_LIST:
            raise TooManyOutcomes
        return sorted(outcomes, key=lambda outcome: (len(outcome.leaves), list(outcome.leaves)))

    def _test(self) -> SignallingTest | SequentialTest | None:
        """Return the test that each patch must pass, if subgame perfection is not enough."""
        refine, is_pure = self._refine, bool(self._pure)
        if refine not in CRITERIA:
            return None
        game = (
            as_signalling(self._tree)
            if refine == "sequential"
            else signalling_game(self._tree, refine)
        )
        if game:
            return SignallingTest(self._plans, game, refine, is_pure, self._budget)
        if has_no_surprises(self._plans.sequences):
            return None
        return SequentialTest(self._plans, is_pure, self._budget)

    def _nash_outcomes(self, plans: Plans, barred: Collection[int]) -> list[Outcome]:
        patches = self._nash_search(plans).patches(barred)
        return extreme_outcomes(plans, ([patch] for patch in patches), self._budget)

    def _nash_search(self, plans: Plans, by_support: bool = False) -> NashSearch:
        return NashSearch(plans, self._budget, by_support, may_give_up=self._pure is None)

    def _patch_of(self, outcome: Outcome) -> Patch:
        """Return a pure outcome as a patch of one point."""
        plans, reached = self._plans, frozenset(outcome.mixes)
        hulls = []
        for player in PLAYERS:
            plan: Form = {ONE: Fraction(1)}
            for infoset in reached.intersection(plans.infosets_of(player)):
                plan = plus(
                    plan,
                    dict(zip(plans.sequences.span[infoset], outcome.mixes[infoset], strict=True)),
                )
            hulls.append(Hull(plans.coordinates(player, reached), [plan]))
        return Patch(reached, tuple(hulls))


def solution_of(tree: Tree, outcomes: list[Outcome], trace: Trace) -> Solution:
    """Turn the outcomes into formulas, which no longer need the trace."""
    game, branches = as_signalling(tree), []
    for outcome in outcomes:
        by_player = []
        for infosets in tree.players_infosets():
            blanks = {at: [None] * len(tree.infosets[at].actions) for at in infosets}
            by_player.append(
                [share for at in infosets for share in outcome.mixes.get(at, blanks[at])]
            )
        supports = tuple(
            tuple(at for at, share in enumerate(shares) if share is not None and sign(share))
            for shares in by_player
        )
        formulas = tuple(
            tuple(None if share is None else trace.function(share) for share in shares)
            for shares in by_player
        )
        name = _signalling_name(game, outcome) if game else _name_of(tree, outcome)
        payoffs = tuple(map(trace.function, outcome.payoffs))
        branches.append(Branch(supports, formulas, payoffs, is_stable=True, name=name))
    return Solution.of(tuple(branches), only_stable=False)


def _played(tree: Tree, outcome: Outcome, infoset: int) -> str:
    mix = zip(tree.infosets[infoset].actions, outcome.mixes[infoset], strict=True)
    return "+".join(str(action) for action, share in mix if sign(share))


def _name_of(tree: Tree, outcome: Outcome) -> str:
    """Commas part the players, slashes part their sets on the path, and + joins mixed actions."""
    by_player = (
        "/".join(
            _played(tree, outcome, infoset) for infoset in infosets if infoset in outcome.mixes
        )
        for infosets in tree.players_infosets()
    )
    return ", ".join(filter(None, by_player)) or "no move"


def _signalling_name(game: SignallingGame, outcome: Outcome) -> str:
    """Return a name such as "pooling on Beer", or "separating (Strong: Beer, Weak: Quiche)"."""
    tree = game.tree
    behaviour: Any = outcome.mixes
    kind = game.kind(behaviour)
    messages = {tree.history(at)[0]: _played(tree, outcome, tree.at[at]) for at in game.types}
    if kind == "pooling":
        return f"pooling on {next(iter(messages.values()))}"
    return f"{kind} ({', '.join(f'{sender}: {sent}' for sender, sent in messages.items())})"
