"""Bounds and heuristics, each measured against a solve of the same problem."""
