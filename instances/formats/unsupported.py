"""What bnb cannot solve, or cannot read in the form given. It is refused, and never solved without."""

UNREAD_LAYOUT = "a layout that bnb does not read"
MULTI_MODE = "multi-mode projects, where tasks have several modes, are not supported"
MINIZINC = "this is MiniZinc data, whose meaning lies in its model; save the problem as JSON or as a table"
WEIGHTS = "weights are not supported: bnb minimises the makespan or the maximum lateness, and no weighted sum"
PERMUTATION = "permutation flow shops, in which all machines take the jobs in one order, are not supported"
ELAPSED = "is elapsed time, which is not supported beside working hours; write it as working time"
CHOICES = 'a choice of machines is written as in "durations": {"Saw": 4, "Mill": 6}'
OPEN_SHOP = 'an open shop is written with "open": true'

KEYS = {
    word: cause
    for cause, words in {
        'set-up times go in "setups", as a list of {"from", "to", "duration"}': """setup setups setuptime
            setuptimes changeover changeovers""",
        """waits go in an operation's "min_wait" and "max_wait", and a project's time lags in "links", as a"""
        ' list of {"from", "to", "type", "min", "max"}': """link links lag lags wait waits nowait delay delays
            transport travel""",
        OPEN_SHOP: "open openshop",
        MULTI_MODE: "modes",
        'working hours hold for all machines, as in "hours": "Mon-Fri 08:00-17:00" and "holidays":'
        ' ["2027-12-24"]': """calendar calendars hours workinghours shifts
            holidays breaks downtime downtimes maintenance unavailable unavailability""",
        "precedences go in each task's predecessors": """prec precedence precedences predecessors successors
            dependencies arcs edges""",
        "times go in each job": """release releases releasedates due duedate duedates deadline deadlines
            tail tails""",
        "bnb has no such constraint": """constraint constraints blocking permutation preemption preemptive
            eligibility eligible speed speeds conflicts batches buffer buffers""",
    }.items()
    for word in words.split()
}
"""From a JSON key, in lower case and without punctuation, to what is wrong with it."""
