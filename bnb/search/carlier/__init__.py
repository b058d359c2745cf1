"""Carlier's branch and bound: the J-heuristic generates, JPS or JPPS bounds, a branch raises a head."""
