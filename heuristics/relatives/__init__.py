"""The classic heuristics that grow out of the J-heuristic, and its full analysis."""
