from __future__ import annotations

from typing import Any

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

DESCENTS = {
    "A": "Other Asian",
    "B": "Black",
    "C": "Chinese",
    "D": "Cambodian",
    "F": "Filipino",
    "G": "Guamanian",
    "H": "Hispanic/Latin/Mexican",
    "I": "American Indian/Alaskan Native",
    "J": "Japanese",
    "K": "Korean",
    "L": "Laotian",
    "O": "Other",
    "P": "Pacific Islander",
    "S": "Samoan",
    "U": "Hawaiian",
    "V": "Vietnamese",
    "W": "White",
    "X": "Unknown",
    "Z": "Asian Indian",
}


def chosen_zips(income: DataFrame, known_zips: DataFrame) -> DataFrame:
    dollars = F.expr("try_cast(translate(estimated_median_income, '$,', '') AS DOUBLE)")
    from_top = F.row_number().over(Window.orderBy(F.desc("dollars"), "zip"))
    from_bottom = F.row_number().over(Window.orderBy("dollars", "zip"))
    # With fewer than six ZIP codes, one can be in both groups.
    groups = F.array(F.when(from_top <= 3, "highest"), F.when(from_bottom <= 3, "lowest"))
    return (
        income.where(F.col("community").contains("Los Angeles"))
        .select(F.col("zip_code").alias("zip"), dollars.alias("dollars"))
        .where(F.col("dollars").isNotNull())
        .join(known_zips.alias("known_zips"), "zip")
        .select("zip", groups.alias("groups"))
        .select("zip", F.explode(F.array_compact("groups")).alias("income"))
    )


def run(tables: dict[str, DataFrame], params: dict[str, Any]) -> DataFrame:
    zip_code = F.expr("try_cast(regexp_extract(zipcode, '[0-9]+', 0) AS INT)")
    places = tables["geocoding"].select("lat", "lon", zip_code.alias("zip"))
    chosen = chosen_zips(tables["income"], places.select("zip").distinct())
    return (
        tables["crimes"]
        .where((F.year("date_rptd") == params["year"]) & F.col("vict_descent").isin(*DESCENTS))
        .select("lat", "lon", F.col("vict_descent").alias("descent"))
        .replace(list(DESCENTS), list(DESCENTS.values()), subset=["descent"])
        .join(places.distinct().alias("places"), ["lat", "lon"])
        .join(chosen.alias("chosen_zips"), "zip")
        .groupBy("income", "descent")
        .agg(F.count("*").alias("victims"))
        .orderBy("income", F.desc("victims"), "descent")
    )
