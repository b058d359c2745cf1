"""What bnb cannot solve, or cannot read in the form given. It is refused, and never solved without."""

UNREAD_LAYOUT = "a layout that bnb does not read"
MULTI_MODE = "multi-mode projects, where tasks have several modes, are not supported"
MINIZINC = "this is MiniZinc data, whose meaning lies in its model; save the problem as JSON or as a table"
WEIGHTS = "weights are not supported: bnb minimises the makespan or the maximum lateness, and no weighted sum"
PERMUTATION = "permutation flow shops, in which all machines take the jobs in one order, are not supported"
ELAPSED = "is elapsed time, which is not supported beside working hours; write it as working time"
