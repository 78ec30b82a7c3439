import random
from fractions import Fraction

import pytest

import gamelcp as gl
from gamelcp import Chance, Decision, ExtensiveGame, catalog
from gamelcp.lcp.linear.highs import Highs
from tests.extensive import oracles
from tests.extensive.oracles import random_tree


@pytest.fixture(params=[0, 10**9], ids=["floats", "exact"])
def pivoting(request, monkeypatch):
    monkeypatch.setattr("gamelcp.extensive.lemke.FEW_SEQUENCES", request.param)


@pytest.mark.parametrize("constant_sum", [False, True])
def test_random_trees(pivoting, constant_sum):
    for seed in range(60):
        game, root = random_tree(seed, depth=4 + seed % 2, constant_sum=constant_sum)
        found = game.equilibrium()
        assert oracles.is_subgame_perfect(root, found.behaviour), seed
        assert found.is_subgame_perfect
        assert found.outcome == oracles.outcome(root, found.behaviour)
        assert found.payoffs == tuple(oracles.value(root, found.behaviour, p) for p in (0, 1))
        assert game.value == (found.payoffs[0] if game.constant_sum is not None else None)


def test_sequential_equilibria_are_optimal_at_every_information_set(pivoting):
    for seed in range(80):
        game, root = random_tree(seed, depth=4 + seed % 2, hidden=0.7)
        found = game.equilibrium(refine="sequential")
        assert oracles.is_sequentially_rational(root, found.behaviour, found.beliefs), seed


def test_beliefs_off_the_path_agree_with_the_play_that_follows():
    """After the unexpected In, Y must still believe in X's own mix, and in the odds of chance."""

    def guess(side):
        return Decision(
            "Y",
            {"l": (-1 - (side == "L"), 2 * (side == "L")), "r": (-1 - (side == "R"), side == "R")},
            "guess",
        )

    def enter():
        hide = Decision("X", {side: guess(side) for side in "LR"}, "hide")
        return Decision("X", {"Out": (0, 0), "In": hide}, "enter")

    game = ExtensiveGame(Chance({"u": ("1/4", enter()), "v": ("3/4", enter())}))
    beliefs = game.equilibrium(refine="sequential").beliefs["Y"]["guess"]
    assert beliefs["u", "In", "L"] == Fraction(1, 4) * Fraction(1, 3)
    assert beliefs["v", "In", "R"] == Fraction(3, 4) * Fraction(2, 3)
    assert "guess" not in game.equilibrium().beliefs["Y"]


def test_a_wrong_guess_from_floats_is_refused(monkeypatch):
    import numpy as np

    def guesses(form, *_):
        draw = np.random.default_rng(0)
        return (draw.random(sum(side.size - 1 for side in form.sides)) < 0.6 for _ in range(40))

    monkeypatch.setattr("gamelcp.extensive.lemke.FEW_SEQUENCES", 0)
    monkeypatch.setattr("gamelcp.extensive.lemke.likely_bases", guesses)
    for seed in range(40):
        game, root = random_tree(seed, hidden=1)
        found = game.equilibrium(refine="sequential")
        assert oracles.is_sequentially_rational(root, found.behaviour, found.beliefs), seed


def test_check_agrees_with_an_independent_best_reply():
    for seed in range(25):
        players = 2 + seed % 2
        game, root = random_tree(seed, players=players)
        for behaviour in list(oracles.behaviours(root, players, halves=False))[:12]:
            verdict = game.check(behaviour)
            for player, deviation in enumerate(verdict.deviations):
                best = oracles.best_value([(1, root)], behaviour, player)
                assert verdict.payoffs[player] + verdict.regrets[player] == best
                changed = [*behaviour]
                changed[player] = behaviour[player] | (deviation or {})
                assert game.check(changed).payoffs[player] == best


def test_every_solution_of_the_lcp_is_an_equilibrium():
    for seed in range(25):
        game, root = random_tree(seed, chance=0.1)
        if not oracles.infosets(root):
            continue
        vertices = game.to_lcp().solutions().vertices
        assert vertices
        for z in vertices[:20]:
            assert oracles.is_nash(root, game.from_solution(z).behaviour)
    with pytest.raises(gl.InputError, match="not a solution"):
        catalog.entry_deterrence().from_solution([1, 1, 1, 1])


def test_the_value_of_leduc_poker():
    value = Fraction(-1454920850547486749701863871533, 16995463438839962469905132501930)
    assert catalog.leduc_poker().value == value


def test_an_auction_and_its_revenue():
    game = catalog.first_price_auction(10)
    found = game.equilibrium()
    assert game.check(found)
    surplus = found.expect(
        lambda values, bids: Fraction(
            sum(v for v, b in zip(values, bids, strict=True) if b == max(bids)),
            bids.count(max(bids)),
        )
    )
    assert sum(found.payoffs) == surplus - found.expect(lambda _, one, other: max(one, other))
    assert found.expect(len) == found.expect(lambda *moves: len(moves)) == 3


def test_a_tree_five_thousand_moves_deep(tmp_path):
    game = catalog.centipede(5000)
    assert game.equilibrium(refine="sequential").payoffs == (2, 0)
    (only,) = game.equilibria(refine="subgame-perfect")
    assert game.check(only)
    assert "5,000 information sets" in repr(game)
    for name in ("deep.efg", "deep.json"):
        gl.write(game, tmp_path / name)
        assert gl.read(tmp_path / name) == game


def test_payoffs_far_beyond_floats():
    def payoff(types, actions):
        return [
            (7 * sum(types) + 5 * actions[p] + actions[0] * actions[1] * (3 - p)) % 11
            + 10**400 * (actions[p] == types[p]) * (types[p] == 0)
            for p in (0, 1)
        ]

    prior = {(a, b): Fraction(1, 16) for a in range(4) for b in range(4)}
    game = ExtensiveGame.bayesian(prior, [range(4)] * 2, payoff)
    assert game.check(game.equilibrium())


def test_no_belief_is_claimed_where_chance_rules_a_set_out():
    move = Decision("X", {"l": (0, 0), "r": (0, 0)}, "h")
    unseen = Decision("Y", {"good": (0, 1), "bad": move}, "unseen")
    game = ExtensiveGame(Chance({"never": (0, unseen), "always": (1, move)}), ["X", "Y"])
    found = game.equilibrium("sequential")
    assert (list(found.beliefs["X"]), found.beliefs["Y"]) == (["h"], {})
    with pytest.raises(gl.InputError, match="takes 3 moves"):
        found.expect(lambda a, b, c: 0)
    with pytest.raises(gl.InputError, match="type, message, action"):
        ExtensiveGame.signalling({"a": 1}, ["m"], ["x"], lambda t, m: (0, 0))


@pytest.mark.parametrize("unit", [10**12, 10**20, Fraction(1, 3**30)])
def test_long_payoffs_do_not_mislead_the_linear_program(unit, monkeypatch):
    """Floats must find a basis, since exact pivots from the origin would take minutes."""
    draw, bases = random.Random(0), []
    find = Highs.basis
    monkeypatch.setattr(Highs, "basis", lambda *given: bases.append(find(*given)) or bases[-1])

    def payoffs(_types, _acts):
        won = draw.randint(-9, 9) * unit + draw.randint(0, 1)
        return won, -won

    prior = {(a, b): Fraction(1, 400) for a in range(20) for b in range(20)}
    game = ExtensiveGame.bayesian(prior, [range(3)] * 2, payoffs)
    assert game.check(game.equilibrium(time_limit=60))
    assert len(bases) == 1
    assert bases[0]
