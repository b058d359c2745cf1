"""The names of units of time."""

MINUTES_AND_SECONDS = "mm:ss"
"""As the unit of a column, this makes its 1:30 ninety seconds."""

_NAMES = {
    1: "s sec secs second seconds sek sekunden",
    60: "m min mins minute minutes minuten",
    3600: "h hr hrs hour hours std stunden heures",
    86_400: "d day days tag tage jour jours",
    604_800: "w wk wks week weeks",
}
_SECONDS = {name: seconds for seconds, names in _NAMES.items() for name in names.split()}


def unit_seconds(name: str) -> int | None:
    """The seconds in a unit; None if there is no such unit. A day has 24 hours."""
    return _SECONDS.get(name.lower().rstrip("."))
