"""An exact solver for scheduling jobs with release dates and tails."""
