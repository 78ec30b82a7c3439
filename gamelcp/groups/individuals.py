"""This writes a game of roles out in full, with a player for each individual.

For example, two buyers and a seller become the players "Buyer 1", "Buyer 2" and "Seller". At each
pure profile, a player earns their role's payoff against the counts of the others.
"""

from collections.abc import Hashable

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.groups.form import RoleForm
from gamelcp.labelled.labels import Labels, distinct_texts
from gamelcp.labelled.sizes import check_table


def in_full(game: RoleForm) -> tuple[list[Array], list[Labels], list[Hashable]]:
    """Return each individual's payoffs, with an axis for each, their strategies and their names."""
    roles = np.repeat(range(len(game.players)), game.sizes).tolist()
    labels = [game.labels[role] for role in roles]
    check_table(list(map(len, labels)), "ask the game of roles itself, or use fewer members")
    choices = np.indices(list(map(len, labels)), np.int16)
    payoffs = [_payoffs(game, roles, choices, individual) for individual in range(len(roles))]
    names = (
        f"{name} {number + 1}" if size > 1 else str(name)
        for name, size in zip(game.players, game.sizes, strict=True)
        for number in range(size)
    )
    return payoffs, labels, list(distinct_texts(names))


def _payoffs(game: RoleForm, roles: list[int], choices: Array, individual: int) -> Array:
    """`choices` has each individual's strategy at every profile."""
    own_role, columns = roles[individual], np.zeros(choices.shape[1:], np.int64)
    for role in range(len(game.players)):
        make_ups = game.make_ups(own_role, role)
        met = choices[
            [other for other, its in enumerate(roles) if its == role and other != individual]
        ]
        # The others' strategies, sorted, are the digits of a number that tells their make-up.
        place_values = make_ups.shape[1] ** np.arange(len(met))
        codes = np.tensordot(place_values, np.sort(met, axis=0), 1)
        known = np.array([place_values @ np.repeat(range(len(row)), row) for row in make_ups])
        order = np.argsort(known)
        columns = columns * len(make_ups) + order[np.searchsorted(known[order], codes)]
    payoffs: Array = game.table(own_role).exact[choices[individual], columns]
    return payoffs
