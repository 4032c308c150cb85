"""When two rows are the same within a tolerance. src/answer/equal.ts has the same rules."""

import math
from decimal import Decimal
from typing import Any

from sparkbench.answers.values import Values, canonical, sorted_entries
from sparkbench.messages import Tolerance

Split = tuple[str, list[Any]]

# The gap between two 32-bit floats, as a share of their size.
SINGLE_PRECISION = 2**-23
# The last three of a double's sixteen digits.
LAST_DIGITS = 1e-13


def _split(value: Any, numbers: list[Any]) -> str:
    """Moves the finite numbers to `numbers`, and gives the text of what is left."""
    if isinstance(value, int | float | Decimal) and not isinstance(value, bool) and math.isfinite(value):
        numbers.append(value)
        return "#"
    if isinstance(value, dict):
        return "{" + _split(sorted_entries(value), numbers)
    if isinstance(value, list | tuple):
        return "[" + ",".join(_split(item, numbers) for item in value) + "]"
    return canonical(value)


def _is_tolerant(number: Any, tolerance: Tolerance) -> bool:
    if isinstance(number, Decimal):
        return tolerance["stated"] and "." in format(number, "f")
    return isinstance(number, float)


def _numbers_in(value: Any) -> list[Any]:
    numbers: list[Any] = []
    _split(value, numbers)
    return numbers


def tolerant_columns(row: Values, tolerance: Tolerance) -> frozenset[int]:
    return frozenset(
        at for at, value in enumerate(row) if any(_is_tolerant(one, tolerance) for one in _numbers_in(value))
    )


def _least_tolerance(x: Any, y: Any) -> float:
    # By name, since each application that saved a result had its own copy of the class.
    return SINGLE_PRECISION if "Single" in (type(x).__name__, type(y).__name__) else 0


def _in_last_digits(x: Any, y: Any) -> bool:
    return math.isclose(x, y, rel_tol=max(LAST_DIGITS, _least_tolerance(x, y)))


def _equal(x: Any, y: Any, tolerance: Tolerance) -> bool:
    if not _is_tolerant(x, tolerance) and not _is_tolerant(y, tolerance):
        return bool(x == y)
    if not tolerance["stated"] and x == int(x) and y == int(y):
        return int(x) == int(y) or (isinstance(x, float) and isinstance(y, float) and _in_last_digits(x, y))
    relative = max(tolerance["relative"], _least_tolerance(x, y))
    if isinstance(x, float) or isinstance(y, float):
        return math.isclose(x, y, rel_tol=relative, abs_tol=tolerance["absolute"])
    return bool(abs(x - y) <= max(tolerance["absolute"], relative * float(max(abs(x), abs(y)))))


def sort_key(row: Values, tolerant: frozenset[int]) -> Split:
    numbers: list[Any] = []
    texts = [_split(value, numbers) if at in tolerant else canonical(value) for at, value in enumerate(row)]
    return ",".join(texts), numbers


def close(a: Split, b: Split, tolerance: Tolerance) -> bool:
    return a[0] == b[0] and all(_equal(x, y, tolerance) for x, y in zip(a[1], b[1], strict=True))


def gap_between(a: Values, b: Values, tolerance: Tolerance) -> tuple[float, int]:
    """Of two close rows: the largest difference that only the default tolerance hides, and its column."""
    gaps = [(0.0, 0)]
    for at, values in enumerate([] if tolerance["stated"] else zip(a, b, strict=True)):
        left, right = map(_numbers_in, values)
        pairs = zip(left, right, strict=True)
        gaps += [(abs(float(x) - float(y)), at) for x, y in pairs if not _in_last_digits(x, y)]
    return max(gaps)
