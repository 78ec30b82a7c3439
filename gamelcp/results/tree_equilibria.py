"""An equilibrium of a game tree gives a mix of actions at each information set.

For example, in the entry game below, the entrant plays In and the incumbent then plays Share. Both
information sets are on the path, which means that play reaches them, and the outcome is the one
leaf ("In", "Share"). Had the entrant stayed Out, the incumbent's set would be off the path.

`form` is the tree, in which nodes and information sets are numbered, with the root as node 0.
`form.at[node]` is a node's set, `form.members[infoset]` has a set's nodes, and
`form.players_infosets()` has each player's sets. Most of this file turns such numbers into labels.

In a signalling game, chance picks the sender's type, and a receiver sees only the message. Cho and
Kreps's tests, "intuitive" and "d1", limit which types the receiver may suspect of an unsent
message. The first rules out a type who would lose by it at every best reply of the receiver. The
second rules out a type if another gains at every best reply at which this one does not lose.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

from gamelcp.arithmetic.numbers import ZERO
from gamelcp.budget import all_or_nothing, running_budget
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import Beliefs, bayes_beliefs, expected_payoffs, outcome_of, reach
from gamelcp.extensive.cho_kreps import CRITERIA, Criterion
from gamelcp.extensive.given_behaviour import as_behaviour
from gamelcp.extensive.judging import judged
from gamelcp.extensive.signalling import as_signalling, signalling_game
from gamelcp.extensive.tree import Behaviour, Tree
from gamelcp.hints import MixLike, NumberLike
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.table import Phrase, Table, mixture, tuple_of
from gamelcp.results.base_equilibrium import (
    BaseEquilibrium,
    as_value,
    parameter_count,
    radius_notes,
)
from gamelcp.results.by_infoset import (
    ByInfoset,
    action_labels,
    by_node,
    labelled_behaviour,
    named_infosets,
    node_names,
)
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.rows import EquilibriumRow
from gamelcp.semialgebraic.points import Point

ACTION_COLUMNS = ("player", "infoset", "action", "probability", "on_path")
# With three players or more, a belief on the path is printed only up to this many nodes.
_MOST_PRINTED_NODES = 3
INTUITIVE_NOTE = (
    "The test lets each type fear a different belief, so those shown may include a ruled-out type."
)


class Outcome(dict[Labels, Fraction]):
    """The probabilities of the leaves that are reached, by history. Any other leaf's is 0."""

    def __init__(self, tree: Tree, chances: dict[int, Fraction]) -> None:
        super().__init__((tree.history(leaf), chance) for leaf, chance in chances.items())
        self._tree = tree

    def __missing__(self, history: object) -> Fraction:
        if all(self._tree.history(leaf) != history for leaf in self._tree.leaves):
            raise KeyError(history)
        return ZERO


