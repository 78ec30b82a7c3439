"""The outcomes of trees with any number of players, against references from the definitions."""

import pickle
from fractions import Fraction

import pytest

import gamelcp as gl
from gamelcp import Chance, Decision, ExtensiveGame, catalog
from tests.extensive import oracles, trembles
from tests.extensive.test_signalling import random_game


def small_trees(players, count=30, **options):
    for seed in range(count):
        game, root = oracles.random_tree(seed, players=players, **options)
        if len(oracles.infosets(root)) <= 5:
            yield game, root


def is_of_kind(refine, root, behaviour):
    if refine == "sequential":
        return trembles.beliefs_for(root, behaviour) is not None
    return (oracles.is_subgame_perfect if refine else oracles.is_nash)(root, behaviour)


@pytest.mark.parametrize("players", [2, 3])
@pytest.mark.parametrize("refine", [None, "subgame-perfect", "sequential"])
def test_the_pieces_hold_every_equilibrium_on_a_grid_and_nothing_else(players, refine):
    held = 0
    for game, root in small_trees(players):
        pieces, listed = game.nash_set(refine), game.equilibria(refine)
        assert pieces.complete
        assert listed.complete
        assert len(pieces.components) == len(listed.components)
        outcomes = {}
        for behaviour in oracles.behaviours(root, players, halves=True):
            key = frozenset(oracles.outcome(root, behaviour).items())
            if key not in outcomes and is_of_kind(refine, root, behaviour):
                outcomes[key] = behaviour
        for behaviour in list(outcomes.values())[:20]:
            assert any(piece.contains(behaviour) for piece in pieces)
            assert game.check(behaviour, refine)
            held += 1
        for found in [*listed, *(piece.sample for piece in pieces)]:
            assert any(piece.contains(found) for piece in pieces)
            if refine == "sequential" and not found.radius:
                assert trembles.is_sequential(root, found)
            elif not found.radius:
                assert is_of_kind(refine, root, found.behaviour)
    assert held > 30


@pytest.mark.parametrize("players", [2, 3])
def test_a_verdict_on_given_behaviour_is_that_of_the_definition(players):
    verdicts = set()
    for game, root in small_trees(players, 60, hidden=0.5):
        nash = [b for b in oracles.behaviours(root, players, False) if oracles.is_nash(root, b)]
        for behaviour in nash[:6]:
            check = game.check(behaviour, "sequential")
            is_perfect = oracles.is_subgame_perfect(root, behaviour)
            assert bool(game.check(behaviour, "subgame-perfect")) == is_perfect
            assert check.is_nash
            assert bool(check) == is_of_kind("sequential", root, behaviour)
            if check:
                assert oracles.is_sequentially_rational(root, behaviour, check.beliefs)
                assert trembles.is_consistent(root, behaviour, check.beliefs)
            verdicts.add((is_perfect, bool(check)))
    assert len(verdicts) == 3


@pytest.mark.parametrize("refine", ["sequential", "intuitive", "d1"])
def test_the_algebra_agrees_with_the_tests_for_signalling_games(refine):
    for seed in range(12):
        game, _ = random_game(seed, types=2 + seed % 2, replies=3)
        pieces = game.nash_set(refine)
        assert pieces.complete
        for found in [*game.equilibria(), *(piece.sample for piece in game.nash_set())]:
            assert any(piece.contains(found) for piece in pieces) == found.passes(refine)
        assert all(piece.sample.passes(refine) for piece in pieces)


@pytest.mark.parametrize("players", [3, 4])
def test_one_equilibrium_of_many_players_is_sequential(players):
    for seed in range(12):
        game, root = oracles.random_tree(seed, depth=4, players=players, top=9)
        found = game.equilibrium("sequential")
        assert trembles.is_consistent(root, found.behaviour, found.beliefs)
        if not found.radius:
            assert oracles.is_sequentially_rational(root, found.behaviour, found.beliefs)


