"""Find one equilibrium of a matrix game, by the method that was asked for.

    "lemke-howson"    follows the Lemke-Howson path that drops `label`, a strategy's number
    "auto"            follows whichever path is short, or solves a large zero-sum game's LP
    "lemke"           runs Lemke's method on the game's LCP
    "lemke-omega"     does so with one more constraint, which bounds all the variables
    "tracing"         follows Harsanyi's tracing procedure from the beliefs in `prior`

The first two try a compiled kernel in floats, and prove its answer. If that fails, or if the game
is too small to wait for the kernel, they pivot exactly.

LP stands for linear program. A linear complementarity problem (LCP) asks for z >= 0
with w = Mz + q >= 0 and z[i] w[i] = 0 for each pair i. Lemke's method adds d z0 to w, for a
covering vector d, and pivots until z0 is zero. It fails if it meets a secondary ray, which is an
edge without end. `budget` holds the time limit.

For example, take a stag hunt where Hare always earns 3, and Stag earns 4 against Stag and 0 against
Hare. Tracing from the prior (1/2, 1/2) gives (Hare, Hare). But if both players just earn 1 for
matching, that prior favours neither strategy. Priors very near it lead to different equilibria, and
a warning says so.
"""

import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import SAFE_SIZE
from gamelcp.bimatrix.formulation import block_lcp, profile_in
from gamelcp.bimatrix.lemke_howson import lemke_howson, lemke_howson_any_label
from gamelcp.bimatrix.on_supports import FloatProfile, exact_on, floats_on, rounded
from gamelcp.bimatrix.tracing import nearby_priors, tracing_covering, uniform_prior
from gamelcp.bimatrix.zero_sum import minimax, zero_sum_form
from gamelcp.budget import Budget
from gamelcp.errors import InputError, require_choice, require_integer
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile
from gamelcp.kernels.availability import LOADING_SECONDS, Switch, can_compile
from gamelcp.lcp import methods

METHODS = ("auto", "lemke-howson", "lemke", "lemke-omega", "tracing")
# Below this many cells, exact pivoting is done before Numba has loaded.
_FEW_CELLS = 1600
_SMALL_GAMES = Switch()

Answer = TypeVar("Answer")


def one_equilibrium(
    game: MatrixGame, method: str, label: int | None, prior: Profile | None, budget: Budget
) -> Profile:
    """Return an extreme equilibrium. `label` starts Lemke-Howson, and `prior` the tracing."""
    method, label = _checked(game, method, label, prior)
    if method in ("auto", "lemke-howson"):
        return _quickly(game, label, exact_on, lambda profile: profile, budget)
    if method == "tracing":
        return _traced(game, prior or uniform_prior(game), budget)
    return _by_lemke(game, method, None, budget)


def one_in_floats(
    game: MatrixGame, method: str, label: int | None, prior: Profile | None, budget: Budget
) -> FloatProfile:
    """Return the same equilibrium as `one_equilibrium` does, in floats with a proved error."""
    method, label = _checked(game, method, label, prior)
    if method in ("auto", "lemke-howson"):
        return _quickly(game, label, floats_on, partial(rounded, game), budget)
    if method == "tracing":
        return rounded(game, _traced(game, prior or uniform_prior(game), budget))
    return rounded(game, _by_lemke(game, method, None, budget))


def _is_large(game: MatrixGame) -> bool:
    height, width = game.shape
    return height * width >= _FEW_CELLS


def _quickly(
    game: MatrixGame,
    label: int | None,
    prove: Callable[[MatrixGame, list[Array], Budget], Answer | None],
    convert: Callable[[Profile], Answer],
    budget: Budget,
) -> Answer:
    """Return what `prove` makes of the kernel's supports, or else `convert` an exact answer."""
    is_large = _is_large(game)
    if not is_large and not _SMALL_GAMES.is_on:
        start = time.perf_counter()
        with budget.at_most(LOADING_SECONDS):
            profile = _exactly(game, label, budget)
            _SMALL_GAMES.lose(time.perf_counter() - start)
            return convert(profile)
        budget.check()
    # Sums of larger floats could overflow.
    if max([table.largest for table in game.tables]) < SAFE_SIZE and can_compile(budget):
        import gamelcp.bimatrix.lemke_howson_floats as in_floats

        _SMALL_GAMES.is_on = True
        solve = in_floats.of_large_game if is_large else in_floats.of_small_game
        if answer := solve(game, label, prove, budget):
            return answer
    return convert(_exactly(game, label, budget))


def _exactly(game: MatrixGame, label: int | None, budget: Budget) -> Profile:
    """Return an equilibrium with no help from the kernel.

    On a large zero-sum game, the LP solver is quicker than exact pivots.
    """
    if label is not None:
        return lemke_howson(game, label, budget)
    may_be_zero_sum = _is_large(game) and not game.is_symmetric
    zero_sum = zero_sum_form(game, budget) if may_be_zero_sum else None
    return minimax(zero_sum, budget) if zero_sum else lemke_howson_any_label(game, budget)


def _traced(game: MatrixGame, prior: Profile, budget: Budget) -> Profile:
    """Return the equilibrium that the prior leads to, and warn if a tie-break chose it."""
    selected = _by_lemke(game, "lemke", prior, budget)
    nearby_ends = (_by_lemke(game, "lemke", near, budget) for near in nearby_priors(prior))
    if any(list(end) != list(selected) for end in nearby_ends):
        warnings.warn(
            "the tracing path branches: a prior very near this one leads to another equilibrium, "
            "so a tie-break chose this one. Give a prior that is off the knife's edge",
            stacklevel=4,  # This points at the user's call.
        )
    return selected


def _by_lemke(game: MatrixGame, method: str, prior: Profile | None, budget: Budget) -> Profile:
    """Follow Lemke's path on the game's LCP. With a prior, that is the tracing procedure."""
    # Turn the payoffs into integers in steps, between which the time limit can act.
    for table in game.tables:
        table.convert(budget.check)
    lcp = block_lcp(game)
    covering = methods.checked_covering(lcp, None)  # This is the default of all ones.
    if prior is not None:
        covering = tracing_covering(lcp, prior)
    attempt = methods.start(lcp, method, covering, trace=False, budget=budget)
    attempt.path.follow()
    z = attempt.result().z
    assert z is not None  # With a positive covering vector, a game's blocks have no secondary ray.
    return profile_in(z, game)


def _checked(
    game: MatrixGame, method: str, label: int | None, prior: Profile | None
) -> tuple[str, int | None]:
    """Return the method to use, and the label if it takes one.

    `label` and `prior` each imply their own method, and clash with any other.
    """
    require_choice("method", method, METHODS)
    for name, argument, owner in (("label", label, "lemke-howson"), ("prior", prior, "tracing")):
        if argument is not None:
            if method not in ("auto", owner):
                raise InputError(f"{name} belongs to method {owner!r}, not to {method!r}")
            method = owner
    if method != "lemke-howson":
        return method, None
    last = sum(map(len, game.labels)) - 1
    return method, 0 if label is None else require_integer("label", label, 0, last)
