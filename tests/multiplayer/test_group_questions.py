"""A group game's payoffs, verdicts, frames and models of behaviour, against direct sums."""

import io
import random
from collections import Counter
from fractions import Fraction as F
from itertools import product
from math import log, prod

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.stats import binom

import gamelcp as gl
from gamelcp.cli.main import main
from gamelcp.games.form import MultilinearForm


def volunteers(size=5):
    def payoff(own, others):
        return 7 if own == "Call" else 10 if others["Call"] else 1

    return gl.GroupGame.from_function(payoff, ["Call", "Wait"], size)


def random_rule(seed, top=4):
    """A payoff function, with its strategies and its size. Small payoffs make many ties."""
    draw, table = random.Random(seed), {}

    def payoff(own, others):
        key = own, tuple(others[label] for label in labels)
        return table.setdefault(key, draw.randint(0, top))

    labels = "abc"[: draw.randint(2, 3)]
    return payoff, list(labels), draw.randint(2, 4)


def earned(rule, own, others):
    """What one mix earns from another, summed over every seating of the group."""
    payoff, labels, size = rule
    shares = dict(zip(labels, others, strict=True))
    return sum(
        share * prod(shares[other] for other in seats) * payoff(label, Counter(seats))
        for label, share in zip(labels, own, strict=True)
        for seats in product(labels, repeat=size - 1)
    )


def grid(count, steps):
    points = product(range(steps + 1), repeat=count)
    return [tuple(F(part, steps) for part in point) for point in points if sum(point) == steps]


def advantage(rule, mutant, resident, share=F(1, 10**9)):
    """What a rare mutant gains over the resident."""
    blend = [(1 - share) * old + share * new for old, new in zip(resident, mutant, strict=True)]
    return earned(rule, mutant, blend) - earned(rule, resident, blend)


def test_a_group_game_is_not_taken_for_a_linear_one():
    form = volunteers().form
    assert not isinstance(form, MultilinearForm)
    assert not any(hasattr(form, name) for name in ("opponents", "tensor", "meetings"))
    assert volunteers().undominated(weak=True) == volunteers()


@pytest.mark.parametrize("seed", range(30))
def test_payoffs_replies_and_verdicts(seed):
    rule = random_rule(seed, top=2)
    game, count = gl.GroupGame.from_function(*rule), len(rule[1])
    pure, mutants = grid(count, 1)[::-1], grid(count, 4)
    exact = [point.x for point in game.equilibria() if not point.radius]
    for resident in [*grid(count, 2), *exact]:
        payoffs = [earned(rule, own, resident) for own in pure]
        assert [game.payoff(label, resident) for label in rule[1]] == payoffs
        best = [
            label for label, value in zip(rule[1], payoffs, strict=True) if value == max(payoffs)
        ]
        assert list(game.best_replies(resident)) == best
        found = game.stability(resident)
        assert (found.verdict == "not_nash") == (max(payoffs) > earned(rule, resident, resident))
        gains = [advantage(rule, mutant, resident) for mutant in mutants if mutant != resident]
        if found.is_ess:
            assert max(gains) < 0
        elif found.verdict == "neutral":
            assert max(gains) <= 0 == advantage(rule, found.invader, resident)
        elif found.verdict is not None:
            assert advantage(rule, found.invader, resident) > 0
        assert found.reason.endswith(".")
    pure_nash = [mix for mix in pure if game.check(mix)]
    assert [point.x for point in game.pure_equilibria()] == pure_nash


def test_a_semistable_point_is_invaded_from_its_unstable_side():
    # The first strategy gains (x - y)^2, so it invades at 1/2, whichever of the two is first.
    for labels in (["a", "b"], ["b", "a"]):
        rule = lambda own, others: (own == "a") * [1, -1, 1][others["a"]]  # noqa: E731
        found = gl.GroupGame.from_function(rule, labels, 3).stability(["1/2", "1/2"])
        assert (found.verdict, found.invader_shares) == ("invadable", {"a": 1})


def test_the_others_may_be_counted():
    game = volunteers()
    assert game.payoff("Wait", {"Call": 1, "Wait": 3}) == 10
    assert game.payoff([0.5, 0.5], {"Wait": 4}) == 4
    assert game.best_replies([0, 4]) == ("Call",)
    with pytest.raises(gl.InputError, match="counts 5 others, but a group of 5 has 4"):
        game.payoff("Wait", {"Call": 1, "Wait": 4})


