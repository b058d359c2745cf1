"""Problems from files and from Python values, and saved schedules.

`registry` lists the formats. Every reader ends in `building.builder`, which turns columns of the user's
values into a problem.
"""

from instances.formats.messages import InputNote, Note
from instances.formats.options import ReadOptions
from instances.formats.reading import read, read_all
from instances.formats.registry import FORMAT_VERSION, FORMATS

__all__ = ["FORMATS", "FORMAT_VERSION", "InputNote", "Note", "ReadOptions", "read", "read_all"]
