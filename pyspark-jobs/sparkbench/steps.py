"""Follows steps.jsonl, to which bench appends while the worker runs."""

import json
import os
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from sparkbench.messages import Command, Renew, Step

# Set by bench and not by submit.sh, so that a job repeated by hand ends where its steps do.
LIVE = "SPARKBENCH_LIVE"

POLL_SECONDS = 0.01


def unwanted(path: Path) -> int:
    """bench no longer wants the steps before this index."""
    return int(path.read_text(encoding="utf-8")) if path.exists() else 0


def follow(path: Path, on_idle: Callable[[int], None]) -> Iterator[tuple[int, Step | Renew]]:
    """Each command with the number of steps before it. `on_idle` gets that number, whenever none is left."""
    count = 0
    reported = 0
    line = b""
    with path.open("rb") as file:
        while True:
            line += file.readline()
            if line.endswith(b"\n"):
                command: Command = json.loads(line)
                line = b""
                if command["type"] == "close":
                    return
                yield count, command
                count += command["type"] == "step"
                continue
            if LIVE not in os.environ:
                return
            if reported < count:
                reported = count
                on_idle(count)
            time.sleep(POLL_SECONDS)
