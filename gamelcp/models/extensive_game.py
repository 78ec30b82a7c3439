"""`ExtensiveGame` is the model of a game tree.

This file builds a tree and converts it. `tree_questions.py` has its equilibria, and
`agent_models.py` its logit equilibria. `self.form` is the tree as the solvers take it, with
numbered nodes and information sets.

The sequence form's variables are the probabilities of a player's sequences of own moves, so it is
only as large as the tree, but it needs perfect recall. For two players, its equilibria solve an
LCP, or linear complementarity problem, which asks for z >= 0 with w = Mz + q >= 0 and w.z = 0.

A `Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError.
`with_advice` adds to an error a suggestion of what to try instead.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError, counted
from gamelcp.extensive.advice import with_advice
from gamelcp.extensive.formulation import plain_lcp, plans_in
from gamelcp.extensive.kuhn import behaviour_of_mixes
from gamelcp.extensive.naming import SHOWN_MOVES, infoset_labels, moves_in_words
from gamelcp.extensive.nodes import NodeLike, tree_of
from gamelcp.extensive.private_information import bayesian_root, player_count, signalling_root
from gamelcp.extensive.sequence_form import SequenceForm, require_two_movers
from gamelcp.extensive.strategic_form import strategic_form
from gamelcp.extensive.tree import CHANCE, LEAF, Tree
from gamelcp.hints import (
    LabelsLike,
    MixLike,
    NumberLike,
    VectorLike,
)
from gamelcp.labelled.labels import as_labels
from gamelcp.models.agent_models import AgentModels
from gamelcp.models.game import Game
from gamelcp.models.lcp import LCP
from gamelcp.models.model import with_origin
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.models.strategic_model import ProfileLike
from gamelcp.models.tree_questions import TreeQuestions
from gamelcp.reporting.table import Table, mixture, tuple_of
from gamelcp.results.by_infoset import ByInfoset, labelled_behaviour
from gamelcp.results.strategic import StrategicEquilibrium
from gamelcp.results.tree_equilibria import TreeEquilibrium

# By default the players of a Bayesian game are named like this, however many there are.
_NUMBERED = ("Player 1", "Player 2")


class ExtensiveGame(TreeQuestions, AgentModels):
    """This is a game tree, in which every player maximises.

    Args:
        root: A `Decision` or a `Chance`.
        players: The names, in the order of the payoffs at a leaf. By default the order in which
            they first move, or that of their numbers if they are like "Firm 1" and "Firm 2".
        floats: How a float is read, as in `Game`.

    >>> reply = gl.Decision("Incumbent", {"Fight": (-1, -1), "Share": (2, 2)})
    >>> gl.ExtensiveGame(gl.Decision("Entrant", {"Out": (0, 4), "In": reply}))
    A game tree of Entrant, Incumbent, with 2 information sets and 3 leaves
    after      player     at     actions       payoffs
    ---------  ---------  -----  ------------  --------
               Entrant    start  Out, In
    Out                                        (0, 4)
    In         Incumbent  In     Fight, Share
    In, Fight                                  (-1, -1)
    In, Share                                  (2, 2)
    """

    def __init__(
        self,
        root: "NodeLike | Tree",
        players: LabelsLike | None = None,
        *,
        floats: str = "snap",
    ) -> None:
        super().__init__(root if isinstance(root, Tree) else tree_of(root, players, floats))

    @classmethod
    def bayesian(
        cls,
        prior: Mapping[tuple[Any, ...], NumberLike],
        actions: Sequence[LabelsLike] | Callable[[int, Any], LabelsLike],
        payoff: Callable[[Any, Any], Iterable[NumberLike]],
        *,
        players: LabelsLike = _NUMBERED,
        floats: str = "snap",
    ) -> "ExtensiveGame":
        """Build a game in which the players each learn their own type, and then all move at once.

        Args:
            prior: A dict of the probability of each tuple of types, one for each player.
            actions: A list for each player, or a function from a position and a type to a list.
            payoff: Takes the tuple of types and the tuple of actions, and returns all the payoffs.
            players, floats: The names, and how a float is read.

        Returns:
            The game, in which a player's information sets are named by their types.

        Reference:
            Harsanyi, Games with incomplete information played by Bayesian players, 1967.

        >>> prior = {("any", "low"): "1/2", ("any", "high"): "1/2"}
        >>> def profit(types, q):
        ...     return q[0] * (9 - sum(q)), q[1] * (9 - sum(q) - {"low": 0, "high": 6}[types[1]])
        >>> gl.ExtensiveGame.bayesian(prior, [[2, 4], [0, 2]], profit).equilibrium().payoffs
        (Fraction(16, 1), Fraction(3, 1))
        """
        count = player_count(prior)
        if players is _NUMBERED:
            players = [f"Player {number + 1}" for number in range(count)]
        names = as_labels(players, "players", count)
        return cls(bayesian_root(prior, actions, payoff, names), names, floats=floats)

    @classmethod
    def signalling(
        cls,
        prior: Mapping[Any, NumberLike],
        messages: LabelsLike | Callable[[Any], LabelsLike],
        actions: LabelsLike | Callable[[Any], LabelsLike],
        payoff: Callable[[Any, Any, Any], Iterable[NumberLike]],
        *,
        players: LabelsLike = ("Sender", "Receiver"),
        floats: str = "snap",
    ) -> "ExtensiveGame":
        """Build a game in which a sender learns their type, and a receiver sees only a message.

        Args:
            prior: A dict of the probability of each type.
            messages: A list, or a function from a type to a list.
            actions: The receiver's actions, as a list or a function from a message to a list.
            payoff: Takes the type, the message and the action, and returns both payoffs.
            players, floats: The two names, and how a float is read.

        Returns:
            The game, in which information sets are named by types and by messages.

        Reference:
            Cho and Kreps, Signaling games and stable equilibria, 1987.

        >>> agree = lambda type, message, guess: (type == guess, type == guess)
        >>> talk = gl.ExtensiveGame.signalling({"L": 0.5, "R": 0.5}, ["l", "r"], ["L", "R"], agree)
        >>> sorted({e.kind for e in talk.equilibria()})
        ['pooling', 'separating']
        """
        names = as_labels(players, "players", 2)
        return cls(signalling_root(prior, messages, actions, payoff, names), names, floats=floats)

    @property
    def constant_sum(self) -> Fraction | None:
        """The sum of two players' payoffs if that is the same at every leaf, or else None."""
        return self.form.constant_sum

    @cached_property
    def value(self) -> Fraction | None:
        """The payoff that the first player can guarantee, or None unless the sum is constant."""
        return None if self.constant_sum is None else self.equilibrium().payoffs[0]

    def to_game(
        self, *, reduced: bool = True, time_limit: float | None = None
    ) -> Game | MultiplayerGame:
        """Build the strategic form, which can be exponentially larger than the tree.

        Args:
            reduced: Merge the strategies that differ only where the player's own moves never lead.
                With False, each strategy has an action at every information set, as in textbooks.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `Game`, or for more players a `MultiplayerGame`. A label lists an action for each
            information set, with * where the player's own moves rule that set out.

        >>> gl.catalog.centipede(4).to_game().rows
        ('Take/*', 'Pass/Take', 'Pass/Pass')
        >>> gl.catalog.centipede(4).to_game(reduced=False).rows
        ('Take/Take', 'Take/Pass', 'Pass/Take', 'Pass/Pass')
        """
        if len(self.players) == 1:
            raise InputError("a strategic form needs two players or more, but this has one")
        with all_or_nothing(time_limit) as budget, with_advice(self.form):
            labels, tables = strategic_form(self.form, budget, reduced)
        if len(self.players) > 2:
            return with_origin(
                MultiplayerGame(tables, labels, self.players), stored=self.adjustments
            )
        A, B = map(Matrix, tables)  # They are exact already, so need no checking.
        game = Game(A, B, rows=labels[0], cols=labels[1], players=self.players)
        return with_origin(game, stored=self.adjustments)

    def from_profile(self, *mixes: MixLike | ProfileLike) -> ByInfoset:
        """Return the behaviour that plays as some mixes of the strategic form do.

        Args:
            mixes: For each player a label, a vector or a dict, for `to_game()` or for its full
                form. They may also come in one list, or as an equilibrium of either game.

        Returns:
            For each player and each of their information sets, the actions' probabilities. `check`
            takes this. Where a reduced strategy does not say what to do, it takes the first action.

        Reference:
            Kuhn, Extensive games and the problem of information, 1953.

        >>> behaviour = gl.catalog.centipede(4).from_profile([0.5, 0.125, 0.375], "Take/*")
        >>> behaviour[0]["move 3"]
        {'Take': Fraction(1, 4), 'Pass': Fraction(3, 4)}
        """
        tree = self.form
        given = mixes[0] if len(mixes) == 1 else mixes
        if isinstance(given, StrategicEquilibrium):
            pairs = zip(given.form.labels, given.mixes, strict=True)
            given = [dict(zip(labels, mix, strict=True)) for labels, mix in pairs]
        self._require_recall()
        with with_advice(tree):
            return labelled_behaviour(tree, behaviour_of_mixes(tree, given, Budget()))

    def to_lcp(self) -> LCP:
        """Write the sequence form as a linear complementarity problem.

        Returns:
            The LCP with a variable for each action of each information set, player by player. It
            is the probability of the player's moves up to that action, or for a set's last action
            a multiple of what that action loses. `from_solution` maps any solution back.

        >>> gl.catalog.entry_deterrence().to_lcp().q
        (Fraction(2, 1), Fraction(1, 1), Fraction(3, 1), Fraction(1, 1))
        """
        # The constants come as a matrix with one column.
        M, q, _ = plain_lcp(self._sequence_form(), Budget())
        return LCP(M, q[:, 0])

    def from_solution(self, z: VectorLike) -> TreeEquilibrium:
        """Read the equilibrium off a solution of `to_lcp()`.

        Args:
            z: The solution, which is checked.

        Returns:
            The `TreeEquilibrium`.

        >>> list(gl.catalog.entry_deterrence().from_solution([0, 0, 0, 0]).outcome)
        [('In', 'Share')]
        """
        sequences, lcp = self._sequence_form(), self.to_lcp().form
        vector = as_vector(z, "z", lcp.order)
        slacks = lcp.slacks(vector)
        if not lcp.is_solution(vector, slacks):
            raise InputError("z is not a solution of this game's LCP")
        # A plan gives the probability of each of a player's sequences. Their ratios are the mixes.
        plans = plans_in(sequences, vector, slacks)
        return TreeEquilibrium(self.form, sequences.behaviour(plans))

    def _sequence_form(self) -> SequenceForm:
        """Return the sequence form, which needs perfect recall and one or two players who move."""
        self._require_recall()
        with with_advice(self.form):
            require_two_movers(self.form)
        if not self.form.movers:
            raise InputError("no player moves in this tree, so its LCP would be empty")
        return SequenceForm(self.form)

    def to_table(self) -> Table:
        """Return what is printed, before it is put into any format.

        >>> gl.catalog.entry_deterrence().to_table().columns
        ['after', 'player', 'at', 'actions', 'payoffs']
        """
        tree = self.form
        sets = counted(sum(map(len, tree.players_infosets())), "information set")
        leaves = counted(len(tree.leaves), "leaf", "leaves")
        title = f"A game tree of {', '.join(map(str, tree.players))}, with {sets} and {leaves}"
        columns = ["after", "player", "at", "actions", "payoffs"]
        return Table(columns, _node_rows(tree), title, tree.origin.notes())


def _node_rows(tree: Tree) -> Iterator[list[object]]:
    """Yield a row for each node: the moves before it, its player, set, actions and payoffs."""
    labels = infoset_labels(tree)
    for node, infoset_number in enumerate(tree.at):
        # One move more than is shown reveals whether the history has to be cut short.
        after = moves_in_words(tree.history(node, SHOWN_MOVES + 1))
        if infoset_number == LEAF:
            yield [after, None, None, None, tuple_of(map(Fraction, tree.payoffs[node]))]
            continue
        infoset = tree.infosets[infoset_number]
        if infoset.player == CHANCE:
            yield [after, "chance", None, mixture(infoset.actions, infoset.chances), None]
        else:
            player = str(tree.players[infoset.player])
            actions = ", ".join(map(str, infoset.actions))
            yield [after, player, str(labels[infoset_number]), actions, None]
