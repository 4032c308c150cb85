"""The scratch database in one of the user's Iceberg catalogs."""

import re
from contextlib import suppress
from typing import Any

from py4j.java_gateway import is_instance_of
from py4j.protocol import Py4JJavaError
from pyspark.errors import UnsupportedOperationException
from pyspark.sql import SparkSession

from sparkbench.jvm.files import Files
from sparkbench.jvm.scala import strings

_DELETES_FOLDERS = "org.apache.iceberg.io.SupportsPrefixOperations"


def is_iceberg(spark: SparkSession, catalog: str) -> bool:
    return str(spark.conf.get(f"spark.sql.catalog.{catalog}", "")).startswith("org.apache.iceberg.")


class IcebergScratch:
    """Asks Iceberg itself, since SHOW TABLES has none of its tables when it wraps Spark's own catalog."""

    def __init__(self, spark: SparkSession, catalog: str, database: str) -> None:
        jvm: Any = spark._jvm
        self._gateway = spark.sparkContext._gateway
        self._files = Files(spark)
        self._database = database
        self._levels = strings(spark, [database])
        self._namespace = jvm.org.apache.iceberg.catalog.Namespace.of(self._levels)
        self._plugin = spark._jsparkSession.sessionState().catalogManager().catalog(catalog)
        self._catalog = self._plugin.icebergCatalog()
        # A table's own way to its files, which may need neither Hadoop nor Hadoop's credentials.
        self._io: Any = None
        self._folders: set[str] = set()
        warehouse = str(spark.conf.get(f"spark.sql.catalog.{catalog}.warehouse", ""))
        if warehouse:
            self._note_folder(f"{warehouse.rstrip('/')}/{database}")
        self._note_folder(self._plugin.loadNamespaceMetadata(self._levels).get("location") or "")

    def _note_folder(self, location: str) -> None:
        """Only a folder with the scratch database's own name is ever removed."""
        if found := re.match(rf"(?:\w+:)?(?:/.*?)?/{self._database}(?:\.db)?(?=/|$)", location):
            self._folders.add(found[0])

    def _tables(self) -> list[Any]:
        try:
            return list(self._catalog.listTables(self._namespace))
        except Py4JJavaError as error:
            # When it wraps Spark's catalog, it has the database only while a table is in it.
            if error.java_exception.getClass().getSimpleName() != "NoSuchNamespaceException":
                raise
            return []

    def _views(self) -> list[Any]:
        try:
            return list(self._plugin.listViews(self._levels))
        except UnsupportedOperationException:
            return []

    def names(self) -> list[str]:
        return [one.name() for one in (*self._views(), *self._tables())]

    def empty(self) -> None:
        """Nothing is purged, since a scratch table can hold the user's own files, as after add_files."""
        for view in self._views():
            self._plugin.dropView(view)
        for name in self._tables():
            # Its files may have gone with the application that made it.
            with suppress(Py4JJavaError):
                table = self._catalog.loadTable(name)
                self._note_folder(table.location())
                if is_instance_of(self._gateway, table.io(), _DELETES_FOLDERS):
                    self._io = table.io()
            self._catalog.dropTable(name, False)
        # These also hold the files of tables that the execution dropped itself, or failed to make.
        for folder in self._folders:
            if self._io is not None:
                self._io.deletePrefix(f"{folder}/")
            else:
                # Hadoop may not know this file system.
                with suppress(Py4JJavaError):
                    self._files.remove(folder)
