"""Carlier's branch and bound: the J-heuristic generates, JPS or JPPS bounds, and branches raise heads or tails."""
