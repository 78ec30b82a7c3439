"""Two-player games: their LCP, equilibria, dominance, components and refinements.

Most functions here take `Payoffs`, which lets them serve symmetric games too.
"""
