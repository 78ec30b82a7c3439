from fractions import Fraction

import pytest

import gamelcp as gl
from gamelcp import Chance, Decision, ExtensiveGame, catalog
from tests.extensive import oracles
from tests.extensive.oracles import random_tree


def small_trees(seeds, most=48, **options):
    for seed in seeds:
        game, root = random_tree(seed, **options)
        height, width = game.to_game().shape
        if height * width <= most:
            yield seed, game, root


@pytest.mark.parametrize(
    "options",
    [{"top": 1}, {"top": 3}, {"top": 4, "depth": 4}, {"constant_sum": True}, {"top": 10**6}],
    ids=str,
)
def test_against_the_strategic_form(options):
    for seed, game, root in small_trees(range(70), **options):
        found, flat = game.equilibria(), game.to_game().equilibria()
        assert found.complete
        assert all(oracles.is_nash(root, e.behaviour) for e in found), seed
        ranges = [sorted(c.payoff_ranges for c in own.components) for own in (found, flat)]
        assert ranges[0] == ranges[1], seed
        ours, theirs = [e.outcome for e in found], [oracles.outcome_of_mixes(root, e) for e in flat]
        assert all(own in theirs and ours.count(own) == 1 for own in ours), seed
        corners = [[e.outcome for e in own.equilibria] for own in found.components]
        for outcome in theirs:
            assert outcome in ours or any(oracles.is_mixture_of(outcome, c) for c in corners), seed
        assert found.is_infinite or all(outcome in ours for outcome in theirs)


@pytest.mark.parametrize(("players", "hidden"), [(2, 0), (2, 0.35), (3, 0)])
def test_subgame_perfect_outcomes_against_brute_force(players, hidden):
    whole = 0
    for seed in range(70):
        game, root = random_tree(seed, top=2, players=players, hidden=hidden)
        if len(oracles.infosets(root)) > 5:
            continue
        found = game.equilibria(refine="subgame-perfect")
        assert all(oracles.is_subgame_perfect(root, e.behaviour) for e in found), seed
        assert found.complete or (players, found.stopped) == (3, "continuum")
        whole += found.complete
        corners = [[e.outcome for e in own.equilibria] for own in found.components]
        for behaviour in oracles.behaviours(root, players, halves=found.complete):
            if oracles.is_nash(root, behaviour) and oracles.is_subgame_perfect(root, behaviour):
                outcome = oracles.outcome(root, behaviour)
                assert any(oracles.is_mixture_of(outcome, own) for own in corners), seed
    assert whole > 15


def test_induction_and_the_search_agree(monkeypatch):
    games = [random_tree(seed, top=2, hidden=0)[0] for seed in range(60)]

    def summary(game):
        found = game.equilibria(refine="subgame-perfect")
        return sorted(own.payoff_ranges for own in found.components)

    by_induction = list(map(summary, games))
    monkeypatch.setattr("gamelcp.extensive.subgame_perfect._Solver._by_induction", lambda *_: None)
    assert list(map(summary, games)) == by_induction


def test_the_ultimatum_game_has_a_mixed_corner():
    found = catalog.ultimatum(10).equilibria(refine="subgame-perfect")
    assert found.complete
    assert [e.payoffs for e in found] == [(10, 0), (9, 1), (9, 0)]
    assert found[2].outcome[0, "Accept"] == Fraction(9, 10)
    assert found[2].outcome[5, "Accept"] == 0
    with pytest.raises(KeyError):
        found[2].outcome[5, "Haggle"]


def test_a_continuum_among_three_players_is_listed_to_its_ends():
    tie = Decision("C", {"kind": (4, 4, 0), "mean": (0, 0, 0)})
    root = Decision("A", {"stay": (3, 9, 9), "go": Decision("B", {"stop": (2, 2, 2), "on": tie})})
    found = ExtensiveGame(root).equilibria(refine="subgame-perfect")
    # If C is kind three times in four, A is indifferent and may mix in any way.
    assert [e.payoffs for e in found] == [(3, 9, 9), (4, 4, 0), (3, 3, 0)]
    assert found.complete
    assert len(found.components) == 1
    assert {(3, 9, 9), (4, 4, 0)} <= {e.payoffs for e in ExtensiveGame(root).equilibria()}


def test_a_third_player_may_move_before_a_subgame_of_two():
    def reply(first):
        return Decision(
            "C", {a: (3 * (a == first == "x"), a == first, a == first) for a in "xy"}, "C"
        )

    root = Decision("A", {"out": (1, 0, 0), "in": Decision("B", {a: reply(a) for a in "xy"})})
    found = ExtensiveGame(root).equilibria(refine="subgame-perfect")
    assert found.complete
    assert [e.payoffs for e in found] == [(1, 0, 0), (3, 1, 1)]


def test_one_player_and_none():
    alone = ExtensiveGame(
        Decision("Me", {"a": (1,), "b": Chance({"x": (0.5, (0,)), "y": (0.5, (2,))})})
    )
    assert [len(e.outcome) for e in alone.equilibria()] == [1, 2]
    assert alone.equilibrium(refine="sequential").payoffs == (1,)
    for refine in (None, "subgame-perfect"):
        found = ExtensiveGame((3, 4)).equilibria(refine)
        assert [e.outcome for e in found] == [{(): 1}]
        assert "(3, 4)" in repr(found)


def test_a_move_of_chance_with_probability_zero():
    reply = Decision("B", {"l": (0, 1), "r": (5, 0)})
    game = ExtensiveGame(
        Chance({"never": (0, reply), "always": (1, Decision("A", {"u": (1, 0), "d": reply}))}),
        ["A", "B"],
    )
    assert [e.payoffs for e in game.equilibria()] == [(1, 0)]
    assert game.equilibria(refine="subgame-perfect")[0].is_subgame_perfect


def test_threats_are_credible_where_they_can_be():
    assert [e.is_subgame_perfect for e in catalog.entry_deterrence().equilibria()] == [False, True]
    assert catalog.centipede(8).equilibria()[0].is_subgame_perfect


def test_frames():
    found = catalog.entry_deterrence().equilibria()
    wide = found.to_frame(refinements=True)
    assert wide["row:start: In"].tolist() == [0, 1]
    assert wide.is_subgame_perfect.tolist() == [False, True]
    long = found.to_frame(long=True, exact=True)
    assert long.query("equilibrium == 0 and not on_path").infoset.tolist() == ["In", "In"]
    assert long.attrs["complete"]


def test_a_sweep_of_trees_resumes(tmp_path):
    grid = {"entry_cost": [1, 3]}
    for _ in range(2):
        found = gl.sweep(
            catalog.entry_deterrence, grid, refine="subgame-perfect", checkpoint=tmp_path
        )
        assert found.cells.regime.tolist() == ["In, Share", "Out"]
        assert found.equilibria.row_payoff.tolist() == [1, 0]
    assert found.game(1) == catalog.entry_deterrence(entry_cost=3)
    assert gl.sweep(catalog.entry_deterrence, grid).cells.n_equilibria.tolist() == [2, 1]
    with pytest.raises(gl.InputError):
        gl.sweep(catalog.entry_deterrence, grid, checkpoint=tmp_path)
