"""These games are played in groups of `size`, or by two parties.

Each payoff function takes a player's own strategy, and how many of the others play each strategy.
"""

from collections.abc import Hashable
from fractions import Fraction

from gamelcp.arithmetic.convert import as_whole
from gamelcp.arithmetic.numbers import ZERO
from gamelcp.catalog.parameters import WholeLike, exact
from gamelcp.groups.building import roles_from_function
from gamelcp.hints import NumberLike
from gamelcp.models.group_game import GroupGame
from gamelcp.models.role_game import RoleGame


def volunteers_dilemma(
    size: WholeLike = 5, *, benefit: NumberLike = 1, cost: NumberLike = "1/5"
) -> GroupGame:
    """All get the benefit if anyone volunteers, and each volunteer pays the cost.

    >>> round(float(gl.catalog.volunteers_dilemma(5).ess()[0].shares["Ignore"] ** 4), 12)
    0.2
    """
    gain, price = exact(benefit=benefit, cost=cost)

    def payoff(own: str, others: dict[Hashable, int]) -> Fraction:
        if own == "Volunteer":
            return gain - price
        return gain if others["Volunteer"] > 0 else ZERO

    return GroupGame.from_function(payoff, ["Volunteer", "Ignore"], as_whole("size", size, 2))


def threshold_public_goods(
    size: WholeLike = 6, *, threshold: WholeLike = 3, benefit: NumberLike = 5, cost: NumberLike = 1
) -> GroupGame:
    """All get the benefit if at least `threshold` cooperate, and each cooperator pays the cost.

    >>> len(gl.catalog.threshold_public_goods().ess())
    2
    """
    gain, price = exact(benefit=benefit, cost=cost)
    least = as_whole("threshold", threshold, 0)

    def payoff(own: str, others: dict[Hashable, int]) -> Fraction:
        if own == "Cooperate":
            return gain - price if others["Cooperate"] + 1 >= least else -price
        return gain if others["Cooperate"] >= least else ZERO

    return GroupGame.from_function(payoff, ["Cooperate", "Defect"], as_whole("size", size, 2))


def optional_public_goods(
    size: WholeLike = 5, *, multiplier: NumberLike = 3, loner: NumberLike = 1
) -> GroupGame:
    """Each cooperator pays 1 into a pot, which is multiplied and shared by all but the loners.

    A loner gets `loner`, and so does anyone who finds no partner.

    >>> [str(point.dynamics) for point in gl.catalog.optional_public_goods().rest_points()][-1]
    'undecided'
    """
    factor, alone = exact(multiplier=multiplier, loner=loner)

    def payoff(own: str, others: dict[Hashable, int]) -> Fraction:
        partners = others["Cooperate"] + others["Defect"]
        if own == "Loner" or not partners:
            return alone
        paid = 1 if own == "Cooperate" else 0
        return factor * (others["Cooperate"] + paid) / (partners + 1) - paid

    return GroupGame.from_function(
        payoff, ["Cooperate", "Defect", "Loner"], as_whole("size", size, 2)
    )


def turnout(
    first: WholeLike = 11, second: WholeLike = 10, *, cost: NumberLike = "1/10"
) -> RoleGame:
    """The parties A and B have `first` and `second` members, each of whom may pay a cost to vote.

    All of the party with more votes earn 1, and a tie gives everyone 1/2. This is the model of
    Palfrey and Rosenthal, "A strategic calculus of voting", 1983.

    >>> gl.catalog.turnout(3, 3).pure_equilibria()[0].support
    (('Vote',), ('Vote',))
    """
    (price,) = exact(cost=cost)

    def payoff(party: str, own: str, others: dict[str, dict[str, int]]) -> Fraction:
        votes, rival = own == "Vote", "B" if party == "A" else "A"
        lead = others[party]["Vote"] + votes - others[rival]["Vote"]
        prize = Fraction(1, 2) if lead == 0 else Fraction(lead > 0)
        return prize - price if votes else prize

    sizes = {"A": as_whole("first", first, 1), "B": as_whole("second", second, 1)}
    roles = {party: (size, ["Vote", "Abstain"]) for party, size in sizes.items()}
    return RoleGame(roles_from_function(payoff, roles, "snap"))
