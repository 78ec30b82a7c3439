"""Games that are played in groups."""

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

from gamelcp.catalog.parameters import exact, whole
from gamelcp.models.group_game import GroupGame


def volunteers_dilemma(size: Any = 5, *, benefit: Any = 1, cost: Any = "1/5") -> GroupGame:
    """All get the benefit if anyone volunteers, and each volunteer pays the cost.

    >>> round(float(gl.catalog.volunteers_dilemma(5).ess()[0].shares["Ignore"] ** 4), 12)
    0.2
    """
    gain, price = exact(benefit=benefit, cost=cost)
    return GroupGame.from_function(
        lambda own, others: (
            gain - price if own == "Volunteer" else gain * (others["Volunteer"] > 0)
        ),
        ["Volunteer", "Ignore"],
        whole("size", size, 2),
    )


def threshold_public_goods(
    size: Any = 6, *, threshold: Any = 3, benefit: Any = 5, cost: Any = 1
) -> GroupGame:
    """All get the benefit if at least `threshold` cooperate, and each cooperator pays the cost.

    >>> len(gl.catalog.threshold_public_goods().ess())
    2
    """
    (gain, price), least = exact(benefit=benefit, cost=cost), whole("threshold", threshold, 0)

    def payoff(own: str, others: dict[Hashable, int]) -> Fraction:
        helps = own == "Cooperate"
        return gain * (others["Cooperate"] + helps >= least) - price * helps

    return GroupGame.from_function(payoff, ["Cooperate", "Defect"], whole("size", size, 2))


def optional_public_goods(size: Any = 5, *, multiplier: Any = 3, loner: Any = 1) -> GroupGame:
    """Each cooperator pays 1 into a pot, which is multiplied and shared by all but the loners.

    A loner gets `loner`, and so does anyone who finds no partner.

    >>> [str(point.dynamics) for point in gl.catalog.optional_public_goods().rest_points()][-1]
    'undecided'
    """
    factor, alone = exact(multiplier=multiplier, loner=loner)

    def payoff(own: str, others: dict[Hashable, int]) -> Fraction:
        partners, helps = others["Cooperate"] + others["Defect"], own == "Cooperate"
        if own == "Loner" or not partners:
            return alone
        return factor * (others["Cooperate"] + helps) / (partners + 1) - helps

    return GroupGame.from_function(payoff, ["Cooperate", "Defect", "Loner"], whole("size", size, 2))
