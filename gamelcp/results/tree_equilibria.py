"""One equilibrium of a game tree."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.budget import all_or_nothing
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.extensive.behaviour import (
    Beliefs,
    bayes_beliefs,
    best_reply,
    expected_payoffs,
    outcome_of,
    reach,
)
from gamelcp.extensive.cho_kreps import CRITERIA, Criterion
from gamelcp.extensive.enumeration import signalling_game
from gamelcp.extensive.naming import infoset_labels
from gamelcp.extensive.signalling import as_signalling
from gamelcp.extensive.subgames import is_subgame_perfect
from gamelcp.extensive.tree import Behaviour, Tree
from gamelcp.labelled.labels import Labels, distinct_texts
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Phrase, Table, mixture
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.play import parameter_count
from gamelcp.results.questions import Check
from gamelcp.results.rows import EquilibriumRow

if TYPE_CHECKING:
    import pandas as pd

ACTION_COLUMNS = ("player", "infoset", "action", "probability", "on_path")
INTUITIVE_NOTE = (
    "Each type may fear a different belief, so the one shown can include a type that is ruled out."
)


class Outcome(dict[Labels, Fraction]):
    """The probabilities of the leaves that are reached, by history. Any other leaf's is 0."""

    def __init__(self, tree: Tree, chances: dict[int, Fraction]) -> None:
        super().__init__((tree.history(leaf), chance) for leaf, chance in chances.items())
        self._tree = tree

    def __missing__(self, history: Any) -> Fraction:
        if all(self._tree.history(leaf) != history for leaf in self._tree.leaves):
            raise KeyError(history)
        return ZERO


@dataclass(frozen=True, repr=False)
class TreeEquilibrium(Report):
    """A Nash equilibrium of an `ExtensiveGame`, in behaviour strategies.

    A history is the tuple of the moves that lead to a node.

    >>> found = gl.catalog.entry_deterrence().equilibrium()
    >>> found.behaviour["Incumbent"]
    {'In': {'Fight': Fraction(0, 1), 'Share': Fraction(1, 1)}}
    >>> found.outcome
    {('In', 'Share'): Fraction(1, 1)}
    """

    form: Tree = field(compare=False)
    mixes: Behaviour
    _given_beliefs: Beliefs = field(default_factory=dict, compare=False)
    _adjective: str = field(default="", compare=False)

    @cached_property
    def leaf_chances(self) -> dict[int, Fraction]:
        return outcome_of(self.form, self.mixes)

    @cached_property
    def on_path(self) -> set[int]:
        """The information sets that are reached."""
        return {self.form.at[node] for node in reach(self.form, self.mixes)}

    @cached_property
    def node_beliefs(self) -> Beliefs:
        """Given beliefs claim that play is optimal, so no unreached set is added to those."""
        by_bayes = bayes_beliefs(self.form, self.mixes)
        if not self._given_beliefs:
            return by_bayes
        return self._given_beliefs | {at: by_bayes[at] for at in by_bayes.keys() & self.on_path}

    @cached_property
    def payoffs(self) -> Vector:
        """What each player expects to earn."""
        return ByPlayer.of(self.form.players, expected_payoffs(self.form, self.leaf_chances))

    @property
    def behaviour(self) -> ByPlayer[dict[Hashable, dict[Hashable, Fraction]]]:
        """For each player and each of their information sets, the actions' probabilities."""
        return self._by_infoset(
            dict(enumerate(self.mixes)), lambda at: self.form.infosets[at].actions
        )

    @property
    def beliefs(self) -> ByPlayer[dict[Hashable, dict[Hashable, Fraction]]]:
        """As `behaviour`, but with each node's probability, by history.

        Off the path only a sequential equilibrium has beliefs, unless the set is a single node.
        """
        tree = self.form
        return self._by_infoset(
            self.node_beliefs, lambda at: list(map(tree.history, tree.members[at]))
        )

    def _by_infoset(
        self, shares: dict[int, Vector], keys: Callable[[int], Sequence[Hashable]]
    ) -> ByPlayer[dict[Hashable, dict[Hashable, Fraction]]]:
        labels = infoset_labels(self.form)
        each = [
            {labels[at]: dict(zip(keys(at), shares[at], strict=True)) for at in own if at in shares}
            for own in self.form.players_infosets()
        ]
        return ByPlayer.of(self.form.players, each)

    @property
    def outcome(self) -> dict[Labels, Fraction]:
        """The probability of each leaf that is reached, by history."""
        return Outcome(self.form, self.leaf_chances)

    @property
    def is_pure(self) -> bool:
        """Whether no player mixes, on the path or off it."""
        return all(1 in self.mixes[at] for at in chain(*self.form.players_infosets()))

    @cached_property
    def is_subgame_perfect(self) -> bool:
        """Of this behaviour. Other behaviour with the same outcome may differ."""
        return is_subgame_perfect(self.form, self.mixes)

    @property
    def kind(self) -> str | None:
        """In a signalling game "pooling", "separating" or "hybrid". None in any other."""
        game = as_signalling(self.form)
        return game.kind(self.mixes) if game else None

    def passes(self, refine: str, *, time_limit: float | None = None) -> bool:
        """Whether this outcome of a signalling game passes a test.

        Args:
            refine: "sequential", "intuitive" or "d1".
            time_limit: Seconds after which to raise TimeoutError.

        >>> [e.passes("intuitive") for e in gl.catalog.beer_quiche().equilibria()]
        [True, False]
        """
        require_choice("refine", refine, CRITERIA)
        with all_or_nothing(time_limit) as budget:
            test = Criterion(signalling_game(self.form, refine), refine, budget)
            return test.supported(self.mixes) is not None

    def expect(self, f: Callable[..., Any]) -> Fraction:
        """The exact mean of a function of the moves that are made.

        Args:
            f: With one parameter, it gets the history. With more, each gets a move, and the last
                gets a tuple if several are left. So it can look like the `payoff` of
                `ExtensiveGame.bayesian` or `ExtensiveGame.signalling`.

        >>> gl.catalog.first_price_auction(3).equilibrium().expect(lambda values, bids: max(bids))
        Fraction(8, 9)
        """
        count, total = parameter_count(f), ZERO
        for history, chance in self.outcome.items():
            moves = history
            if count == 1 or 0 < count < len(history):
                moves = (*history[: count - 1], history[count - 1 :])
            if count > max(len(history), 1):
                raise InputError(
                    f"f takes {count} moves, but the history {quoted(history)} has fewer"
                )
            total += chance * as_number(f(*moves), f"f at {quoted(history)}")
        return total

    def to_row(self) -> EquilibriumRow:
        each = self.form.players_infosets()
        mixes = (tuple(share for at in own for share in self.mixes[at]) for own in each)
        return EquilibriumRow(tuple(mixes), tuple(self.payoffs))

    def to_data(self) -> Table:
        tree, labels = self.form, infoset_labels(self.form)
        rows = (
            [tree.players[player], labels[at], action, share, at in self.on_path]
            for player, own in enumerate(tree.players_infosets())
            for at in own
            for action, share in zip(tree.infosets[at].actions, self.mixes[at], strict=True)
        )
        return Table(ACTION_COLUMNS, rows)

    def to_frame(self, *, exact: bool = False) -> "pd.DataFrame":
        """A row for each action of each information set. `exact` keeps numbers as fractions."""
        return self.to_data().to_frame(exact)

    def to_table(self) -> Table:
        tree, kind = self.form, self.kind
        earnings = zip(tree.players, self.payoffs, strict=True)
        paid: list[Any] = [
            part for name, value in earnings for part in (value, f" to {name}", ", ")
        ]
        noun = " ".join(filter(None, [kind, self._adjective.replace("d1", "D1"), "equilibrium"]))
        title = Phrase((f"{'An' if noun[0] in 'aeiou' else 'A'} {noun}, which pays ", *paid[:-1]))
        notes = [*[INTUITIVE_NOTE] * has_loose_beliefs(tree, self._adjective), *tree.origin.notes()]
        return Table(infoset_headings(tree), infoset_rows(self), title, notes)


