"""Decide which outcomes of a signalling game are sequential, intuitive, or pass D1.

I.-K. Cho and D. M. Kreps, "Signaling games and stable equilibria", Quarterly Journal of Economics
102, 1987. Each test asks of each unsent message whether some allowed belief has a best reply that
deters every type. So it depends only on what the types earn, and on which messages are unsent.

    sequential      Any belief is allowed.
    intuitive       A type is tempted if some best reply pays it at least what it earns. The outcome
                    fails if a type gains at every best reply to the beliefs on the tempted types.
    D1              A type may not be believed in if another is keener, which means that the other
                    gains at every best reply at which this one does not lose.

    the paper       here
    u*(t)           `earned[t]`
    BR(T, m)        the replies in some `Replies` for beliefs on the types T
    MBR(T, m)       the mixtures within one `Replies`

There are infinitely many beliefs, but few need be tried. The beliefs at which some given replies
are all best form a polytope, and those replies are still best at its vertices. So the vertices of
such polytopes, which `extreme_beliefs` lists, offer every reply that any belief does.

A worked case is the paper's game of beer and quiche. The sender gets 1 for its favourite breakfast,
and 2 for avoiding a duel, which the receiver wants only with the weak type. If both types have
quiche, the weak one earns 3 and the strong one 2. That is sequential, since the belief that beer
means weakness calls for a duel. But beer pays the weak type at most 2, so only the strong one is
tempted. The best reply to that type is no duel, which pays it 3. So the outcome is not intuitive.

A type is known by the number of the node at which it signals, and is called `kind` in the code. A
message is known by the receiver's information set. A `Sending` is one type's use of one message,
with what each reply then pays the two players. A behaviour has a mix at each information set, and
`pure(i, n)` is the mix of n actions that takes number i. A `budget` is the time limit, and
`budget.check()` raises an exception once it has passed.
"""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import ZERO, Exact, Vector
from gamelcp.budget import Budget
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import pure
from gamelcp.extensive.signalling import Sending, SignallingGame
from gamelcp.extensive.tree import Behaviour
from gamelcp.lcp.linear.program import LinearProgram
from gamelcp.lcp.linear.solver import optimum_of
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope
from gamelcp.lcp.tree.faces import face_vertices

# Each is stronger than the one before.
CRITERIA = ("sequential", "intuitive", "d1")

# This gives what each type earns, by the type's node.
Earned = Mapping[int, Exact]


class Replies(NamedTuple):
    """A belief, by node, is kept with all the receiver's best replies to it."""

    belief: dict[int, Fraction]
    actions: list[int]


class Threat(NamedTuple):
    """A threat is a belief after an unsent message, with a best reply that deters every type."""

    belief: dict[int, Fraction]
    reply: Vector


