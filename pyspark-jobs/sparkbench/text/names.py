"""Lets a table be named with a database and a catalog that need not exist.

Such a table is a temporary view, whose one name holds the dots. Statements are given that name in its place.
"""

import re

from pyspark.sql import SparkSession

from sparkbench.jvm.catalog import SESSION_CATALOG
from sparkbench.jvm.parser import Parts, Reference, blanked, folded, parsed
from sparkbench.jvm.views import is_temporary_view
from sparkbench.problem import BenchProblem
from sparkbench.tables import quoted
from sparkbench.text.quoting import DOTTED_NAME, NAME_PART

Edit = tuple[int, int, str]

# Like USE, it is a command that gives no rows.
_NOTHING = "RESET sparkbench.nothing"


def _qualifiers(code: str, table: Parts, references: list[Reference]) -> list[tuple[int, int, int]]:
    """Where the end of a table's name stands before a column or in a hint, with its number of parts."""
    hints = [found.span() for found in re.finditer(r"/\*\+.*?\*/", code, re.DOTALL)]
    places = []
    for found in re.finditer(rf"{DOTTED_NAME}(?P<star>\s*\.\s*\*)?", code):
        if any(one.start == found.start() for one in references):
            continue
        parts = folded(found[0])
        may_end_there = found["star"] or any(start < found.start() < end for start, end in hints)
        for count in range(min(len(table), len(parts) - (0 if may_end_there else 1)), 0, -1):
            if parts[:count] == table[-count:]:
                ends = [part.end() for part in re.finditer(NAME_PART, found[0])]
                places.append((found.start(), found.start() + ends[count - 1], count))
                break
    return places


class Names:
    """For one execution, since USE changes what later names mean."""

    def __init__(self, spark: SparkSession, tables: list[str]) -> None:
        self._spark = spark
        self._views = {tuple(name.lower().split(".")): name for name in tables if "." in name}
        self._in_use: Parts = ()
        # These are temporary views too, but stand for tables of no database.
        self._plain = {name.lower() for name in tables if "." not in name}

    def _is_temporary(self, name: str) -> bool:
        return name not in self._plain and is_temporary_view(self._spark, name)

    def _declared(self, parts: Parts) -> Parts | None:
        if len(parts) == 1:
            # A temporary view comes before a table.
            table = self._in_use + parts
            return table if table in self._views and not self._is_temporary(parts[0]) else None
        meant = [parts, self._in_use[:1] + parts, parts[1:] if parts[:1] == (SESSION_CATALOG,) else ()]
        return next((one for one in meant if one in self._views), None)

    def view_of(self, name: str) -> str:
        table = self._declared(folded(name))
        return quoted(self._views[table]) if table else name

    def _use(self, name: Parts) -> bool:
        """Whether that is the catalog or the database of a declared table."""
        meant = [name, self._in_use[:1] + name]
        known = {table[:count] for table in self._views for count in range(1, len(table))}
        self._in_use = next((one for one in meant if one in known), ())
        return bool(self._in_use)

    def _named(self, references: list[Reference]) -> dict[Reference, Parts]:
        named = {}
        views = []
        for one in references:
            if one.is_cte:
                continue
            if len(one.name) == 1 and one.is_view:
                views.append(one.name[0])
            elif table := self._declared(one.name):
                named[one] = table
        self._plain -= set(views)
        return named

    def _alias_edits(
        self, code: str, table: Parts, own: list[Reference], references: list[Reference]
    ) -> list[Edit]:
        """A table with no alias is known by any end of its name, and a view only by the whole of its own."""
        bare = [one.alias_at for one in own if one.alias_at is not None]
        places = _qualifiers(code, table, references) if bare else []
        long = [(start, end) for start, end, count in places if count > 1]
        if long and len(long) == len(places):
            return [(start, end, quoted(self._views[table])) for start, end in long]
        others = [one for one in references if one not in own and one.alias_at is not None]
        if long and any(one.name[-1:] == table[-1:] for one in others):
            raise BenchProblem(
                f"it names {self._views[table]} in full and as {table[-1]}, which is another table too",
                "Give that table an alias.",
            )
        alias = quoted(table[-1])
        return [(at, at, f" AS {alias}") for at in bare] + [(start, end, alias) for start, end in long]

    def renamed(self, sql: str) -> str:
        if not self._views:
            return sql
        statement = parsed(self._spark, sql)
        if statement.uses is not None:
            return _NOTHING if self._use(statement.uses) else sql
        code, references = blanked(self._spark, sql), statement.references
        named = self._named(references)
        edits = [(one.start, one.end, quoted(self._views[table])) for one, table in named.items()]
        for table in set(named.values()):
            edits += self._alias_edits(code, table, [one for one in named if named[one] == table], references)
        for start, end, text in sorted(set(edits), reverse=True):
            sql = sql[:start] + text + "\n" * sql.count("\n", start, end) + sql[end:]
        return sql
