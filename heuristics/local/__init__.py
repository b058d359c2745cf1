"""Local searches: they improve a schedule for as long as they are given work, and prove nothing."""
