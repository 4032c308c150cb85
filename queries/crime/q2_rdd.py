"""map:    crime on a street -> its part of the day
reduce: count each
"""

from __future__ import annotations

from pyspark import RDD
from rdds import Params, Row

TIME_OCC, PREMIS_DESC = 3, 15


def part_of_day(crime: Row) -> str:
    time = int(crime[TIME_OCC] or 0)
    if 500 <= time <= 1159:
        return "morning"
    if 1200 <= time <= 1659:
        return "afternoon"
    return "evening" if 1700 <= time <= 2059 else "night"


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[str, int]]:
    counts = (
        tables["crimes"].filter(lambda crime: crime[PREMIS_DESC] == "STREET").map(part_of_day).countByValue()
    )
    return sorted(counts.items(), key=lambda count: (-count[1], count[0]))
