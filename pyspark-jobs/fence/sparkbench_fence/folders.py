"""Gives a pool of Python workers folders of its own, so that no cell finds the files of another."""

import os
import sys
import tempfile
from contextlib import suppress

from sparkbench_fence.policy import temporary_variables

_PREFIX = "sparkbench-pool-"


class _Mirror:
    """Links to what Spark has fetched into an executor's folder, since code opens that by relative paths."""

    def __init__(self, source: str, folder: str) -> None:
        self._source, self._folder = source, folder

    def find_spec(self, *_: object) -> None:
        return None

    def invalidate_caches(self) -> None:
        """PySpark has importlib call this before each task, when that task's files have arrived."""
        for name in set(os.listdir(self._source)) - set(os.listdir(self._folder)):
            # Another worker may be doing the same.
            with suppress(FileExistsError):
                if not name.startswith(_PREFIX):
                    os.symlink(os.path.join(self._source, name), os.path.join(self._folder, name))


def use_own_temporary(parent: str | None = None) -> None:
    os.environ.update(temporary_variables(tempfile.mkdtemp(prefix=_PREFIX, dir=parent)))
    tempfile.tempdir = None


def leave_executors_folder() -> None:
    folder = os.path.abspath(tempfile.mkdtemp(prefix=_PREFIX, dir=os.getcwd()))
    mirror = _Mirror(os.getcwd(), folder)
    mirror.invalidate_caches()
    sys.meta_path.append(mirror)
    os.chdir(folder)
