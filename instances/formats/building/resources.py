"""The former builder of problems on one resource, until the tables call `build`."""

from instances.formats.building.builder import build

build_resource_problem = build
