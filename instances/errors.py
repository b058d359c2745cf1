"""The one error that bad input raises."""


class InputError(ValueError):
    """A file, a problem or an option is at fault. The message names the place and the cause."""


def quoted(value: object, longest: int = 60) -> str:
    """A user's value as a message shows it: in quotes, cut short, with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= longest else text[:longest] + "…")
