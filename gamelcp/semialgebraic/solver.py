"""This asks Z3 for values that satisfy some formulas. No other file calls Z3.

L. de Moura and N. Bjørner, "Z3: an efficient SMT solver", TACAS, 2008. Z3 has two exact engines for
real numbers. Its core tries the ways to make a formula true, and learns from each that fails. That
is quick if the terms are linear. With products it may give up, and then nlsat takes a turn, which
`nlsat.py` describes. Their efforts are counted in steps, so the answers do not depend on the clock.

For example, "x0 + x1 = 1, and x0 > x1 or x1 = 1" has a model in which x0 is 1 and x1 is 0.

A variable needs no declaration. Its name is a letter and a number, and it is a truth value if the
letter is a capital, and otherwise a real number. That there is no model rests on Z3 alone. `budget`
holds the time limit. Z3 works in a thread, and is interrupted at that limit or by Ctrl-C.
"""

import re
import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import count, islice
from typing import Any

from gamelcp.arithmetic.algebraic import AlgebraicNumber, Real, all_real_roots
from gamelcp.budget import Budget
from gamelcp.semialgebraic.polynomials import Undecided, as_fraction
from gamelcp.semialgebraic.smt import Formula

# Z3 counts its steps, and this many take it a few milliseconds.
LITTLE_EFFORT = 20_000
# Each turn of the two engines gets this many times the effort of the one before.
_GROWTH = 4
# So many cases are tried in the first turn.
_FIRST_CASES = 64
# Z3's limit on effort is a 32-bit number.
_MOST_EFFORT = 1 << 31

_VARIABLE = re.compile(r"\b[A-Za-z]\d+\b")

# A context of Z3's may be used by only one thread at a time, so each has its own.
_per_thread = threading.local()


class Model:
    """A model has a value for each variable. One that the formulas leave free is 0, or false."""

    def __init__(self, model: Any, budget: Budget) -> None:
        self._model, self._budget = model, budget

    def value(self, name: str) -> Real:
        """An irrational number comes as the root of a polynomial at some index."""
        import z3
        from flint import fmpz_poly

        numeral = self._model.eval(z3.Real(name, self._model.ctx), True)
        if z3.is_rational_value(numeral):
            return _as_fraction(numeral)
        coefficients = [_as_fraction(coefficient).numerator for coefficient in numeral.poly()]
        roots = sorted(all_real_roots(fmpz_poly(coefficients), self._budget))
        position: int = numeral.index() - 1
        return roots[position]

    def fraction(self, name: str) -> Fraction:
        """Return the value of a variable that occurs only linearly, and so needs no root."""
        value = self.value(name)
        if isinstance(value, AlgebraicNumber):
            raise Undecided
        return Fraction(value)

    def true_names(self) -> set[str]:
        """Return the truth values that are true. Reading Z3's text is quicker than asking each."""
        return set(re.findall(r"\(define-fun (\w+) \(\) Bool\s+true\)", self._model.sexpr()))


