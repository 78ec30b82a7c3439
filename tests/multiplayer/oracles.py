"""References for the models of behaviour, which share no code and no method with the package."""

import math
from fractions import Fraction
from math import factorial, prod

import numpy as np
import sympy
from scipy.integrate import solve_ivp

import gamelcp as gl


def earned(payoffs, mixes, player):
    table = np.moveaxis(payoffs[player], player, 0)
    for other in reversed([own for at, own in enumerate(mixes) if at != player]):
        table = table @ other
    return table


def mixes_from_odds(odds, shape):
    """From each strategy's log-odds against its player's first."""
    parts = np.split(odds, np.cumsum([count - 1 for count in shape])[:-1])
    logs = [np.append(0, part) for part in parts]
    weights = [np.exp(own - own.real.max()) for own in logs]
    return [own / own.sum() for own in weights]


def logit_branch(payoffs, last):
    """Rows of lambda and all the probabilities, from 0 up to the first point with lambda = last.

    It integrates the curve's tangent, which is the vector of the Jacobian's signed minors. That
    field runs backwards on a neighbouring branch, so the integrator cannot stray onto one. The
    derivatives are taken by a complex step.
    """
    payoffs, shape = np.array(payoffs, float), np.shape(payoffs)[1:]

    def gaps(state):
        mixes = mixes_from_odds(state[:-1], shape)
        each = (earned(payoffs, mixes, player) for player in range(len(shape)))
        return state[:-1] - last * state[-1] * np.concatenate([own[1:] - own[0] for own in each])

    def tangent(_, state):
        steps = 1e-40j * np.identity(len(state))
        jacobian = np.array([gaps(state + step).imag for step in steps]).T * 1e40
        minors = [np.linalg.det(np.delete(jacobian, k, axis=1)) for k in range(len(state))]
        signed = np.array(minors) * (-1.0) ** np.arange(len(state))[::-1]
        return signed / np.linalg.norm(signed)

    def arrived(_, state):
        return state[-1] - 1

    arrived.terminal = True
    start = np.zeros(sum(shape) - len(shape) + 1)
    run = solve_ivp(tangent, (0, 1e9), start, "DOP853", None, True, arrived, rtol=1e-11, atol=1e-13)
    assert run.status == 1
    lengths = np.interp(np.linspace(0, len(run.t) - 1, 30 * len(run.t)), range(len(run.t)), run.t)
    return np.array(
        [
            [last * state[-1], *np.concatenate(mixes_from_odds(state[:-1], shape))]
            for state in run.sol(lengths).T
        ]
    )


def by_levels(payoffs, tau, is_hierarchy, top=45):
    """All the probabilities under Poisson levels, in exact arithmetic."""
    payoffs, tau = np.array(payoffs, object), Fraction(tau)
    level = [np.array([Fraction(1, count)] * count) for count in payoffs.shape[1:]]
    played, total = level, 1
    for k in range(1, top):
        belief = [mix / total for mix in played] if is_hierarchy else level
        each = [earned(payoffs, belief, player) for player in range(len(level))]
        level = [(own == own.max()) * Fraction(1, int(sum(own == own.max()))) for own in each]
        weight = tau**k / math.factorial(k)
        played, total = [a + weight * b for a, b in zip(played, level, strict=True)], total + weight
    return (np.concatenate(played) / total).astype(float)


x, y, z, w = SHARES = sympy.symbols("x y z w")


def earning(*polynomials):
    """The game whose strategies earn these polynomials in the shares, which have one degree."""
    tables = [sympy.Poly(own, *SHARES[: len(polynomials)]).as_dict() for own in polynomials]
    degree = max(sum(powers) for table in tables for powers in table)

    def payoff(own, others):
        counts = tuple(others.values())
        return tables[own].get(counts, 0) * Fraction(
            prod(map(factorial, counts)), factorial(degree)
        )

    return gl.GroupGame.from_function(payoff, range(len(tables)), degree + 1)
