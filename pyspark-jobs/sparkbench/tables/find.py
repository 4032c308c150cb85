"""Finds the format of a table that is given by URI, and what tells one state of a table from another."""

import hashlib
import re
import zlib
from typing import Any

from pyspark.sql import DataFrame

from sparkbench.jvm.files import Files
from sparkbench.jvm.scala import items
from sparkbench.problem import BenchProblem
from sparkbench.tables.exact import column_hashes

_ICEBERG_METADATA = re.compile(r"/v?(\d+)[^/]*\.metadata\.json$")
_JSON_START = re.compile(rb'\s*(\[\s*)?\{\s*("[^"]*"\s*:|\})')
_HIDDEN = re.compile(r"/(\.[^/]*|_[^/=]*)$")
_MAGIC = {b"PAR1": "parquet", b"Obj\x01": "avro"}


def _newest_metadata(files: Files, folder: str) -> str | None:
    found = (
        (_ICEBERG_METADATA.search(name), name) for name, *_ in files.listing(f"{folder}/metadata/*.json")
    )
    versions = sorted((int(match[1]), name) for match, name in found if match)
    if len(versions) > 1 and versions[-1][0] == versions[-2][0]:
        raise BenchProblem(
            "it has two newest states, and only its catalog knows which holds",
            "Name one of its .metadata.json files as the table, or give the table by `catalog`.",
        )
    return versions[-1][1] if versions else None


def located(files: Files, table: dict[str, Any], detect: bool) -> dict[str, Any]:
    """The format and the URIs to read. src/dataset/find/format.ts does the same for local files."""
    first, stated = table["uris"][0].rstrip("/"), table["format"]
    if _ICEBERG_METADATA.search(first):
        return {"format": "iceberg"}
    if (detect or stated == "iceberg") and (metadata := _newest_metadata(files, first)):
        return {"format": "iceberg", "uris": [metadata]}
    if not detect:
        return {}
    if files.has(f"{first}/_delta_log"):
        return {"format": "delta"}
    folder = first
    while re.search(r"[^:/]/[^/]", folder):
        if files.has(f"{folder}/{{_delta_log,.hoodie,metadata/*.metadata.json}}"):
            raise BenchProblem(
                f"its files belong to the table in {folder}, and may hold rows that are no longer in it",
                "Give that folder, or the table's `catalog` name. "
                "To read the files themselves, state its `format`.",
            )
        folder = folder.rpartition("/")[0]
    name = next(
        (name for name, size, _ in files.listing(first) if size != "0" and not _HIDDEN.search(name)), None
    )
    start = files.start_of(name) if name else b"PAR1"
    if start[:2] == b"\x1f\x8b":
        start = zlib.decompressobj(wbits=31).decompress(start)
    if found := _MAGIC.get(start[:4]) or (start[:3] == b"ORC" and b"\0" in start and "orc"):
        return {"format": found}
    if match := _JSON_START.match(start):
        return {"format": "json", "options": {"multiLine": str(bool(match[1]))}}
    return {"format": "csv", "options": {"header": "true"}}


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
