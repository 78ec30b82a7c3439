"""These functions draw pictures, which are approximate. Each takes `ax=` and returns the axes.

They need the "plot" extra: matplotlib and mpltern.
"""

from gamelcp.plot.cones import complementary_cones
from gamelcp.plot.evolution import phase_line, shares_over_time
from gamelcp.plot.four_strategies import tetrahedron
from gamelcp.plot.games import best_replies, payoff_region, upper_envelope
from gamelcp.plot.invasion import fixation_graph, invasibility, invasion_graph
from gamelcp.plot.mixes import distribution, qre
from gamelcp.plot.rankings import ranking
from gamelcp.plot.study_branches import branches
from gamelcp.plot.study_phases import phase_diagram
from gamelcp.plot.trees import tree
from gamelcp.plot.triangle import simplex
from gamelcp.plot.two_populations import phase_square

__all__ = [
    "best_replies",
    "branches",
    "complementary_cones",
    "distribution",
    "fixation_graph",
    "invasibility",
    "invasion_graph",
    "payoff_region",
    "phase_diagram",
    "phase_line",
    "phase_square",
    "qre",
    "ranking",
    "shares_over_time",
    "simplex",
    "tetrahedron",
    "tree",
    "upper_envelope",
]
