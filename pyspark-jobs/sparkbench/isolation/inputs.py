"""Notices a change to a declared table, however it was made."""

import os
import time
from glob import glob
from typing import Any

from sparkbench.isolation.places import local_path
from sparkbench.jvm.files import Files
from sparkbench.tables import Table

# Unless there is cause, looking may take this share of the time.
_SHARE_OF_TIME = 0.02


class TableChanged(Exception):
    def __init__(self, dataset: str, table: str) -> None:
        self.dataset = dataset
        self.table = table


def places_of(table: Table) -> list[str]:
    """What Spark reads, and the user's own files that it was made from."""
    forms = [table[form]["uri"] for form in ("csv", "parquet") if form in table]
    sources = table.get("sources", [])
    # Local files that are read in place lie under their sources.
    uris = [
        uri for uri in table.get("uris", []) if not any(uri.startswith(f"file://{one}/") for one in sources)
    ]
    return [*forms, *uris, *sources]


def _local_listing(path: str) -> list[tuple[Any, ...]]:
    roots = [path] if os.path.lexists(path) else glob(path)
    inside = [os.path.join(top, name) for root in roots for top, _, names in os.walk(root) for name in names]
    facts = [(file, os.stat(file)) for file in roots + inside if os.path.isfile(file)]
    return sorted((file, found.st_size, found.st_mtime_ns) for file, found in facts)


class Inputs:
    def __init__(self, files: Files) -> None:
        self._files = files
        self._tables: dict[tuple[str, str], Table] = {}
        self._first: dict[tuple[str, str], list[object]] = {}
        self._next_look = 0.0

    def add(self, datasets: dict[str, dict[str, Table]]) -> None:
        # Many datasets hold the same table, which is looked at once.
        known = set(map(repr, self._tables.values()))
        for key, tables in datasets.items():
            for name, table in tables.items():
                if repr(table) not in known:
                    known.add(repr(table))
                    self._tables[key, name] = table
                    self._first[key, name] = self._listing(table)

    def _listing(self, table: Table) -> list[object]:
        def of(place: str) -> object:
            if (path := local_path(place)) is not None:
                return _local_listing(path)
            try:
                return self._files.listing(place, glob=table["kind"] == "files" and not table.get("literal"))
            except Exception:
                return None  # the query that reads it will say what is wrong

        return [of(place) for place in places_of(table)]

    def check(self, surely: bool) -> None:
        start = time.monotonic()
        if start < self._next_look and not surely:
            return
        for key, table in self._tables.items():
            pairs = zip(self._first[key], self._listing(table), strict=True)
            if any(first != now and None not in (first, now) for first, now in pairs):
                raise TableChanged(*key)
        self._next_look = start + (time.monotonic() - start) / _SHARE_OF_TIME
