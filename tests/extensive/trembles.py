"""Sequential equilibria from the definition: beliefs are limits of Bayes's rule under trembles.

None of it uses the package's solvers.
"""

from fractions import Fraction
from itertools import product

import numpy as np
from scipy.optimize import linprog

from tests.extensive import oracles

# An action that is not played is tried with each of these powers of epsilon and coefficients.
TREMBLES = [(1, 1), (2, 1), (3, 1), (1, 2), (1, 4), (1, Fraction(1, 2)), (1, Fraction(1, 4))]


def steps(root, history, behaviour):
    """The product of the positive probabilities on the way, and the moves that have none."""
    node, product_so_far, slips = root, Fraction(1), []
    for action in history:
        if share := oracles.mix_at(node, behaviour)[action]:
            product_so_far *= share
        else:
            slips.append((node.player, node.infoset, action))
        node = node.branches[action]
    return product_so_far, slips


def routes_to(root, behaviour):
    return {
        key: {history: steps(root, history, behaviour) for history, _ in nodes}
        for key, nodes in oracles.infosets(root).items()
    }


def limit(routes, trembles):
    powers = {
        h: sum(trembles.get(slip, (1, 1))[0] for slip in slips) for h, (_, slips) in routes.items()
    }
    weights = {}
    for history, (weight, slips) in routes.items():
        for slip in slips:
            weight *= trembles.get(slip, (1, 1))[1]
        weights[history] = weight * (powers[history] == min(powers.values()))
    return {history: weight / sum(weights.values()) for history, weight in weights.items()}


def beliefs_for(root, behaviour):
    """Beliefs that make it sequential, if any come from a small grid of trembles."""
    if not oracles.is_subgame_perfect(root, behaviour):
        return None
    routes = routes_to(root, behaviour)
    # Only a tremble that leads to some but not all of an unreached set's nodes can matter.
    telling = set()
    for by_node in routes.values():
        slips = [set(slips) for _, slips in by_node.values()]
        if all(slips):
            telling |= set.union(*slips) - set.intersection(*slips)
    grid = TREMBLES if len(telling) < 4 else TREMBLES[:2]
    for choice in product(grid, repeat=len(telling)):
        trembles = dict(zip(sorted(telling), choice, strict=True))
        beliefs = [{} for _ in behaviour]
        for (player, name), by_node in routes.items():
            beliefs[player][name] = limit(by_node, trembles)
        if oracles.is_sequentially_rational(root, behaviour, beliefs):
            return beliefs
    return None


def is_consistent(root, behaviour, beliefs):
    """Whether some trembles have these beliefs as their limit, by two linear systems in floats."""
    routes = routes_to(root, behaviour)
    slips = sorted({s for by_node in routes.values() for _, ss in by_node.values() for s in ss})
    level, rarer, ratios = [np.zeros(len(slips) + 1)], [], [0.0]
    for (player, name), by_node in routes.items():
        belief = beliefs[player][name]
        first = max(belief, key=belief.get)
        for history, (weight, its_slips) in by_node.items():
            gap = [(s in its_slips) - (s in by_node[first][1]) for s in slips] + [0]
            if belief[history]:
                level.append(gap)
                ratios.append(
                    np.log(float(belief[history] / belief[first] * by_node[first][0] / weight))
                )
            else:
                rarer.append(gap)
    level, zeros = np.array(level, float), np.zeros(len(slips) + 1)
    above = {"A_ub": -np.array(rarer), "b_ub": -np.ones(len(rarer))} if rarer else {}
    has_powers = linprog(zeros, A_eq=level, b_eq=np.zeros(len(level)), bounds=(1, None), **above)
    logs = np.linalg.lstsq(level, ratios, rcond=None)[0]
    return has_powers.success and np.allclose(level @ logs, ratios, atol=1e-9)


def is_sequential(root, equilibrium):
    behaviour, beliefs = equilibrium.behaviour, equilibrium.beliefs
    is_rational = oracles.is_sequentially_rational(root, behaviour, beliefs)
    return is_rational and is_consistent(root, behaviour, beliefs)
