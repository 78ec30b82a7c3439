"""Run the calls in docs/migrating.md against the peers, and stop if an answer differs.

It needs the peers that run.py lists.
"""

import tempfile
from pathlib import Path

import egttools
import nashpy
import numpy as np
import pygambit
import quantecon
from many_players import flat, gambit_shares
from quantecon import game_theory
from scipy.integrate import odeint

import gamelcp as gl

A, B = np.array([[3.0, 0], [0, 2]]), np.array([[2.0, 0], [0, 3]])
START, TIMES = np.array([0.5, 0.5]), np.linspace(0, 2, 5)
game, population = gl.Game(A, B), gl.SymmetricGame(A)


def agree(call, ours, theirs):
    if not np.allclose(np.array(ours, float), np.array(theirs, float), atol=1e-4):
        raise SystemExit(f"{call} gives {theirs}, but gamelcp gives {ours}")
    print(f"{call}: agrees")


def points(equilibria):
    return sorted(flat(own).round(6).tolist() for own in equilibria)


def beside_nashpy():
    peer = nashpy.Game(A, B)
    for search in (peer.support_enumeration, peer.vertex_enumeration):
        agree(f"Nashpy {search.__name__}", points(game.equilibria()), points(search()))
    agree("Nashpy lemke_howson", flat(game.equilibrium(label=1)), flat(peer.lemke_howson(1)))
    agree(
        "Nashpy is_best_response",
        bool(game.check(START, START)),
        all(peer.is_best_response(START, START)),
    )
    agree(
        "Nashpy replicator_dynamics",
        population.replicator(START, TIMES),
        peer.replicator_dynamics(START, TIMES),
    )


def beside_quantecon():
    peer = game_theory.NormalFormGame((game_theory.Player(A), game_theory.Player(B.T)))
    for search in (game_theory.support_enumeration, game_theory.vertex_enumeration):
        agree(f"QuantEcon {search.__name__}", points(game.equilibria()), points(search(peer)))
    agree(
        "QuantEcon pure_nash_brute",
        points(own.support for own in game.pure_equilibria()),
        game_theory.pure_nash_brute(peer),
    )
    agree(
        "QuantEcon lemke_howson",
        flat(game.equilibrium(label=1)),
        flat(game_theory.lemke_howson(peer, init_pivot=1)),
    )
    agree("QuantEcon is_nash", bool(game.check(START, START)), peer.is_nash((START, START)))
    agree(
        "QuantEcon lcp_lemke",
        gl.LCP(A, -START).solve().z,
        quantecon.optimize.lcp_lemke(A, -START).z,
    )


def listed(peer, result):
    return points([gambit_shares(peer, own)] for own in result.equilibria)


def beside_gambit():
    peer, nash = pygambit.StrategicGame.from_arrays(A, B), pygambit.nash
    agree(
        "Gambit enummixed_solve",
        points(game.equilibria()),
        listed(peer, nash.enummixed_solve(peer)),
    )
    agree(
        "Gambit enumpure_solve",
        points(game.pure_equilibria()),
        listed(peer, nash.enumpure_solve(peer)),
    )
    agree(
        "Gambit lcp_solve",
        True,
        points([game.equilibrium(label=0)])[0] in listed(peer, nash.lcp_solve(peer)),
    )
    agree(
        "Gambit max_regret",
        max(game.check(START, START).regrets),
        peer.mixed_strategy_profile().max_regret(),
    )
    (response,) = pygambit.qre.logit_solve_lambda(peer, 0.5)
    agree(
        "Gambit logit_solve_lambda",
        flat(game.qre(0.5).mixes),
        gambit_shares(peer, response.profile),
    )


def beside_gambit_on_other_games():
    # Where a branch splits, as that of (A, B) does, two fits need not agree.
    pennies, counts = gl.Game(A, -B), [[60, 40], [48, 52]]
    peer = pygambit.StrategicGame.from_arrays(A, -B)
    agree(
        "Gambit logit_estimate",
        pennies.fit(counts).parameters["lambda"],
        pygambit.qre.logit_estimate(peer.mixed_strategy_profile(counts)).lam,
    )
    arrays = np.random.default_rng(1).integers(1, 99, (3, 2, 2, 2))
    peer = pygambit.StrategicGame.from_arrays(*arrays)
    agree(
        "Gambit enumpoly_solve",
        points(gl.MultiplayerGame(arrays).equilibria()),
        listed(peer, pygambit.nash.enumpoly_solve(peer)),
    )
    with tempfile.TemporaryDirectory() as folder:
        gl.write(gl.catalog.kuhn_poker(), path := str(Path(folder) / "kuhn.efg"))
        found = pygambit.nash.lcp_solve(pygambit.read_efg(path)).equilibrium
        agree("Gambit read_efg", gl.read(path).equilibrium().payoffs[0], found.payoffs["Player 1"])


def beside_egttools():
    peer = egttools.games.Matrix2PlayerGameHolder(len(A), A)
    model = egttools.analytical.PairwiseComparison(20, peer)
    transitions, fixation = model.calculate_transition_and_fixation_matrix_sml(0.1)
    mutants = ~np.identity(len(A), bool)
    agree("EGTtools fixation", population.fixation(20, 0.1).to_numpy()[mutants], fixation[mutants])
    agree(
        "EGTtools stationary distribution",
        population.stationary(20, 0.1),
        egttools.utils.calculate_stationary_distribution(transitions.T),
    )
    orbit = odeint(lambda x, _: egttools.analytical.replicator_equation(x, A), START, TIMES)
    agree("EGTtools replicator_equation", population.replicator(START, TIMES), orbit)


if __name__ == "__main__":
    beside_nashpy()
    beside_quantecon()
    beside_gambit()
    beside_gambit_on_other_games()
    beside_egttools()
