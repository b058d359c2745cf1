"""See what holds up the J-heuristic's schedule, and what it takes to reach the JPS bound."""

from pathlib import Path

import bnb

problem = bnb.read(Path(__file__).with_name("jobs.json"))
first, bound = bnb.j_heuristic(problem), bnb.jps(problem).value
analysis = first.analysis
print(f"J-heuristic: {first.value}, JPS: {bound}")
print(f"{analysis.live_emerging_job} delays {', '.join(analysis.kernel)} by {analysis.delay}")

for job, head in bnb.select(problem, target=bound).heads.items():
    print(f"to reach {bound}, {job} must start at {head} or later")