def test_only_one_of_the_two_outcomes_of_the_horse_is_sequential():
    horse = catalog.selten_horse()
    assert [e.payoffs for e in horse.equilibria()] == [(1, 1, 1), (3, 2, 2)]
    assert [e.payoffs for e in horse.equilibria("subgame-perfect")] == [(1, 1, 1), (3, 2, 2)]
    assert [e.payoffs for e in horse.equilibria("sequential")] == [(1, 1, 1)]
    check = horse.check(horse.equilibria()[1], "sequential")
    assert (check.is_nash, bool(check), check.fails_at[0]) == (True, False, "Player 2")


def test_beliefs_that_no_trembles_give_are_refused():
    """Two players see the same deviation, and each would have to blame a different move."""

    def last(first, second):
        payoffs = {
            a: (2 * ("y" in (second, a)), first + second in ("lx", "ry"), first + a in ("rx", "ly"))
            for a in "xy"
        }
        return Decision("C", {a: tuple(map(int, row)) for a, row in payoffs.items()}, "C")

    def watched(first):
        return Decision("B", {second: last(first, second) for second in "xy"}, "B")

    game = ExtensiveGame(Decision("A", {"out": (1, 0, 0), "l": watched("l"), "r": watched("r")}))
    threat = [{"start": "out"}, {"B": "x"}, {"C": "x"}]
    # Only the belief of one half serves them both.
    beliefs = game.check(threat, "sequential").beliefs
    assert beliefs["B"]["B"]["l",] == beliefs["C"]["C"]["l", "x"] == Fraction(1, 2)


def test_a_jury_of_three_has_the_mix_of_feddersen_and_pesendorfer():
    found = catalog.jury().equilibria("sequential")
    assert found.complete
    (mixed,) = (e for e in found if e.radius and len(set(map(str, e.behaviour))) == 1)
    assert catalog.jury().check(mixed, "sequential")
    assert abs(mixed.payoffs[0] - catalog.jury().equilibrium().payoffs[0]) < 1e-15


@pytest.mark.parametrize("players", [2, 3])
@pytest.mark.parametrize("refine", [None, "subgame-perfect", "sequential"])
def test_the_best_and_the_worst_are_those_of_the_list(players, refine):
    for game, _ in small_trees(players, 14):
        (least, most) = game.nash_set(refine).payoff_ranges[0]
        best = game.best_equilibrium(0, refine=refine)
        worst = game.best_equilibrium(0, refine=refine, worst=True)
        assert abs(best.payoffs[0] - most) + abs(worst.payoffs[0] - least) < 1e-15
        assert game.check(best, refine)
        assert game.check(worst, refine)
        assert sum(game.best_equilibrium(refine=refine).payoffs) == pytest.approx(
            sum(game.equilibria(refine).best().payoffs), abs=1e-15
        )


@pytest.mark.parametrize("question", ["equilibria", "pure_equilibria"])
@pytest.mark.parametrize("refine", [None, "sequential"])
def test_outcomes_that_differ_in_the_names_of_messages_are_merged(question, refine):
    game = catalog.cheap_talk(3, 2)
    every = getattr(game, question)(refine)
    merged = getattr(game, question)(refine, up_to_symmetry=True)
    assert merged.complete
    assert len(merged) < len(every) == sum(e.multiplicity for e in merged)
    assert {e.payoffs for e in merged} == {e.payoffs for e in every}


def test_a_constant_sum_tree_with_ties_is_one_component():
    doors = {door: Decision("B", {"l": (0, 0), "r": (0, 0)}) for door in "abc"}
    lottery = {side: ("1/2", Decision("A", doors, side)) for side in ("heads", "tails")}
    found = ExtensiveGame(Chance(lottery)).equilibria()
    assert (len(found), len(found.components), found.complete) == (36, 1, True)


