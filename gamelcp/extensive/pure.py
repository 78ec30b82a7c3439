"""This finds a tree's equilibria in pure strategies, one for each outcome, without a table.

Z3 chooses a plan for each player such that every action in it is worth as much as its information
set can give, as in the sequence form. Once an outcome is found, the moves on its path are ruled out
together, and Z3 is asked again. So the many ways to play off the path cost nothing.

Subgame-perfect equilibria are found from the last subgames back, as in J.-P. Benoit and V. Krishna,
"Finitely repeated games", Econometrica 53, 1985. Each solved subgame becomes a leaf with a choice
of payoffs. If play goes there, any of them may follow. If not, it matters only to a player who
could get there by deviating, and the one that is worst for that player deters them best.

For example, let a game with equilibria that pay (1, 1) and (3, 3) be played twice. The first round
may be anything from which no player gains more than 2 by deviating, if the better one follows it.

    the variable    stands for
    C7, x7          whether its player's plan has sequence 7; the same as 1 or 0
    v3              the value of information set 3
    u9              what a player gets in a subgame that play enters

A `Play` is an equilibrium of a subgame, with its payoffs. Sequences are numbered as in
`sequences.py`. `budget` holds the time limit.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product

from gamelcp.budget import Budget
from gamelcp.extensive.backward_induction import Play, Solved, after_chance, after_choice
from gamelcp.extensive.behaviour import outcome_of, pure, reach
from gamelcp.extensive.sequences import Joint, Sequences
from gamelcp.extensive.subgames import Part, part_of, subgame_roots
from gamelcp.extensive.tree import CHANCE, Behaviour, Payoffs, Tree
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.smt import Formula, Term
from gamelcp.semialgebraic.solver import Model, Solver

# A symmetry gives the image of each sequence.
Symmetry = Sequence[int]


def pure_outcomes(
    tree: Tree, is_perfect: bool, symmetries: Sequence[Symmetry], budget: Budget
) -> Iterator[Behaviour]:
    """Yield a pure equilibrium for each outcome, subgame-perfect if that is asked for.

    Given some symmetries, it may leave out all but one outcome of each orbit.
    """
    if len(tree) == 1:
        yield ()
        return
    *smaller, _ = subgame_roots(tree) if is_perfect else [0]
    solved: dict[int, list[Play]] = {}
    # In a part of the tree, a solved subgame is a leaf that pays nothing by itself.
    blanks: dict[int, Payoffs] = {}
    for root in budget.over(smaller):
        solved[root] = list(_plays(tree, part_of(tree, root, blanks), solved, (), budget))
        blanks[root] = (0,) * len(tree.players)
        if not solved[root]:
            return
    for play in _plays(
        tree, part_of(tree, 0, blanks), solved, () if smaller else symmetries, budget
    ):
        mixes = play.all_mixes()
        yield tuple(mixes[infoset] for infoset in range(len(tree.infosets)))


def _plays(
    tree: Tree,
    part: Part,
    solved: Mapping[int, list[Play]],
    symmetries: Sequence[Symmetry],
    budget: Budget,
) -> Iterator[Play]:
    """Yield the plays of one subgame. A single move needs only a step of backward induction."""
    if len(part.infosets) > 1:
        inner = {
            leaf: solved[part.nodes[leaf]]
            for leaf in part.tree.leaves
            if part.nodes[leaf] in solved
        }
        return _Search(part, inner, symmetries, budget).plays()
    (infoset,), (_, *children) = part.infosets, part.nodes
    options = (solved.get(child) or [Play(tree.payoffs[child], {})] for child in children)
    branches = [Solved([[play] for play in plays]) for plays in options]
    player, _, _, chances = tree.infosets[infoset]
    if player == CHANCE:
        return iter(after_chance(infoset, chances, branches, budget).plays)
    return iter(after_choice(infoset, player, branches, budget).plays)


def _has_all(joint: Joint) -> Formula:
    return smt.all_of(f"C{sequence}" for sequence in joint)


class _Search:
    """This searches one part. `inner` has the plays of each leaf that stands for a subgame."""

    def __init__(
        self,
        part: Part,
        inner: Mapping[int, list[Play]],
        symmetries: Sequence[Symmetry],
        budget: Budget,
    ) -> None:
        self._part, self._tree, self._inner, self._budget = part, part.tree, inner, budget
        self._sequences = Sequences(part.tree)
        self._players = range(len(part.tree.players))
        self._by_payoffs: dict[int, dict[Payoffs, list[Play]]] = {}
        for leaf, plays in inner.items():
            self._by_payoffs[leaf] = defaultdict(list)
            for play in plays:
                self._by_payoffs[leaf][play.payoffs].append(play)
        self._solver = Solver(budget, is_linear=True)
        self._solver.require(self._conditions())
        self._solver.require(map(self._is_first, symmetries))

    def _gets(self, leaf: int, player: int) -> Term:
        return f"u{leaf * len(self._players) + player}"

    def _pays(self, leaf: int, payoffs: Payoffs) -> Formula:
        pairs = enumerate(payoffs)
        return smt.all_of(
            smt.equal(self._gets(leaf, at), smt.number(payoff)) for at, payoff in pairs
        )

    def _worst(self, leaf: int, player: int) -> Play:
        return min(self._inner[leaf], key=lambda play: play.payoffs[player])

    def _continuations(self) -> dict[int, list[Term]]:
        """Return what each sequence earns in the subgames that it leads to."""
        sequences, earned = self._sequences, defaultdict(list)
        for leaf, player in self._budget.over(product(self._inner, self._players)):
            sequence = sequences.leading[leaf][player]
            if sequence is not None:
                worst = smt.number(self._worst(leaf, player).payoffs[player])
                payoff = smt.only_if(_has_all((sequence,)), self._gets(leaf, player), worst)
                scale = smt.number(sequences.chances[leaf] * sequences.scales[player])
                is_led_to = _has_all(sequences.joint(leaf, player))
                earned[sequence].append(smt.only_if(is_led_to, smt.product([scale, payoff])))
        return earned

    def _conditions(self) -> Iterator[Formula]:
        sequences, continuations = self._sequences, self._continuations()
        for leaf, choices in self._by_payoffs.items():
            yield smt.any_of(self._pays(leaf, payoffs) for payoffs in choices)
        for infoset in sequences.possible:
            span, before, value = sequences.span[infoset], sequences.before(infoset), f"v{infoset}"
            yield smt.equal(smt.total(map(smt.variable, span)), _indicator(before))
            yield smt.implies(_has_all(before), smt.any_of(_has_all((at,)) for at in span))
            for sequence in span:
                is_chosen, share = _has_all((sequence,)), smt.variable(sequence)
                yield smt.all_of([smt.at_least(share, smt.ZERO), smt.at_least(smt.ONE, share)])
                yield smt.implies(is_chosen, smt.at_least(share, smt.ONE))
                yield smt.any_of([is_chosen, smt.at_least(smt.ZERO, share)])
                terms = sequences.terms[sequence].items()
                parts = [
                    smt.product([smt.number(factor), _indicator(joint)]) for joint, factor in terms
                ]
                parts += [f"v{later}" for later in sequences.following[sequence]]
                worth = smt.total([*parts, *continuations[sequence]])
                yield smt.at_least(value, worth)
                yield smt.implies(is_chosen, smt.at_least(worth, value))

    def _is_first(self, symmetry: Symmetry) -> Formula:
        """Say that the plans come no later than their image, in the order of a dictionary."""
        formula = smt.TRUE
        for sequence, image in reversed(list(enumerate(symmetry))):
            if (
                sequence != image
                and self._sequences.infoset_of[sequence] in self._sequences.entrances
            ):
                first, second = _has_all((sequence,)), _has_all((image,))
                is_tied = smt.equal(first, second)
                formula = smt.all_of([smt.implies(second, first), smt.implies(is_tied, formula)])
        return formula

    def plays(self) -> Iterator[Play]:
        tree, sequences = self._tree, self._sequences
        while model := self._solver.model():
            behaviour = self._behaviour(model)
            chances = outcome_of(tree, behaviour)
            entered = {
                leaf: self._payoffs_in(model, leaf) for leaf in chances if leaf in self._inner
            }
            yield from self._expanded(behaviour, chances, entered)
            on_path = sorted({sequence for leaf in chances for sequence in sequences.joint(leaf)})
            is_the_same = [
                _has_all(tuple(on_path)),
                *(self._pays(*pair) for pair in entered.items()),
            ]
            self._solver.require([smt.negation(smt.all_of(is_the_same))])

    def _payoffs_in(self, model: Model, leaf: int) -> Payoffs:
        chosen = tuple(model.value(self._gets(leaf, player)) for player in self._players)
        return next(payoffs for payoffs in self._by_payoffs[leaf] if payoffs == chosen)

    def _behaviour(self, model: Model) -> Behaviour:
        """At a set that its player's plan rules out, take the first action.

        Any would do there. No deviation by another player can reach that set, and a deviation by
        its own player is a whole new plan, which has been compared already.
        """
        chosen, behaviour = model.true_names(), [infoset.chances for infoset in self._tree.infosets]
        for infoset, span in self._sequences.span.items():
            taken = (action for action, at in enumerate(span) if _has_all((at,)) in chosen)
            behaviour[infoset] = pure(next(taken, 0), len(span))
        return behaviour

    def _expanded(
        self, behaviour: Behaviour, chances: Mapping[int, Fraction], entered: Mapping[int, Payoffs]
    ) -> Iterator[Play]:
        """Yield a play for each way to get those payoffs in the subgames that are entered."""
        tree = self._tree
        rows = [
            [chance * payoff for payoff in entered.get(leaf, tree.payoffs[leaf])]
            for leaf, chance in chances.items()
        ]
        payoffs = tuple(map(sum, zip(*rows, strict=True)))
        # Off the path, punish the player who could enter alone. If no one can, any play will do.
        deviators = {
            node: player
            for player in (tree.movers if self._inner else ())
            for node in reach(tree, behaviour, without=player)
        }
        threats = [
            self._worst(leaf, deviators.get(leaf, 0)) for leaf in self._inner if leaf not in entered
        ]
        mixes = dict(zip(self._part.infosets, behaviour, strict=True))
        choices = [self._by_payoffs[leaf][paid] for leaf, paid in entered.items()]
        for plays in self._budget.over(product(*choices)):
            yield Play(payoffs, mixes, [*plays, *threats])


def _indicator(joint: Joint) -> Term:
    """Return 1 if the plans have all these sequences, and otherwise 0."""
    return smt.variable(joint[0]) if len(joint) == 1 else smt.only_if(_has_all(joint), smt.ONE)