def test_an_irrational_equilibrium_keeps_its_verdict():
    game = volunteers()
    (point,) = game.equilibria()
    assert point.radius > 0
    assert game.stability(point).verdict == game.screen([point])[0].verdict == "ess"
    assert [found.verdict for found in game.screen()] == ["not_nash", "not_nash", "ess"]
    assert game.payoff(point) == point.payoff
    assert game.best_replies(point) == ("Call", "Wait")
    rounded = game.stability([0.24, 0.76])
    assert rounded.verdict == "not_nash"
    assert abs(rounded.nearby[1] ** 4 - F(1, 3)) < 1e-30
    assert "whose verdict is 'ess'. Its shares are irrational" in rounded.reason
    assert game.stability([0.3, 0.7]).nearby is None


def test_an_irrational_rest_point_that_is_no_equilibrium_fails_its_check():
    def payoff(own, others):
        return 20 if own == "Leave" else 7 if own == "Call" else 10 if others["Call"] else 1

    game = gl.GroupGame.from_function(payoff, ["Call", "Wait", "Leave"], 5)
    (point,) = (point for point in game.rest_points() if point.radius)
    assert not game.check(point)
    assert game.stability(point).invader_shares == {"Leave": 1}
    assert game.undominated().strategies == ("Leave",)
    assert game.restrict(["Wait", "Call"]) == volunteers()
    assert not game.check(volunteers().equilibrium())


def test_the_nearest_of_two_close_equilibria_is_named():
    game = gl.catalog.threshold_public_goods(100, threshold=2, benefit=1, cost="0.36")
    _, unstable, stable = game.equilibria()
    assert stable.x[0] - unstable.x[0] < 0.005
    assert game.stability([0.012, 0.988]).nearby[0] == pytest.approx(stable.x[0])
    assert game.stability([0.008, 0.992]).nearby[0] == pytest.approx(unstable.x[0])


def test_an_irrational_double_root_is_not_called_fragile():
    # In Bernstein's form, these are the coefficients of (2x^2 - 1)^2.
    gains = [1, 1, F(1, 3), -1, 1]
    game = gl.GroupGame.from_function(lambda own, others: own * gains[others[1]], [0, 1], 5)
    (point,) = (point for point in game.equilibria() if point.radius)
    assert (point.verdict, point.stability.fragile) == ("invadable", False)


def test_a_mixture_can_dominate():
    def payoff(own, others):
        return {"a": 3 * others["a"], "b": 3 * (2 - others["a"]), "c": 2}[own]

    assert gl.GroupGame.from_function(payoff, list("abc"), 3).undominated().strategies == ("a", "b")


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("labels", [["x", "y", "z"], [0, 0.5, (1, 2)], [1, "1"], ["a_count", "a"]])
def test_a_frame_reads_back(labels, exact):
    def payoff(own, others):
        return F(labels.index(own) + 5 * others[labels[0]], 3)

    game = gl.GroupGame.from_function(payoff, labels, 4)
    frame = game.to_frame(exact=exact)
    assert gl.GroupGame.from_frame(frame) == game
    assert gl.GroupGame.from_frame(frame.iloc[::-1]) == game


def test_a_frame_reads_back_from_csv_and_polars():
    import polars as pl

    text = volunteers().to_frame().to_csv(index=False)
    assert gl.GroupGame.from_frame(pd.read_csv(io.StringIO(text))) == volunteers()
    assert gl.GroupGame.from_frame(pl.read_csv(io.StringIO(text))) == volunteers()


GROUPS = pd.DataFrame({"c": [0, 1, 2], "d": [2, 1, 0], "to_c": [None, 0, 3], "to_d": [1, 5, None]})
COLUMNS = {"counts": {"C": "c", "D": "d"}, "payoffs": {"D": "to_d", "C": "to_c"}}


