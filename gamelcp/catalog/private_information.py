"""These are signalling games, an auction and a vote, in which a player's type is private."""

from fractions import Fraction
from itertools import product

from gamelcp.arithmetic.convert import as_probability, as_vector, as_whole
from gamelcp.arithmetic.numbers import Exact
from gamelcp.catalog.parameters import WholeLike, exact, steps
from gamelcp.errors import InputError, require_integer
from gamelcp.extensive.tree import MAX_NODES, check_nodes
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
    chance, least = as_probability(able, "able"), as_whole("low", low, 0)
    most = as_whole("high", high, least + 1)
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


def cheap_talk(
    types: WholeLike = 4, messages: WholeLike = 3, *, bias: NumberLike = "1/3"
) -> ExtensiveGame:
    """In Crawford and Sobel's game, a sender who knows the state sends a message that is free.

    The state is equally likely to be any of 1 to `types`. The receiver picks an action in that
    range, in steps of 1/2, and loses the square of its distance from the state. The sender would
    like an action that is higher by `bias`. The messages are "m1", "m2" and so on.

    >>> found = gl.catalog.cheap_talk().pure_equilibria(up_to_symmetry=True)
    >>> [e.multiplicity for e in found if e.kind == "pooling"]
    [3]
    """
    count, words = as_whole("types", types, 1), as_whole("messages", messages, 1)
    (shift,) = exact(bias=bias)
    check_nodes(count * words * (2 * count - 1))

    def payoff(state: int, _message: str, action: Exact) -> tuple[Exact, Exact]:
        return -((action - state - shift) ** 2), -((action - state) ** 2)

    return ExtensiveGame.signalling(
        {state: Fraction(1, count) for state in range(1, count + 1)},
        [f"m{number + 1}" for number in range(words)],
        [Fraction(halves, 2) if halves % 2 else halves // 2 for halves in range(2, 2 * count + 1)],
        payoff,
    )


def first_price_auction(values: WholeLike = 6, *, bidders: WholeLike = 2) -> ExtensiveGame:
    """The bidders have independent values from 1 to `values`, and bid a whole number below theirs.

    The highest bid wins and is paid, and a lottery settles a tie.

    >>> gl.catalog.first_price_auction(3).equilibrium().behaviour[0][3]
    {0: Fraction(0, 1), 1: Fraction(1, 1), 2: Fraction(0, 1)}
    """
    count, size = as_whole("values", values, 1), _headcount("bidders", bidders)
    check_nodes((count * (count + 1) // 2) ** size)
    # This is what a winner expects, by the number who tie and then by the gain from winning.
    prizes = {
        tied: [Fraction(gain, tied) if gain % tied else gain // tied for gain in range(count + 1)]
        for tied in range(1, size + 1)
    }

    def payoff(types: tuple[int, ...], bids: tuple[int, ...]) -> list[Exact]:
        price = max(bids)
        prize = prizes[bids.count(price)]
        pairs = zip(types, bids, strict=True)
        return [prize[value - price] if bid == price else 0 for value, bid in pairs]

    return ExtensiveGame.bayesian(
        dict.fromkeys(product(range(1, count + 1), repeat=size), Fraction(1, count**size)),
        lambda _, value: range(value),
        payoff,
        players=[f"Bidder {number + 1}" for number in range(size)],
    )


def jury(
    jurors: WholeLike = 3,
    *,
    votes: WholeLike | None = None,
    accuracy: NumberLike = "7/10",
    doubt: NumberLike = "1/2",
) -> ExtensiveGame:
    """In Feddersen and Pesendorfer's game, jurors with private signals vote to convict or acquit.

    The defendant is as likely guilty as not, and each signal is right with the chance `accuracy`.
    It takes so many `votes` to convict, by default all. Everyone loses `doubt` if an innocent is
    convicted, and 1 less that if the guilty goes free.

    >>> found = gl.catalog.jury().equilibrium().behaviour["Juror 1"]
    >>> round(float(found["Innocent"]["Convict"]), 3)
    0.314
    """
    size = _headcount("jurors", jurors)
    needed = (
        size if votes is None else require_integer("votes", as_whole("votes", votes, 1), 1, size)
    )
    right, threshold = as_probability(accuracy, "accuracy"), as_probability(doubt, "doubt")
    if right in (0, 1):
        raise InputError(f"accuracy must lie between 0 and 1, not at {right}")
    check_nodes(4**size)

    def chance_if(truth: str, signals: tuple[str, ...]) -> Fraction:
        """Return the chance that this is the truth and that the jurors get these signals."""
        correct = signals.count(truth)
        return right**correct * (1 - right) ** (size - correct) / 2

    def payoff(signals: tuple[str, ...], ballots: tuple[str, ...]) -> list[Fraction]:
        guilt = chance_if("Guilty", signals) / prior[signals]
        if ballots.count("Convict") >= needed:
            return [-threshold * (1 - guilt)] * size
        return [-(1 - threshold) * guilt] * size

    prior = {
        signals: chance_if("Guilty", signals) + chance_if("Innocent", signals)
        for signals in product(("Guilty", "Innocent"), repeat=size)
    }
    players = [f"Juror {number + 1}" for number in range(size)]
    return ExtensiveGame.bayesian(prior, [("Convict", "Acquit")] * size, payoff, players=players)


def _headcount(name: str, value: WholeLike) -> int:
    """Check a number of players. With more than the limit, even two moves each are too many."""
    return require_integer(name, as_whole(name, value, 1), 1, MAX_NODES.bit_length())
