"""The classic heuristics that grow out of the J-heuristic, and its full analysis.

Each heuristic takes at least one job, leaves them as they are, and returns their starts.
"""
