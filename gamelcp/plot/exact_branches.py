"""This draws the branches of exact regimes over one parameter.

A branch is one equilibrium, with its shares and payoffs as formulas in the parameter. A `Regimes`
has the `cells` of its range, in each of which the branches stay the same. A line goes on through
the cells for as long as one formula does, and is sampled at exact places.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

from gamelcp.arithmetic.algebraic import Real
from gamelcp.arithmetic.rational_functions import RationalFunction
from gamelcp.parametric.branches import Branch, Formula
from gamelcp.parametric.points import Line, Point
from gamelcp.plot import style
from gamelcp.plot.exact_regimes import places_between, require_complete
from gamelcp.plot.legends import legend
from gamelcp.plot.overlaps import set_side_by_side, without_complements
from gamelcp.plot.share_columns import named_columns
from gamelcp.plot.style import Entries, Options
from gamelcp.plot.traits import TRAIT_LOOKS
from gamelcp.results.regimes import Regimes
from gamelcp.results.rows import readable_columns, share_columns
from gamelcp.traits.verdicts import trait_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# Such a function picks the formula to draw from a branch, or None to leave the branch out.
Pick = Callable[[Branch], Formula | None]


def draw_branches(
    regimes: Regimes, strategies: Sequence[Hashable] | None, payoffs: bool, ax: "Axes | None"
) -> "Axes":
    """Draw each share, or each payoff, of every equilibrium over one parameter."""
    require_complete(regimes, 1, "branches")
    ((name, whole),) = regimes.scope.ranges.items()
    is_trait = regimes.scope.subject.kind == "trait"
    chosen = {} if is_trait else _columns(regimes, strategies, payoffs)
    ax = style.new_axes(ax, (7.0, 4.0))
    for place in regimes.breakpoints:
        ax.axvline(float(place), color="0.8", linewidth=0.8, zorder=0)
    ax.set(xlabel=style.text(name), xlim=style.floats(whole))
    legend(
        ax, _draw_traits(ax, regimes) if is_trait else _draw_columns(ax, regimes, chosen, payoffs)
    )
    return ax


def _columns(
    regimes: Regimes, strategies: Sequence[Hashable] | None, payoffs: bool
) -> dict[str, int]:
    """Return the heading of each series to draw, with its position among a branch's formulas."""
    subject, labels = regimes.scope.subject, regimes.scope.labels
    columns = list(labels[0]) if len(labels) == 1 else share_columns(labels)
    if payoffs:
        return {style.text(player): len(columns) + at for at, player in enumerate(subject.players)}
    chosen = columns if strategies is None else named_columns(strategies, columns)
    if strategies is None and subject.tree is not None:
        infosets = [
            subject.tree.infosets[at] for each in subject.tree.players_infosets() for at in each
        ]
        chosen = without_complements(columns, [len(infoset.actions) for infoset in infosets])
    elif strategies is None and any(len(cell.solution.branches) > 1 for cell in regimes.cells):
        chosen = without_complements(columns, list(map(len, labels)))
    headings = readable_columns(columns, subject.players)
    return {style.text(headings[column]): columns.index(column) for column in chosen}


def _draw_columns(ax: "Axes", regimes: Regimes, columns: dict[str, int], payoffs: bool) -> Entries:
    entries, series = {}, []
    for number, (heading, column) in enumerate(columns.items()):
        look: Options = {"color": style.COLOURS[number % len(style.COLOURS)], "linewidth": 2}
        series.append(_draw(ax, regimes, partial(_formula_at, column), look))
        entries[heading] = ax.plot([], [], **look)[0]
    subject = regimes.scope.subject
    if subject.kind != "tree":
        stable = "strict" if subject.kind == "two players" else "ESS"
        stable = "attractor" if subject.of == "attractors" else stable
        for words, dashes in ((stable, "-"), (f"not {stable}", style.UNSTABLE)):
            entries[words] = ax.plot([], [], color="0.3", linestyle=dashes)[0]
    ax.set_ylabel("payoff" if payoffs else "share in equilibrium")
    if not payoffs:
        ax.set_ylim(-0.04, 1.04)
    set_side_by_side(ax, series)
    return entries


def _formula_at(column: int, branch: Branch) -> Formula | None:
    return branch.formulas[column]


def _draw_traits(ax: "Axes", regimes: Regimes) -> Entries:
    """Draw the singular points, in a colour for each kind, and solid where they attract."""
    entries = {}
    for kind, (colour, _) in TRAIT_LOOKS.items():
        look: Options = {"color": colour, "linewidth": 2}
        if lines := _draw(ax, regimes, partial(_trait_if, kind), look):
            entries[str(kind)] = lines[0]
    ax.set_ylabel("trait")
    return entries


def _trait_if(kind: str, branch: Branch) -> Formula | None:
    names = [
        trait_name(kind, is_end, is_low) for is_end, is_low in product((False, True), repeat=2)
    ]
    return branch.shares[0][0] if branch.name in names else None


def _draw(ax: "Axes", regimes: Regimes, pick: Pick, look: Options) -> list["Line2D"]:
    """Draw one series, solid where it is stable, and return its lines."""
    (whole,) = regimes.scope.ranges.values()
    lines = []
    for (formula, is_stable), spans in _spans(regimes, pick).items():
        for low, high in spans:
            places = places_between(low, high, whole)
            values = [formula.approximate(place) for place in places]
            dashes = "-" if is_stable else style.UNSTABLE
            lines += ax.plot(style.floats(places), values, linestyle=dashes, **look)
    return lines


def _spans(regimes: Regimes, pick: Pick) -> dict[tuple[Formula, bool], list[tuple[Real, Real]]]:
    """Map each pair (formula, is stable) to the unbroken intervals where a branch has it."""
    spans: dict[tuple[Formula, bool], list[tuple[Real, Real]]] = defaultdict(list)
    for low, high, solution in regimes.cells:
        for branch in solution.branches if low != high else ():
            formula = pick(branch)
            if formula is None:
                continue
            intervals = spans[formula, branch.is_stable]
            # A line must not be joined across a place where its formula divides by zero. Nor is a
            # root, whose number among the roots may pass to another there.
            start = Point(Line(), low)
            is_smooth = isinstance(formula, RationalFunction) and start.sign(formula.bottom) != 0
            # Another branch may already have taken the last interval through this cell.
            if intervals and (intervals[-1][1] == high or (is_smooth and intervals[-1][1] == low)):
                intervals[-1] = intervals[-1][0], high
            else:
                intervals.append((low, high))
    return spans