@dataclass(frozen=True, repr=False)
class TreeEquilibrium(BaseEquilibrium):
    """A Nash equilibrium of an `ExtensiveGame`, in behaviour strategies.

    A history is the tuple of the moves that lead to a node. With three players or more it can be
    irrational, and each action's true probability is then proved to lie within `radius`.

    >>> found = gl.catalog.entry_deterrence().equilibrium()
    >>> found.behaviour["Incumbent"]
    {'In': {'Fight': Fraction(0, 1), 'Share': Fraction(1, 1)}}
    >>> found.outcome
    {('In', 'Share'): Fraction(1, 1)}
    """

    form: Tree = field(compare=False)
    # This has a mix for each information set by number, chance's too. Users read `behaviour`.
    mixes: Behaviour
    # These are any beliefs that the solver found, and the name of the concept that it solved for.
    _given_beliefs: Beliefs = field(default_factory=dict, compare=False)
    _refinement: str | None = field(default=None, compare=False)
    # An irrational equilibrium may keep the exact probability of each action.
    _shares: Point | None = field(default=None, compare=False)

    @classmethod
    def of(cls, tree: Tree, found: Assessment, refinement: str | None) -> "TreeEquilibrium":
        """Present a solver's equilibrium. It has beliefs off the path only if asked for."""
        beliefs = found.beliefs if refinement in CRITERIA or found.radius else {}
        return cls(tree, found.behaviour, beliefs, refinement, found.shares, radius=found.radius)

    @property
    def assessment(self) -> Assessment:
        """This is the equilibrium as the solvers take it."""
        return Assessment(self.mixes, self.node_beliefs, self.radius or ZERO, self._shares)

    @cached_property
    def leaf_chances(self) -> dict[int, Fraction]:
        return outcome_of(self.form, self.mixes)

    @cached_property
    def on_path(self) -> set[int]:
        """The information sets that are reached."""
        return {self.form.at[node] for node in reach(self.form, self.mixes)}

    @cached_property
    def node_beliefs(self) -> Beliefs:
        """The probability of each node of each information set at which there are beliefs."""
        by_bayes = bayes_beliefs(self.form, self.mixes)
        if not self._given_beliefs:
            return by_bayes
        # A solver gives beliefs only where play is optimal under them. Adding one at an unreached
        # set would claim the same there, so Bayes's rule fills in only the sets on the path.
        reached = by_bayes.keys() & self.on_path
        on_path = {infoset: by_bayes[infoset] for infoset in reached}
        # Bayes's rule would magnify the rounding of an irrational equilibrium.
        return on_path | self._given_beliefs if self.radius else self._given_beliefs | on_path

    @property
    def behaviour(self) -> ByInfoset:
        """For each player and each of their information sets, the actions' probabilities."""
        return labelled_behaviour(self.form, self.mixes)

    @property
    def beliefs(self) -> ByInfoset:
        """For each player and each of their information sets, the nodes' probabilities by history.

        Off the path only a sequential equilibrium has beliefs, unless the set is a single node.
        """
        return by_node(self.form, self.node_beliefs)

    @property
    def support(self) -> ByPlayer[dict[Hashable, Labels]]:
        """For each player and each of their information sets, the actions that are played."""
        by_player = [
            {
                infoset: tuple(action for action, share in mix.items() if share)
                for infoset, mix in strategy.items()
            }
            for strategy in self.behaviour
        ]
        return ByPlayer.of(self.form.players, by_player)

    @property
    def outcome(self) -> dict[Labels, Fraction]:
        """The probability of each leaf that is reached, by history."""
        return Outcome(self.form, self.leaf_chances)

    @property
    def is_pure(self) -> bool:
        """This is true if no player mixes, on the path or off it."""
        return all(1 in self.mixes[infoset] for infoset in chain(*self.form.players_infosets()))

    @cached_property
    def is_subgame_perfect(self) -> bool:
        """This judges the behaviour as it is. Other behaviour with the same outcome may differ."""
        judgement = judged(self.form, self.assessment, "subgame-perfect", running_budget())
        return judgement.failing_set is None

    @property
    def kind(self) -> str | None:
        """This is "pooling", "separating" or "hybrid" in a signalling game, and else None."""
        signalling = as_signalling(self.form)
        return signalling.kind(self.mixes) if signalling else None

    def passes(self, refine: str, *, time_limit: float | None = None) -> bool:
        """Say whether this outcome of a signalling game passes a test.

        Args:
            refine: "sequential", "intuitive" or "d1".
            time_limit: Seconds after which to raise TimeoutError.

        >>> [e.passes("intuitive") for e in gl.catalog.beer_quiche().equilibria()]
        [True, False]
        """
        require_choice("refine", refine, CRITERIA)
        with all_or_nothing(time_limit) as budget:
            criterion = Criterion(signalling_game(self.form, refine), refine, budget)
            # It passes if some beliefs that the test allows support the outcome.
            return criterion.supported(self.mixes) is not None

    def expect(self, f: Callable[..., NumberLike]) -> Fraction:
        """Return the mean of a function of the moves that are made. It is exact at radius 0.

        Args:
            f: With one parameter, it gets the history. With more, each gets a move, and the last
                gets a tuple if several are left. So it can look like the `payoff` of
                `ExtensiveGame.bayesian` or `ExtensiveGame.signalling`.

        >>> gl.catalog.first_price_auction(3).equilibrium().expect(lambda values, bids: max(bids))
        Fraction(8, 9)
        """
        count, total = parameter_count(f), ZERO
        for history, chance in self.outcome.items():
            if count > max(len(history), 1):
                raise InputError(
                    f"f takes {count} moves, but the history {quoted(history)} has fewer"
                )
            moves = history
            # The last parameter takes the rest as a tuple: with two, the moves (a, b, c) are
            # passed as a and (b, c). A count of 0 means that f takes any number, so it gets the
            # moves one by one.
            if count == 1 or 0 < count < len(history):
                moves = (*history[: count - 1], history[count - 1 :])
            total += chance * as_value(f(*moves), f"f at {quoted(history)}")
        return total

    def _expected_payoffs(self) -> Iterable[Fraction]:
        return expected_payoffs(self.form, self.leaf_chances)

    def to_data(self) -> Table:
        infosets = self.form.infosets
        rows = (
            [name, label, action, share, infoset in self.on_path]
            for name, infoset, label in named_infosets(self.form)
            for action, share in zip(infosets[infoset].actions, self.mixes[infoset], strict=True)
        )
        # Each row is one action at one information set.
        return Table(ACTION_COLUMNS, rows)

    def to_row(self) -> EquilibriumRow:
        by_player = tuple(
            tuple(share for infoset in infosets for share in self.mixes[infoset])
            for infosets in self.form.players_infosets()
        )
        return EquilibriumRow(by_player, self.payoffs)

    @classmethod
    def row_labels(cls, game: Tree) -> tuple[Labels, ...]:
        return action_labels(game)

    @classmethod
    def printed_headings(cls, game: Tree) -> list[str]:
        return [*_infoset_headings(game), "payoffs"]

    def printed_rows(self) -> list[list[object]]:
        """Each information set has a line, and the first line also has the payoffs."""
        blank_line: list[object] = [None] * len(_infoset_headings(self.form))
        first, *others = list(self._infoset_rows()) or [blank_line]
        return [[*first, tuple_of(self.payoffs)], *([*row, None] for row in others)]

    @property
    def support_name(self) -> str:
        """This names the play on the path, as in "Beer/Beer, Leave". Other play is not unique.

        Commas part the players, slashes part their information sets, and + joins mixed actions.
        """
        names = []
        for infosets in self.form.players_infosets():
            moves = [self._moves_at(infoset) for infoset in infosets if infoset in self.on_path]
            if moves:
                names.append("/".join(moves))
        return ", ".join(names)

    def _moves_at(self, infoset: int) -> str:
        mix = zip(self.form.infosets[infoset].actions, self.mixes[infoset], strict=True)
        return "+".join(str(action) for action, share in mix if share)

    def to_table(self) -> Table:
        tree = self.form
        noun = " ".join(filter(None, [self.kind, adjective_of(self._refinement), "equilibrium"]))
        title: list[str | Fraction] = [f"{'An' if noun[0] in 'aeiou' else 'A'} {noun}, which pays "]
        for name, payoff in zip(tree.players, self.payoffs, strict=True):
            title += [payoff, f" to {name}", ", "]
        title.pop()  # No comma follows the last payoff.
        notes = [INTUITIVE_NOTE] if has_loose_beliefs(tree, self._refinement) else []
        notes += [*radius_notes([self.radius]), *tree.origin.notes()]
        return Table(_infoset_headings(tree), self._infoset_rows(), Phrase(tuple(title)), notes)

    def _infoset_rows(self) -> Iterator[list[object]]:
        has_beliefs = _has_beliefs(self.form)
        for name, infoset, label in named_infosets(self.form):
            path = "on" if infoset in self.on_path else "off"
            plays = mixture(self.form.infosets[infoset].actions, self.mixes[infoset])
            row: list[object] = [str(name), str(label), path, plays]
            if has_beliefs:
                row.append(self._belief_in_words(infoset))
            yield row

    def _belief_in_words(self, infoset: int) -> Phrase | None:
        shares = self.node_beliefs.get(infoset)
        if shares is None or len(shares) == 1:
            return None
        is_long = len(self.form.players) > 2 and sum(map(bool, shares)) > _MOST_PRINTED_NODES
        if is_long and infoset in self.on_path:
            return Phrase(("by Bayes's rule",))
        return mixture(node_names(self.form, infoset), shares)


