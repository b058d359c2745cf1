"""What bnb cannot solve, by name. Such input is refused, and never solved without its constraints."""

FLEXIBLE = "flexible job shops, where an operation has a choice of machines, are not supported"
MULTI_MODE = "multi-mode projects, where tasks have several modes, are not supported"
OPEN_SHOP = "open shops, where a job's operations go in any order, are not supported"
TIME_LAGS = "projects with time lags (RCPSP/max) are not supported"
MINIZINC = "this is MiniZinc data, whose meaning lies in its model; save the problem as JSON or as a table"
SETUPS = "set-up times are not supported"
WAITS = "waits and time lags between operations or tasks are not supported"

FORMATS = {
    **dict.fromkeys(("flexible", "fjs"), FLEXIBLE),
    **dict.fromkeys(("open-shop", "osp"), OPEN_SHOP),
    **dict.fromkeys(("progen", "sch"), TIME_LAGS),
}

KEYS = {
    word: cause
    for cause, words in {
        SETUPS: "setup setups setuptime setuptimes changeover changeovers",
        WAITS: "link links lag lags wait waits nowait delay delays transport travel",
        OPEN_SHOP: "open openshop",
        MULTI_MODE: "modes",
        "working hours and breaks are not supported": """calendar calendars hours workinghours shifts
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
