"""The words in which a status says how far work has come."""

from instances.formats.values.labels import key
from instances.model.actuals import DONE, RUNNING, WAITING

_WORDS = {
    WAITING: "notstarted notyetstarted notbegun unstarted nichtbegonnen",
    RUNNING: "inprogress started begun running inprocess wip inarbeit begonnen",
    DONE: "done finished complete completed closed shipped fertig erledigt abgeschlossen",
}
_STATE_OF = {word: state for state, words in _WORDS.items() for word in words.split()}
IDLE_WORDS = {"open", "new", "planned", "firm", "released", "scheduled", "ready", "waiting", "queued"}
"""Such work has not begun, but a file that says no more than that may not keep track."""
WITHDRAWN_WORDS = {
    *("cancelled", "canceled", "deleted", "inactive", "hold", "onhold", "blocked", "storniert"),
    *("levelofeffort", "wbssummary"),
}
"""A row in such a state may not need scheduling at all."""


def state_in(cell: object) -> int | None:
    """WAITING, RUNNING or DONE; None for a cell that says none of them."""
    return _STATE_OF.get(key(cell)) if isinstance(cell, str) else None
