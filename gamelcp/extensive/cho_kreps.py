"""Which outcomes of a signalling game are sequential, intuitive, or pass D1.

I.-K. Cho and D. M. Kreps, "Signaling games and stable equilibria", Quarterly Journal of Economics
102, 1987. Each test asks of each unsent message whether some allowed belief has a best reply that
deters every type. So it depends only on what the types earn, and on which messages are unsent.

    the paper       here
    u*(t)           `earned[t]`
    BR(T, m)        the replies in some `_Replies` for beliefs on the types T
    MBR(T, m)       the mixtures within one `_Replies`
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import ZERO, Exact, Vector
from gamelcp.budget import Budget
from gamelcp.extensive.behaviour import pure
from gamelcp.extensive.outcomes import Assessment
from gamelcp.extensive.signalling import Sending, SignallingGame
from gamelcp.extensive.tree import Behaviour
from gamelcp.lcp.linear.program import LinearProgram
from gamelcp.lcp.linear.solver import optimum_of
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope
from gamelcp.lcp.tree.faces import face_vertices

# Each is stronger than the one before.
CRITERIA = ("sequential", "intuitive", "d1")

# What each type earns.
Earned = Mapping[int, Exact]


class _Replies(NamedTuple):
    """A belief, by node, and all the receiver's best replies to it."""

    belief: dict[int, Fraction]
    actions: list[int]


class _Threat(NamedTuple):
    belief: dict[int, Fraction]
    reply: Vector


class Criterion:
    def __init__(self, game: SignallingGame, name: str, budget: Budget) -> None:
        self._game, self._name, self._budget = game, name, budget
        self._known: dict[tuple[int, ...], list[_Replies]] = {}

    def supported(self, behaviour: Behaviour) -> Assessment | None:
        """The outcome with replies and beliefs that support it, or None if it fails the test."""
        game, tree, earned = self._game, self._game.tree, self._earned(behaviour)
        mixes, beliefs = list(behaviour), {tree.at[kind]: pure(0, 1) for kind in tree.children[0]}
        self._budget.check()
        for message in self._unsent([behaviour]):
            threat = self._threat(game.messages[message], earned, earned)
            if threat is None:
                return None
            mixes[message] = threat.reply
            beliefs[message] = tuple(threat.belief.get(n, ZERO) for n in tree.members[message])
        for impossible in set(tree.children[0]) - set(game.types):
            options = game.earnings(impossible, mixes)
            mixes[tree.at[impossible]] = pure(options.index(max(options)), len(options))
        return Assessment(tuple(mixes), beliefs)

    def between(self, corners: Sequence[Behaviour]) -> bool | None:
        """Whether the outcomes between these corners all pass, or all fail. None if not proved."""
        each = list(map(self._earned, corners))
        low, high = ({t: end(own[t] for own in each) for t in each[0]} for end in (min, max))
        unsent = [self._game.messages[message] for message in self._unsent(corners)]
        if all(self._threat(own, low, high) for own in unsent):
            return True
        return None if all(self._threat(own, high, low) for own in unsent) else False

    def _earned(self, behaviour: Behaviour) -> Earned:
        return {kind: max(self._game.earnings(kind, behaviour)) for kind in self._game.types}

    def _unsent(self, behaviours: Sequence[Behaviour]) -> list[int]:
        game = self._game
        sent = {m for behaviour in behaviours for t in game.types for m in game.sent(t, behaviour)}
        return [message for message in game.messages if message not in sent]

    def _threat(self, senders: list[Sending], earned: Earned, suspect: Earned) -> _Threat | None:
        """A belief and a reply that keep every type from one message, if the test allows any.

        Types must be deterred at `earned`. Whether one may be believed in is judged at `suspect`.
        A threat is easier to find if the first rises or the second falls.
        """
        anything = self._deterrent(senders, senders, earned)
        if anything is None or self._name == "sequential":
            return anything
        options = self._replies(senders)
        possible = {action for own in options for action in own.actions}
        if all(own.to_sender[a] < earned[own.type] for own in senders for a in possible):
            return anything
        tempted = [s for s in senders if any(s.to_sender[a] >= suspect[s.type] for a in possible)]
        if self._name == "d1":
            keenest = [
                own
                for own in tempted
                if not any(
                    _is_keener(_gains(other, earned), _gains(own, suspect), options)
                    for other in senders
                    if other is not own
                )
            ]
            return self._deterrent(senders, keenest, earned)
        possible = {action for own in self._replies(tempted) for action in own.actions}
        if any(all(own.to_sender[a] > earned[own.type] for a in possible) for own in senders):
            return None
        # The criterion lets each type fear a different belief, so no one belief need deter all.
        return self._deterrent(senders, tempted, earned) or anything

    def _replies(self, believed: list[Sending]) -> list[_Replies]:
        """Every best reply to a belief on these types is a mixture within one of these."""
        nodes = tuple(own.node for own in believed)
        if nodes and nodes not in self._known:
            polytope = ReplyPolytope(Matrix.of([own.to_receiver for own in believed]).T.scaled[0])
            found = []
            for vertex in face_vertices(polytope, 0, self._budget):
                weights, slacks = polytope.weights(vertex.x), vertex.support >> len(nodes)
                if total := sum(weights):
                    belief = {
                        n: Fraction(w, total) for n, w in zip(nodes, weights, strict=True) if w
                    }
                    found.append(
                        _Replies(belief, [a for a in range(polytope.height) if not slacks >> a & 1])
                    )
            self._known[nodes] = sorted(found, key=lambda own: (len(own.belief), list(own.belief)))
        return self._known.get(nodes, [])

    def _deterrent(
        self, senders: list[Sending], believed: list[Sending], earned: Earned
    ) -> _Threat | None:
        gains = [_gains(own, earned) for own in senders]
        for belief, actions in self._replies(believed):
            self._budget.check()
            if reply := _deterring_mix(gains, actions, self._budget):
                return _Threat(belief, reply)
        return None


