"""In these games the players move in turn."""

from fractions import Fraction

from gamelcp.arithmetic.convert import as_probability, as_whole
from gamelcp.catalog.parameters import WholeLike, exact
from gamelcp.extensive.nodes import Chance, Decision, NodeLike
from gamelcp.extensive.tree import MAX_NODES, check_nodes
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
    count = as_whole("moves", moves, 1)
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
    size = as_whole("pie", pie, 1)
    check_nodes(3 * size)
    offers = {
        offer: Decision("Responder", {"Accept": (size - offer, offer), "Reject": (0, 0)}, offer)
        for offer in range(size + 1)
    }
    return ExtensiveGame(Decision("Proposer", offers))


def selten_horse() -> ExtensiveGame:
    """Two players in turn go across or down. A third moves if either went down, not knowing who.

    It has no subgame but the whole, so both of its equilibrium outcomes are subgame-perfect. Only
    one is sequential, since the other rests on a move that the second player would not make.

    >>> game = gl.catalog.selten_horse()
    >>> [list(e.outcome) for e in game.equilibria(refine="sequential")]
    [[('Across', 'Across')]]
    """
    after_first = Decision(2, {"Left": (3, 2, 2), "Right": (0, 0, 0)}, "Down")
    after_second = Decision(2, {"Left": (4, 4, 0), "Right": (0, 0, 1)}, "Down")
    second = Decision(1, {"Across": (1, 1, 1), "Down": after_second})
    return ExtensiveGame(Decision(0, {"Across": second, "Down": after_first}))


def chain_store(
    markets: WholeLike = 2,
    *,
    tough: NumberLike = "1/5",
    monopoly: NumberLike = 2,
    gain: NumberLike = "1/2",
) -> ExtensiveGame:
    """In Kreps and Wilson's game of reputation, a chain faces an entrant in each market in turn.

    With the chance `tough`, the chain always fights. Otherwise it earns `monopoly` in a market that
    is left alone, 0 by sharing and -1 by fighting. An entrant earns 0 by staying out, `gain` if the
    chain shares, and 1 less if it fights. Each sees what happened in the earlier markets.

    >>> (found,) = gl.catalog.chain_store().equilibria(refine="sequential")
    >>> found.behaviour["Chain"]["Weak, In"]["Fight"]
    Fraction(1, 4)
    """
    count, chance = as_whole("markets", markets, 1), as_probability(tough, "tough")
    alone, shared = exact(monopoly=monopoly, gain=gain)
    check_nodes(3 ** min(count + 1, MAX_NODES.bit_length()))
    players = ["Chain", *(f"Entrant {number + 1}" for number in range(count))]
    # How a market ends decides what the chain and its entrant earn there.
    earnings = {"Out": (alone, 0), "Fight": (-1, shared - 1), "Share": (0, shared)}

    def market(kind: str, past: tuple[str, ...]) -> NodeLike:
        if len(past) == count:
            to_chain, to_entrants = zip(*(earnings[end] for end in past), strict=True)
            return sum(to_chain), *to_entrants
        replies = ["Fight"] if kind == "Tough" else ["Fight", "Share"]
        branches = {reply: market(kind, (*past, reply)) for reply in replies}
        reply = Decision("Chain", branches, ", ".join([kind, *past, "In"]))
        moves: dict[str, NodeLike] = {"Out": market(kind, (*past, "Out")), "In": reply}
        return Decision(players[len(past) + 1], moves, ", ".join(past) or "start")

    kinds = {"Tough": (chance, market("Tough", ())), "Weak": (1 - chance, market("Weak", ()))}
    return ExtensiveGame(Chance(kinds), players)
