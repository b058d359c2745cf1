"""For each kind of problem a table of steps, and the bounds and methods that the tables name."""
