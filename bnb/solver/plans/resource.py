"""The plan for one resource: a root that closes most instances, and only then the tables and their code."""

from bnb.solver.loop.plan import Plan, once
from bnb.solver.loop.race import Race
from bnb.solver.plans.common import SWEEP_COST, bound_by_jpps, jobs_in
from bounds.jps import Jps, jps_value
from heuristics.foresight import j_heuristic_with_foresight
from heuristics.jackson import JSchedule, j_heuristic
from heuristics.machines import load_machines_for
from heuristics.passes import Passes, pass_both_ways
from instances.compiled.loading import LOADING
from instances.compiled.vector import ints


def root(race: Race) -> None:
    """Jackson's bound and Jackson's schedule, and on several machines passes that improve it."""
    jobs, is_auto = jobs_in(race), race.settings.search == "auto"
    if race.model.problem.kind == "parallel":
        load_machines_for()
    schedule = JSchedule(jobs)
    if jobs.capacity == 1:
        race.prove(jps_value(jobs, Jps(len(jobs))), "jps")
    else:
        bound_by_jpps(race, jobs)
    if jobs.capacity == 1 and is_auto:
        value = j_heuristic_with_foresight(jobs, race.enough, schedule, ints(len(jobs) + 1))
        race.offer(value, schedule.start, "foresight")
    if not race.is_decided():
        race.offer(j_heuristic(jobs, schedule), schedule.start, "j-heuristic")
    may_improve = jobs.capacity > 1 and is_auto and not race.is_over()
    if may_improve and race.run.has_time_for(len(jobs), SWEEP_COST) and race.settings.uses("passes"):
        passes = Passes(jobs, race.settings.seed)
        race.offer(pass_both_ways(passes, schedule.start, race.enough), passes.start, "passes")


ROOT = once(root)


def plan(race: Race) -> Plan:
    yield ROOT
    with LOADING:
        from bnb.solver.plans import resource_tables
    yield from resource_tables.after_root(race)
