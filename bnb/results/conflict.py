"""Why a problem is infeasible, in ticks and positions."""

import attrs

from instances.model.arrays import Integers


@attrs.frozen(eq=False)
class Conflict:
    tasks: Integers
    """Those of jobs that cannot all be scheduled."""
    is_minimal: bool
    """Whether it is proved that the others can, once any one of those jobs is excused: left out, or with
    set-ups or no-idle, freed of its deadlines."""
    delay: int | None = None
    """With all deadlines so much later, the whole problem has a schedule."""
    capacity: int | None = None
    """With so many machines, or this capacity, it has one too."""
