"""This finds the sequential part of a patch of Nash outcomes, in a tree of two players.

`extensive/kreps_wilson` has the conditions. Each sequence trembles as weight * epsilon^power. The
powers decide which actions are played off the path, and which entrances to a set are believed in,
where an entrance is a sequence of the opponent's that leads there. With two players, once those
choices are made, one player's optimality is linear in the other's weights.

So the search makes the choices, one set at a time from the last. It drops a branch if no powers fit
them, or no weights do. Each branch that it finishes gives a product of two polytopes of plans.

The weights must be positive, and may all be scaled together. So in the search each is 1 plus a
variable, and so is that of the empty sequence. For a polytope, they need only be at least 0.

For example, let a firm enter in one of two ways, and the incumbent not see which. Off the path, the
incumbent may believe in either entrance or both. With both, Fight is optimal if a form in their two
weights is at least 0, and any ratio of those weights will do.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations
from typing import NamedTuple

from gamelcp.budget import Budget
from gamelcp.families.trees.hull import Hull, projection
from gamelcp.families.trees.plans import PLAYERS, Patch, Plans
from gamelcp.families.trees.simplex import ONE, Form, Polyhedron, plus
from gamelcp.parametric.tracing import sign

Subset = tuple[int, ...]
# This says that a form in one player's weights is 0, or if not that it is at least 0.
Constraint = tuple[int, Form, bool]


class _Choices(NamedTuple):
    """These are a branch's choices so far, by set, with the conditions that they imply."""

    played: dict[int, Subset]
    believed: dict[int, Subset]
    values: dict[int, Form]
    constraints: tuple[Constraint, ...]
    polyhedra: tuple[Polyhedron, ...]


