"""The steps of the q4 queries: choose crimes, give each a station and its distance, then average."""

from __future__ import annotations

from collections.abc import Callable

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

Distance = Callable[[Column, Column, Column, Column], Column]


def _located(crimes: DataFrame) -> DataFrame:
    return crimes.dropna(subset=["lat", "lon"]).where((F.col("lat") != 0) | (F.col("lon") != 0))


def firearm_crimes(crimes: DataFrame) -> DataFrame:
    chosen = _located(crimes).where(F.col("weapon_used_cd").between(100, 199) & F.col("date_occ").isNotNull())
    return chosen.select(F.year("date_occ").alias("year"), "area", "lat", "lon")


def armed_crimes(crimes: DataFrame) -> DataFrame:
    return _located(crimes).where(F.col("weapon_used_cd").isNotNull()).select("area", "lat", "lon")


def _km(distance: Distance) -> Column:
    return distance(F.col("lat"), F.col("lon"), F.col("y"), F.col("x")).alias("km")


def to_responsible(crimes: DataFrame, stations: DataFrame, distance: Distance) -> DataFrame:
    pairs = crimes.join(stations.dropna(subset=["x", "y"]), F.col("area") == F.col("prec"))
    return pairs.select(*crimes.columns, "division", _km(distance), F.lit(1).alias("n"))


def to_nearest(crimes: DataFrame, stations: DataFrame, distance: Distance) -> DataFrame:
    # No column identifies a crime, but those at one place share their nearest station.
    keys = crimes.drop("area").columns
    places = crimes.groupBy(*keys).agg(F.count("*").alias("n"))
    return (
        places.crossJoin(stations.dropna(subset=["x", "y"]))
        .withColumn("km", _km(distance))
        .groupBy(*keys, "n")
        .agg(F.min(F.struct("km", "prec", "division")).alias("nearest"))
        .select(*keys, "n", "nearest.division", "nearest.km")
    )


def _means(distances: DataFrame, key: str) -> DataFrame:
    mean_km = F.sum(F.col("km") * F.col("n")) / F.sum("n")
    return distances.groupBy(key).agg(mean_km.alias("mean_km"), F.sum("n").alias("crimes"))


def by_year(distances: DataFrame) -> DataFrame:
    return _means(distances, "year").orderBy("year")


def by_division(distances: DataFrame) -> DataFrame:
    return _means(distances, "division").orderBy(F.desc("crimes"), "division")