def _gains(sender: Sending, earned: Earned) -> list[Exact]:
    """What a type would gain by the message, for each reply."""
    return [payoff - earned[sender.type] for payoff in sender.to_sender]


def _deterring_mix(gains: list[list[Exact]], actions: list[int], budget: Budget) -> Vector | None:
    """A mixture of these replies at which no type gains."""
    count = len(gains[0])
    for action in actions:
        if all(own[action] <= 0 for own in gains):
            return pure(action, count)
    if any(all(own[action] > 0 for action in actions) for own in gains):
        return None
    table, ones = (
        Matrix.of([[own[a] for a in actions] for own in gains]).scaled[0],
        [1] * len(actions),
    )
    program = LinearProgram.of(np.vstack([table, ones]), [*[0] * len(gains), 1], ones)
    shares = dict(zip(actions, optimum_of(program, budget).x.vector, strict=True))
    return tuple(shares.get(a, ZERO) for a in range(count)) if any(shares.values()) else None


def _is_keener(keen: list[Exact], other: list[Exact], options: list[_Replies]) -> bool:
    """Whether one type gains at every best reply at which the other does not lose.

    Two inequalities that hold at some mixture also hold at a mixture of two replies.
    """
    return not any(
        _both_nonnegative((other[a], other[b]), (-keen[a], -keen[b])) for a, b in _pairs(options)
    )


def _pairs(options: list[_Replies]) -> Iterator[tuple[int, int]]:
    for own in options:
        yield from combinations_with_replacement(own.actions, 2)


def _both_nonnegative(first: tuple[Exact, Exact], second: tuple[Exact, Exact]) -> bool:
    """At some point of a segment, for two linear functions that are given at its ends."""
    (f0, f1), (g0, g1) = first, second
    if min(f0, g0) >= 0 or min(f1, g1) >= 0:
        return True
    if f0 < 0 <= f1:
        f0, f1, g0, g1 = f1, f0, g1, g0
    # f falls through zero and g rises through it, so it is a matter of which does so first.
    return f0 >= 0 and g1 >= 0 and f0 * g1 >= f1 * g0
