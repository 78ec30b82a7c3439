"""These are symmetric games from evolutionary biology.

Entry [i][j] is the payoff of strategy i against j. In the contests over a resource, Hawk fights and
Dove only displays. Two Hawks each win half the time and pay the cost otherwise, a Hawk takes all
from a Dove, and two Doves share. In the examples, `ess` lists the evolutionarily stable strategies:
those that, once common, do better than any rare mutant.
"""

from fractions import Fraction

from gamelcp.catalog.parameters import WholeLike, exact, steps
from gamelcp.hints import NumberLike
from gamelcp.models.symmetric_game import SymmetricGame


def _contest(V: NumberLike, C: NumberLike) -> tuple[Fraction, Fraction, Fraction]:
    """Return the payoffs of a fight, of winning outright, and of sharing."""
    value, cost = exact(V=V, C=C)
    return (value - cost) / 2, value, value / 2


def hawk_dove(V: NumberLike = 2, C: NumberLike = 4) -> SymmetricGame:
    """A resource is worth V, and losing a fight costs C.

    >>> gl.catalog.hawk_dove(0.1, 0.3).ess()[0].shares["Hawk"]
    Fraction(1, 3)
    """
    fight, win, share = _contest(V, C)
    return SymmetricGame([[fight, win], [0, share]], strategies=["Hawk", "Dove"])


def hawk_dove_retaliator(
    V: NumberLike = 2, C: NumberLike = 4, *, edge: NumberLike = 0
) -> SymmetricGame:
    """Retaliator displays, but fights back. It takes `edge` from Dove when they meet.

    >>> str(gl.catalog.hawk_dove_retaliator(2, 4).stability("Retaliator").verdict)
    'neutral'
    """
    fight, win, share = _contest(V, C)
    (extra,) = exact(edge=edge)
    payoffs = [[fight, win, fight], [0, share, share - extra], [fight, share + extra, share]]
    return SymmetricGame(payoffs, strategies=["Hawk", "Dove", "Retaliator"])


def hawk_dove_bully(
    V: NumberLike = 2, C: NumberLike = 4, *, retaliator: bool = False
) -> SymmetricGame:
    """Bully threatens, but flees from a fight. With `retaliator`, that is a fourth strategy.

    >>> gl.catalog.hawk_dove_bully(2, 4).A[2]
    (Fraction(0, 1), Fraction(2, 1), Fraction(1, 1))
    """
    fight, win, share = _contest(V, C)
    payoffs: list[list[NumberLike]] = [
        [fight, win, win, fight],
        [0, share, 0, share],
        [0, win, share, 0],
        [fight, share, win, share],
    ]
    count = 4 if retaliator else 3
    return SymmetricGame(
        [row[:count] for row in payoffs[:count]],
        strategies=["Hawk", "Dove", "Bully", "Retaliator"][:count],
    )


def hawk_dove_bourgeois(V: NumberLike = 2, C: NumberLike = 4) -> SymmetricGame:
    """Bourgeois plays Hawk as the owner and Dove as the intruder, each half the time.

    >>> str(gl.catalog.hawk_dove_bourgeois(2, 4).stability("Bourgeois").verdict)
    'strict'
    """
    fight, win, share = _contest(V, C)
    payoffs = [
        [fight, win, (fight + win) / 2],
        [0, share, share / 2],
        [fight / 2, (win + share) / 2, share],
    ]
    return SymmetricGame(payoffs, strategies=["Hawk", "Dove", "Bourgeois"])


def rock_paper_scissors(
    win: NumberLike = 1, lose: NumberLike = 1, draw: NumberLike = 0
) -> SymmetricGame:
    """The winner gets `win`, and the loser pays `lose`.

    >>> len(gl.catalog.rock_paper_scissors(2, 1).ess()), len(gl.catalog.rock_paper_scissors().ess())
    (1, 0)
    """
    gain, loss, tie = exact(win=win, lose=lose, draw=draw)
    return SymmetricGame(
        [[tie, -loss, gain], [gain, tie, -loss], [-loss, gain, tie]],
        strategies=["Rock", "Paper", "Scissors"],
    )


def war_of_attrition(
    V: NumberLike = 4, max_time: WholeLike = 4, *, cost: NumberLike = 1
) -> SymmetricGame:
    """Each picks a time from 0 to `max_time`. Both pay until the first quits, and the other gets V.

    Each unit of time costs `cost`, and a tie splits V.

    >>> [str(share) for share in gl.catalog.war_of_attrition(4, 4).ess()[0].x]
    ['1/7', '2/7', '0', '0', '4/7']
    """
    value, rate = exact(V=V, cost=cost)

    def payoff(own: int, other: int) -> Fraction:
        if own > other:
            return value - rate * other
        if own == other:
            return value / 2 - rate * own
        return -rate * own

    return SymmetricGame.from_function(payoff, steps(0, "max_time", max_time))


def stag_hunt(stag: NumberLike = 4, hare: NumberLike = 3) -> SymmetricGame:
    """A stag needs both hunters. A hare is sure.

    >>> len(gl.catalog.stag_hunt().ess())
    2
    """
    together, alone = exact(stag=stag, hare=hare)
    return SymmetricGame([[together, 0], [alone, alone]], strategies=["Stag", "Hare"])


def snowdrift(b: NumberLike = 4, c: NumberLike = 2) -> SymmetricGame:
    """Both get b if anyone digs, and the diggers split the cost c.

    >>> gl.catalog.snowdrift(4, 2).ess()[0].shares["Cooperate"]
    Fraction(2, 3)
    """
    benefit, cost = exact(b=b, c=c)
    return SymmetricGame(
        [[benefit - cost / 2, benefit - cost], [benefit, 0]], strategies=["Cooperate", "Defect"]
    )


def prisoners_dilemma(
    R: NumberLike = 3, S: NumberLike = 0, T: NumberLike = 5, P: NumberLike = 1
) -> SymmetricGame:
    """Two cooperators each get the reward R, and two defectors each get the punishment P.

    A lone defector gets the temptation T, and leaves the other the sucker's payoff S.

    >>> gl.catalog.prisoners_dilemma().ess()[0].shares["Defect"]
    Fraction(1, 1)
    """
    reward, sucker, temptation, punishment = exact(R=R, S=S, T=T, P=P)
    return SymmetricGame(
        [[reward, sucker], [temptation, punishment]], strategies=["Cooperate", "Defect"]
    )
