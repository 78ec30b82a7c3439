"""This finds the part of a patch of outcomes that passes one of Cho and Kreps's tests.

`extensive/cho_kreps` has the tests, and its logic is used here as it stands. They depend only on
what each type earns, which is linear in the receiver's plan, and they only ask for the signs of
linear functions of that. So a test is run on a whole polytope of the receiver's plans at once. If
some function has both signs there, the polytope is cut in two, and each half is tried.

The plans that pass make a closed set. So if the inside of a polytope passes, all of it does. If it
fails, a face can still pass, but only one on which some function that was asked about is 0.

For example, let a type earn from 1 to 3 along a segment, and gain by an unsent message whatever
the reply if it earns under 2. The segment is cut in the middle, and its upper half passes.
"""

import operator
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any

from gamelcp.budget import Budget
from gamelcp.extensive.cho_kreps import Criterion, Earned, Replies, Threat
from gamelcp.extensive.signalling import Sending, SignallingGame
from gamelcp.extensive.tree import LEAF
from gamelcp.families.trees.hull import Hull
from gamelcp.families.trees.plans import Patch, Plans
from gamelcp.families.trees.simplex import ONE, Form, plus, value_at
from gamelcp.parametric.tracing import Value, sign


class _BothSigns(Exception):
    """A linear function, with these values at a polytope's vertices, has both signs on it."""

    def __init__(self, values: list[Value]) -> None:
        self.values = values


def _at_each_vertex(operation: Callable[[Any, Any], Any]) -> Callable[["_Linear", Any], "_Linear"]:
    def apply(own: "_Linear", other: Any) -> "_Linear":
        others = other.values if isinstance(other, _Linear) else [other] * len(own.values)
        return _Linear(list(map(operation, own.values, others)), own.faces)

    return apply


def _comparison(*signs: int) -> Callable[["_Linear", Any], bool]:
    return lambda own, other: (own - other).sign() in signs


class _Linear:
    """This is a linear function on a polytope, held as its `values` at the vertices.

    It compares as it does inside the polytope. `faces` collects the vertices of each face on which
    a comparison would be a tie instead. A product is right only as part of a sum that is linear.
    """

    def __init__(self, values: list[Value], faces: set[tuple[int, ...]]) -> None:
        self.values, self.faces = values, faces

    __add__ = __radd__ = _at_each_vertex(operator.add)
    __mul__ = __rmul__ = _at_each_vertex(operator.mul)
    __sub__ = _at_each_vertex(operator.sub)
    __rsub__ = _at_each_vertex(lambda own, other: other - own)
    __lt__, __le__ = _comparison(-1), _comparison(-1, 0)
    __gt__, __ge__ = _comparison(1), _comparison(1, 0)

    def __neg__(self) -> "_Linear":
        return self * -1

    def sign(self) -> int:
        signs = list(map(sign, self.values))
        if min(signs) < 0 < max(signs):
            raise _BothSigns(self.values)
        if 0 in signs and any(signs):
            self.faces.add(tuple(at for at, each in enumerate(signs) if each == 0))
        return min(signs) or max(signs)


class SignallingTest(Criterion):
    """This applies one test to patches. With `is_pure`, the receiver's threats must be pure."""

    def __init__(
        self, plans: Plans, game: SignallingGame, name: str, is_pure: bool, budget: Budget
    ) -> None:
        super().__init__(game, name, budget)
        self._plans, self._is_pure = plans, is_pure
        self._deterred: dict[tuple[int, ...], Hull] = {}

    def cells(self, patch: Patch) -> list[Patch]:
        """Return patches whose union is the part of this one that passes."""
        sender = self._game.sender
        unsent = [message for message in self._game.messages if message not in patch.reached]
        earnings = {kind: self._earning(kind, patch.hulls[sender]) for kind in self._game.types}
        cells = []
        for hull in self._passing(patch.hulls[1 - sender], unsent, earnings):
            hulls = (patch.hulls[0], hull) if sender == 0 else (hull, patch.hulls[1])
            cells.append(Patch(patch.reached, hulls))
        return cells

    def _earning(self, kind: int, senders_plans: Hull) -> Form:
        """Return what a type earns by a message that it sends, as a form in the other's plan."""
        plans, tree, sender = self._plans, self._game.tree, self._game.sender
        plan = senders_plans.vertices[0]
        node = next(
            at for at in tree.children[kind] if sign(plan.get(plans.leading(at, sender), 0))
        )
        leaves = [node] if tree.at[node] == LEAF else tree.children[node]
        return plus({}, {plans.leading(at, 1 - sender): tree.payoffs[at][sender] for at in leaves})

    def _passing(self, hull: Hull, unsent: list[int], earnings: dict[int, Form]) -> list[Hull]:
        """Return polytopes whose union has just the receiver's plans that pass."""
        self._budget.check()
        faces: set[tuple[int, ...]] = set()
        earned: Any = {
            kind: _Linear([value_at(form, plan) for plan in hull.vertices], faces)
            for kind, form in earnings.items()
        }
        try:
            if all(self.deters(message, earned) for message in unsent):
                return [hull]
        except _BothSigns as both:
            halves = list(hull.halves(both.values))
            parts = [part for half in halves for part in self._passing(half, unsent, earnings)]
            return [hull] if parts == halves else parts
        smaller = (
            Hull(hull.coordinates, (hull.vertices[at] for at in face)) for face in sorted(faces)
        )
        return [part for face in smaller for part in self._passing(face, unsent, earnings)]

    def _replies(self, believed: list[Sending]) -> list[Replies]:
        """Return the best replies at each extreme belief on these types.

        Plot each reply by what it pays the receiver against each type. Each upper facet of those
        points is such a belief, and the points on it are its best replies.
        """
        nodes = tuple(sender.node for sender in believed)
        if nodes and nodes not in self._known:
            count = len(believed[0].to_receiver)
            hull = _beyond([sender.to_receiver for sender in believed], range(count), direction=-1)
            best = (
                [action for action in range(count) if action in facet.tight]
                for facet in hull.facets
            )
            self._known[nodes] = [Replies({}, actions) for actions in best if actions]
        return self._known.get(nodes, [])

    def _deterrent(
        self, senders: list[Sending], believed: list[Sending], earned: Earned
    ) -> Threat | None:
        """Return a blank threat if a best reply to some belief on these types deters every type."""
        point = {ONE: Fraction(1)} | {at: earned[sender.type] for at, sender in enumerate(senders)}
        for actions in self._mixable(believed):
            key = senders[0].node, *actions
            if key not in self._deterred:
                payoffs = [sender.to_sender for sender in senders]
                self._deterred[key] = _beyond(payoffs, actions, direction=1)
            if all(value_at(facet.form, point) >= 0 for facet in self._deterred[key].facets):
                return Threat({}, ())
        return None

    def _mixable(self, believed: list[Sending]) -> Iterator[list[int]]:
        """Yield each set of replies among which a threat may mix."""
        for _, actions in self._replies(believed):
            yield from [[action] for action in actions] if self._is_pure else [actions]


def _beyond(payoffs: list[list[Value]], actions: Iterable[int], direction: int) -> Hull:
    """Return the payoffs by type that lie above, or below, those of a mixture of these replies."""
    types = range(len(payoffs))
    points = [
        plus({ONE: Fraction(1)}, {at: payoffs[at][action] for at in types}) for action in actions
    ]
    return Hull(types, [*points, *({at: Fraction(direction)} for at in types)])
