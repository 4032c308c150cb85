"""map:    rating -> (user, (rating, 1))
reduce: add
map:    user -> (1 if the mean is above 3, else 0; 1)
reduce: add, then divide
"""

from __future__ import annotations

from pyspark import RDD
from rdds import Params, Row, add_pairs


def run(tables: dict[str, RDD[Row]], params: Params) -> list[tuple[float | None]]:
    above, users = (
        tables["ratings"]
        .filter(lambda row: row[0] != "" and row[2] != "")
        .map(lambda row: (row[0], (float(row[2]), 1)))
        .reduceByKey(add_pairs)
        .map(lambda user: (float(user[1][0] / user[1][1] > 3), 1))
        .fold((0.0, 0), add_pairs)
    )
    return [(100 * above / users if users else None,)]
