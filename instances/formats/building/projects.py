"""The former builder of projects, until the tables call `build`."""

from instances.formats.building.builder import build
from instances.formats.building.capacities import Resource
from instances.formats.building.draft import Draft
from instances.formats.building.links import LinkTable
from instances.formats.building.outline import Outline
from instances.model.problems import Problem


def build_project(
    draft: Draft, resources: list[Resource], outline: Outline | None, link_table: LinkTable | None
) -> Problem:
    return build(draft, resources, link_table, outline=outline)
