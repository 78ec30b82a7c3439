"""This runs a family's code on symbols, and hands the game that it builds to the right solver.

A family is a game whose numbers depend on parameters. Its code may compare those, so it is run once
for each piece of their ranges on which it takes one course. Every piece must give the same kind of
game, with the same labels. Where the code divides by zero, the game is undefined.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

from gamelcp.arithmetic.formulas import DividesByZero
from gamelcp.arithmetic.rational_functions import RationalFunction
from gamelcp.budget import Budget
from gamelcp.errors import InputError, NeedsSweep, counted
from gamelcp.extensive.recall import require_perfect_recall
from gamelcp.extensive.tree import Tree
from gamelcp.families.groups import GroupSolver
from gamelcp.families.matrices import MatrixSolver
from gamelcp.families.traits import TraitSolver
from gamelcp.families.trees.outcomes import OutcomeSearch, solution_of
from gamelcp.games.form import Form
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.groups.form import GroupForm
from gamelcp.labelled.labels import Labels
from gamelcp.parametric.branches import UNDEFINED
from gamelcp.parametric.pieces import Solved, Solver
from gamelcp.parametric.tiles import Tiling
from gamelcp.parametric.tracing import NOT_RATIONAL, Trace, Value

Built = TypeVar("Built")

OF = ("ess", "equilibria", "attractors")


class Undefined(InputError):
    """A model refuses these values of its parameters, as it would a negative probability."""


class TraitForm(NamedTuple):
    """This is a continuous trait, whose fitness has the traits and then the family's parameters."""

    fitness: RationalFunction
    low: Value
    high: Value


# Such a function takes the free parameters by name, and returns the game as plain data.
Build = Callable[[Mapping[str, Value]], Form | TraitForm]


class Subject(NamedTuple):
    """This says what a family's regimes are of, which is all that their wording needs.

    Attributes:
        kind: "population", "two players", "tree" or "trait".
        labels: Each player's strategies. A tree's are in the `tree`, which has no numbers.
        of, refine, pure: As in `GameFamily.regimes`, with the defaults filled in.
    """

    kind: str
    labels: tuple[Labels, ...]
    players: Labels
    of: str
    tree: Tree | None = None
    refine: str | None = None
    pure: bool = False


class Question:
    """Call this with a trace, for the solver of the piece that holds at the trace's point.

    `subject` is known once any piece has given a game. `error` says why one first gave none.
    """

    def __init__(self, build: Build, of: str | None, refine: str | None, pure: bool | None) -> None:
        self._build, self._of, self._refine, self._pure = build, of, refine, pure
        self.subject: Subject | None = None
        self.error: InputError | None = None

    def __call__(self, trace: Trace, tiling: Tiling, budget: Budget) -> Solver:
        try:
            game = traced(self._build, trace)
        except (DividesByZero, Undefined) as error:
            if not trace.guards:
                raise  # The family fails whatever the parameters are.
            self.error = self.error or InputError(str(error))
            return Solved(UNDEFINED)
        # The limit on degrees is for the family's own formulas, and not for a solver's working.
        trace.max_degree = None
        if isinstance(game, GroupForm) and game.size == 2:
            game = game.in_pairs()
        of = self.meet(game).of
        if isinstance(game, MatrixGame):
            return MatrixSolver(game, of, trace, tiling, budget)
        if isinstance(game, GroupForm):
            return GroupSolver(game, of, trace, tiling, budget)
        if isinstance(game, Tree):
            outcomes = OutcomeSearch(game, self._refine, self._pure, budget).outcomes()
            return Solved(solution_of(game, outcomes, trace))
        assert isinstance(game, TraitForm)
        if len(trace.names) > 1:
            raise NeedsSweep(
                "the regimes of a trait take one range: hold the other fixed, or use sweep"
            )
        ends = trace.function(game.low), trace.function(game.high)
        return TraitSolver(game.fitness, ends, of, tiling, budget)

    def meet(self, game: Form | TraitForm) -> Subject:
        """Check that the question suits this game, and that the game is like any earlier one."""
        subject = self._tree_subject(game) if isinstance(game, Tree) else self._subject_of(game)
        if self.subject not in (None, subject):
            raise NeedsSweep(
                "the model's players or strategies change with its parameters: split the range "
                "there, or use sweep"
            )
        self.subject = subject
        return subject

    def _subject_of(self, game: Form | TraitForm) -> Subject:
        if self._refine is not None or self._pure:
            raise InputError("refine= and pure= are for game trees: leave them out, or use sweep")
        if isinstance(game, TraitForm):
            return Subject("trait", (("trait",),), ("population",), self._of or "equilibria")
        if isinstance(game, GroupForm) and len(game.payoffs) != 2:
            raise _not_covered(
                f"group games of {counted(len(game.payoffs), 'strategy', 'strategies')}"
            )
        if not isinstance(game, (MatrixGame, GroupForm)):
            raise _not_covered(
                "games of roles" if game.kind == "roles" else "the kind MultiplayerGame"
            )
        if game.is_population:
            return Subject("population", game.labels, game.players, self._of or "ess")
        return Subject("two players", game.labels, game.players, self._of or "equilibria")

    def _tree_subject(self, tree: Tree) -> Subject:
        if len(tree.players) != 2:
            raise _not_covered(f"trees of {counted(len(tree.players), 'player')}")
        if self._of not in (None, "equilibria"):
            raise InputError(
                f"a tree has no {self._of}: leave out of=, or have the model return to_game()"
            )
        infosets = tuple(infoset._replace(chances=()) for infoset in tree.infosets)
        bare = Tree(tree.players, infosets, tree.at, ((),) * len(tree))
        require_perfect_recall(bare)
        return Subject("tree", (), tree.players, "equilibria", bare, self._refine, bool(self._pure))


def traced(build: Callable[[Mapping[str, Value]], Built], trace: Trace) -> Built:
    """Run a family's code on the symbols of a trace."""
    try:
        with trace.running():
            return build(dict(zip(trace.names, trace.symbols, strict=True)))
    except (TypeError, AttributeError) as error:
        # Python names the type when it refuses an operation. Other errors are the family's own.
        if trace.refusal is None and "Symbolic" not in str(error) and "Rational" not in str(error):
            raise
        raise NeedsSweep(f"{NOT_RATIONAL} ({error})") from None
    except Undefined as error:
        if trace.refusal:
            raise NeedsSweep(str(error)) from None
        raise


def _not_covered(what: str) -> NeedsSweep:
    return NeedsSweep(
        f"exact regimes do not cover {what}: use sweep, which solves any kind of game on a grid"
    )
