"""Random trees, and brute force on their nested nodes. None of it uses the package's solvers."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
from scipy.optimize import nnls

from gamelcp import Chance, Decision, ExtensiveGame


def random_tree(seed, *, depth=3, top=3, players=2, hidden=0.6, constant_sum=False, chance=0.2):
    """A game and its root. Players recall their own moves, and some moves of others are hidden."""
    draw, shapes = random.Random(seed), {}

    def grow(level, knowledge):
        if level == depth or (level and draw.random() < 0.15):
            payoffs = [draw.randint(0, top) for _ in range(players)]
            return (payoffs[0], top - payoffs[0]) if constant_sum else tuple(payoffs)
        # What a move shows depends only on what everyone knows, so that sets can join up.
        public = tuple(move for move in knowledge[0] if all(move in own for own in knowledge))
        mover, count, seen = shapes.setdefault(
            (level, public),
            (
                None if draw.random() < chance else draw.randrange(players),
                draw.choice([2, 2, 2, 3, 1] if level else [2, 3]),
                [draw.random() > hidden for _ in range(players)],
            ),
        )
        children = {}
        for action in "abc"[:count]:
            learnt = [
                own + ((level, action),) * (sees or player == mover)
                for player, (own, sees) in enumerate(zip(knowledge, seen, strict=True))
            ]
            children[action] = grow(level + 1, learnt)
        if mover is not None:
            return Decision(mover, children, str((level, knowledge[mover])))
        weights = [draw.randint(1, 3) for _ in children]
        pairs = zip(children.items(), weights, strict=True)
        return Chance({a: (Fraction(w, sum(weights)), node) for (a, node), w in pairs})

    root = grow(0, [()] * players)
    return ExtensiveGame(root, list("XYZW")[:players]), root


def walk(node, history=()):
    yield history, node
    if not isinstance(node, tuple):
        for action, child in node.branches.items():
            yield from walk(child, (*history, action))


def mix_at(node, behaviour):
    if isinstance(node, Chance):
        return dict(zip(node.branches, node.probabilities, strict=True))
    return behaviour[node.player][node.infoset]


def value(node, behaviour, player):
    if isinstance(node, tuple):
        return node[player]
    mix = mix_at(node, behaviour)
    return sum(p * value(node.branches[a], behaviour, player) for a, p in mix.items() if p)


def best_value(weighted, behaviour, player):
    """The most that the player can earn from these nodes, which they cannot tell apart yet."""
    total, waiting, stack = 0, {}, list(weighted)
    while stack:
        weight, node = stack.pop()
        if isinstance(node, tuple):
            total += weight * node[player]
        elif isinstance(node, Decision) and node.player == player:
            waiting.setdefault(node.infoset, []).append((weight, node))
        else:
            stack += [(weight * p, node.branches[a]) for a, p in mix_at(node, behaviour).items()]
    for nodes in waiting.values():
        total += max(
            best_value([(w, node.branches[a]) for w, node in nodes], behaviour, player)
            for a in nodes[0][1].branches
        )
    return total


def is_nash(root, behaviour):
    return all(
        best_value([(1, root)], behaviour, player) == value(root, behaviour, player)
        for player in range(len(behaviour))
    )


def infosets(root):
    """The histories and nodes of each, by player and name."""
    found = {}
    for history, node in walk(root):
        if isinstance(node, Decision):
            found.setdefault((node.player, node.infoset), []).append((history, node))
    return found


def subgames(root):
    whole = infosets(root)
    return [
        node
        for _, node in walk(root)
        if all(len(nodes) == len(whole[key]) for key, nodes in infosets(node).items())
    ]


def is_subgame_perfect(root, behaviour):
    return all(is_nash(node, behaviour) for node in subgames(root))


def is_sequentially_rational(root, behaviour, beliefs):
    for (player, name), nodes in infosets(root).items():
        weighted = [(beliefs[player][name][history], node) for history, node in nodes]
        earned = sum(weight * value(node, behaviour, player) for weight, node in weighted)
        if sum(w for w, _ in weighted) != 1 or earned != best_value(weighted, behaviour, player):
            return False
    return True


def outcome(node, behaviour, history=()):
    if isinstance(node, tuple):
        return {history: Fraction(1)}
    return {
        leaf: p * q
        for action, p in mix_at(node, behaviour).items()
        if p
        for leaf, q in outcome(node.branches[action], behaviour, (*history, action)).items()
    }


def behaviours(root, players, halves):
    """All pure ones, or also those that mix two actions evenly."""
    sets = infosets(root)

    def mixes(actions):
        pairs = [(a, b) for a in actions for b in actions if a == b or (halves and a < b)]
        return [{k: Fraction((k == a) + (k == b), 2) for k in actions} for a, b in pairs]

    for choice in product(*(mixes(list(nodes[0][1].branches)) for nodes in sets.values())):
        behaviour = [{} for _ in range(players)]
        for (player, name), mix in zip(sets, choice, strict=True):
            behaviour[player][name] = mix
        yield behaviour


def outcome_of_mixes(root, equilibrium):
    """For an equilibrium of `to_game()`, whose labels spell out the plans."""
    sets, total = infosets(root), {}
    for (row, p), (col, q) in product(equilibrium.row.items(), equilibrium.col.items()):
        behaviour = [
            {
                name: {a: 1}
                for name, a in zip(
                    [n for who, n in sets if who == player], label.split("/"), strict=False
                )
            }
            for player, label in enumerate((row, col))
        ]
        for leaf, r in outcome(root, behaviour).items() if p and q else ():
            total[leaf] = total.get(leaf, 0) + p * q * r
    return total


def is_mixture_of(target, corners):
    leaves = list({leaf for own in [target, *corners] for leaf in own})
    table = np.array([[own.get(leaf, 0) for own in corners] for leaf in leaves], float)
    return nnls(table, np.array([target.get(leaf, 0) for leaf in leaves], float))[1] < 1e-9
