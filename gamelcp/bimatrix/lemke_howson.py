"""The Lemke-Howson algorithm finds one equilibrium of a two-player game, by pivoting.

C. E. Lemke and J. T. Howson, "Equilibrium points of bimatrix games", SIAM Journal 12, 1964. The
symbols are those of B. von Stengel, "Computing equilibria for two-person games", 2002.

    the textbook                        here
    P = {x >= 0 : B'x <= 1}             `polytopes[0]`, whose variables are x and then its slacks
    Q = {y >= 0 : Ay <= 1}              `polytopes[1]`, likewise
    the missing label k in 1..m+n       `label`, from 0 to m+n-1, rows first
    the lexicographic minimum ratio     `Tableau.leaving_row`. A tie ends the path if it can

P and Q are bounded only if the payoffs are nonnegative, with no zero column. So `ReplyPolytope`
shifts and rescales each column, which changes no best reply, and its `weights` undo that.

Each strategy is a label. A pair (x, y) has a label if that strategy is unplayed, or if its slack in
the other polytope is zero, which makes it a best reply. A pair with every label is an equilibrium
once x and y are scaled to sum to 1. The one exception is the artificial equilibrium (0, 0).

The path starts there, and drops label k by raising that strategy from zero. It rises until some
other variable falls to zero, whose label is then present twice. So that label's other variable, in
the other polytope, can rise next. `Path.follow` repeats this step.

Each step can be undone in only one way, once ties are broken lexicographically, as if the bounds
had tiny unequal changes. So the path can neither join itself nor return to (0, 0), which has only
one edge that lacks label k. There are finitely many pairs of bases, so at last one of the two
variables of label k falls to zero, and every label is present again.

A symmetric game has one polytope, paired with itself, and the path ends on a symmetric equilibrium.

For example, take A = [[2, 0], [0, 1]] and B = [[0, 1], [3, 0]], and drop the label of row 1.

    x1 rises in P until column 2 is a best reply
    y2 rises in Q until row 2 is a best reply
    x2 rises in P until column 1 is a best reply
    y1 rises in Q until row 1 is a best reply, which brings the missing label back

That is at x = (1, 1/3) and y = (1/2, 1), so the equilibrium is (3/4, 1/4) against (1/3, 2/3).
"""

from collections.abc import Iterator

from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.pivoting.path import Path
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System

# Path lengths are heavy-tailed, so each label first gets only this many pivots for each strategy.
_FIRST_CAP = 2
# If no path ends by then, all start again with a cap this many times as high. Repeating the pivots
# costs a third more, and saves keeping a pair of tableaus for every label.
_CAP_GROWTH = 4


def lemke_howson(game: MatrixGame, label: int, budget: Budget) -> Profile:
    """Return the equilibrium at the end of the path on which this label is missing."""
    polytopes = reply_polytopes(game)
    return _equilibrium_at(_start(polytopes, label, budget).follow(), polytopes)


def lemke_howson_any_label(game: MatrixGame, budget: Budget) -> Profile:
    """Return the equilibrium at the end of the first path that turns out to be short."""
    polytopes = reply_polytopes(game)
    paths = (_start(polytopes, label, budget).follow(cap) for label, cap in capped_labels(game))
    return _equilibrium_at(next(path for path in paths if path.ended), polytopes)


def capped_labels(game: MatrixGame) -> Iterator[tuple[int, int]]:
    """Yield, for ever, each label to try and the most pivots to spend on it."""
    labels = sum(map(len, game.labels))
    cap = _FIRST_CAP * labels
    while True:
        for label in range(labels):
            yield label, cap
        cap *= _CAP_GROWTH


def _start(polytopes: System[ReplyPolytope], label: int, budget: Budget) -> Path:
    """Set up the path at the artificial equilibrium, with the label's strategy about to enter.

    Each polytope is a side of the `System`. `ends` lists, side by side, the two variables of the
    missing label: the strategy itself, and its slack in the opponent's polytope.
    """
    rows = polytopes[0].width
    player, strategy = (0, label) if label < rows else (1, label - rows)
    opponent, slack = polytopes.complement(player, strategy)
    ends: list[set[int]] = [set() for _ in polytopes]
    ends[player].add(strategy)
    ends[opponent].add(slack)
    origins = [polytope.tableau(budget) for polytope in polytopes]
    return Path(polytopes, origins, ends, entering=strategy, side=player)


def _equilibrium_at(path: Path, polytopes: System[ReplyPolytope]) -> Profile:
    """Scale each polytope's vertex to a mixed strategy."""
    profile = []
    for polytope, tableau in zip(polytopes, path.tableaus, strict=True):
        weights = polytope.weights(tableau.numerators(polytope.width))
        profile.append(Mix.on(range(polytope.width), weights, polytope.width))
    return profile