def test_repeated_groups_and_counts_of_the_others():
    twice = pd.concat([GROUPS, GROUPS.assign(to_c=GROUPS.to_c + 1)], ignore_index=True)
    assert gl.GroupGame.from_frame(twice, **COLUMNS, agg="mean").payoff("C", "C") == F(7, 2)
    with pytest.raises(gl.InputError, match=r"row 4 .* repeats the table's row 1.*agg='mean'"):
        gl.GroupGame.from_frame(twice, **COLUMNS)
    marked = GROUPS.astype(object).where(GROUPS.notna(), "-")
    assert gl.GroupGame.from_frame(marked, **COLUMNS) == gl.GroupGame.from_frame(GROUPS, **COLUMNS)
    filled = GROUPS.fillna(9)
    with pytest.raises(gl.InputError, match=r"row 0 has a payoff in column 'to_c'.*others="):
        gl.GroupGame.from_frame(filled, **COLUMNS)
    game = gl.GroupGame.from_frame(filled, others=COLUMNS["counts"], payoffs=COLUMNS["payoffs"])
    assert (game.size, game.payoff("C", "D"), game.payoff("D", [1, 1])) == (3, 9, 5)


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (GROUPS.iloc[:2], COLUMNS, r"no payoff for 'C' when the others are \{'C': 1, 'D': 0\}"),
        (GROUPS.assign(c=[0, 1, 3]), COLUMNS, "add up to 3 in the table's row 2, but to 2"),
        (GROUPS.assign(c=[0, 0.5, 2]), COLUMNS, "row 1, column 'c': a count must be a whole"),
        (GROUPS.assign(to_d=[1, "five", None]), COLUMNS, "row 1.*five"),
        (GROUPS.iloc[:0], COLUMNS, "empty"),
        (GROUPS, {}, "counts must be a dict from each strategy to its column"),
        (GROUPS, {**COLUMNS, "payoffs": {"C": "to_c"}}, "only the first has 'D'"),
        (GROUPS, {**COLUMNS, "counts": {"C": "c", "D": "n"}}, "no column 'n'"),
    ],
)
def test_a_bad_table_is_refused(frame, options, message):
    with pytest.raises(gl.InputError, match=message):
        gl.GroupGame.from_frame(frame, **options)


def test_a_fit_of_the_volunteers_dilemma():
    found = volunteers().fit({"Call": 36, "Wait": 64})
    assert found.predicted[0][0] == pytest.approx(0.36, abs=1e-6)
    precision = log(36 / 64) / (7 - (10 - 9 * 0.64**4))
    assert found.parameters["lambda"] == pytest.approx(precision, abs=1e-6)
    # Level 1 waits, since some other of four uniform players nearly always calls. Level 2 calls.
    tau = volunteers().fit({"Call": 36, "Wait": 64}, "level-k").parameters["tau"]
    # So a share of exp(-tau) (cosh(tau) - 1/2) call, which comes nearest to 0.36 at tau = log 2.
    assert tau == pytest.approx(log(2), abs=1e-4)


@pytest.mark.parametrize("seed", range(10))
def test_every_point_of_the_logit_branch_is_a_logit_equilibrium(seed):
    rule = random_rule(seed, top=50)
    game, pure = gl.GroupGame.from_function(*rule), np.identity(len(rule[1]))
    branch = game.qre_branch(1)
    for precision, *shares in branch.values:
        weights = np.exp([precision * earned(rule, own, shares) for own in pure])
        assert shares == pytest.approx(weights / weights.sum(), abs=1e-6)
    assert game.qre(1).mixes[0] == pytest.approx(branch.values[-1, 1:])


def test_the_branch_does_not_step_over_a_narrow_peak_in_a_large_group():
    # Cooperating pays only near a share of 0.3, so the branch from 1/2 must stop just above that.
    size = 20_000
    game = gl.catalog.threshold_public_goods(size, threshold=6000, benefit=400)
    stop = brentq(lambda x: 400 * binom.pmf(5999, size - 1, x) - 1, 0.3, 0.35)
    assert game.qre_branch().Cooperate.iloc[-1] == pytest.approx(stop, abs=1e-4)


def test_the_command_line_judges_residents(tmp_path, capsys):
    gl.write(volunteers(), path := tmp_path / "game.json")
    assert main(["ess", str(path), "--resident", "Wait"]) == 0
    assert "Call invades, earning 7 against residents that earn 1." in capsys.readouterr().out
    assert main(["ess", str(path), "--screen"]) == 0
    assert capsys.readouterr().out.startswith("1 ESS among 3 candidates")
