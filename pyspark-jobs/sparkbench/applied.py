"""Checks that an execution ran as its label says."""

import sys
from warnings import WarningMessage

from pyspark.sql import SparkSession

from sparkbench.messages import Problem, Workload

_INSTALL = "Install pandas and pyarrow in the Python that PYSPARK_PYTHON names."


def _is_fallback(message: str) -> bool:
    return "Arrow optimization" in message and ("Falling back" in message or "non-optimization" in message)


def not_applied(
    spark: SparkSession, workload: Workload, raised: list[WarningMessage], warnings: list[str]
) -> Problem | None:
    """`raised` are Python's warnings. What is only worth knowing is added to `warnings`."""
    for one in raised:
        print(f"{one.filename}:{one.lineno}: {one.category.__name__}: {one.message}", file=sys.stderr)
    for key, wanted in workload["conf"].items():
        found = spark.conf.get(key, None)
        if str(found).lower() == wanted.lower():
            continue
        message = f"it sets {key} to {found} itself, in place of {wanted}"
        if key in workload["varied"]:
            return {"message": message, "remedy": "Remove that from its code, or do not vary the setting."}
        warnings.append(message)
    if any(_is_fallback(str(one.message)) for one in raised):
        message = "PySpark could not use Arrow, and ran without it"
        if "arrow" in f"{workload['source']} {workload['conf']}".lower():
            return {"message": message, "remedy": _INSTALL}
        warnings.append(f"{message}. {_INSTALL[:-1]}")
    return None
