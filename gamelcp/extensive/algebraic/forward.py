"""This writes Cho and Kreps's tests as conditions on what each type of sender earns.

`cho_kreps.py` states the tests, and applies them to one outcome. Over a continuum of outcomes the
types' earnings vary, and a test may keep only a part of it. Every comparison in a test is linear in
those earnings. So a test is a list of rules, each of which holds if one of its cases does, and a
case is a list of linear constraints.

For example, in the game of beer and quiche, beer pays the weak type at most 2. So that type is
tempted by beer just if it earns 2 or less.

A message is known by the receiver's information set, and a type by the node at which it signals.
A `Sending` is one type's use of one message. A type's earnings are a multiple of the variable for
the value of its information set. `budget` holds the time limit.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.extensive.cho_kreps import Replies, extreme_beliefs, reply_pairs
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.signalling import Sending, SignallingGame
from gamelcp.semialgebraic.polynomials import Constraint, as_rational, at_least_zero, positive
from gamelcp.semialgebraic.systems import Cases


class Rule(NamedTuple):
    """If the message is not sent, and the receiver believes in any given node, a case must hold."""

    message: int
    node: int | None
    cases: Cases


class ForwardInduction:
    """This gives the rules of one signalling game."""

    def __init__(self, sequences: Sequences, game: SignallingGame, budget: Budget) -> None:
        symbols, scale = sequences.symbols(), sequences.scales[game.sender]
        self._game, self._budget = game, budget
        self._earned = {
            kind: symbols[sequences.value_variable(game.tree.at[kind])]
            / as_rational(scale * sequences.chances[kind])
            for kind in game.types
        }
        self._options = {
            message: list(extreme_beliefs(senders, budget))
            for message, senders in game.messages.items()
        }

    def _gain(self, sender: Sending, action: int) -> Polynomial:
        return as_rational(sender.to_sender[action]) - self._earned[sender.type]

    def _temptation(self, sender: Sending, options: list[Replies]) -> Polynomial:
        """Return the most that a type gains at any best reply. It is tempted unless that is < 0."""
        actions = (action for replies in options for action in replies.actions)
        return self._gain(sender, max(actions, key=sender.to_sender.__getitem__))

    def _no_one_is_tempted(self, message: int) -> list[Constraint]:
        options = self._options[message]
        return [positive(-self._temptation(each, options)) for each in self._game.messages[message]]

    def intuitive(self) -> Iterator[Rule]:
        """Each type must not gain at some best reply to a belief on the tempted types."""
        for message, senders in self._game.messages.items():
            options = self._options[message]
            tempted = {
                each.node: at_least_zero(self._temptation(each, options)) for each in senders
            }
            for sender in self._budget.over(senders):
                cases = [self._no_one_is_tempted(message)]
                for belief, actions in options:
                    worst = min(actions, key=sender.to_sender.__getitem__)
                    is_deterred = at_least_zero(-self._gain(sender, worst))
                    cases.append([is_deterred, *(tempted[node] for node in belief)])
                yield Rule(message, None, cases)

    def tempted_only(self) -> Iterator[Rule]:
        """The receiver may believe only in a type that is tempted, if there is one."""
        for message, senders in self._game.messages.items():
            for sender in senders:
                is_tempted = at_least_zero(self._temptation(sender, self._options[message]))
                yield Rule(message, sender.node, [[is_tempted], self._no_one_is_tempted(message)])

    def d1(self) -> Iterator[Rule]:
        """The receiver may believe in a type only if no rival is keener, or no one is tempted."""
        yield from self.tempted_only()
        for message, senders in self._game.messages.items():
            pairs = list(dict.fromkeys(reply_pairs(self._options[message])))
            for sender, rival in self._budget.over(product(senders, senders)):
                if rival is not sender:
                    cases = [
                        case for pair in pairs for case in self._is_as_keen(sender, rival, *pair)
                    ]
                    yield Rule(message, sender.node, [*cases, self._no_one_is_tempted(message)])

    def _is_as_keen(self, sender: Sending, rival: Sending, first: int, second: int) -> Cases:
        """Say that at some mixture of two replies the type does not lose, nor the rival gain.

        Between two different replies, the type's gain must fall through zero no sooner than the
        rival's does. The products of the two earnings cancel in that comparison.
        """
        if first == second:
            return [
                [at_least_zero(self._gain(sender, first)), at_least_zero(-self._gain(rival, first))]
            ]
        cases = []
        for start, end in ((first, second), (second, first)):
            own_start, own_end = self._gain(sender, start), self._gain(sender, end)
            rival_start, rival_end = self._gain(rival, start), self._gain(rival, end)
            crossing = own_end * rival_start - own_start * rival_end
            signs = [at_least_zero(own_start), positive(-own_end), at_least_zero(-rival_end)]
            cases.append([*signs, at_least_zero(crossing)])
        return cases