class Criterion:
    """A criterion applies one of the `CRITERIA` to the outcomes of one game.

    In its methods, `senders` are all the types that could send the message in question.
    """

    def __init__(self, game: SignallingGame, name: str, budget: Budget) -> None:
        self._game, self._name, self._budget = game, name, budget
        self._known: dict[tuple[int, ...], list[Replies]] = {}

    def supported(self, behaviour: Behaviour) -> Assessment | None:
        """Return the outcome with replies and beliefs that support it, or None if it fails."""
        game, tree, earned = self._game, self._game.tree, self._earned(behaviour)
        # The root's children are the types. Each knows itself, so its belief is the trivial one.
        mixes, beliefs = list(behaviour), {tree.at[kind]: pure(0, 1) for kind in tree.children[0]}
        self._budget.check()
        for message in self._unsent([behaviour]):
            threat = self._threat(game.messages[message], earned, suspect=earned)
            if threat is None:
                return None
            mixes[message] = threat.reply
            beliefs[message] = tuple(
                threat.belief.get(node, ZERO) for node in tree.members[message]
            )
        # A type whose prior probability is 0 must still send a best message.
        for impossible in set(tree.children[0]) - set(game.types):
            options = game.earnings(impossible, mixes)
            mixes[tree.at[impossible]] = pure(options.index(max(options)), len(options))
        return Assessment(tuple(mixes), beliefs)

    def between(self, corners: Sequence[Behaviour]) -> bool | None:
        """Return True if the outcomes between these corners all pass, and False if they all fail.

        Return None if neither is proved. What a type earns lies between its least and its most at
        the corners, so the test is made at its hardest and then at its easiest.

        The corners are equilibria, and the outcomes between them are the mixtures of theirs.
        """
        by_corner = list(map(self._earned, corners))
        low = {kind: min(earned[kind] for earned in by_corner) for kind in self._game.types}
        high = {kind: max(earned[kind] for earned in by_corner) for kind in self._game.types}
        unsent = [self._game.messages[message] for message in self._unsent(corners)]
        if all(self._threat(senders, earned=low, suspect=high) for senders in unsent):
            return True
        if all(self._threat(senders, earned=high, suspect=low) for senders in unsent):
            return None
        return False

    def deters(self, message: int, earned: Earned) -> bool:
        """Say whether the test lets the receiver keep every type from an unsent message."""
        return self._threat(self._game.messages[message], earned, suspect=earned) is not None

    def _earned(self, behaviour: Behaviour) -> Earned:
        return {kind: max(self._game.earnings(kind, behaviour)) for kind in self._game.types}

    def _unsent(self, behaviours: Sequence[Behaviour]) -> list[int]:
        """Return the messages that no type sends in any of these behaviours."""
        sent: set[Hashable] = set()
        for behaviour in behaviours:
            for kind in self._game.types:
                sent.update(self._game.sent(kind, behaviour))
        return [message for message in self._game.messages if message not in sent]

    def _threat(self, senders: list[Sending], earned: Earned, suspect: Earned) -> Threat | None:
        """Return a belief and a reply that keep every type from a message, if the test allows any.

        Types must be deterred at `earned`. Whether one may be believed in is judged at `suspect`.
        A threat is easier to find if the first rises or the second falls.
        """
        unrestricted = self._deterrent(senders, senders, earned)
        if unrestricted is None or self._name == "sequential":
            return unrestricted
        options = self._replies(senders)
        possible = _actions_in(options)
        # If no type is tempted, the message says nothing about who sent it.
        if not any(_is_tempted(sender, possible, earned) for sender in senders):
            return unrestricted
        tempted = [sender for sender in senders if _is_tempted(sender, possible, suspect)]
        if self._name == "d1":
            keenest = []
            for sender in tempted:
                gains = _gains(sender, suspect)
                rivals = (other for other in senders if other is not sender)
                if not any(_is_keener(_gains(rival, earned), gains, options) for rival in rivals):
                    keenest.append(sender)
            return self._deterrent(senders, keenest, earned)
        # What follows is the intuitive criterion, as the header states it.
        credible = _actions_in(self._replies(tempted))
        for sender in senders:
            if all(sender.to_sender[action] > earned[sender.type] for action in credible):
                return None
        # The criterion lets each type fear a different belief, so no one belief need deter all.
        return self._deterrent(senders, tempted, earned) or unrestricted

    def _replies(self, believed: list[Sending]) -> list[Replies]:
        """Return the extreme beliefs on these types, with their best replies, simplest first.

        Every best reply to a belief on these types is a mixture within one of these.
        """
        nodes = tuple(sender.node for sender in believed)
        if nodes and nodes not in self._known:
            self._known[nodes] = sorted(
                extreme_beliefs(believed, self._budget),
                key=lambda replies: (len(replies.belief), list(replies.belief)),
            )
        return self._known.get(nodes, [])

    def _deterrent(
        self, senders: list[Sending], believed: list[Sending], earned: Earned
    ) -> Threat | None:
        """Return a threat whose belief is on the `believed` types, or None if there is none."""
        gains = [_gains(sender, earned) for sender in senders]
        for belief, actions in self._replies(believed):
            self._budget.check()
            if reply := _deterring_mix(gains, actions, self._budget):
                return Threat(belief, reply)
        return None


