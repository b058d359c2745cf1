"""Text in CSV cells that a spreadsheet would run as a formula."""

_TRIGGERS = ("=", "+", "-", "@", "＝", "＋", "－", "＠", "'")


def protect(text: str) -> str:
    """The text behind an apostrophe, if a spreadsheet needs one to show it as text. Not for numbers."""
    return "'" + text if _is_risky(text) else text


def unprotect(cell: str) -> str:
    """The inverse of `protect`."""
    return cell[1:] if cell.startswith("'") and _is_risky(cell[1:]) else cell


def _is_risky(text: str) -> bool:
    return text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(_TRIGGERS)
