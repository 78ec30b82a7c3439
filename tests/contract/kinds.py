"""The kinds of game that the contract is checked on. A new kind adds one line to `KINDS`.

Each is a function of one parameter, so that it can be swept too. It gives a game with a pure
equilibrium and a mixed one, and another game at each value.
"""

import gamelcp as gl

NAMES = ["Ann", "Bo", "Cy"]


def two_players(t=2):
    return gl.Game([[t, 0], [0, 1]], [[1, 0], [0, 3]], rows=["T", "B"], cols=["L", "R"])


def with_a_segment(t=2):
    return gl.Game([[1, 1], [0, t]], [[3, 3], [0, 1]], players=NAMES[:2])


def population(t=2):
    return gl.SymmetricGame([[t, 0], [0, 1]], strategies=["Stag", "Hare"])


def three_players(t=2):
    """Its mixed equilibrium is irrational."""

    def payoffs(*sides):
        return [{("L",) * 3: t, ("R",) * 3: 1}.get(sides, 0)] * 3

    return gl.MultiplayerGame.from_function(payoffs, [["L", "R"]] * 3, NAMES)


def polymatrix(t=2):
    ring = {(NAMES[at], NAMES[at - 1]): [[t, 0], [0, 1]] for at in range(3)}
    return gl.MultiplayerGame.polymatrix(ring, players=NAMES)


def groups(t=2):
    """Its mixed equilibrium is irrational."""

    def payoff(own, others):
        return {"L": t, "R": 1}[own] if others[own] == 2 else 0

    return gl.GroupGame.from_function(payoff, ["L", "R"], size=3)


def roles(t=2):
    """Its mixed equilibrium is irrational."""

    def payoff(role, own, others):
        return {"L": t, "R": 1}[own] if sum(counts[own] for counts in others.values()) == 2 else 0

    return gl.RoleGame.from_function(payoff, {"Ann": (2, ["L", "R"]), "Bo": (1, ["L", "R"])})


def with_a_curve(t=2):
    """Some of its equilibria make a curved set."""

    def payoffs(a, b, c):
        return [a * ((t + 2) * b * c - 1), b * (a - 1) * (t < 0), c * a]

    return gl.MultiplayerGame.from_function(payoffs, [[0, 1]] * 3, NAMES)


def tree(t=2):
    reply = gl.Decision("Incumbent", {"Fight": (-1, -1), "Share": (t, 2)})
    return gl.ExtensiveGame(gl.Decision("Entrant", {"Out": (0, 4), "In": reply}))


def signalling(t=2):
    def payoffs(kind, message, guess):
        return t * (kind == guess), kind == guess

    return gl.ExtensiveGame.signalling({"L": "1/3", "R": "2/3"}, ["l", "r"], ["L", "R"], payoffs)


def tree_of_three(t=2):
    def third(left, right):
        return gl.Decision(NAMES[2], {"Left": left, "Right": right}, "unsure")

    second = gl.Decision(NAMES[1], {"Across": (1, 1, 1), "Down": third((4, 4, 0), (0, 0, 1))})
    root = gl.Decision(NAMES[0], {"Across": second, "Down": third((3, 2, t), (0, 0, 0))})
    return gl.ExtensiveGame(root)


KINDS = [
    two_players,
    with_a_segment,
    population,
    three_players,
    polymatrix,
    groups,
    roles,
    with_a_curve,
    tree,
    signalling,
    tree_of_three,
]
