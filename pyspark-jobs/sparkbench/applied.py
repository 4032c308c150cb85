"""Checks that an execution ran as its label says."""

import re
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import wraps
from typing import Any
from warnings import WarningMessage

from pyspark.sql import SparkSession
from pyspark.sql.conf import RuntimeConfig

from sparkbench.messages import Problem, Workload

_INSTALL = "Install pandas and pyarrow in the Python that PYSPARK_PYTHON names."
_RESETS_ALL = re.compile(r"\s*reset[\s;]*", re.IGNORECASE)


def _is_fallback(message: str) -> bool:
    return "Arrow optimization" in message and ("Falling back" in message or "non-optimization" in message)


@contextmanager
def overrides(spark: SparkSession, workload: Workload) -> Iterator[Callable[[], dict[str, Any]]]:
    """Gives a way to ask which settings the variant has changed, even if it has put them back."""
    seen: dict[str, Any] = {}

    def look(keys: list[str]) -> dict[str, Any]:
        for key in keys:
            if str(found := spark.conf.get(key, None)).lower() != workload["conf"][key].lower():
                seen[key] = found
        return seen

    def watched(original: Any) -> Any:
        @wraps(original)
        def method(self: Any, *args: Any, **keywords: Any) -> Any:
            result = original(self, *args, **keywords)
            text = str(args[0] if args else keywords)
            # This runs on the clock, so only a setting that the call names is asked for.
            look([key for key in workload["conf"] if key in text or _RESETS_ALL.fullmatch(text)])
            return result

        return method

    with ExitStack() as stack:
        for owner, name in ((RuntimeConfig, "set"), (RuntimeConfig, "unset"), (SparkSession, "sql")):
            stack.callback(setattr, owner, name, original := getattr(owner, name))
            setattr(owner, name, watched(original))
        yield lambda: look(list(workload["conf"]))


def not_applied(
    overridden: dict[str, Any], workload: Workload, raised: list[WarningMessage], warnings: list[str]
) -> Problem | None:
    """`raised` are Python's warnings. What is only worth knowing is added to `warnings`."""
    for one in raised:
        print(f"{one.filename}:{one.lineno}: {one.category.__name__}: {one.message}", file=sys.stderr)
    for key, found in overridden.items():
        message = f"it sets {key} to {found} itself, in place of {workload['conf'][key]}"
        if key in workload["varied"]:
            return {"message": message, "remedy": "Remove that from its code, or do not vary the setting."}
        warnings.append(message)
    if any(_is_fallback(str(one.message)) for one in raised):
        message = "PySpark could not use Arrow, and ran without it"
        if "arrow" in f"{workload['source']} {workload['conf']}".lower():
            return {"message": message, "remedy": _INSTALL}
        warnings.append(f"{message}. {_INSTALL[:-1]}")
    return None
