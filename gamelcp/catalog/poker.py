"""Small games of poker."""

from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import permutations
from typing import Any

from gamelcp.extensive.nodes import Chance, Decision
from gamelcp.models.extensive_game import ExtensiveGame

_RANKS = "JQK"


def kuhn_poker() -> ExtensiveGame:
    """Three cards, an ante of 1, and one bet of 1.

    >>> gl.catalog.kuhn_poker().value
    Fraction(-1, 18)
    """
    deals = list(permutations(_RANKS, 2))
    return _poker(deals, bets=[1], most_bets=1)


def leduc_poker() -> ExtensiveGame:
    """Two jacks, queens and kings, and an ante of 1. A card is turned up between two rounds.

    Bets are 2 and then 4, with at most two to a round, and a pair wins. Suits are left out.

    >>> round(float(gl.catalog.leduc_poker().value), 6)
    -0.085606
    """
    return _poker(list(permutations(_RANKS * 2, 3)), bets=[2, 4], most_bets=2)


def _poker(deals: Sequence[tuple[str, ...]], bets: Sequence[int], most_bets: int) -> ExtensiveGame:
    """Each deal has the players' two cards, and then any that is turned up."""

    def draw(seen: tuple[str, ...], count: int, stake: int, said: tuple[str, ...]) -> Chance:
        possible = [
            deal[len(seen) : len(seen) + count] for deal in deals if deal[: len(seen)] == seen
        ]
        moves = {}
        for cards in dict.fromkeys(possible):
            public = said + cards if seen else said
            chance = Fraction(possible.count(cards), len(possible))
            moves["".join(cards)] = chance, turn(seen + cards, (stake, stake), public, ())
        return Chance(moves)

    def turn(
        cards: tuple[str, ...],
        stakes: tuple[int, ...],
        before: tuple[str, ...],
        now: tuple[str, ...],
    ) -> Decision:
        player, high = len(now) % 2, max(stakes)

        def after(action: str, stake: int) -> Any:
            if action in ("Call", "Check") and now:
                is_last = len(cards) == len(deals[0])
                return (
                    _showdown(cards, stake)
                    if is_last
                    else draw(cards, 1, stake, (*before, *now, action))
                )
            raised = (high, stake) if player else (stake, high)
            return turn(cards, raised, before, (*now, action))

        actions: dict[Hashable, Any] = {}
        if stakes[player] < high:
            actions["Fold"] = _won_by(1 - player, stakes[player])
        matching, raising = ("Call", "Raise") if actions else ("Check", "Bet")
        actions[matching] = after(matching, high)
        if sum(action in ("Bet", "Raise") for action in now) < most_bets:
            actions[raising] = after(raising, high + bets[len(cards) - 2])
        return Decision(player, actions, ", ".join([cards[player], *before, *now]))

    return ExtensiveGame(draw((), 2, 1, ()))


def _showdown(cards: tuple[str, ...], stake: int) -> tuple[int, int]:
    first, second = ((card in cards[2:], _RANKS.index(card)) for card in cards[:2])
    return (0, 0) if first == second else _won_by(int(second > first), stake)


def _won_by(player: int, stake: int) -> tuple[int, int]:
    return (-stake, stake) if player else (stake, -stake)
