"""What builds schedules: the J-heuristic, its analysis and relatives, and local search."""