# This gives a mix at each of one player's information sets, in a dict by name or in a list.
StrategyLike = Mapping[Any, MixLike] | Sequence[MixLike]
# This gives every player's strategy, in a dict by player or in a list.
BehaviourLike = Mapping[Any, StrategyLike] | Sequence[StrategyLike] | TreeEquilibrium


def as_assessment(given: BehaviourLike, tree: Tree, needs_every_set: bool = False) -> Assessment:
    """Read a user's behaviour. An equilibrium of this very tree keeps its proof."""
    if isinstance(given, TreeEquilibrium):
        if given.form == tree:
            return given.assessment
        given = given.behaviour
    elif isinstance(given, BaseEquilibrium):
        raise InputError(
            "an equilibrium of the strategic form can be checked by to_game(), or be turned into "
            "behaviour by from_profile()"
        )
    return Assessment(as_behaviour(given, tree, needs_every_set), {})


def adjective_of(refinement: str | None) -> str | None:
    """Return a refinement's name as it is written in a title."""
    return "D1" if refinement == "d1" else refinement


def has_loose_beliefs(tree: Tree, refinement: str | None) -> bool:
    """Say whether `INTUITIVE_NOTE` applies, which takes three or more types.

    Chance picks the type at the root, so the root has a child for each.
    """
    return refinement == "intuitive" and len(tree.children[0]) > 2


def _has_beliefs(tree: Tree) -> bool:
    return any(len(nodes) > 1 for nodes in tree.members)


def _infoset_headings(tree: Tree) -> list[str]:
    headings = ["player", "at", "path", "plays"]
    return [*headings, "believes"] if _has_beliefs(tree) else headings
