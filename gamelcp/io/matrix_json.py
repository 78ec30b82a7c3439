"""Put matrix games, LCPs and the equilibria of those games into the project's JSON.

Each function makes or takes `Fields`, which is a JSON object as a dict. A game of two players has

    "rows": ["U"], "cols": ["L", "R"], "players": ["Row", "Column"],
    "A": [["3", "0"]], "B": [["2", "1"]]

where A has the row player's payoffs and B the column player's. A symmetric game needs only
"strategies" and "A". An LCP is a linear complementarity problem, given by a matrix M and a vector
q. `floats` names the rule that makes a decimal exact: the default, "snap", reads
0.30000000000000004 as 3/10.
"""

import math
from collections.abc import Iterable
from typing import Any

from gamelcp.arithmetic.convert import as_matrix, as_row
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Exact, exact_text
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.io.json_values import (
    Fields,
    label_from_json,
    label_json,
    long_numbers,
    numbers_from_json,
)
from gamelcp.labelled.sizes import check_size
from gamelcp.lcp.data import LCPData
from gamelcp.models.game import Game
from gamelcp.models.lcp import LCP
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.results.equilibria import Equilibrium, SymmetricEquilibrium
from gamelcp.results.equilibrium_sets import EquilibriumSet
from gamelcp.results.stability import Stability

_LABEL_FIELDS = ("rows", "cols", "players")


def bimatrix_fields(game: Game) -> Fields:
    labels = {name: label_json(getattr(game, name)) for name in _LABEL_FIELDS}
    return {**labels, "A": game.A, "B": game.B}


def symmetric_fields(game: SymmetricGame) -> Fields:
    return {"strategies": label_json(game.strategies), "A": game.A}


def lcp_fields(problem: LCP) -> Fields:
    return {"M": problem.M, "q": list(map(exact_text, problem.q))}


def bimatrix_from_fields(fields: Fields, floats: str) -> Game:
    A, B = _matrix(fields, "A", floats), _matrix(fields, "B", floats)
    return Game(A, B, **_labels(fields, _LABEL_FIELDS))


def zero_sum_from_fields(fields: Fields, floats: str) -> Game:
    return Game.zero_sum(_matrix(fields, "A", floats), **_labels(fields, _LABEL_FIELDS))


def symmetric_from_fields(fields: Fields, floats: str) -> SymmetricGame:
    return SymmetricGame(_matrix(fields, "A", floats), **_labels(fields, ["strategies"]))


def lcp_from_fields(fields: Fields, floats: str) -> LCP:
    M = _matrix(fields, "M", floats)
    return LCP(M, as_row(numbers_from_json(fields["q"], "q", floats), "q", rule=floats))


def _matrix(fields: Fields, name: str, floats: str) -> Matrix:
    rows = fields[name]
    if isinstance(rows, list) and rows and isinstance(rows[0], list):
        check_size(len(rows), len(rows[0]))
    return as_matrix(numbers_from_json(rows, name, floats), name, floats)


def _labels(fields: Fields, names: Iterable[str]) -> dict[str, Any]:
    return {name: label_from_json(fields.get(name)) for name in names}


def game_numbers(game: MatrixGame) -> Iterable[Exact]:
    """Return the payoffs that could have too many digits for a file.

    A game too large to be read back is refused first, before its floats are made exact.
    """
    check_size(*game.shape)
    return long_numbers(game.tables)


def lcp_numbers(data: LCPData) -> Iterable[Exact]:
    check_size(*data.shape)
    return long_numbers([data.M, data.q_row])


def pair_fields(equilibrium: Equilibrium) -> Fields:
    """Return the mixed strategies of the row player, x, and of the column player, y."""
    return {"x": equilibrium.x, "y": equilibrium.y}


def population_fields(equilibrium: SymmetricEquilibrium) -> Fields:
    return {**verdict_fields(equilibrium.stability), "payoff": equilibrium.payoff}


def verdict_fields(stability: Stability) -> Fields:
    """Return whether the population's mix x is an evolutionarily stable strategy, and the evidence.

    The mix x is stable if any other mix, while rare in the population, earns less than x does, and
    `invader` is a mix that shows otherwise. The `margin` is the payoff gap that decided the
    verdict, as a share of the range of payoffs, and is `fragile` if round-off could explain it. If
    no gap decided, the margin is infinite, which JSON cannot hold, so it is null.
    """
    return {
        "x": stability.resident,
        "verdict": stability.verdict,
        "is_ess": stability.is_ess,
        "invader": stability.invader,
        "margin": stability.margin if math.isfinite(stability.margin) else None,
        "fragile": stability.fragile,
    }


def list_fields(found: EquilibriumSet[Any]) -> Fields:
    """Return the components, and the strategies that were removed as dominated.

    A component is a connected set of equilibria. It is a union of convex subsets, in which every
    blend of the corners is an equilibrium too, so each is given by the positions of its corners in
    the list. An incomplete list cannot show them, so it has None.
    """
    components = None
    if found.complete and found.components is not None:
        components = [
            {"equilibria": component.positions, "subsets": component.subset_positions}
            for component in found.components
        ]
    return {"components": components, "removed": label_json(found.removed)}
