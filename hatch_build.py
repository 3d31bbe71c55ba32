"""Put the whole project inside one installed package.

In a checkout, `app`, `engine`, `components` and `callbacks` are top-level names. Installed, they
would clash with users' own files, so the wheel holds them under `hcr_explorer`.
"""

import re
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_FOLDERS = ("assets", "callbacks", "components", "engine", "examples")
_IMPORT = re.compile(rb"^(\s*from )(app|callbacks|components|engine)\b", re.MULTILINE)


class NestModules(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._staging = tempfile.TemporaryDirectory()
        if version == "editable":
            return
        root = Path(self.root)
        folders = (*_FOLDERS, "hcr_explorer")
        for path in [root / "app.py", *(file for f in folders for file in (root / f).rglob("*"))]:
            if not path.is_file() or "__pycache__" in path.parts:
                continue
            relative = path.relative_to(root)
            target = relative if relative.parts[0] == "hcr_explorer" else "hcr_explorer" / relative
            content = path.read_bytes()
            if path.suffix == ".py":
                content = _IMPORT.sub(rb"\1hcr_explorer.\2", content)
            staged = self._staging.name / target
            staged.parent.mkdir(parents=True, exist_ok=True)
            staged.write_bytes(content)
            build_data["force_include"][str(staged)] = target.as_posix()

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._staging.cleanup()
