"""The scratch database, and what else an execution can leave in a catalog."""

from collections.abc import Callable
from typing import Any

from pyspark.errors import AnalysisException
from pyspark.sql import SparkSession

from sparkbench.jvm.files import Files
from sparkbench.jvm.iceberg import IcebergScratch, is_iceberg
from sparkbench.jvm.scala import copied, items, strings
from sparkbench.tables import literal, quoted
from sparkbench.text.quoting import sql_text

SESSION_CATALOG = "spark_catalog"
_ICEBERG_PATHS = "spark.sql.catalog.default_iceberg"

# The places of members in Spark's case classes.
_DATABASE_LOCATION, _TABLE_TYPE = 2, 1


def has_table(spark: SparkSession, catalog: str, database: str, name: str) -> bool:
    """Spark's tableExists would go on to look for a view, which some catalogs refuse."""
    jvm: Any = spark._jvm
    table = jvm.org.apache.spark.sql.connector.catalog.Identifier.of(strings(spark, [database]), name)
    return bool(spark._jsparkSession.sessionState().catalogManager().catalog(catalog).tableExists(table))


def _tables_in(spark: SparkSession, namespace: str) -> list[str]:
    rows = spark.sql(f"SHOW TABLES IN {namespace}").collect()
    return [row.tableName for row in rows if not row.isTemporary]


def _tables_at_home(spark: SparkSession, catalog: str, home: str) -> list[str]:
    """A catalog need not have a default namespace, and the one that it names need not exist."""
    if not home and is_iceberg(spark, catalog):
        return []
    try:
        return _tables_in(spark, ".".join(filter(None, [quoted(catalog), home])))
    except AnalysisException:
        return []


