"""The search that places tasks in order of start, and remembers the states that failed."""
