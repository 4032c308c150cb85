"""Under --watch: which files the driver's Python opens, since code may compute their names."""

import os
import sys
from typing import Any


class Opens:
    def __init__(self) -> None:
        self._paths: set[str] = set()
        sys.addaudithook(self._note)

    def _note(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and not isinstance(arguments[0], int):
            self._paths.add(os.path.abspath(os.fsdecode(arguments[0])))

    def take(self) -> list[str]:
        """Those since the last call, whether or not they exist."""
        paths, self._paths = self._paths, set()
        return sorted(paths)
