"""The former builder of shops, until the tables call `build`."""

from instances.formats.building.builder import build as build_job_shop
from instances.formats.building.operations import holds, note_flow_shop, operation_numbers

__all__ = ["build_job_shop", "holds", "note_flow_shop", "operation_numbers"]
