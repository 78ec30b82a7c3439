"""The payoffs of groups or roles can be laid out for people to read, or as a frame of whole groups.

In a group game, a strategy's payoff depends on how many of the others play each strategy.
With several roles, each strategy is named with its role. For example, take a prisoner's dilemma in
groups of two:

    payoff_table: by the others          group_frame: by the whole group
    other C  other D  C  D               C_count  D_count  C_payoff  D_payoff
    0        1        0  1               0        2                  1
    1        0        3  5               1        1        0         5
                                         2        0        3
"""

from typing import TYPE_CHECKING

from gamelcp.errors import listing
from gamelcp.games.form import offsets_of
from gamelcp.groups.building import POPULATION
from gamelcp.groups.count_tables import COUNT_SUFFIX, PAYOFF_SUFFIX
from gamelcp.groups.form import GroupForm, RoleForm
from gamelcp.labelled.labels import distinct_texts
from gamelcp.reporting.table import Table

if TYPE_CHECKING:
    import pandas as pd


def payoff_table(game: RoleForm) -> Table:
    """Return a row for each make-up of the rest of a group, with what each strategy earns."""
    if not isinstance(game, GroupForm):
        return _role_table(game)
    (labels,) = game.labels
    columns = [*(f"other {label}" for label in labels), *labels]
    rows = ([*counts, *earned] for counts, earned in zip(game.others, game.payoffs.T, strict=True))
    title = (
        f"A game in groups of {game.size:,}: what each strategy earns, by the counts of the others"
    )
    return Table(columns, rows, title, game.origin.notes())


def _role_table(game: RoleForm) -> Table:
    """Several roles meet different others, so their rows are for whole groups."""
    names = [
        f"{name}: {label}"
        for name, labels in zip(game.players, game.labels, strict=True)
        for label in labels
    ]
    columns = [*names, *(f"payoff to {name}" for name in names)]
    members = listing(
        [f"{name} ({size:,})" for name, size in zip(game.players, game.sizes, strict=True)]
    )
    title = f"A game of the roles {members}: how many play each strategy, and what each earns"
    return Table(columns, _whole_groups(game), title, game.origin.notes(), keys=len(names))


def _whole_groups(game: RoleForm) -> list[list[object]]:
    """Return each make-up of a whole group, and its payoffs. An absent strategy has None."""
    payoffs: dict[tuple[int, ...], list[object]] = {}
    for role, offset in enumerate(offsets_of(game)):
        situations = game.counts_met(role).tolist()
        for strategy, earned in enumerate(game.table(role), offset):
            for others, payoff in zip(situations, earned, strict=True):
                group = list(others)
                group[strategy] += 1  # The whole group is the others and oneself.
                payoffs.setdefault(tuple(group), [None] * len(group))[strategy] = payoff
    return [[*group, *payoffs[group]] for group in sorted(payoffs)]


def group_frame(game: RoleForm, exact: bool) -> "pd.DataFrame":
    """Return a row for each make-up of a whole group, as `from_frame` reads it."""
    pairs = [
        (name, label)
        for name, labels in zip(game.players, game.labels, strict=True)
        for label in labels
    ]
    is_group = isinstance(game, GroupForm)
    texts = distinct_texts(str(label) if is_group else f"{name}:{label}" for name, label in pairs)
    columns = [text + suffix for suffix in (COUNT_SUFFIX, PAYOFF_SUFFIX) for text in texts]
    frame = Table(columns, _whole_groups(game)).to_frame(exact)
    # The columns' names are text, so keep the labels themselves for `from_frame`.
    if not is_group:
        frame.attrs["roles"] = dict(zip(texts, pairs, strict=True))
        return frame
    frame.attrs["strategies"] = dict(zip(texts, game.labels[0], strict=True))
    if game.players != (POPULATION,):
        frame.attrs["role"] = game.players[0]
    return frame
