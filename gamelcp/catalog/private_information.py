"""These are signalling games and auctions, in which a player's type is private."""

from fractions import Fraction

from gamelcp.arithmetic.convert import as_probability, as_vector
from gamelcp.arithmetic.numbers import Exact
from gamelcp.catalog.parameters import WholeLike, exact, steps, whole
from gamelcp.extensive.tree import check_nodes
from gamelcp.hints import NumberLike, VectorLike
from gamelcp.models.extensive_game import ExtensiveGame


def beer_quiche(strong: NumberLike = "9/10") -> ExtensiveGame:
    """In Cho and Kreps's game, the sender picks a breakfast, and the receiver may then duel.

    The sender is strong with the chance `strong`. The strong type likes beer, and the weak one
    quiche. The sender gets 1 for the favourite breakfast, and 2 for peace. The receiver gets 1 for
    duelling the weak type, or for leaving the strong one alone.

    >>> [(e.kind, e.passes("d1")) for e in gl.catalog.beer_quiche().equilibria()]
    [('pooling', True), ('pooling', False)]
    """
    chance = as_probability(strong, "strong")

    def payoff(kind: str, breakfast: str, reply: str) -> tuple[int, int]:
        favourite, right_reply = ("Beer", "Leave") if kind == "Strong" else ("Quiche", "Duel")
        sender = 1 if breakfast == favourite else 0
        if reply == "Leave":
            sender += 2
        receiver = 1 if reply == right_reply else 0
        return sender, receiver

    prior = {"Strong": chance, "Weak": 1 - chance}
    return ExtensiveGame.signalling(prior, ["Beer", "Quiche"], ["Duel", "Leave"], payoff)


def spence_education(
    years: WholeLike = 4,
    *,
    able: NumberLike = "1/2",
    low: WholeLike = 1,
    high: WholeLike = 3,
    costs: VectorLike = ("6/5", "1/2"),
) -> ExtensiveGame:
    """A worker of productivity `low` or `high` studies for 0 to `years`, and is then paid.

    `able` is the share of the high type, and `costs` are what a year costs each type. The market
    pays the whole wage nearest to the productivity that it expects.

    >>> [e.kind for e in gl.catalog.spence_education().equilibria(refine="d1")]
    ['separating']
    """
    chance, least = as_probability(able, "able"), whole("low", low, 0)
    most = whole("high", high, least + 1)
    low_cost, high_cost = as_vector(costs, "costs", 2)
    output = {"Low": least, "High": most}
    cost = {"Low": low_cost, "High": high_cost}

    def payoff(kind: str, study: int, wage: int) -> tuple[Exact, Exact]:
        # The market loses the square of its error, so its best wage is nearest to the mean output.
        return wage - cost[kind] * study, -((wage - output[kind]) ** 2)

    return ExtensiveGame.signalling(
        {"Low": 1 - chance, "High": chance},
        steps(0, "years", years),
        steps(least, "high", most),
        payoff,
        players=("Worker", "Market"),
    )


def sir_philip_sidney(
    *,
    needy: NumberLike = "1/3",
    need: NumberLike = "3/4",
    want: NumberLike = "1/5",
    signal_cost: NumberLike = "1/5",
    gift_cost: NumberLike = "1/4",
    relatedness: NumberLike = "1/2",
) -> ExtensiveGame:
    """In Maynard Smith's game, a signaller may beg a relative for a gift. Costs are additive.

    The signaller is needy with the chance `needy`. Without the gift, a needy signaller's survival
    falls by `need`, and a healthy one's by `want`. The signal lowers it by `signal_cost`, and the
    gift lowers the donor's by `gift_cost`. Each player's payoff is their own survival, plus
    `relatedness` times the other's.

    >>> game = gl.catalog.sir_philip_sidney()
    >>> "separating" in [e.kind for e in game.equilibria(refine="sequential")]
    True
    """
    chance = as_probability(needy, "needy")
    needy_loss, healthy_loss, signal_loss, gift_loss, kinship = exact(
        need=need, want=want, signal_cost=signal_cost, gift_cost=gift_cost, relatedness=relatedness
    )

    def payoff(kind: str, message: str, reply: str) -> tuple[Exact, Exact]:
        signaller = donor = Fraction(1)
        if message == "Signal":
            signaller -= signal_loss
        if reply == "Give":
            donor -= gift_loss
        else:
            signaller -= needy_loss if kind == "Needy" else healthy_loss
        return signaller + kinship * donor, donor + kinship * signaller

    return ExtensiveGame.signalling(
        {"Needy": chance, "Healthy": 1 - chance},
        ["Signal", "Quiet"],
        ["Give", "Keep"],
        payoff,
        players=("Signaller", "Donor"),
    )


def first_price_auction(values: WholeLike = 6) -> ExtensiveGame:
    """Two bidders have independent values from 1 to `values`, and bid a whole number below theirs.

    The higher bid wins and is paid, and a coin settles a tie.

    >>> gl.catalog.first_price_auction(3).equilibrium().behaviour[0][3]
    {0: Fraction(0, 1), 1: Fraction(1, 1), 2: Fraction(0, 1)}
    """
    count = whole("values", values, 1)
    check_nodes((count * (count + 1) // 2) ** 2)
    span = range(1, count + 1)
    halves = [Fraction(gain, 2) for gain in range(count + 1)]

    def payoff(types: tuple[int, int], bids: tuple[int, int]) -> tuple[Exact, Exact]:
        first_value, second_value = types
        first_bid, second_bid = bids
        first_gain, second_gain = first_value - first_bid, second_value - second_bid
        if first_bid == second_bid:
            return halves[first_gain], halves[second_gain]
        return (first_gain, 0) if first_bid > second_bid else (0, second_gain)

    return ExtensiveGame.bayesian(
        {(one, other): Fraction(1, count**2) for one in span for other in span},
        lambda _, value: range(value),
        payoff,
        players=("Bidder 1", "Bidder 2"),
    )
