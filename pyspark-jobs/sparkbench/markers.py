"""job.json holds a marker in place of each secret. The values come from the environment."""

import json
import os
import re
from typing import TypeVar

T = TypeVar("T")

_MARKER = re.compile(r'"<(SPARKBENCH_SECRET_\d+) as a number>"|<(SPARKBENCH_SECRET_\d+)>')


def with_secrets(message: T) -> T:
    def value(marker: re.Match[str]) -> str:
        number, text = marker.groups()
        return os.environ[number] if number else json.dumps(os.environ.get(text, marker[0]))[1:-1]

    filled: T = json.loads(_MARKER.sub(value, json.dumps(message)))
    return filled
