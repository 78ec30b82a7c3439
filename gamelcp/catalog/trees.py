"""In these games the players move in turn."""

from fractions import Fraction

from gamelcp.catalog.parameters import WholeLike, exact, whole
from gamelcp.extensive.nodes import Decision
from gamelcp.extensive.tree import check_nodes
from gamelcp.hints import NumberLike
from gamelcp.models.extensive_game import ExtensiveGame


def entry_deterrence(
    *,
    monopoly: NumberLike = 4,
    duopoly: NumberLike = 2,
    war: NumberLike = -1,
    entry_cost: NumberLike = 0,
) -> ExtensiveGame:
    """A firm stays out or enters, and the incumbent then fights or shares the market.

    Left alone, the incumbent gets `monopoly`. After entry each firm gets `war` from a fight and
    `duopoly` from sharing, and the entrant pays `entry_cost`.

    >>> game = gl.catalog.entry_deterrence()
    >>> [len(game.equilibria(refine)) for refine in (None, "subgame-perfect")]
    [2, 1]
    """
    alone, shared, fought, cost = exact(
        monopoly=monopoly, duopoly=duopoly, war=war, entry_cost=entry_cost
    )
    reply = Decision(
        "Incumbent", {"Fight": (fought - cost, fought), "Share": (shared - cost, shared)}
    )
    return ExtensiveGame(Decision("Entrant", {"Out": (0, alone), "In": reply}))


def centipede(
    moves: WholeLike = 6, *, growth: NumberLike = 1, lead: NumberLike = 2
) -> ExtensiveGame:
    """The players take turns. Each pass adds `growth` for both, and whoever takes gets `lead` more.

    >>> gl.catalog.centipede(100).equilibrium().outcome
    {('Take',): Fraction(1, 1)}
    """
    count = whole("moves", moves, 1)
    step, extra = exact(growth=growth, lead=lead)
    check_nodes(2 * count)

    def taken(turn: int) -> tuple[Fraction, Fraction]:
        """Return the payoffs if the game ends at this turn, counted from 0."""
        grown = turn * step
        return (grown + extra, grown) if turn % 2 == 0 else (grown, grown + extra)

    node: Decision | tuple[Fraction, Fraction] = taken(count)
    for turn in reversed(range(count)):
        node = Decision(turn % 2, {"Take": taken(turn), "Pass": node}, f"move {turn + 1}")
    return ExtensiveGame(node)


def ultimatum(pie: WholeLike = 10) -> ExtensiveGame:
    """One player offers a whole share of the pie. If the other rejects it, both get nothing.

    >>> gl.catalog.ultimatum(10).equilibria(refine="subgame-perfect").components[0].payoff_ranges[0]
    (Fraction(9, 1), Fraction(10, 1))
    """
    size = whole("pie", pie, 1)
    check_nodes(3 * size)
    offers = {
        offer: Decision("Responder", {"Accept": (size - offer, offer), "Reject": (0, 0)}, offer)
        for offer in range(size + 1)
    }
    return ExtensiveGame(Decision("Proposer", offers))
