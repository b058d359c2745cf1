"""`bnb profile`."""

from pathlib import Path
from typing import Annotated

import attrs

from bnb.batch.inputs import files_in
from bnb.batch.outputs import file_identity, obstacle
from bnb.batch.work import Work
from bnb.cli.command import Command
from bnb.cli.ending import Exit
from bnb.cli.flags import (
    INPUT,
    OUTPUT,
    OUTPUT_GROUP,
    SEARCH,
    Files,
    InputFlags,
    OutputFlags,
    SearchFlags,
    flag,
    whole_number,
)
from bnb.cli.studies import overview, plot
from bnb.staging import staged
from bnb.studies.profiles.profile import Profile
from bnb.studies.profiles.tree import Tree
from instances.errors import InputError

TREE_LIMIT = 1000
TREE_HELP = "Save the search tree: .dot for Graphviz, .json for one instance, .jsonl for any number."
LIMIT_HELP = f"How many nodes of each tree to save, {TREE_LIMIT:,} by default."


def profile(
    files: Files,
    /,
    *,
    reading: InputFlags = INPUT,
    search: SearchFlags = SEARCH,
    output: OutputFlags = OUTPUT,
    tree: Annotated[Path | None, flag("FILE", group=OUTPUT_GROUP, help=TREE_HELP)] = None,
    tree_limit: Annotated[
        int, flag("N", group=OUTPUT_GROUP, converter=whole_number, help=LIMIT_HELP)
    ] = TREE_LIMIT,
) -> int:
    """Show where the nodes go, and rerun the search with each pruning rule off.

    All runs use one thread, so their counts repeat exactly. The limits hold for each run.
    """
    from bnb.studies.profiles.reruns import profile_settings, profile_with

    work = Work(profile_with, Profile, profile_settings(search.settings(), tree_limit if tree else 0))
    if tree is None:
        return Command(work, overview, plot).run(files, reading, output)
    if tree_limit == 0:
        raise InputError("--tree needs a --tree-limit of 1 or more")
    file = TreeFile(tree)
    file.check([*(path for name in files for path in files_in(name) or [name]), *output.paths().values()])
    command = Command(work, overview, plot, on_batch=file.check_room_for_many, on_answer=file.take)
    status = command.run(files, reading, output)
    if status != Exit.INTERRUPTED:
        file.save()
    return status


@attrs.frozen
class TreeFile:
    """The trees of all instances, one after another."""

    path: Path
    trees: list[Tree] = attrs.field(factory=list)

    def check(self, other_files: list[str | Path]) -> None:
        if self.path.suffix.lower() not in (".dot", ".json", ".jsonl"):
            raise InputError(f"--tree {self.path}: the name must end in .dot or .json or .jsonl")
        if file_identity(self.path) in map(file_identity, other_files):
            raise InputError(f"--tree {self.path}: that would overwrite an input or another output")
        if cause := obstacle(self.path):
            raise InputError(f"--tree {self.path}: {cause}")

    def check_room_for_many(self) -> None:
        if self.path.suffix.lower() == ".json":
            raise InputError(f"--tree {self.path}: a .json file holds one tree; for several, use .jsonl")

    def take(self, profile: Profile) -> None:
        if tree := profile.tree:
            self.trees.append(tree)

    def save(self) -> None:
        if self.trees:
            text = Tree.to_dot if self.path.suffix.lower() == ".dot" else Tree.to_json
            with staged(self.path) as draft:
                draft.write_text("".join(f"{text(tree)}\n" for tree in self.trees), encoding="utf-8")
