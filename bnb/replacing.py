"""Writing a file so that it is never seen half-written."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Gives a hidden draft with the same suffix, which replaces `path` if the block ends well.

    On any error the draft is removed and `path` stays as it was. A link stays a link.
    """
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        raise OSError(None, "not an ordinary file", os.fspath(path))
    draft = target.with_name(f".draft-{os.urandom(6).hex()}{Path(path).suffix}")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None
        raise
    finally:
        draft.unlink(missing_ok=True)