def has_loose_beliefs(tree: Tree, refine: str | None) -> bool:
    return refine == "intuitive" and len(tree.children[0]) > 2


def action_labels(tree: Tree) -> tuple[Labels, ...]:
    """For each player, such as "In: Fight" for each action of each information set."""
    labels = infoset_labels(tree)
    return tuple(
        tuple(
            distinct_texts(
                f"{labels[at]}: {action}" for at in own for action in tree.infosets[at].actions
            )
        )
        for own in tree.players_infosets()
    )


def _has_beliefs(tree: Tree) -> bool:
    return any(nodes[1:] for nodes in tree.members)


def infoset_headings(tree: Tree) -> list[str]:
    return ["player", "at", "path", "plays", *["believes"] * _has_beliefs(tree)]


def infoset_rows(equilibrium: TreeEquilibrium) -> Iterator[list[Any]]:
    """Those under `infoset_headings`."""
    tree = equilibrium.form
    labels, has_beliefs = infoset_labels(tree), _has_beliefs(tree)
    for player, own in zip(tree.players, tree.players_infosets(), strict=True):
        for at in own:
            path = "on" if at in equilibrium.on_path else "off"
            plays = mixture(tree.infosets[at].actions, equilibrium.mixes[at])
            belief = [_belief_in_words(equilibrium, at)] if has_beliefs else []
            yield [str(player), str(labels[at]), path, plays, *belief]


def _belief_in_words(equilibrium: TreeEquilibrium, infoset: int) -> Phrase | None:
    """Each node is named by the moves in which the set's nodes differ."""
    tree, shares = equilibrium.form, equilibrium.node_beliefs.get(infoset)
    if shares is None or len(shares) == 1:
        return None
    histories = [tree.history(node) for node in tree.members[infoset]]
    shared = {at for at, moves in enumerate(zip(*histories, strict=False)) if len(set(moves)) == 1}
    names = [
        "/".join(str(move) for at, move in enumerate(own) if at not in shared) for own in histories
    ]
    return mixture(names, shares)


def check_of(tree: Tree, behaviour: Behaviour) -> Check:
    """A deviation is a dict of a best reply's actions, where they differ from the player's."""
    payoffs, labels = expected_payoffs(tree, outcome_of(tree, behaviour)), infoset_labels(tree)
    replies = [best_reply(tree, behaviour, player) for player in range(len(tree.players))]
    regrets = tuple(reply.payoff - own for reply, own in zip(replies, payoffs, strict=True))
    deviations = tuple(
        {
            labels[at]: tree.infosets[at].actions[a]
            for at, a in reply.actions.items()
            if behaviour[at][a] != 1
        }
        for reply in replies
    )
    shown = tuple(own if regret else None for own, regret in zip(deviations, regrets, strict=True))
    return Check(payoffs, regrets, shown, tree)
