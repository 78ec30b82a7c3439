"""These are small games of poker, in which the first player opens each round."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import permutations

from gamelcp.arithmetic.convert import as_whole
from gamelcp.catalog.parameters import WholeLike
from gamelcp.errors import require_integer
from gamelcp.extensive.nodes import Chance, Decision
from gamelcp.models.extensive_game import ExtensiveGame

_RANKS = "JQK"
# Kuhn poker for one more would pass the limit on nodes.
_MOST_PLAYERS = 5

Cards = tuple[str, ...]
# A history lists what both players have seen: their actions, and any card that is turned up.
History = tuple[str, ...]
# A node of the tree is a move, or a leaf with the two payoffs.
Node = Chance | Decision | tuple[int, int]


def kuhn_poker(players: WholeLike = 2) -> ExtensiveGame:
    """Each player antes 1, and is dealt one card from a deck with one card more than players.

    They check in turn until someone bets 1. Each of the others then folds or calls.

    >>> gl.catalog.kuhn_poker().value
    Fraction(-1, 18)
    """
    count = require_integer("players", as_whole("players", players, 2), 2, _MOST_PLAYERS)
    # The usual decks are JQK for two players, and JQKA for three.
    deck = "JQK" if count == 2 else "89TJQKA"[-count - 1 :]

    def turn(cards: Cards, history: History) -> Decision | list[int]:
        opener = history.index("Bet") if "Bet" in history else None
        if len(history) < count + (opener or 0):
            player = len(history) % count
            moves = ("Check", "Bet") if opener is None else ("Fold", "Call")
            actions = {move: turn(cards, (*history, move)) for move in moves}
            return Decision(player, actions, ", ".join([cards[player], *history]))
        in_pot = {at % count for at, move in enumerate(history) if move in ("Bet", "Call")}
        stakes = [2 if player in in_pot else 1 for player in range(count)]
        winner = max(in_pot or range(count), key=lambda player: deck.index(cards[player]))
        payoffs = [-stake for stake in stakes]
        payoffs[winner] += sum(stakes)
        return payoffs

    deals = list(permutations(deck, count))
    share = Fraction(1, len(deals))
    return ExtensiveGame(Chance({"".join(cards): (share, turn(cards, ())) for cards in deals}))


def leduc_poker() -> ExtensiveGame:
    """The deck has two jacks, two queens and two kings. Each player antes 1 and is dealt one.

    A card is turned up between two rounds of betting. Bets are 2 and then 4, with at most two to a
    round, and a pair wins. Suits are left out.

    >>> round(float(gl.catalog.leduc_poker().value), 6)
    -0.085606
    """
    return _poker(list(permutations(_RANKS * 2, 3)), bets=[2, 4], most_bets=2)


def _poker(deals: Sequence[Cards], bets: Sequence[int], most_bets: int) -> ExtensiveGame:
    """Build the tree, from deals that are all equally likely.

    Each deal has the players' two cards, and then any that is turned up. `bets` gives the size of a
    bet in each round, and `most_bets` limits the bets and raises in a round.
    """

    def draw(dealt: Cards, count: int, stake: int, history: History) -> Chance:
        """Deal `count` more cards, and start a round with each player in for `stake`."""
        start = len(dealt)
        possible = [deal[start : start + count] for deal in deals if deal[:start] == dealt]
        moves = {}
        for cards in dict.fromkeys(possible):
            # The first cards are private, and any later one is public.
            public = history + cards if dealt else history
            chance = Fraction(possible.count(cards), len(possible))
            moves["".join(cards)] = chance, turn(dealt + cards, (stake, stake), public, ())
        return Chance(moves)

    def turn(
        cards: Cards, stakes: tuple[int, int], earlier: History, this_round: History
    ) -> Decision:
        """Return the next decision, when the players have put `stakes` into the pot."""
        player, high = len(this_round) % 2, max(stakes)

        def after(action: str, stake: int) -> Node:
            """Return what follows an action that brings the player's stake up to this."""
            ends_round = action in ("Call", "Check") and len(this_round) > 0
            if not ends_round:
                new_stakes = (stake, high) if player == 0 else (high, stake)
                return turn(cards, new_stakes, earlier, (*this_round, action))
            if len(cards) == len(deals[0]):
                return _showdown(cards, stake)
            return draw(cards, 1, stake, (*earlier, *this_round, action))

        actions: dict[Hashable, Node] = {}
        if stakes[player] < high:
            actions["Fold"] = _won_by(1 - player, stakes[player])
            matching, raising = "Call", "Raise"
        else:
            matching, raising = "Check", "Bet"
        actions[matching] = after(matching, high)
        if sum(action in ("Bet", "Raise") for action in this_round) < most_bets:
            turned_up = len(cards) - 2
            actions[raising] = after(raising, high + bets[turned_up])
        # The information set is named by all that the player knows.
        return Decision(player, actions, ", ".join([cards[player], *earlier, *this_round]))

    return ExtensiveGame(draw(dealt=(), count=2, stake=1, history=()))


def _showdown(cards: Cards, stake: int) -> tuple[int, int]:
    """Return the payoffs. A pair with the turned-up card wins, and otherwise the higher card."""
    hands, turned_up = cards[:2], cards[2:]
    first, second = ((card in turned_up, _RANKS.index(card)) for card in hands)
    if first == second:
        return 0, 0
    return _won_by(0 if first > second else 1, stake)


def _won_by(player: int, stake: int) -> tuple[int, int]:
    return (stake, -stake) if player == 0 else (-stake, stake)
