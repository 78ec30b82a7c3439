"""Pictures, which are approximate. Each function takes `ax=` and returns the axes.

They need the "plot" extra: matplotlib and mpltern.
"""

from gamelcp.plot.cones import complementary_cones
from gamelcp.plot.evolution import invasion_graph, phase_line, shares_over_time, simplex
from gamelcp.plot.games import best_replies, payoff_region, upper_envelope
from gamelcp.plot.studies import branches, phase_diagram
from gamelcp.plot.trees import tree

__all__ = [
    "best_replies",
    "branches",
    "complementary_cones",
    "invasion_graph",
    "payoff_region",
    "phase_diagram",
    "phase_line",
    "shares_over_time",
    "simplex",
    "tree",
    "upper_envelope",
]
