"""Comparisons of bounds and of heuristics, profiles of the search, and the building blocks behind them."""
