"""Three of the project's packages have common names, which a user's own modules can hide."""

import importlib.util
import os

SIBLINGS = ("bounds", "heuristics", "instances")


def refuse_shadowed_packages() -> None:
    """Raise an ImportError that names the file to rename, in place of a puzzling one later."""
    root = os.path.dirname(os.path.dirname(__file__))
    for name in SIBLINGS:
        spec = importlib.util.find_spec(name)
        ours = os.path.join(root, name, "__init__.py")
        if spec and spec.origin and os.path.realpath(spec.origin) != os.path.realpath(ours):
            raise ImportError(
                f"{spec.origin} shadows the package {name!r}, which is part of bnb; rename it, or move it"
            )
