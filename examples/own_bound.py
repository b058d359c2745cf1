"""Try a bound of your own beside the others. Also: bnb bounds FILE --bound own_bound.py:two_on_a_machine"""

import bnb


def two_on_a_machine(problem):
    """Of the m + 1 longest jobs on m machines, two share a machine."""
    tasks = problem.tasks
    if problem.kind != "parallel" or len(tasks) <= problem.capacity:
        return None
    longest = tasks.duration.argsort()[::-1][: problem.capacity + 1]
    ticks = tasks.release[longest].min() + tasks.duration[longest[-2:]].sum() + tasks.tail[longest].min()
    return problem.objective(ticks)


if __name__ == "__main__":
    problems = [bnb.generate("parallel", jobs=7, machines=4, spread=1, seed=seed) for seed in range(20)]
    studies = [bnb.compare_bounds(problem, own={"mine": two_on_a_machine}) for problem in problems]
    for row in bnb.summarize(studies):
        print(f"{row['bound']:12} tight on {row['tight']:2}, mean gap {row['mean_gap_percent']:5.2f}%")
    bnb.plot(studies, "gaps.png")
