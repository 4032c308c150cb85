"""With --changed, access times show what an execution touches. This makes them true of Python itself."""

import os
import posix
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def probing(tree: str) -> Iterator[None]:
    listdir, lstat = posix.listdir, os.lstat

    def list_unseen(path: Any = ".") -> Any:
        """An import lists a folder to find one name in it, and is seen when it looks at that name."""
        if not f"{path}/".startswith(f"{tree}/"):
            return listdir(path)
        folder = os.open(path, os.O_RDONLY | os.O_DIRECTORY | getattr(os, "O_NOATIME", 0))
        try:
            return listdir(folder)
        finally:
            os.close(folder)

    def lstat_seen(path: Any, *, dir_fd: int | None = None) -> os.stat_result:
        """The kernel stamps only a link that is followed."""
        os.access(path, os.F_OK, dir_fd=dir_fd)
        return lstat(path, dir_fd=dir_fd)

    # It remembers the folders that an earlier cell did not find.
    sys.path_importer_cache.clear()
    # Only imports call it by this name. os.listdir stays as it is.
    posix.listdir, os.lstat = list_unseen, lstat_seen
    try:
        yield
    finally:
        posix.listdir, os.lstat = listdir, lstat
