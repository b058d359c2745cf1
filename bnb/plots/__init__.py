"""Pictures, with matplotlib. No global setting changes, and no window opens.

Each function returns the figure that it drew on: a new one, or the figure or subfigure given to it.
"""

from bnb.plots.comparisons import gaps
from bnb.plots.gantt import gantt, resource_profile
from bnb.plots.jackson_schedules import j_schedule, jpps, jps
from bnb.plots.pictures import plot, save, save_results
from bnb.plots.searches import bounds_over_time, cactus, nodes_by_depth
from bnb.plots.trees import search_tree

__all__ = [
    "bounds_over_time",
    "cactus",
    "gantt",
    "gaps",
    "j_schedule",
    "jpps",
    "jps",
    "nodes_by_depth",
    "plot",
    "resource_profile",
    "save",
    "save_results",
    "search_tree",
]
