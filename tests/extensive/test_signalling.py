import random
from fractions import Fraction
from itertools import combinations, product

import pytest

import gamelcp as gl
from gamelcp import ExtensiveGame, catalog

# With payoffs from 0 to 3, every tie among two types or two replies falls on this grid.
GRID = sorted({Fraction(a, b) for b in range(1, 7) for a in range(b + 1)})


def random_game(seed, types=2, replies=2):
    draw = random.Random(seed)
    table = {
        k: (draw.randint(0, 3), draw.randint(0, 3))
        for k in product(range(types), "mn", range(replies))
    }
    weights = [draw.randint(1, 4) for _ in range(types)]
    prior = {t: Fraction(w, sum(weights)) for t, w in enumerate(weights)}
    return ExtensiveGame.signalling(
        prior, ["m", "n"], range(replies), lambda *key: table[key]
    ), table


def by_definition(table, equilibrium, test):
    """For two types and two replies, by trying beliefs and mixes on a grid."""
    sender, receiver = equilibrium.behaviour

    def pays(t, m, q, player=0):
        return (1 - q) * table[t, m, 0][player] + q * table[t, m, 1][player]

    def best_replies(m, types):
        found = set()
        for belief in (b for b in GRID if (b == 0 or 1 in types) and (b == 1 or 0 in types)):
            earned = [(1 - belief) * pays(0, m, a, 1) + belief * pays(1, m, a, 1) for a in (0, 1)]
            found |= set(GRID) if earned[0] == earned[1] else {int(earned[1] > earned[0])}
        return found

    earned = [max(pays(t, m, receiver[m][1]) for m in "mn") for t in (0, 1)]
    for m in (m for m in "mn" if not any(sender[t][m] for t in (0, 1))):
        mixes = best_replies(m, {0, 1})
        if len(mixes) > 2:
            cuts = {
                (earned[t] - pays(t, m, 0)) / d
                for t in (0, 1)
                if (d := Fraction(pays(t, m, 1) - pays(t, m, 0)))
            }
            mixes |= {q for q in cuts if 0 <= q <= 1}
            mixes |= {(a + b) / 2 for a, b in combinations(mixes, 2)}
        weak = [{q for q in mixes if pays(t, m, q) >= earned[t]} for t in (0, 1)]
        strict = [{q for q in mixes if pays(t, m, q) > earned[t]} for t in (0, 1)]
        allowed = {
            "sequential": {0, 1},
            "intuitive": {t for t in (0, 1) if weak[t]},
            "d1": {t for t in (0, 1) if not weak[t] <= strict[1 - t]},
        }[test] or {0, 1}
        threats = best_replies(m, allowed)
        if not (mixes if len(threats) > 2 else threats) - strict[0] - strict[1]:
            return False
    return True


@pytest.mark.parametrize("test", ["sequential", "intuitive", "d1"])
def test_against_the_definitions(test):
    verdicts = set()
    for seed in range(150):
        game, table = random_game(seed)
        every, kept = game.equilibria(), game.equilibria(test)
        for equilibrium in every:
            verdicts.add(passes := by_definition(table, equilibrium, test))
            assert equilibrium.passes(test) == passes, seed
            assert (equilibrium.outcome in [e.outcome for e in kept]) == passes, seed
    assert verdicts == {True, False}


@pytest.mark.parametrize("test", ["sequential", "intuitive", "d1"])
def test_the_beliefs_support_the_outcome(test):
    for seed in range(25):
        game, table = random_game(seed, types=3, replies=3)
        for found in [*game.equilibria(test), game.equilibrium(test)]:
            assert game.check(found)
            for m, mix in found.behaviour["Receiver"].items():
                belief = found.beliefs["Receiver"][m]
                earned = {
                    a: sum(p * table[t, m, a][1] for (t, _), p in belief.items()) for a in mix
                }
                assert sum(belief.values()) == 1
                assert all(earned[a] == max(earned.values()) for a in mix if mix[a]), seed


def test_spence_keeps_only_the_cheapest_separation():
    game = catalog.spence_education()
    assert {e.kind for e in game.equilibria("sequential")} == {"pooling", "separating", "hybrid"}
    (riley,) = game.equilibria("d1")
    assert list(riley.outcome) == [("Low", 0, 1), ("High", 2, 3)]


def test_a_partly_intuitive_continuum_is_cut_where_the_test_starts_to_fail():
    found = catalog.beer_quiche("1/2").equilibria("intuitive")
    assert found.complete
    assert all(e.passes("intuitive") for e in found)
    assert [len(component) for component in found.components] == [2, 1]


def test_a_type_that_never_occurs_still_plays_its_best():
    (found,) = catalog.beer_quiche(1).equilibria("d1")
    assert found.behaviour["Sender"]["Weak"]["Quiche"] == 1
    assert found.beliefs["Receiver"]["Quiche"]["Weak", "Quiche"] == 0


def test_other_trees_are_refused():
    assert catalog.kuhn_poker().equilibrium().kind is None
    with pytest.raises(gl.InputError, match="signalling games"):
        catalog.kuhn_poker().equilibria("intuitive")