class Solver:
    """A solver keeps some formulas, and is asked many questions about them."""

    def __init__(self, budget: Budget, is_linear: bool) -> None:
        self._budget, self._is_linear = budget, is_linear
        self._kept: list[Formula] = []
        # A linear solver stays alive, so that it keeps what it has learnt. It has been told of
        # these variables, and of so many of the kept formulas.
        self._engine: Any = None
        self._declared: set[str] = set()
        self._told = 0

    def require(self, formulas: Iterable[Formula]) -> None:
        self._kept += self._budget.over(formulas)

    def model(self, *formulas: Formula, cases: Iterable[Formula] = ()) -> Model | None:
        """Return values that satisfy the kept formulas and these, or None if there are none.

        Some `cases` may be given, such that if there is a model then one of them has one. They are
        tried one by one, in turn with the whole, if that proves hard.
        """
        if self._is_linear:
            return self._by_core(formulas)
        whole, untried = [*self._kept, *formulas], iter(cases)
        script, hard, has_cases = _script(whole, set()), list[Formula](), False
        for turn in count():
            effort = min(LITTLE_EFFORT * _GROWTH**turn, _MOST_EFFORT)
            # Some of nlsat's work is not counted, so once it is lost it can take very long.
            for tactic in (_CORE,) if has_cases else (_NLSAT, _CORE):
                with suppress(Undecided):
                    return _by_tactic(tactic, script, effort, self._budget)
            wanted = _FIRST_CASES * _GROWTH**turn
            new = list(islice(untried, wanted))
            has_cases, waiting, hard = has_cases or bool(new), [*new, *hard], []
            for case in waiting:
                try:
                    if model := by_nlsat([*whole, case], effort, self._budget):
                        return model
                except Undecided:
                    hard.append(case)
            if has_cases and len(new) < wanted and not hard:
                return None
        raise AssertionError("the turns never run out")

    def _by_core(self, formulas: Iterable[Formula]) -> Model | None:
        import z3

        if self._engine is None or self._engine.ctx is not _context():
            self._engine, self._declared, self._told = z3.SimpleSolver(_context()), set(), 0
            self._engine.set(ctrl_c=False)
        # An engine that is interrupted is in no state to go on, so it is put back only at the end.
        engine, self._engine = self._engine, None
        news, self._told = _script(self._kept[self._told :], self._declared), len(self._kept)
        question = _script(formulas, self._declared)
        steps = [
            partial(engine.from_string, news),
            engine.push,
            partial(engine.from_string, question),
        ]
        model = _checked(engine, steps, self._budget)
        engine.pop()
        self._engine = engine
        return model


_NLSAT = ("qfnra-nlsat",)
_CORE = ("simplify", "propagate-values", "solve-eqs", "simplify", "smt")


def by_nlsat(formulas: Iterable[Formula], effort: int, budget: Budget) -> Model | None:
    """Ask nlsat alone. Raise `Undecided` if the effort runs out. An effort of 0 is no limit."""
    return _by_tactic(_NLSAT, _script(formulas, set()), effort, budget)


def _by_tactic(steps: tuple[str, ...], script: str, effort: int, budget: Budget) -> Model | None:
    import z3

    context = _context()
    tactic = z3.Then(*steps, ctx=context) if len(steps) > 1 else z3.Tactic(steps[0], context)
    engine = tactic.solver()
    engine.set(ctrl_c=False, rlimit=effort)
    return _checked(engine, [partial(engine.from_string, script)], budget)


def _context() -> Any:
    import z3

    if not hasattr(_per_thread, "context"):
        _per_thread.context = z3.Context()
        # Python may free one of its objects while Z3 is at work in the other thread.
        z3.Z3_enable_concurrent_dec_ref(_per_thread.context.ref())
    return _per_thread.context


def _script(formulas: Iterable[Formula], declared: set[str]) -> str:
    """Assert the formulas. Any variable that is not yet `declared` is declared, and added there."""
    assertions = "".join(f"(assert {formula})" for formula in formulas)
    names = sorted(
        set(_VARIABLE.findall(assertions)) - declared, key=lambda name: (len(name), name)
    )
    declared.update(names)
    sorts = ((name, "Bool" if name[0].isupper() else "Real") for name in names)
    return "".join(f"(declare-const {name} {sort})" for name, sort in sorts) + assertions


def _checked(engine: Any, steps: Iterable[Callable[[], None]], budget: Budget) -> Model | None:
    """Take the steps that put a question, and wait for its answer. Any of them can be slow."""
    import z3

    is_abandoned = threading.Event()

    def work() -> Any:
        for step in steps:
            step()
        return None if is_abandoned.is_set() else engine.check()

    budget.check()
    try:
        verdict = budget.wait_for(work)
    except BaseException:
        # Z3 takes a moment to stop, so the next question gets a new context.
        is_abandoned.set()
        engine.ctx.interrupt()
        del _per_thread.context
        raise
    if verdict == z3.unsat:
        return None
    if verdict != z3.sat:
        raise Undecided
    return Model(engine.model(), budget)


def _as_fraction(numeral: Any) -> Fraction:
    """Python refuses to read a very long number from text, but FLINT does not."""
    from flint import fmpq

    return as_fraction(fmpq(numeral.as_string()))
