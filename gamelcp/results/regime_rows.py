"""This names a regime, and lays out its equilibria as rows of a table, for each kind of game.

A `Branch` is one equilibrium as formulas, and `named` has those that define a regime. A share that
is a root of a polynomial would not fit in a cell. So each such root gets a short name, such as x1,
and a note under the table says which root that is.
"""

from collections.abc import Iterator
from fractions import Fraction

from gamelcp.arithmetic.algebraic_functions import AlgebraicFunction
from gamelcp.arithmetic.formula_text import LATEX, PLAIN
from gamelcp.extensive.naming import infoset_labels
from gamelcp.extensive.tree import Tree
from gamelcp.families.question import Subject
from gamelcp.labelled.labels import Labels
from gamelcp.parametric.branches import Branch, Formula, Named
from gamelcp.reporting.table import Math, Phrase, mixture, tuple_of
from gamelcp.results.by_infoset import action_labels
from gamelcp.results.regime_names import attractors_name, regime_name, supports_name, traits_name

UNDEFINED_NAME = "undefined"
# For each value of `of`, this is what one of a population's equilibria is called in a heading.
NOUNS = {"ess": "ESS", "equilibria": "equilibrium", "attractors": "attractor"}


def labels_of(subject: Subject) -> tuple[Labels, ...]:
    """Return the labels of each player's shares. In a tree those are all their actions."""
    return subject.labels if subject.tree is None else action_labels(subject.tree)


def branch_name(subject: Subject, branch: Branch) -> str:
    return branch.name or supports_name(subject.labels, branch.supports)


def name_of(subject: Subject, named: Named) -> str:
    """Name a regime by its equilibria."""
    if named is None:
        return UNDEFINED_NAME
    names = [branch_name(subject, branch) for branch in named]
    if subject.kind == "trait" and (names or subject.of != "ess"):
        return traits_name(names)
    if subject.pure and not names:
        return "no pure equilibrium"
    return attractors_name(names) if subject.of == "attractors" else regime_name(names)


def mixes_on_path(tree: Tree, branch: Branch) -> dict[int, list[Formula]]:
    """Return a tree's formulas for the actions at each information set that is reached."""
    mixes = {}
    for infosets, shares in zip(tree.players_infosets(), branch.shares, strict=True):
        remaining = iter(shares)
        for infoset in infosets:
            mix = [next(remaining) for _ in tree.infosets[infoset].actions]
            if formulas := [share for share in mix if share is not None]:
                mixes[infoset] = formulas
    return mixes


class RegimeRows:
    """This lays out the regimes of one table. Ask for its notes after all its rows."""

    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        # This has a formula for each root so far, by that root's text.
        self._roots: dict[str, AlgebraicFunction] = {}

    @property
    def headings(self) -> list[str]:
        subject = self._subject
        return {
            "population": ["where", "regime", NOUNS[subject.of], "payoff"],
            "two players": ["where", *map(str, subject.players), "payoffs"],
            "tree": ["where", "outcome", "player", "at", "plays", "payoffs"],
            "trait": ["where", "singular point", "trait"],
        }[subject.kind]

    def rows(self, where: Phrase, named: Named) -> Iterator[list[object]]:
        """Yield the rows of one regime. Only the first says which regime this is."""
        name = name_of(self._subject, named)
        if not named:
            yield [where, name, *[None] * (len(self.headings) - 2)]
            return
        # For any other kind, the name would only repeat the rows.
        leading: list[object] = [where, name] if self._subject.kind == "population" else [where]
        for branch in named:
            for cells in self._rows_of(branch):
                yield [*leading, *cells]
                leading = [None] * len(leading)

    def _rows_of(self, branch: Branch) -> Iterator[list[object]]:
        subject = self._subject
        payoffs = list(map(self._cell, branch.payoffs))
        if subject.kind == "trait":
            ((trait,),) = branch.shares
            yield [branch.name, None if trait is None else self._cell(trait)]
        elif subject.tree is None:
            mixes = [
                mixture(labels, [self._cell(share) for share in shares if share is not None])
                for labels, shares in zip(subject.labels, branch.shares, strict=True)
            ]
            yield [*mixes, tuple_of(payoffs) if len(payoffs) > 1 else payoffs[0]]
        else:
            first, *others = self._moves(subject.tree, branch) or [[None] * 3]
            yield [branch.name, *first, tuple_of(payoffs)]
            yield from ([None, *move, None] for move in others)

    def _moves(self, tree: Tree, branch: Branch) -> list[list[object]]:
        """Return the player, the set and the mix at each set on the path."""
        labels, moves = infoset_labels(tree), []
        for number, shares in mixes_on_path(tree, branch).items():
            infoset = tree.infosets[number]
            mix = mixture(infoset.actions, list(map(self._cell, shares)))
            moves.append([str(tree.players[infoset.player]), str(labels[number]), mix])
        return moves

    def _cell(self, formula: Formula) -> Fraction | Math:
        """Return a formula as a table's cell. 0 and 1 stay numbers, so that a mix can omit them."""
        if isinstance(formula, AlgebraicFunction):
            name = self._name_for(formula)
            return Math(formula.expression_text(PLAIN, name), formula.expression_text(LATEX, name))
        # Calling a constant formula with no arguments gives its value.
        return formula() if formula in (0, 1) else Math(str(formula), formula.to_latex())

    def _name_for(self, formula: AlgebraicFunction) -> str:
        text = formula.root_text(PLAIN)
        self._roots.setdefault(text, formula)
        return f"{formula.polynomial.parameters[0]}{list(self._roots).index(text) + 1}"

    def notes(self) -> Iterator[Phrase]:
        """Say what each root's name stands for. Roots are counted from the lowest."""
        for formula in self._roots.values():
            name = self._name_for(formula)
            interval, polynomial = (
                Math(text(PLAIN), text(LATEX))
                for text in (formula.interval_text, formula.polynomial_text)
            )
            place = f" is root {formula.index + 1}, from the lowest, in "
            yield Phrase((Math(name, LATEX.name(name)), place, interval, " of ", polynomial, "."))