class Catalog:
    def __init__(
        self, spark: SparkSession, database: str, folder: Callable[[], str], is_scratch: Callable[[str], bool]
    ) -> None:
        """`folder` gives the present execution's scratch folder."""
        self.database = database
        self._folder = folder
        self._is_scratch = is_scratch
        self._files = Files(spark)
        self._jvm: Any = spark._jvm
        self._stored: Any = spark._jsparkSession.sharedState().externalCatalog()
        self._in_memory = spark.conf.get("spark.sql.catalogImplementation") != "hive"
        # A session that has the settings of each catalog in which the scratch database was made.
        self._made: dict[str, SparkSession] = {}
        self._iceberg: dict[str, IcebergScratch] = {}
        self._users_names: dict[str, tuple[list[str], list[str]]] = {}
        self.scratch_location: str | None = None

    def is_users(self, spark: SparkSession) -> bool:
        """Whether unqualified names reach a catalog that outlives the application."""
        if not self._in_memory or spark.conf.get("spark.sql.defaultCatalog") != SESSION_CATALOG:
            return True
        plugin = spark.conf.get(f"spark.sql.catalog.{SESSION_CATALOG}", "")
        is_own = spark.conf.get(f"spark.sql.catalog.{SESSION_CATALOG}.warehouse", "") == self._folder()
        return bool(plugin) and "DeltaCatalog" not in str(plugin) and not is_own

    def iceberg_settings(self) -> dict[str, str]:
        """They let a session make Iceberg tables in scratch space, beside tables of other formats."""
        key = f"spark.sql.catalog.{SESSION_CATALOG}"
        return {
            key: "org.apache.iceberg.spark.SparkSessionCatalog",
            f"{key}.type": "hadoop",
            f"{key}.warehouse": self._folder(),
            # Tables that are given by their path go through this one, which would start a Hive metastore.
            _ICEBERG_PATHS: "org.apache.iceberg.spark.SparkCatalog",
            f"{_ICEBERG_PATHS}.type": "hadoop",
            f"{_ICEBERG_PATHS}.warehouse": self._folder(),
            f"{_ICEBERG_PATHS}.cache-enabled": "false",
        }

    def enter_own(self, spark: SparkSession) -> None:
        if not self._stored.databaseExists(self.database):
            location = sql_text(f"{self._folder()}/{self.database}")
            spark.sql(f"CREATE DATABASE {self.database} LOCATION {location}")
        spark._jsparkSession.sessionState().catalog().setCurrentDatabase(self.database)

    def enter_users(self, spark: SparkSession, words: set[str]) -> list[str]:
        """The user's tables and functions among `words` keep their unqualified names. Returns the tables."""
        catalog, home = spark.catalog.currentCatalog(), spark.catalog.currentDatabase()
        if catalog not in self._made:
            self._make_database(spark, catalog)
            self._made[catalog] = spark.newSession() if catalog == SESSION_CATALOG else spark
            if catalog == SESSION_CATALOG and self._stored.databaseExists(self.database):
                self.scratch_location = self._files.of_uri(
                    self._stored.getDatabase(self.database).locationUri()
                )
            if is_iceberg(spark, catalog):
                self._iceberg[catalog] = IcebergScratch(self._made[catalog], catalog, self.database)
            # An application that was killed may have left tables in it.
            self.empty(touched=True)
        if catalog not in self._users_names:
            tables = _tables_at_home(spark, catalog, home)
            functions = items(self._stored.listFunctions(home, "*")) if catalog == SESSION_CATALOG else []
            self._users_names[catalog] = tables, functions
        tables, functions = self._users_names[catalog]
        views = [name for name in tables if name.lower() in words]
        for name in views:
            qualified = ".".join([quoted(catalog), *filter(None, [home]), quoted(name)])
            spark.sql(f"CREATE TEMPORARY VIEW {quoted(name)} AS SELECT * FROM {qualified}")
        for name in (name for name in functions if name.lower() in words):
            function = self._stored.getFunction(home, name)
            uses = [
                f"{one.resourceType().resourceType()} {sql_text(one.uri())}"
                for one in items(function.resources())
            ]
            using = f" USING {', '.join(uses)}" if uses else ""
            spark.sql(f"CREATE TEMPORARY FUNCTION {quoted(name)} AS {sql_text(function.className())}{using}")
        spark.sql(f"USE {quoted(catalog)}.{self.database}")
        return views

    def _make_database(self, spark: SparkSession, catalog: str) -> None:
        scratch = f"{quoted(catalog)}.{self.database}"
        spark.sql(f"CREATE NAMESPACE IF NOT EXISTS {scratch}{self._location(spark, catalog)}")

    def _location(self, spark: SparkSession, catalog: str) -> str:
        """The kernel's fence keeps the scratch database out of a warehouse on local files."""
        if catalog != SESSION_CATALOG or self._in_memory:
            return ""
        if not self._files.qualified(str(spark.conf.get("spark.sql.warehouse.dir"))).startswith("file:"):
            return ""
        return f" LOCATION {sql_text(f'{self._folder()}/{self.database}')}"

    def made_tables(self) -> dict[str, str]:
        """The full name of each table and view that `empty` would drop, by its name for people."""
        places: list[tuple[str, str, list[str]]] = []
        if self._in_memory:
            for database in items(self._stored.listDatabases()):
                places.append((SESSION_CATALOG, database, items(self._stored.listTables(database))))
        for catalog, spark in self._made.items():
            places.append((catalog, self.database, _tables_in(spark, f"{quoted(catalog)}.{self.database}")))
        places += [(catalog, self.database, scratch.names()) for catalog, scratch in self._iceberg.items()]
        # Iceberg's catalog in scratch space lists nothing.
        hints = self._files.listing(f"{literal(self._folder())}/{self.database}/*/metadata/version-hint.text")
        places.append((SESSION_CATALOG, self.database, [path.split("/")[-3] for path, *_ in hints]))
        return {
            name if database == self.database else f"{database}.{name}": ".".join(
                map(quoted, (catalog, database, name))
            )
            for catalog, database, names in places
            for name in names
        }

    def users_tables(self) -> set[str]:
        return {name.lower() for tables, _ in self._users_names.values() for name in tables}

    def _drop_table(self, database: str, name: str) -> None:
        """Spark would delete a managed table's folder and those of its partitions, wherever they are."""
        table = self._stored.getTable(database, name)
        managed = table.tableType().name() == "MANAGED"
        if managed:
            external = self._jvm.org.apache.spark.sql.catalyst.catalog.CatalogTableType.EXTERNAL()
            self._stored.alterTable(copied(table, {_TABLE_TYPE: external}))
        self._stored.dropTable(database, name, True, False)
        if managed and self._is_scratch(folder := self._files.of_uri(table.location())):
            self._files.remove(folder)

    def _empty_database(self, database: str) -> None:
        for name in items(self._stored.listTables(database)):
            self._drop_table(database, name)
        for name in items(self._stored.listFunctions(database, "*")):
            self._stored.dropFunction(database, name)

    def _drop_database(self, name: str) -> None:
        database = self._stored.getDatabase(name)
        if not self._is_scratch(self._files.of_uri(database.locationUri())):
            # Dropping a database deletes its folder.
            nowhere = self._jvm.org.apache.hadoop.fs.Path(f"{self._folder()}/none").toUri()
            self._stored.alterDatabase(copied(database, {_DATABASE_LOCATION: nowhere}))
        self._stored.dropDatabase(name, True, True)

    def empty(self, touched: bool) -> None:
        """`touched` says that the execution may have changed a catalog that is slow to ask."""
        for catalog, spark in self._made.items():
            if touched and catalog in self._iceberg:
                self._iceberg[catalog].empty()
                # In a catalog that is only folders, the database has gone with its folder.
                self._make_database(spark, catalog)
            if catalog == SESSION_CATALOG and not self._in_memory:
                if self._stored.databaseExists(self.database):
                    self._empty_database(self.database)
            elif touched:
                scratch = f"{quoted(catalog)}.{self.database}"
                for name in _tables_in(spark, scratch):
                    spark.sql(f"DROP TABLE IF EXISTS {scratch}.{quoted(name)}")
        if not self._in_memory:
            return
        for name in items(self._stored.listDatabases()):
            self._empty_database(name)
            # Making the scratch database anew also undoes changes to it, and removes stray files.
            if name != "default" and (name != self.database or (touched and not self._made)):
                self._drop_database(name)

    def remove(self) -> None:
        self.empty(touched=True)
        for catalog, spark in self._made.items():
            if catalog == SESSION_CATALOG and self._stored.databaseExists(self.database):
                self._drop_database(self.database)
            else:
                spark.sql(f"DROP NAMESPACE IF EXISTS {quoted(catalog)}.{self.database}")
