"""The haversine distance in km between two positions in degrees, in Spark's own functions and in Python."""

from __future__ import annotations

from math import asin, cos, radians, sin, sqrt

from pyspark.sql import Column
from pyspark.sql import functions as F

EARTH_RADIUS_KM = 6371


def built_in_km(lat1: Column, lon1: Column, lat2: Column, lon2: Column) -> Column:
    north = F.sin(F.radians(lat2 - lat1) / 2) ** 2
    east = F.cos(F.radians(lat1)) * F.cos(F.radians(lat2)) * F.sin(F.radians(lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * F.asin(F.sqrt(north + east))


def haversine_km(lat1: float, lon1: float, lat2: float, lon2: float) -> float:
    north = sin(radians(lat2 - lat1) / 2) ** 2
    east = cos(radians(lat1)) * cos(radians(lat2)) * sin(radians(lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS_KM * asin(sqrt(north + east))


def udf_km(lat1: Column, lon1: Column, lat2: Column, lon2: Column) -> Column:
    return F.udf(haversine_km, "double")(lat1, lon1, lat2, lon2)
