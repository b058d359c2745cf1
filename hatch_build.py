"""Compiles the solver while a wheel is built, and tags the wheel with the platform that it is then for."""

import os
import platform
import re
import subprocess
import sys
import sysconfig
import tempfile
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class ShippingHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._objects = tempfile.TemporaryDirectory()
        if version == "editable":  # It compiles what it needs, when it needs it.
            return
        command = [sys.executable, "-B", "-m", "bnb.shipping", self._objects.name]
        subprocess.run(command, cwd=self.root, check=True)
        build_data["force_include"][self._objects.name] = os.path.join("instances", "compiled", "objects")
        target = sysconfig.get_platform().replace("universal2", platform.machine())
        build_data |= {"pure_python": False, "tag": f"py3-none-{re.sub('[-.]', '_', target)}"}

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._objects.cleanup()
