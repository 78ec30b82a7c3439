"""This tells whether a profile is a Nash equilibrium, and if not, who would gain by deviating.

A profile has a mix for each player, and `game.earnings` gives what some of a player's strategies
earn against it. For example, let a player have the payoffs [[3, 0], [5, 1]], and let both sides mix
evenly. The rows earn 3/2 and 3. So the payoff is 9/4, and switching to the second row gains 3/4.

That gain is the player's regret. A mix earns an average of what its strategies earn, so no mixed
deviation gains more than the best pure one. For the same reason the regret is 0 exactly when every
strategy that is played is a best reply.
"""

from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.linalg import dot
from gamelcp.games.form import StrategicForm
from gamelcp.games.mixes import Mix, Profile


class Regret(NamedTuple):
    """This has a player's `payoff`, and the `gain` from switching to the strategy `best_reply`."""

    payoff: Fraction
    gain: Fraction
    best_reply: int


def regret_of(game: StrategicForm, player: int, profile: Profile) -> Regret:
    reply, payoff = game.best_replies(player, profile)[0], game.payoff(player, profile)
    return Regret(payoff, game.earnings(player, profile, [reply])[0] - payoff, reply)


def is_equilibrium(game: StrategicForm, profile: Profile) -> bool:
    """Tell whether every strategy that is played is a best reply."""
    return all(
        set(mix.support) <= set(game.best_replies(player, profile))
        for player, mix in enumerate(profile)
    )


def is_strict(game: StrategicForm, profile: Profile) -> bool:
    """Say whether each player plays one strategy, and would lose by playing any other."""
    return all(
        len(mix.support) == 1 and game.best_replies(player, profile) == list(mix.support)
        for player, mix in enumerate(profile)
    )


def equilibrium_payoffs(game: StrategicForm, profile: Profile) -> tuple[Fraction, ...]:
    """Return the payoffs of an exact equilibrium. Every strategy that is played earns the same."""
    return tuple(
        game.earnings(player, profile, mix.support[:1])[0] for player, mix in enumerate(profile)
    )


def payoff_against(game: StrategicForm, own: Mix, others: Mix) -> Fraction:
    """Return what one member of a population earns when all the others play another mix."""
    earned = game.earnings(0, [others], own.support)
    return Fraction(dot(earned, [own.shares[strategy] for strategy in own.support]))


def payoff_error(game: StrategicForm, profile: Profile, radius: Fraction) -> Fraction:
    """Bound how far any payoff can move if each played strategy's share moves by the radius.

    A payoff is the mean of a table under several independent draws. The changes in one draw's
    probabilities add up to at most the radius times its number of strategies. So that draw moves
    the mean by at most the same multiple of the largest payoff among the strategies played.
    There is one draw for each of the `meeting_size` individuals who play at a time.
    """
    if not radius:
        return Fraction(0)
    supports, largest = [mix.support for mix in profile], Fraction(0)
    for player, support in enumerate(supports):
        played = game.table(player).take(support, game.columns_among(player, supports))
        largest = max(largest, Fraction(abs(played.exact.astype(object)).max()))
    return game.meeting_size * max(map(len, supports)) * radius * largest
