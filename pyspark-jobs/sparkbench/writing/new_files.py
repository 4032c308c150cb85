"""Counts the data files that one execution adds."""

from pyspark.sql import SparkSession

from sparkbench.jvm.files import Files
from sparkbench.writing.output import Written, data_files


class NewFiles:
    def __init__(self, spark: SparkSession, scratch: str, written: Written | None) -> None:
        self._files = Files(spark)
        self._scratch = scratch
        self._written = written
        self._before = self._all()

    def _all(self) -> set[str]:
        # The user's own catalog keeps its tables outside scratch space.
        table = self._written.location() if self._written else None
        return data_files(self._files, self._scratch) | (data_files(self._files, table) if table else set())

    def count(self) -> int:
        return len(self._all() - self._before)
