"""One equilibrium, by complementary pivoting."""

from collections.abc import Sequence

from gamelcp.arithmetic.numbers import divided
from gamelcp.bimatrix.formulation import block_lcp, mixes_in, reply_polytopes, tracing_covering
from gamelcp.bimatrix.large import large_game_equilibrium
from gamelcp.bimatrix.mixes import Mix, Payoffs
from gamelcp.budget import Budget
from gamelcp.errors import InputError, require_choice, require_integer
from gamelcp.lcp import methods
from gamelcp.lcp.pivoting.path import Path

METHODS = ("auto", "lemke-howson", "lemke", "lemke-omega", "tracing")


def one_equilibrium(
    payoffs: Payoffs, method: str, label: int | None, priors: Sequence[Mix] | None, budget: Budget
) -> list[Mix]:
    method = _checked_method(method, label, priors)
    if label is not None:
        label = require_integer("label", label, 0, sum(map(len, payoffs)) - 1)
    if method == "auto":
        return large_game_equilibrium(payoffs, budget) or _shortest_path(payoffs, budget)
    if method == "lemke-howson":
        label = label or 0
        return large_game_equilibrium(payoffs, budget, label) or _shortest_path(
            payoffs, budget, [label]
        )
    for table in payoffs:
        table.convert(budget.check)
    lcp = block_lcp(payoffs)
    covering = divided([1] * lcp.order, 1)
    if method == "tracing":
        covering = tracing_covering(lcp, priors or [Mix((1,) * len(table)) for table in payoffs])
    attempt = methods.start(
        lcp, "lemke" if method == "tracing" else method, covering, False, budget
    )
    attempt.path.follow()
    z = attempt.result().z
    assert z is not None  # With a positive covering vector, a game's blocks have no secondary ray.
    return mixes_in(z, payoffs)


def _checked_method(method: str, label: int | None, priors: Sequence[Mix] | None) -> str:
    """`label` and `prior` each imply their method."""
    require_choice("method", method, METHODS)
    for name, given, owner in (("label", label, "lemke-howson"), ("prior", priors, "tracing")):
        if given is not None:
            if method not in ("auto", owner):
                raise InputError(f"{name} belongs to method {owner!r}, not to {method!r}")
            method = owner
    return method


def _shortest_path(
    payoffs: Payoffs, budget: Budget, labels: Sequence[int] | None = None
) -> list[Mix]:
    """Path lengths are heavy-tailed, so try each label up to a cap, and then raise the cap."""
    polytopes, first_side = reply_polytopes(payoffs), len(payoffs[0])
    size = sum(map(len, payoffs))
    cap = 2 * size if labels is None else None
    while True:
        for label in labels or range(size):
            side, strategy = (0, label) if label < first_side else (1, label - first_side)
            ends: list[set[int]] = [set() for _ in polytopes]
            other, slack = polytopes.complement(side, strategy)
            ends[side].add(strategy)
            ends[other].add(slack)
            path = Path(
                polytopes, [p.tableau(budget) for p in polytopes], ends, strategy, side
            ).follow(cap)
            if path.ended:
                sides = zip(polytopes, path.tableaus, strict=True)
                return [
                    Mix.on(range(p.width), p.weights(t.numerators(p.width)), p.width)
                    for p, t in sides
                ]
        cap = cap and 4 * cap
