"""An assessment is an equilibrium of a tree, with any beliefs that Bayes's rule does not give.

Its behaviour has a mix at each information set, and its beliefs have the probability of each node
of some of the sets. With three players or more these can be irrational. They are then rounded to
short decimals, which are proved to lie within a radius of the truth. For example, the mix
(sqrt(1/2), 1 - sqrt(1/2)) is given to 20 decimals, with the radius 2 / 10^20.

The players' actions are numbered as their sequences are, in `sequences.py`.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.extensive.behaviour import Beliefs
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.tree import Behaviour
from gamelcp.games.mixes import Mix
from gamelcp.polynomial.roots import DECIMALS, Root, rounded_mix
from gamelcp.semialgebraic.points import Point


class Assessment(NamedTuple):
    """A `radius` of 0 means that it is exact.

    Otherwise `shares` has the exact probability of each action, if those are known.
    """

    behaviour: Behaviour
    beliefs: Beliefs
    radius: Fraction = ZERO
    shares: Point | None = None

    def exact_shares(self, sequences: Sequences) -> Point | None:
        """Return the probability of each action, or None if it is only enclosed."""
        if self.radius:
            return self.shares
        return Point.of([share for at in sequences.infosets for share in self.behaviour[at]])


def assessment_at(sequences: Sequences, point: Point, believed: Sequence[int]) -> Assessment:
    """The point has each action's probability, and then beliefs at the `believed` sets."""
    sizes = [len(sequences.span[infoset]) for infoset in sequences.infosets]
    sizes += [len(sequences.tree.members[infoset]) for infoset in believed]
    root = Root.at(point, sizes)
    shares = point.picked(range(len(sequences))) if root.error else None
    return rounded_assessment(sequences, root, believed)._replace(shares=shares)


def rounded_assessment(sequences: Sequences, root: Root, believed: Sequence[int]) -> Assessment:
    """The root has a mix for each of the players' sets, and then beliefs at the `believed` ones."""
    mixes = [_shortened(mix) if root.error else mix.shares for mix in root.profile]
    played, beliefs = mixes[: len(sequences.infosets)], mixes[len(sequences.infosets) :]
    behaviour = [infoset.chances for infoset in sequences.tree.infosets]
    for infoset, mix in zip(sequences.infosets, played, strict=True):
        behaviour[infoset] = mix
    # Each share is off by about half of the last decimal, and a first one by the sum of those.
    radius = Fraction(max(map(len, root.support)), 10**DECIMALS) if root.error else ZERO
    return Assessment(tuple(behaviour), dict(zip(believed, beliefs, strict=True)), radius)


def _shortened(mix: Mix) -> Vector:
    """A mix that is short already, such as (1/3, 2/3), stays as it is."""
    is_short = all(share.denominator < 10**DECIMALS for share in mix.shares)
    return mix.shares if is_short else rounded_mix(mix).shares
