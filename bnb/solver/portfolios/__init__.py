"""For each class of problem, a table of the bounds and the methods that race on it."""
