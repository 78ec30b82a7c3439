"""Signalling games and auctions."""

from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.convert import as_probability, as_vector
from gamelcp.arithmetic.numbers import Exact
from gamelcp.catalog.parameters import exact, steps, whole
from gamelcp.extensive.tree import check_nodes
from gamelcp.models.extensive_game import ExtensiveGame


def beer_quiche(strong: Any = "9/10") -> ExtensiveGame:
    """Cho and Kreps's game. The sender gets 1 for a favourite breakfast, and 2 for peace.

    The receiver gets 1 for duelling the weak type, or for leaving the strong one alone.

    >>> [(e.kind, e.passes("d1")) for e in gl.catalog.beer_quiche().equilibria()]
    [('pooling', True), ('pooling', False)]
    """
    chance = as_probability(strong, "strong")

    def payoff(kind: str, breakfast: str, reply: str) -> tuple[int, int]:
        is_strong, is_peace = kind == "Strong", reply == "Leave"
        return (is_strong == (breakfast == "Beer")) + 2 * is_peace, int(is_strong == is_peace)

    prior = {"Strong": chance, "Weak": 1 - chance}
    return ExtensiveGame.signalling(prior, ["Beer", "Quiche"], ["Duel", "Leave"], payoff)


def spence_education(
    years: Any = 4, *, able: Any = "1/2", low: Any = 1, high: Any = 3, costs: Any = ("6/5", "1/2")
) -> ExtensiveGame:
    """A worker of productivity `low` or `high` studies for 0 to `years`, and is then paid.

    `able` is the share of the high type, and `costs` are what a year costs each type. The market
    pays the whole wage nearest to the productivity that it expects.

    >>> [e.kind for e in gl.catalog.spence_education().equilibria(refine="d1")]
    ['separating']
    """
    chance, least = as_probability(able, "able"), whole("low", low, 0)
    most = whole("high", high, least + 1)
    output, cost = (
        {"Low": least, "High": most},
        dict(zip(["Low", "High"], as_vector(costs, "costs", 2), strict=True)),
    )
    return ExtensiveGame.signalling(
        {"Low": 1 - chance, "High": chance},
        steps(0, "years", years),
        steps(least, "high", most),
        lambda kind, study, wage: (wage - cost[kind] * study, -((wage - output[kind]) ** 2)),
        players=("Worker", "Market"),
    )


def sir_philip_sidney(
    *,
    needy: Any = "1/3",
    need: Any = "3/4",
    want: Any = "1/5",
    signal_cost: Any = "1/5",
    gift_cost: Any = "1/4",
    relatedness: Any = "1/2",
) -> ExtensiveGame:
    """Maynard Smith's game of honest signalling between relatives, with additive costs.

    Without the gift, a needy signaller's survival falls by `need`, and a healthy one's by `want`.
    The signal lowers it by `signal_cost`, and the gift lowers the donor's by `gift_cost`.
    Each player's payoff is their own survival, plus `relatedness` times the other's.

    >>> game = gl.catalog.sir_philip_sidney()
    >>> "separating" in [e.kind for e in game.equilibria(refine="sequential")]
    True
    """
    chance = as_probability(needy, "needy")
    a, b, c, d, k = exact(
        need=need, want=want, signal_cost=signal_cost, gift_cost=gift_cost, relatedness=relatedness
    )

    def payoff(kind: str, message: str, reply: str) -> tuple[Exact, Exact]:
        lack = (a if kind == "Needy" else b) * (reply == "Keep")
        signaller, donor = 1 - lack - c * (message == "Signal"), 1 - d * (reply == "Give")
        return signaller + k * donor, donor + k * signaller

    return ExtensiveGame.signalling(
        {"Needy": chance, "Healthy": 1 - chance},
        ["Signal", "Quiet"],
        ["Give", "Keep"],
        payoff,
        players=("Signaller", "Donor"),
    )


def first_price_auction(values: Any = 6) -> ExtensiveGame:
    """Two bidders have independent values from 1 to `values`, and bid a whole number below theirs.

    The higher bid wins and is paid, and a coin settles a tie.

    >>> gl.catalog.first_price_auction(3).equilibrium().behaviour[0][3]
    {0: Fraction(0, 1), 1: Fraction(1, 1), 2: Fraction(0, 1)}
    """
    count = whole("values", values, 1)
    check_nodes((count * (count + 1) // 2) ** 2)
    span, halves = range(1, count + 1), [Fraction(gain, 2) for gain in range(count + 1)]

    def payoff(own: tuple[int, int], bids: tuple[int, int]) -> tuple[Exact, Exact]:
        first, second = own[0] - bids[0], own[1] - bids[1]
        if bids[0] == bids[1]:
            return halves[first], halves[second]
        return (first, 0) if bids[0] > bids[1] else (0, second)

    return ExtensiveGame.bayesian(
        {(one, other): Fraction(1, count**2) for one in span for other in span},
        lambda _, value: range(value),
        payoff,
        players=("Bidder 1", "Bidder 2"),
    )
