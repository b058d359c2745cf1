"""The bounds on one resource that follow the root. Each leaves out the instances that it doesn't suit."""

from bnb.solver.loop.plan import shared
from bnb.solver.loop.race import Race
from bnb.solver.plans.common import jobs_in
from bounds.counting import Counting, counting_bound
from bounds.ends import Ends, ends_bound
from bounds.energetic import Energetic, energetic_bound
from bounds.gaps import gaps_refute

QUADRATIC_LIMIT = 250
"""Jobs beyond which energetic reasoning, the routes and the packing search take too long to help."""
FEW = 6
"""Jobs to a machine, up to which energetic reasoning and the routes often beat JPPS."""


def gaps(race: Race) -> None:
    """On one machine, raise the bound by one if the gaps between urgent jobs cannot be filled."""
    if gaps_refute(jobs_in(race), race.enough):
        race.prove(race.enough + 1, "gaps")


@shared
def ends_in(race: Race) -> Ends:
    """The state of the bound from both ends, whose best case also guides the balancing."""
    return Ends(jobs_in(race))


def counting_and_ends(race: Race) -> None:
    """The two bounds that hold only on parallel machines."""
    jobs = jobs_in(race)
    if jobs.capacity == 1 or not jobs.have_unit_demands():
        return
    if race.settings.uses("counting"):
        race.prove(counting_bound(Counting(jobs)), "counting")
    if not race.is_decided() and race.settings.uses("ends"):
        race.prove(ends_bound(ends_in(race), race.lower), "ends")


def energetic(race: Race) -> None:
    """Energetic reasoning. Unless it is asked for, it is tried only with few jobs to a machine."""
    jobs = jobs_in(race)
    may_pay = race.settings.search == "auto" and len(jobs) <= FEW * jobs.capacity
    if len(jobs) <= QUADRATIC_LIMIT and race.settings.uses("energetic", may_pay):
        race.prove(energetic_bound(Energetic(jobs), race.lower, race.upper), "energetic")
