"""Find one solution of an LCP, by a named method or by whatever it takes to decide.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. Its order is the number of pairs. A path is a sequence of pivots. Lemke's adds a
covering vector times an artificial variable to w, and pivots until that variable is zero. A ray is
an edge without end, where a path can go no further. The tree search tries both ways of putting a
zero in each pair, so it always decides, but can take exponential time.

A named method follows one path, which may end on a ray that proves nothing. The method "auto" takes
these steps in turn, until one of them decides.

1. For a large LCP, floats guess which z are positive, and the guess is checked exactly. If they
   have no guess, the test of step 3 comes early.
2. Several exact paths take turns, until one finds a solution or Lemke's ends on a ray.
3. A linear program tests whether any z >= 0 makes w >= 0.
4. The tree search finds a solution, or proves that there is none.

For example, take M = [[0, 1], [1, 0]] and q = (-1, -2). It is too small for step 1, and Lemke's
path ends on a ray. Step 3 finds that it is feasible, and step 4 finds the solution z = (2, 1).

`budget` holds the time limit. When that is reached it raises `Stopped`, which `budget.guard()`
catches and records in `budget.stopped`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import ZERO, Vector, divided, primitive, to_float
from gamelcp.budget import Budget, Stop, Stopped
from gamelcp.lcp import floating, methods
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.linear.program import Infeasible, LinearProgram
from gamelcp.lcp.linear.solver import solve_linear
from gamelcp.lcp.methods import Attempt
from gamelcp.lcp.pivoting.kebbiche_roumili import first_positive_column
from gamelcp.lcp.pivoting.polyhedra import System
from gamelcp.lcp.principal_pivoting import finished_exactly
from gamelcp.lcp.results import LCPResult, Status
from gamelcp.lcp.traces import Step, Trace
from gamelcp.lcp.tree.search import complementary_vertices

# From this order on, exact pivoting costs more than a guess in floats and one exact check.
LARGE_ORDER = 30


@dataclass
class Solver:
    """A solver serves one call of `LCP.solve`.

    `covering` is the user's covering vector for Lemke's method, if any. `max_pivots` bounds the
    pivots of all its paths together.
    """

    data: LCPData
    covering: Vector | None
    budget: Budget
    max_pivots: int | None = None
    trace: bool = False
    _attempts: list[Attempt] = field(default_factory=list)
    _latest: Attempt | None = None
    _guessed_pivots: int = 0

    def solve(self, method: str) -> LCPResult:
        """Return the exact answer, or the status "limit" if a limit comes first."""
        if not self.budget.stopped:
            with self.budget.guard():
                result = self.exact(method)
        if stop := self.budget.stopped:
            result = LCPResult(Status.LIMIT, f"undecided: {stop.phrase}", stopped=stop)
        result = replace(result, pivots=self._pivots)
        return self._latest.traced(result) if self._latest else result

    def exact(self, method: str) -> LCPResult:
        """Return the exact answer, or raise `Stopped` for the caller to deal with."""
        if min(self.data.q) >= 0:
            z = (ZERO,) * self.data.order
            trace = Trace[Step](()) if self.trace else None
            return LCPResult(Status.SOLVED, "q >= 0, so z = 0", z, self.data.q, trace=trace)
        # This turns M into integers in steps, between which the time limit can act.
        self.data.M.convert(self.budget.check)
        return self._decide() if method == "auto" else self._follow_to_end(method)

    def approximate(self, method: str) -> LCPResult:
        """Return floats whose residual is small. Where floats fail, round the exact answer."""
        if method in ("auto", "lemke") and not self.trace and self.max_pivots is None:
            with self.budget.guard():
                if guess := self._float_guess(method):
                    message = "floating-point pivoting ended on a solution"
                    return _rounded(guess.z, guess.w, self._guessed_pivots, message)
        result = self.solve(method)
        if result.z is None or result.w is None:
            return result
        z = [to_float(value) for value in result.z]
        w = [to_float(value) for value in result.w]
        return replace(_rounded(z, w, result.pivots, result.message), trace=result.trace)

    def _float_guess(self, method: str) -> floating.Guess | None:
        covering = None if self.covering is None else list(map(to_float, self.covering))
        # Block pivots swap many pairs at once. A covering vector asks for Lemke's path alone.
        blocks_first = method == "auto" and not covering
        guess, self._guessed_pivots = floating.guess(self.data, covering, blocks_first, self.budget)
        return guess

    def _from_float_guess(self) -> LCPResult | None:
        """Return an exact answer that floats led to, or None to leave the LCP to exact paths."""
        # Floats record no tableaus and obey no limit on pivots, so those options rule them out.
        if self.data.order < LARGE_ORDER or self.trace or self.max_pivots is not None:
            return None
        guess = self._float_guess("auto")
        if guess is None:
            return self._proof_of_infeasibility()
        z = self.data.basic_solution(guess.basic, self.budget)
        if z and self.data.is_solution(z, w := self.data.slacks(z)):
            message = "floating-point pivoting found a basis, which checks exactly"
            return LCPResult(Status.SOLVED, message, z, w)
        if z := finished_exactly(self.data, guess.basic, self.budget):
            message = "floating-point pivoting came close, and exact pivots finished"
            return LCPResult(Status.SOLVED, message, z, self.data.slacks(z))
        return None

    def _proof_of_infeasibility(self) -> LCPResult | None:
        """Return the result "infeasible" with its certificate, or None if the LCP is feasible."""
        polyhedron = self.data.polyhedron
        # Both give Farkas's proof. An exact tableau is quicker when small, and otherwise the linear
        # solver is, since it starts in floats.
        if self.data.order < LARGE_ORDER:
            _, proof = polyhedron.phase_one(self.budget)
        else:
            matrix, gains = integer_array(polyhedron.matrix), [0] * polyhedron.width
            outcome = solve_linear(LinearProgram.of(matrix, polyhedron.bounds, gains), self.budget)
            proof = outcome.weights.tolist() if isinstance(outcome, Infeasible) else None
        if proof is None:
            return None
        certificate = tuple(map(Fraction, primitive(proof)))  # This is in least integers.
        return LCPResult(Status.INFEASIBLE, methods.INFEASIBLE, certificate=certificate)

    @property
    def _pivots(self) -> int:
        return self._guessed_pivots + sum(attempt.path.pivots for attempt in self._attempts)

    def _start(self, method: str) -> Attempt:
        covering = methods.checked_covering(self.data, self.covering)
        self._attempts.append(methods.start(self.data, method, covering, self.trace, self.budget))
        return self._attempts[-1]

    def _follow(self, attempt: Attempt, most: int | None) -> LCPResult | None:
        """Return the attempt's result, or None if it is still going after `most` pivots."""
        self._latest = attempt
        allowed = None
        if self.max_pivots is not None:
            spent_elsewhere = self._pivots - attempt.path.pivots
            allowed = self.max_pivots - spent_elsewhere
        caps = [cap for cap in (most, allowed) if cap is not None]
        if attempt.path.follow(min(caps, default=None)).ended:
            return attempt.result()
        if attempt.path.pivots == allowed:
            raise Stopped(Stop.PIVOT_LIMIT)
        return None

    def _follow_to_end(self, method: str) -> LCPResult:
        result = self._follow(self._start(method), None)
        assert result is not None
        return result

    def _decide(self) -> LCPResult:
        """Take the steps of the method "auto", as the header lists them."""
        result = self._from_float_guess() or self._race()
        if result.status != Status.RAY:
            return result
        if infeasible := self._proof_of_infeasibility():
            return infeasible
        # Solutions make up whole faces of the feasible region, so if any exists, a vertex is one.
        for (vertex,) in complementary_vertices(System([self.data.polyhedron]), self.budget):
            if vertex.scale:  # Rays have a scale of zero.
                z = divided(vertex.x, vertex.scale)
                message = "pivoting ended on a ray, and the tree search found a solution"
                return LCPResult(Status.SOLVED, message, z, self.data.slacks(z))
        message = "the LCP is feasible, but a full search proves that it has no solution"
        return LCPResult(Status.NO_SOLUTION, message)

    def _race(self) -> LCPResult:
        """Take turns on several paths, since one may be exponentially longer than another."""
        has_column = (
            self.covering is None and first_positive_column(self.data.polyhedron) is not None
        )
        rivals = [self._start("positive-column")] if has_column else []
        forwards, backwards = self._start("lemke"), self._start("lemke")
        # The second of Lemke's paths breaks ties in the opposite order.
        (tableau,) = backwards.path.tableaus
        tableau.perturbed = tableau.perturbed[::-1]
        rivals += [forwards, backwards]
        # The first turn's length is a rule of thumb. Paths resume where they stopped, and doubling
        # keeps each one's pivots within a small multiple of the winner's.
        most = 4 * self.data.order + 8
        while True:
            for attempt in rivals:
                result = self._follow(attempt, most)
                # The positive-column path may fail where Lemke's succeeds, so its ray does not end
                # the race. Lemke's own ray does, and `_decide` goes on from there.
                if result and (result.status != Status.RAY or attempt in (forwards, backwards)):
                    return result
            most *= 2


def _rounded(z: Sequence[float], w: Sequence[float], pivots: int, message: str) -> LCPResult:
    """Return a solution in floats, with a message that gives its residual."""
    residual = max(abs(min(pair)) for pair in zip(z, w, strict=True))
    message = f"{message} (approximate, with residual {residual:.1e})"
    return LCPResult(Status.SOLVED, message, tuple(z), tuple(w), pivots, residual=residual)
