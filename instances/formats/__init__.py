"""Problems from files and from Python values, and saved schedules.

Every reader ends in `building`, which turns columns of the user's values into a problem.
"""

from instances.formats.notes import InputNote, Note
from instances.formats.options import FORMATS, ReadOptions
from instances.formats.reading import read, read_all

FORMAT_VERSION = 1
"""The `version` of the files that this project saves. A file without one is of version 1."""
LATEST_VERSION = 2
"""That of a saved problem that is not plain or has working hours, which a reader of version 1 must refuse."""

__all__ = ["FORMATS", "FORMAT_VERSION", "InputNote", "Note", "ReadOptions", "read", "read_all"]
