"""For each kind of problem, the root's work and the order in which methods join the race."""
