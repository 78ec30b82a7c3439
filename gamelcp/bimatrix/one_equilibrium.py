"""Find one equilibrium of a matrix game, by the method that was asked for."""

import warnings
from math import prod

from gamelcp.bimatrix.formulation import block_lcp, profile_in
from gamelcp.bimatrix.lemke_howson import lemke_howson, lemke_howson_any_label
from gamelcp.bimatrix.lemke_howson_floats import FEW_FOR_FLOATS, lemke_howson_in_floats
from gamelcp.bimatrix.tracing import nearby_priors, tracing_covering, uniform_prior
from gamelcp.bimatrix.zero_sum import minimax, zero_sum_form
from gamelcp.budget import Budget
from gamelcp.errors import InputError, require_choice, require_integer
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile
from gamelcp.lcp import methods

METHODS = ("auto", "lemke-howson", "lemke", "lemke-omega", "tracing")


def one_equilibrium(
    game: MatrixGame, method: str, label: int | None, prior: Profile | None, budget: Budget
) -> Profile:
    """Return one equilibrium. `label` starts Lemke-Howson, and `prior` the tracing procedure."""
    method = _checked_method(method, label, prior)
    if method == "auto":
        return lemke_howson_in_floats(game, budget) or _exactly(game, budget)
    if method == "lemke-howson":
        last = sum(map(len, game.labels)) - 1
        label = 0 if label is None else require_integer("label", label, 0, last)
        return lemke_howson_in_floats(game, budget, label) or lemke_howson(game, label, budget)
    if method == "tracing":
        return _traced(game, prior or uniform_prior(game), budget)
    return _by_lemke(game, method, None, budget)


def _traced(game: MatrixGame, prior: Profile, budget: Budget) -> Profile:
    """Return the equilibrium that the prior leads to, and warn if a tie-break chose it."""
    selected = _by_lemke(game, "lemke", prior, budget)
    nearby_ends = (_by_lemke(game, "lemke", near, budget) for near in nearby_priors(prior))
    if any(list(end) != list(selected) for end in nearby_ends):
        warnings.warn(
            "the tracing path branches: a prior very near this one leads to another equilibrium, "
            "so a tie-break chose this one. Give a prior that is off the knife's edge",
            stacklevel=4,
        )
    return selected


def _exactly(game: MatrixGame, budget: Budget) -> Profile:
    """Return an equilibrium of a game that `lemke_howson_in_floats` has left.

    On a large zero-sum game, the LP solver is quicker than exact pivots.
    """
    is_large = not game.is_symmetric and prod(game.shape) >= FEW_FOR_FLOATS
    zero_sum = zero_sum_form(game, budget) if is_large else None
    return minimax(zero_sum, budget) if zero_sum else lemke_howson_any_label(game, budget)


def _by_lemke(game: MatrixGame, method: str, prior: Profile | None, budget: Budget) -> Profile:
    """Follow Lemke's path on the game's LCP. With a prior, that is the tracing procedure."""
    for table in game.tables:
        table.convert(budget.check)
    lcp = block_lcp(game)
    covering = methods.checked_covering(lcp, None)
    if prior is not None:
        covering = tracing_covering(lcp, prior)
    attempt = methods.start(lcp, method, covering, False, budget)
    attempt.path.follow()
    z = attempt.result().z
    assert z is not None  # With a positive covering vector, a game's blocks have no secondary ray.
    return profile_in(z, game)


def _checked_method(method: str, label: int | None, prior: Profile | None) -> str:
    """Return the method to use. `label` and `prior` each imply theirs, and clash with any other."""
    require_choice("method", method, METHODS)
    for name, argument, owner in (("label", label, "lemke-howson"), ("prior", prior, "tracing")):
        if argument is not None:
            if method not in ("auto", owner):
                raise InputError(f"{name} belongs to method {owner!r}, not to {method!r}")
            method = owner
    return method
