"""The names of units of time."""

MINUTES_AND_SECONDS = "mm:ss"
"""As the unit of a column, this makes its 1:30 ninety seconds."""

_NAMES = {
    1: "s sec secs second seconds sek sekunden",
    60: "m min mins minute minutes minuten",
    3600: "h hr hrs hour hours std stunde stunden heure heures hora horas",
    86_400: "d day days dy tag tage jour jours día días",
    604_800: "w wk wks week weeks wo woche wochen sem semaine semaines semana semanas",
}
_ELAPSED_NAMES = {
    60: "emin emins fmin",
    3600: "eh ehr ehrs ehour ehours fstd",
    86_400: "ed edy eday edays ftag ftage",
    604_800: "ew ewk ewks eweek eweeks fwoche fwochen",
}
"""Project tools mark so the time that also passes outside the working hours."""
_SECONDS, _ELAPSED = (
    {name: seconds for seconds, names in table.items() for name in names.split()}
    for table in (_NAMES, _ELAPSED_NAMES)
)


def unit_seconds(name: str) -> int | None:
    """The seconds in a unit; None if there is no such unit. A day has 24 hours."""
    name = name.lower().rstrip(".")
    return _SECONDS.get(name) or _ELAPSED.get(name)


def is_elapsed(unit: str) -> bool:
    return unit.lower().rstrip(".") in _ELAPSED
