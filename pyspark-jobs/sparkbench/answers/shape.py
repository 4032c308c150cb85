"""Applies a query's rules to rows, so that answers which the rules call equal have one digest."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sparkbench.answers.values import Values, canonical
from sparkbench.messages import Rules

# Starts the extra row that holds a position and the sort keys found there.
ORDER_MARK = "row"


def positions(wanted: list[str], names: list[str]) -> list[int]:
    """Of the columns with those names or numbers. src/answer/columns.ts does the same."""
    found: list[int] = []
    for column in wanted:
        named = [at for at, name in enumerate(names) if name.lower() == column.lower()]
        if not named and column.isascii() and column.isdigit() and int(column) > 0:
            named = [int(column) - 1]
        found += named
    return found


def _in_one_order(value: Any) -> Any:
    return sorted(value, key=canonical) if isinstance(value, list) else value


@dataclass
class Shape:
    """The rules, by position of column."""

    numbered: bool
    keys: list[int]
    blank: list[int]
    unordered_lists: list[int]

    @classmethod
    def of(cls, rules: Rules, names: list[str]) -> "Shape":
        keys = [positions([column], names)[:1] for column in rules["orderedBy"]]
        return cls(
            numbered=rules["ordered"],
            # If a key is not there, the whole order counts.
            keys=[at for [at] in keys] if all(keys) else [],
            blank=positions(rules["ignore"], names),
            unordered_lists=positions(rules["anyListOrder"], names),
        )

    def without_ignored(self, row: Values) -> Values:
        return (
            tuple(None if at in self.blank else value for at, value in enumerate(row)) if self.blank else row
        )

    def compared(self, position: int, row: Values) -> Iterator[Values]:
        """What stands for one row in a comparison that takes no notice of order."""
        keys = [row[at] if at < len(row) else None for at in self.keys]
        row = self.without_ignored(row)
        if self.unordered_lists:
            row = tuple(_in_one_order(v) if at in self.unordered_lists else v for at, v in enumerate(row))
        if keys:
            yield row
            yield (ORDER_MARK, position, *keys)
        else:
            yield (position, *row) if self.numbered else row
