"""A job's report to bench: one JSON line for each thing that happens, so that a kill loses nothing."""

import json
from pathlib import Path

from sparkbench.messages import Outcome

_folder = Path()


def open_in(folder: Path) -> None:
    global _folder
    _folder = folder


def path_of(name: str) -> Path:
    return _folder / name


def record(outcome: Outcome) -> None:
    line = json.dumps(outcome, allow_nan=False)
    with path_of("outcome.jsonl").open("a", encoding="utf-8") as file:
        file.write(line + "\n")