def test_pieces_are_printed_framed_and_pickled():
    pieces = catalog.beer_quiche("1/2").nash_set("intuitive")
    assert "intuitive outcomes" in repr(pieces).splitlines()[0]
    assert repr(pickle.loads(pickle.dumps(pieces))) == repr(pieces)
    assert len(pieces.to_frame()) == len(pieces)
    assert {"least", "most", "infoset"} <= set(pieces.to_frame(long=True).columns)


def test_a_refinement_needs_play_at_every_set():
    with pytest.raises(gl.InputError, match="In"):
        catalog.entry_deterrence().check([{"start": "Out"}, {}], "sequential")


CELLS = [
    (36, 44, 26),
    (45, 26, 38),
    (20, 25, 5),
    (1, 46, 45),
    (10, 32, 37),
    (30, 30, 23),
    (41, 1, 43),
    (57, 34, 19),
]


def irrational(extra=()):
    """Three players move at once, and their only equilibrium is irrational."""

    def last(at):
        return Decision(2, {c: CELLS[at + c] + extra for c in (0, 1)}, "z")

    return Decision(
        0, {a: Decision(1, {b: last(4 * a + 2 * b) for b in (0, 1)}, "y") for a in (0, 1)}, "x"
    )


@pytest.mark.parametrize("refine", ["subgame-perfect", "sequential"])
def test_an_irrational_subgame_can_support_an_outside_option(refine):
    game = ExtensiveGame(Decision(1, {"out": (30, 33, 15), "in": irrational()}, "option"))
    (found,) = listed = game.equilibria(refine, time_limit=30)
    assert listed.complete
    assert found.payoffs == (30, 33, 15)
    assert found.radius
    assert game.check(found, refine)


def test_a_list_that_is_cut_short_has_one_equilibrium(monkeypatch):
    def too_hard(*_):
        raise gl.budget.Stopped(gl.Stop.TIME_LIMIT)

    monkeypatch.setattr("gamelcp.extensive.enumeration.settled_paths", too_hard)
    game = ExtensiveGame(Decision(1, {"out": (30, 33, 15), "in": irrational()}, "option"))
    found = game.equilibria("sequential")
    assert (found.complete, [e.payoffs for e in found]) == (False, [(30, 33, 15)])


def test_an_enclosed_equilibrium_lies_in_its_continuum():
    game = ExtensiveGame(Decision(3, {"l": irrational((0,)), "r": irrational((0,))}, "idle"))
    assert any(piece.contains(game.equilibrium()) for piece in game.nash_set())


def test_play_that_chance_rules_out_is_credible_and_hides_no_fault():
    never = Decision(0, {"bad": (0, 0, 0), "good": (1, 0, 0)}, "never")
    tie = Decision(1, {"l": (0, 0, 0), "r": (0, 0, 0)})
    for usual in tie, irrational():
        game = ExtensiveGame(Chance({"no": (0, never), "yes": (1, usual)}))
        assert game.nash_set("subgame-perfect")[0].sample.support[0]["never"] == ("good",)
    assert game.equilibria()[0].support[0]["never"] == ("good",)
    threat = Decision(
        0, {"out": (1, 1, 1), "in": Decision(1, {"fight": (0, 0, 0), "share": (2, 2, 2)})}
    )
    game = ExtensiveGame(Chance({"no": (0, irrational()), "yes": (1, threat)}))
    assert [bool(game.check(e, "sequential")) for e in game.equilibria()] == [False, True]


def test_beliefs_range_over_the_edge_of_a_piece_too():
    def reply(payoff):
        return Decision("B", {"u": (payoff, 0), "d": (payoff, 0)}, "b")

    game = ExtensiveGame(Decision("A", {"out": (0, 0), "l": reply(0), "r": reply(-1)}))
    (piece,) = game.nash_set("sequential")
    assert piece.belief_ranges["B"]["b"]["l",] == (0, 1)
    assert game.nash_set()[0].belief_ranges["B"]["b"]["l",] == (1, 1)


def test_an_irrational_sample_is_marked_by_its_radius():
    assert 0 < ExtensiveGame(irrational()).nash_set().to_frame()["radius"][0] < 1e-15
