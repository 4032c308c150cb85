"""Hadoop's view of paths."""

import re
from pathlib import Path
from typing import Any

from pyspark.sql import SparkSession

_STATUS = re.compile(r"path=(.*?); isDirectory=(\w+);(?: length=(\d+);)?.*? modification_time=(\d+)")


class Files:
    def __init__(self, spark: SparkSession) -> None:
        jvm: Any = spark._jvm
        self._jvm = jvm
        self._hadoop = jvm.org.apache.hadoop.fs
        self._conf: Any = spark.sparkContext._jsc.hadoopConfiguration()

    def _at(self, uri: str) -> tuple[Any, Any]:
        """Its path and its file system."""
        path = self._hadoop.Path(uri)
        return path, path.getFileSystem(self._conf)

    def work_in(self, folder: Path) -> None:
        """Relative paths on local files start there, as Python's do."""
        self._hadoop.FileSystem.getLocal(self._conf).setWorkingDirectory(self._hadoop.Path(str(folder)))

    def qualified(self, path: str) -> str:
        """Such as file:/tmp/out, with no escapes."""
        given, system = self._at(path)
        return str(system.makeQualified(given).toString())

    def of_uri(self, uri: Any) -> str:
        return self.qualified(self._hadoop.Path(uri).toString())

    def _entries(self, statuses: Any) -> list[tuple[str, ...]]:
        # As text, since a call to the JVM for each file would be slow.
        entries = _STATUS.findall(self._jvm.org.apache.commons.lang3.ArrayUtils.toString(statuses))
        if len(entries) != len(statuses or []):
            raise OSError("the file system's listing could not be read")
        return entries

    def listing(self, pattern: str, glob: bool = True) -> list[tuple[str, ...]]:
        """The path, size and time of each file that a path or glob holds."""
        path, system = self._at(pattern)
        files: list[tuple[str, ...]] = []
        if not glob and not system.exists(path):
            return []
        listings = [system.globStatus(path) if glob else system.listStatus(path)]
        for statuses in listings:
            for name, is_folder, size, time in self._entries(statuses):
                if is_folder == "true":
                    listings.append(system.listStatus(self._hadoop.Path(name)))
                else:
                    files.append((name, size, time))
        return sorted(files)

    def has(self, pattern: str) -> bool:
        path, system = self._at(pattern)
        return bool(system.globStatus(path))

    def entries(self, uri: str, glob: bool) -> list[dict[str, Any]]:
        """What a glob matches, or what a folder holds, as src/dataset/find/disk.ts has it."""
        path, system = self._at(uri)
        found = self._entries(system.globStatus(path) if glob else system.listStatus(path))
        if glob and not found:
            raise FileNotFoundError(f"nothing is at {uri}")
        return [
            {"path": name, "isFolder": is_folder == "true", "bytes": int(size or 0), "modifiedMs": int(time)}
            for name, is_folder, size, time in found
        ]

    def read(self, uri: str, offset: int, length: int) -> bytes:
        path, system = self._at(uri)
        stream = system.open(path)
        try:
            stream.seek(offset)
            size = min(length, system.getFileStatus(path).getLen() - offset)
            return bytes(self._jvm.org.apache.commons.io.IOUtils.readFully(stream, size))
        finally:
            stream.close()

    def orc_bytes(self, encoded_uri: str) -> int:
        """The size of an ORC file, as its own footer tells it."""
        orc = self._jvm.org.apache.orc.OrcFile
        path = self._hadoop.Path(self._jvm.java.net.URI(encoded_uri))
        reader = orc.createReader(path, orc.readerOptions(self._conf))
        try:
            tail = reader.getFileTail()
            end = tail.getPostscript()
            parts = (end.getStripeStatisticsLength(), end.getMetadataLength(), end.getFooterLength())
            return int(reader.getContentLength() + sum(parts) + tail.getPostscriptLength() + 1)
        finally:
            reader.close()

    def rename(self, uri: str, to: str) -> None:
        path, system = self._at(uri)
        if not system.rename(path, self._hadoop.Path(to)):
            raise OSError(f"{uri} could not be renamed")

    def make_temporary(self, uri: str) -> None:
        """An empty folder, which goes when the JVM ends, even on a signal."""
        path, system = self._at(uri)
        system.delete(path, True)
        system.mkdirs(path)
        system.deleteOnExit(path)

    def remove(self, uri: str) -> None:
        path, system = self._at(uri)
        system.delete(path, True)
