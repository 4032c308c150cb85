"""Tells scratch space, the declared tables and everything else apart."""

import os
import re
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

_URI = re.compile(r"([a-z][\w+.-]*):(?://([^/]*))?(/.*)?$", re.IGNORECASE | re.DOTALL)


def local_path(uri: str) -> str | None:
    found = _URI.match(uri)
    if not found:
        return uri
    return found[3] if found[1].lower() == "file" else None


def parts_of(uri: str) -> tuple[str, ...]:
    """One spelling of a qualified path: the file system, then each folder. Links are followed."""
    if (path := local_path(uri)) is not None:
        return ("file", *PurePosixPath(os.path.realpath(path)).parts[1:])
    found = _URI.match(uri)
    assert found
    # One HDFS has several addresses, and taking two for the same only refuses a write.
    system = "hdfs" if found[1].lower().endswith("hdfs") else f"{found[1].lower()}://{found[2]}"
    return (system, *PurePosixPath(found[3] or "/").parts[1:])


def is_inside(uri: str, folder: str) -> bool:
    outer = parts_of(folder)
    return parts_of(uri)[: len(outer)] == outer


def overlaps(uri: str, table: str) -> bool:
    """Whether writing to `uri` reaches a table's path or glob, from inside or from above."""
    pairs = zip(parts_of(uri), parts_of(table), strict=False)
    return all(part == pattern or fnmatchcase(part, pattern) for part, pattern in pairs)
