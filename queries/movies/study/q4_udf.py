"""SQL, with Python UDFs that count the words and name the period."""

from __future__ import annotations

from typing import Any

from pyspark.sql import DataFrame
from release import year_of

QUERY = """
WITH dramas AS (
  SELECT period_of(m.release) AS period, count_words(m.summary) AS words
  FROM movies m
  LEFT SEMI JOIN movie_genres g ON g.movie_id = m.id AND g.genre = 'Drama'
)
SELECT period, avg(words) AS mean_words
FROM dramas
WHERE period IS NOT NULL AND words > 0
GROUP BY period
ORDER BY period
"""


def period_of(release: str | None) -> str | None:
    first = year_of(release or "") // 5 * 5
    return f"{first}-{first + 4}" if 2000 <= first <= 2015 else None


def count_words(summary: str | None) -> int:
    # Bytes split at ASCII white space only; text would split at a no-break space too.
    return len((summary or "").encode().split())


def run(tables: dict[str, DataFrame], params: dict[str, Any]) -> DataFrame:
    spark = tables["movies"].sparkSession
    spark.udf.register("period_of", period_of, "string")
    spark.udf.register("count_words", count_words, "int")
    return spark.sql(QUERY)