def extreme_beliefs(believed: list[Sending], budget: Budget) -> Iterator[Replies]:
    """Yield the belief and the best replies at each vertex of the receiver's polytope but 0.

    The polytope holds the weights on the types against which no reply earns more than 1, once the
    payoffs are made positive. Scaled to sum to 1, the weights are a belief, and the replies that
    earn exactly 1 are its best replies.
    """
    payoffs, _ = Matrix.of([sender.to_receiver for sender in believed]).T.scaled
    polytope = ReplyPolytope(payoffs)
    # The 0 holds no variable at zero, so this lists the vertices of the whole polytope.
    for vertex in face_vertices(polytope, 0, budget):
        weights = polytope.weights(vertex.x)
        if total := sum(weights):
            belief = {
                sender.node: Fraction(weight, total)
                for sender, weight in zip(believed, weights, strict=True)
                if weight
            }
            # After the types' bits, the support has one for each reply that is not a best one.
            worse = vertex.support >> len(believed)
            best = [action for action in range(polytope.height) if not worse >> action & 1]
            yield Replies(belief, best)


def _actions_in(options: list[Replies]) -> set[int]:
    return {action for replies in options for action in replies.actions}


def _is_tempted(sender: Sending, actions: set[int], earned: Earned) -> bool:
    """Say whether one of these replies pays the type at least what it earns."""
    return any(sender.to_sender[action] >= earned[sender.type] for action in actions)


def _gains(sender: Sending, earned: Earned) -> list[Exact]:
    """Return what a type would gain by the message, for each reply."""
    return [payoff - earned[sender.type] for payoff in sender.to_sender]


def _deterring_mix(gains: list[list[Exact]], actions: list[int], budget: Budget) -> Vector | None:
    """Return a mixture of these replies at which no type gains, or None if there is none.

    `gains` has a row for each type, and a column for each of the receiver's actions.
    """
    count = len(gains[0])
    # No linear program is needed if one reply deters every type, or one type gains at every reply.
    for action in actions:
        if all(row[action] <= 0 for row in gains):
            return pure(action, count)
    for row in gains:
        if all(row[action] > 0 for action in actions):
            return None
    # Maximise the total weight, up to 1, that can go on these replies while no type gains.
    table, _ = Matrix.of([[row[action] for action in actions] for row in gains]).scaled
    ones, bounds = [1] * len(actions), [0] * len(gains) + [1]
    program = LinearProgram.of(np.vstack([table, ones]), bounds, ones)
    shares = dict(zip(actions, optimum_of(program, budget).x.vector, strict=True))
    if not any(shares.values()):
        return None
    return tuple(shares.get(action, ZERO) for action in range(count))


def _is_keener(keen: list[Exact], other: list[Exact], options: list[Replies]) -> bool:
    """Say whether the keen type gains at every best reply at which the other does not lose.

    It looks for a reply at which the other does not lose and the keen one does not gain. Mixtures
    of two replies are enough. For the two types' gains over all mixtures fill a polygon, and from a
    point that qualifies, raising the other's gain leads to an edge that still does.
    """
    return not any(
        _both_nonnegative((other[first], other[second]), (-keen[first], -keen[second]))
        for first, second in reply_pairs(options)
    )


def reply_pairs(options: list[Replies]) -> Iterator[tuple[int, int]]:
    """Yield each two actions, equal or not, that are best replies to one belief."""
    for replies in options:
        yield from combinations_with_replacement(replies.actions, 2)


def _both_nonnegative(first: tuple[Exact, Exact], second: tuple[Exact, Exact]) -> bool:
    """Say whether two linear functions, f and g, are both nonnegative at some point of a segment.

    Each is given by its values at the two ends.
    """
    (f0, f1), (g0, g1) = first, second
    if min(f0, g0) >= 0 or min(f1, g1) >= 0:
        return True
    if f0 < 0 <= f1:
        f0, f1, g0, g1 = f1, f0, g1, g0
    # Now f must fall through zero, at f0 / (f0 - f1) of the way, and g must rise through it no
    # later, at g0 / (g0 - g1). Clearing the denominators gives the last comparison.
    return f0 >= 0 and g1 >= 0 and f0 * g1 >= f1 * g0
