"""Build a problem from arrays, watch the search, and stop once the schedule is within 3% of the bound."""

import numpy as np

import bnb

random = np.random.default_rng(seed=1)
problem = bnb.problem(
    duration=random.integers(10, 100, size=60),
    release=random.integers(0, 300, size=60),
    tail=random.integers(0, 300, size=60),
    machines=5,
)


def is_good_enough(found: bnb.Improvement) -> bool:
    print(f"value {found.objective}, bound {found.lower_bound}, after {found.nodes} nodes")
    return found.objective <= 1.03 * found.lower_bound


result = bnb.solve(problem, threads=1, callback=is_good_enough)
print(f"within 3%: {result.objective <= 1.03 * result.lower_bound}")
