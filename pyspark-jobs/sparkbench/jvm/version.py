"""Finds what tells one state of a table from another."""

import hashlib
import re
from typing import Any

from pyspark.sql import DataFrame

from sparkbench.jvm.files import Files
from sparkbench.jvm.scala import items
from sparkbench.tables.exact import column_hashes

_HIDDEN = re.compile(r"/(\.[^/]*|_[^/=]*)$")


def _leaf_state(leaf: Any, files: Files) -> tuple[object, list[str]]:
    """What tells the state of one scan, or None, and the folders that hold its files."""
    kind = leaf.nodeName()
    if kind == "DataSourceV2Relation":
        properties = leaf.table().properties()
        if (snapshot := properties.get("current-snapshot-id")) is not None:
            return snapshot, []
    if kind == "LogicalRelation" and leaf.relation().getClass().getSimpleName() == "HadoopFsRelation":
        index = leaf.relation().location()
        roots = [str(root.toString()) for root in items(index.rootPaths())]
        if ".delta." in index.getClass().getName():
            snapshot = index.deltaLog().unsafeVolatileSnapshot()
            return (snapshot.metadata().id(), snapshot.version()), roots
    elif kind == "HiveTableRelation":
        roots = [files.of_uri(leaf.tableMeta().location())]
    else:
        return None, []
    return [
        [file for file in files.listing(root, glob=False) if not _HIDDEN.search(file[0])] for root in roots
    ], roots


def version_of(frame: DataFrame, files: Files) -> tuple[str, list[str]]:
    """Its snapshot or its listing, or else its rows. Also the folders that hold it, where they are known."""
    leaves = [
        _leaf_state(leaf, files) for leaf in items(frame._jdf.queryExecution().analyzed().collectLeaves())
    ]
    # A view's own text is in its plan, less the ids that Spark gives anew each time.
    is_view = "View (" in (plan := frame._jdf.queryExecution().analyzed().toString())
    state: list[object] = [frame._jdf.schema().json(), is_view and re.sub(r"#\d+|@[\da-f]+", "", plan)]
    state += [column_hashes(frame)] if any(one is None for one, _ in leaves) else [one for one, _ in leaves]
    return hashlib.sha256(repr(state).encode()).hexdigest(), [root for _, roots in leaves for root in roots]