class SequentialTest:
    """This finds the sequential outcomes in patches. With `is_pure`, no one mixes off the path."""

    def __init__(self, plans: Plans, is_pure: bool, budget: Budget) -> None:
        self._plans, self._sequences, self._budget = plans, plans.sequences, budget
        self._is_pure = is_pure
        tree, possible = plans.tree, self._sequences.possible
        self._entrances = {
            infoset: sorted({plans.leading(node, self._opponent(infoset)) for node in nodes})
            for infoset, nodes in self._sequences.entrances.items()
        }
        # A set can be judged once its own actions are chosen, and those of every set below it. A
        # step is a set, with whether it is to be judged or to have its actions chosen.
        steps: list[tuple[int, bool]] = []
        for infoset in sorted(possible, reverse=True):
            subtrees = (range(node, tree.ends[node]) for node in tree.members[infoset])
            below = {tree.at[node] for subtree in subtrees for node in subtree}
            steps += [(each, False) for each in sorted(below.intersection(possible))]
            steps.append((infoset, True))
        self._steps = list(dict.fromkeys(steps))

    def cells(self, patch: Patch) -> list[Patch]:
        """Return patches whose union is the sequential part of one in which the same is played."""
        used = {
            at for hull in patch.hulls for plan in hull.vertices for at in plan if sign(plan[at])
        }
        spans = self._sequences.span
        on_path = {at: tuple(each for each in spans[at] if each in used) for at in patch.reached}
        is_a_point = all(len(hull.vertices) == 1 for hull in patch.hulls)
        cells = []
        for choices in self._finished(on_path):
            if is_a_point:
                return [patch]
            hulls = (
                self._plans_of(player, choices, patch.hulls[player], used) for player in PLAYERS
            )
            cells.append(Patch(patch.reached, tuple(hulls)))
            if cells[-1].holds(patch):
                return [patch]
        return cells

    def _opponent(self, infoset: int) -> int:
        return 1 - self._sequences.player(infoset)

    def _finished(self, on_path: dict[int, Subset]) -> Iterator[_Choices]:
        """Yield every way to make all the choices, given what is played on the path."""
        choices: _Choices | None = _Choices(
            {}, {}, {}, (), tuple(Polyhedron(self._budget) for _ in PLAYERS)
        )
        for infoset, played in on_path.items():
            choices = choices and self._playing(choices, infoset, played)
        steps = [(at, is_judged) for at, is_judged in self._steps if is_judged or at not in on_path]
        stack = [(choices, 0)]
        while stack:
            self._budget.check()
            choices, done = stack.pop()
            if choices is None:
                continue
            if done == len(steps):
                for polyhedron in choices.polyhedra:
                    polyhedron.vertex(())  # This guards the weights that have been found.
                yield choices
                continue
            infoset, is_judged = steps[done]
            if is_judged:
                subsets = _subsets(self._entrances[infoset], len(self._entrances[infoset]))
                children = [self._believing(choices, infoset, each) for each in subsets]
            else:
                span = self._sequences.span[infoset]
                subsets = _subsets(span, 1 if self._is_pure else len(span))
                children = [self._playing(choices, infoset, each) for each in subsets]
            stack += [(child, done + 1) for child in reversed(children)]

    def _playing(self, choices: _Choices, infoset: int, played: Subset) -> _Choices | None:
        """Choose a set's actions, which then share the weight of the sequence before them."""
        flow = dict.fromkeys(played, Fraction(1)) | {self._plans.parent(infoset): Fraction(-1)}
        chosen = choices._replace(played=choices.played | {infoset: played})
        return self._with(chosen, [(self._sequences.player(infoset), flow, True)])

    def _believing(self, choices: _Choices, infoset: int, believed: Subset) -> _Choices | None:
        """Choose the entrances that are believed in, and require the set's play to be optimal."""
        plans, sequences, opponent = self._plans, self._sequences, self._opponent(infoset)
        # These sequences of the opponent's have the same power as the believed ones.
        level = set(believed)
        for other in plans.infosets_of(opponent):
            if plans.parent(other) in level:
                level.update(choices.played.get(other, ()))
        worths = {}
        for sequence in sequences.span[infoset]:
            earned = {at: payoff for at, payoff in plans.earns[sequence].items() if at in level}
            later = [
                at
                for at in sequences.following[sequence]
                if level.intersection(choices.believed[at])
            ]
            worths[sequence] = reduce(plus, (choices.values[at] for at in later), earned)
        played = choices.played[infoset]
        value = worths.pop(played[0])
        constraints = [
            (opponent, plus(value, worth, -1), at in played) for at, worth in worths.items()
        ]
        chosen = choices._replace(
            believed=choices.believed | {infoset: believed},
            values=choices.values | {infoset: value},
        )
        return self._with(chosen, constraints)

    def _with(self, choices: _Choices, constraints: list[Constraint]) -> _Choices | None:
        """Add some constraints, and return None unless some powers and weights still fit."""
        if not self._has_powers(choices):
            return None
        polyhedra = tuple(polyhedron.copy() for polyhedron in choices.polyhedra)
        for player, form, is_equation in constraints:
            # Each weight is 1 plus a variable. That of the empty sequence comes after the others.
            variables = {len(self._sequences) if at == ONE else at: form[at] for at in form}
            shifted = plus(variables, {ONE: sum(form.values(), Fraction(0))})
            if not polyhedra[player].require(shifted, is_equation):
                return None
        return choices._replace(
            constraints=(*choices.constraints, *constraints), polyhedra=polyhedra
        )

    def _has_powers(self, choices: _Choices) -> bool:
        """Say whether some powers fit the choices, by the method of Bellman and Ford.

        Each rule says that one sequence's power is at least another's, plus 0 or 1. Raising powers
        to meet the rules comes to an end unless they go round in a circle that gains.
        """
        rules = []
        for infoset in self._sequences.possible:
            parent, span = self._plans.parent(infoset), self._sequences.span[infoset]
            rules += _ranked(parent, span, choices.played.get(infoset))
        for infoset, believed in choices.believed.items():
            rules += _ranked(believed[0], self._entrances[infoset], believed)
        powers = dict.fromkeys([ONE, *range(len(self._sequences))], 0)
        # The empty sequence keeps the power 0.
        while powers[ONE] == 0 and max(powers.values()) <= len(powers):
            before = dict(powers)
            for higher, lower, gap in rules:
                powers[higher] = max(powers[higher], powers[lower] + gap)
            if powers == before:
                return True
        return False

    def _plans_of(self, player: int, choices: _Choices, whole: Hull, used: set[int]) -> Hull:
        """Return one player's plans on the path that some weights complete."""
        polyhedron = Polyhedron(self._budget)
        for owner, form, is_equation in choices.constraints:
            if owner == player:
                polyhedron.require(form, is_equation)
        played = [sequence for sequence in whole.coordinates if sequence in used]
        return Hull(whole.coordinates, projection(polyhedron, played).vertices)


def _subsets(items: Sequence[int], largest: int) -> list[Subset]:
    return [subset for size in range(1, largest + 1) for subset in combinations(items, size)]


def _ranked(
    base: int, sequences: Sequence[int], level: Subset | None
) -> list[tuple[int, int, int]]:
    """Return the rules by which those in `level` have the base's power, and the others more.

    If the level is not yet chosen, each has at least that power.
    """
    if level is None:
        return [(sequence, base, 0) for sequence in sequences]
    rules = [(sequence, base, 0 if sequence in level else 1) for sequence in sequences]
    return rules + [(base, sequence, 0) for sequence in level]
