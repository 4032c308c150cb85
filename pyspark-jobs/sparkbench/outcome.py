"""A job's report to bench: one JSON line for each thing that happens, so that a kill loses nothing."""

import json
from pathlib import Path
from typing import Any

_folder = Path()


def open_in(folder: Path) -> None:
    global _folder
    _folder = folder


def path_of(name: str) -> Path:
    return _folder / name


def record(kind: str, **fields: Any) -> None:
    line = json.dumps({"type": kind, **fields}, allow_nan=False)
    with path_of("outcome.jsonl").open("a", encoding="utf-8") as file:
        file.write(line + "\n")
