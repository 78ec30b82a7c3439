"""These models have a continuous trait. Each fitness takes the mutant's and then the resident's."""

from typing import Any

from gamelcp.catalog.parameters import exact
from gamelcp.errors import InputError, quoted
from gamelcp.hints import NumberLike
from gamelcp.models.trait_game import TraitGame


def sex_ratio(*, son_cost: NumberLike = 1) -> TraitGame:
    """The trait is the share of sons, where all mate at random. A son costs `son_cost` daughters.

    Fisher's result is equal spending on each sex, so the share is 1 / (1 + son_cost). Fitness is
    Shaw and Mohler's: half of all genes pass through sons, and half through daughters.

    >>> gl.catalog.sex_ratio(son_cost=2).singular_points()[0].trait
    Fraction(1, 3)
    """
    (cost,) = exact(son_cost=son_cost)
    _require("son_cost", son_cost, cost > 0, "above 0")

    def brood(sons: Any) -> Any:
        return 1 / (cost * sons + 1 - sons)

    def fitness(mutant: Any, resident: Any) -> Any:
        per_child = (mutant / resident + (1 - mutant) / (1 - resident)) / 2
        return per_child * brood(mutant) / brood(resident)

    return TraitGame(fitness, 0, 1)


def local_mate_competition(foundresses: NumberLike = 2) -> TraitGame:
    """The trait is the share of sons, where the broods of n mothers mate only with each other.

    Hamilton's result for diploids is the share (n - 1) / 2n.

    >>> gl.catalog.local_mate_competition(5).singular_points()[0].trait
    Fraction(2, 5)
    """
    (count,) = exact(foundresses=foundresses)
    _require("foundresses", foundresses, count >= 1, "at least 1")

    def fitness(mutant: Any, resident: Any) -> Any:
        sons = mutant + (count - 1) * resident
        daughters = count - sons
        # A mother's genes leave the patch in her daughters, and in the mates of her sons.
        return ((1 - mutant) + daughters * mutant / sons) / (2 * (1 - resident))

    return TraitGame(fitness, 0, 1)


def continuous_snowdrift(
    b1: NumberLike = 6, b2: NumberLike = "-1.4", c1: NumberLike = "4.56", c2: NumberLike = "-1.6"
) -> TraitGame:
    """Two invest from 0 to 1. Both gain b1 s + b2 s^2 of the sum s, and x costs c1 x + c2 x^2.

    The singular point is (c1 - b1) / (4 b2 - 2 c2). It is convergence stable if 2 b2 < c2, and an
    ESS if b2 < c2. This is the model of Doebeli, Hauert and Killingback, "The evolutionary origin
    of cooperators and defectors", 2004.

    >>> gl.catalog.continuous_snowdrift(7, -1.5, 4.6, -1).singular_points()[0].kind.value
    'css'
    """
    benefit, benefit_bend, cost, cost_bend = exact(b1=b1, b2=b2, c1=c1, c2=c2)

    def fitness(mutant: Any, resident: Any) -> Any:
        total = mutant + resident
        return benefit * total + benefit_bend * total**2 - cost * mutant - cost_bend * mutant**2

    return TraitGame(fitness, 0, 1)


def resource_competition(
    competition_width: NumberLike = "1/2",
    resource_width: NumberLike = 1,
    *,
    optimum: NumberLike = 0,
) -> TraitGame:
    """The trait picks a resource, and similar traits compete. Both curves are Gaussian.

    The carrying capacity K peaks at `optimum`, and the competition C at equal traits. The widths
    are their standard deviations. The optimum is a branching point if competition is the narrower.

    A mutant y grows among residents x at the rate 1 - C(y - x) K(x) / K(y). The fitness here is
    minus the logarithm of that last term, which has the same sign and is a polynomial. The range
    reaches two widths of the resource to each side.

    >>> gl.catalog.resource_competition(competition_width=2).singular_points()[0].kind.value
    'css'
    """
    competition, resource, peak = exact(
        competition_width=competition_width, resource_width=resource_width, optimum=optimum
    )
    _require("competition_width", competition_width, competition > 0, "above 0")
    _require("resource_width", resource_width, resource > 0, "above 0")

    def log_capacity(trait: Any) -> Any:
        return -((trait - peak) ** 2) / (2 * resource**2)

    def fitness(mutant: Any, resident: Any) -> Any:
        log_competition = -((mutant - resident) ** 2) / (2 * competition**2)
        return log_capacity(mutant) - log_capacity(resident) - log_competition

    return TraitGame(fitness, peak - 2 * resource, peak + 2 * resource)


def _require(name: str, given: NumberLike, is_allowed: bool, bound: str) -> None:
    if not is_allowed:
        raise InputError(f"{name} must be {bound}, not {quoted(given)}")
