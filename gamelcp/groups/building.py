"""This builds the form of a game of groups or of roles from a function.

A payoff depends on the make-up of the rest of the group: how many of them, in each role, play each
strategy. A group game has one role. The form holds those payoffs exactly, with a row for each
strategy and a column for each make-up. `floats` says how a float becomes exact.

For example, let three members have two strategies. One of them meets the make-ups (0, 2), (1, 1)
and (2, 0), in that order. So the function is called six times, and the table is 2 by 3.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from inspect import signature
from itertools import chain, product
from math import comb, prod
from typing import Any, NamedTuple

from gamelcp.arithmetic.convert import as_matrix, as_whole
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.errors import InputError, quoted
from gamelcp.groups.form import MAX_PAYOFFS, GroupForm, RoleForm, compositions, met_by
from gamelcp.hints import LabelsLike, NumberLike
from gamelcp.labelled.labels import Labels, as_labels
from gamelcp.labelled.origin import NamedMatrix, Origin
from gamelcp.labelled.sizes import MAX_PLAYERS

# This is the name of a group game's one role, unless it was given another.
POPULATION = "population"

# This gives each role's number of members, and its strategies.
RolesLike = Mapping[Any, tuple[int, LabelsLike]]
# This has the count of every strategy of every role, in turn.
Counts = tuple[int, ...]


class Roles(NamedTuple):
    """This is all of a game but its payoffs."""

    names: Labels
    labels: tuple[Labels, ...]
    sizes: tuple[int, ...]

    def situations(self, role: int) -> list[Counts]:
        """List the counts that a member of a role can meet, in the order of its table's columns."""
        by_role = map(compositions, met_by(role, self.sizes), map(len, self.labels))
        return [tuple(chain(*make_ups)) for make_ups in product(*by_role)]

    def by_label(self, counts: Counts) -> dict[Hashable, dict[Hashable, int]]:
        """Return the counts by role and then by strategy."""
        remaining = iter(counts)
        pairs = zip(self.names, self.labels, strict=True)
        return {name: {label: next(remaining) for label in labels} for name, labels in pairs}

    def in_words(self, counts: Counts) -> str:
        by_role = self.by_label(counts)
        if len(by_role) == 1:
            return quoted(by_role[self.names[0]])
        return (
            "{" + ", ".join(f"{quoted(name)}: {quoted(its)}" for name, its in by_role.items()) + "}"
        )

    def checked(self) -> "Roles":
        """Refuse too few members, or too many payoffs. `compositions` checks a single role."""
        if sum(self.sizes) < 2:
            raise InputError(
                "a group needs two members or more, but the counts give it one at most"
            )
        if len(self.names) > 1 and (len(self.names) > MAX_PLAYERS or self._are_too_many()):
            raise InputError(
                f"these roles are past the limit of {MAX_PAYOFFS:,} payoffs and {MAX_PLAYERS} "
                "roles: use fewer members, strategies or roles"
            )
        return self

    def _are_too_many(self) -> bool:
        widths = list(map(len, self.labels))
        # This cheap test comes first, since the binomial coefficient of huge numbers is slow.
        if max(self.sizes) > MAX_PAYOFFS or max(widths) ** 2 > MAX_PAYOFFS:
            return True
        payoffs = 0
        for role, width in enumerate(widths):
            pairs = zip(met_by(role, self.sizes), widths, strict=True)
            payoffs += width * prod(comb(count + kinds - 1, count) for count, kinds in pairs)
        return payoffs > MAX_PAYOFFS

    def form(self, tables: Sequence[Matrix]) -> RoleForm:
        """Return the game in which each role's table has a column for each of its `situations`."""
        is_group = len(self.names) == 1
        sources = (
            NamedMatrix(
                "payoffs" if is_group else f"payoffs to {name}",
                table,
                labels,
                self.situations(role),
            )
            for role, (name, table, labels) in enumerate(
                zip(self.names, tables, self.labels, strict=True)
            )
        )
        kind = GroupForm if is_group else RoleForm
        return kind(
            self.names, self.labels, self.sizes, tuple(tables), origin=Origin(tuple(sources))
        )


def as_roles(given: object) -> Roles:
    """Check the user's dict from each role to its number of members and its strategies."""
    example = "such as {'Buyer': (3, ['High', 'Low']), 'Seller': (2, ['Sell', 'Keep'])}"
    if not isinstance(given, Mapping) or not given:
        raise InputError(f"roles must be a dict, {example}, not {quoted(given)}")
    labels, sizes = [], []
    for name, entry in given.items():
        if not isinstance(entry, (tuple, list)) or len(entry) != 2:
            raise InputError(
                f"the role {quoted(name)} needs a count and a list of strategies, {example}, not "
                f"{quoted(entry)}"
            )
        sizes.append(as_whole(f"the count of {quoted(name)}", entry[0], 1))
        labels.append(as_labels(entry[1], f"the strategies of {quoted(name)}"))
        if not labels[-1]:
            raise InputError(f"the role {quoted(name)} needs at least one strategy")
    return Roles(tuple(given), tuple(labels), tuple(sizes)).checked()


def group_from_function(
    f: Callable[[Any, dict[Any, int]], NumberLike], strategies: LabelsLike, size: int, floats: str
) -> RoleForm:
    """Build a game by calling f(own, others), where `others` is a dict of counts by strategy."""
    labels, size = as_labels(strategies, "strategies"), as_whole("size", size, 2)
    if not callable(f) or not labels:
        raise InputError("a group game needs a function f(own, others), and some strategies")
    roles = Roles((POPULATION,), (labels,), (size,))
    return _tabulated(lambda _, own, others: f(own, others[POPULATION]), roles, floats, False)


def roles_from_function(f: Callable[..., NumberLike], roles: object, floats: str) -> RoleForm:
    """Build a game by calling f(role, own, others), where `others` has a dict for each role."""
    if not callable(f):
        raise InputError(f"f must be a function f(role, own, others), not {quoted(f)}")
    checked = as_roles(roles)
    try:
        signature(f).bind("role", "own", "others")
    except TypeError:
        raise InputError("f must take three arguments, as in f(role, own, others)") from None
    except ValueError:  # Some built-in functions have no signature.
        pass
    return _tabulated(f, checked, floats, takes_a_role=True)


def _tabulated(
    f: Callable[..., NumberLike], roles: Roles, floats: str, takes_a_role: bool
) -> RoleForm:
    def table(role: int) -> Matrix:
        name, labels, situations = roles.names[role], roles.labels[role], roles.situations(role)

        def place(row: int, col: int) -> str:
            first = f"{quoted(name)}, " if takes_a_role else ""
            return f"f({first}{quoted(labels[row])}, {roles.in_words(situations[col])})"

        cells = [
            [f(name, strategy, roles.by_label(counts)) for counts in situations]
            for strategy in labels
        ]
        return as_matrix(cells, "the payoffs", floats, place)

    return roles.form(list(map(table, range(len(roles.names)))))
