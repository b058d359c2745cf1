"""The one error that bad input raises."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, a problem or an option is at fault. The message names the place and the cause."""


def quoted(value: object, longest: int = 60) -> str:
    """A user's value as a message shows it: in quotes, cut short, with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= longest else text[:longest] + "…")


@contextmanager
def errors_in(place: object) -> Iterator[None]:
    """Puts a place, such as a file's name, before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise
