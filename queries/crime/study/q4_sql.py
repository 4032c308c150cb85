"""The q4 queries in SQL, with the distance as a registered Python UDF."""

from __future__ import annotations

from distance import haversine_km
from pyspark.sql import DataFrame

_LOCATED = """
SELECT year(date_occ) AS year, weapon_used_cd AS weapon, area, lat, lon
FROM crimes
WHERE lat IS NOT NULL AND lon IS NOT NULL AND (lat <> 0 OR lon <> 0)
"""

FIREARM = "weapon BETWEEN 100 AND 199 AND year IS NOT NULL"
ARMED = "weapon IS NOT NULL"

RESPONSIBLE = """
SELECT year, division, distance_km(lat, lon, y, x) AS km
FROM chosen
JOIN stations ON prec = area
WHERE x IS NOT NULL AND y IS NOT NULL
"""

# No column identifies a crime, so each is given a number.
NEAREST = """
SELECT year, division, km
FROM (
  SELECT *, row_number() OVER (PARTITION BY crime ORDER BY km, prec, division) AS place
  FROM (
    SELECT crime, year, prec, division, distance_km(lat, lon, y, x) AS km
    FROM (SELECT *, monotonically_increasing_id() AS crime FROM chosen)
    CROSS JOIN stations
    WHERE x IS NOT NULL AND y IS NOT NULL
  )
)
WHERE place = 1
"""

BY_YEAR = "SELECT year, avg(km) AS mean_km, count(*) AS crimes FROM distances GROUP BY year ORDER BY year"
BY_DIVISION = """
SELECT division, avg(km) AS mean_km, count(*) AS crimes
FROM distances
GROUP BY division
ORDER BY crimes DESC, division
"""


def query(crimes: DataFrame, which: str, distances: str, means: str) -> DataFrame:
    spark = crimes.sparkSession
    spark.udf.register("distance_km", haversine_km, "double")
    chosen = f"SELECT * FROM ({_LOCATED}) WHERE {which}"
    return spark.sql(f"WITH chosen AS ({chosen}), distances AS ({distances}) {means}")
