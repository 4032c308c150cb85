"""job.json holds a marker in place of each secret. The values come from the environment."""

import json
import os
import re

from sparkbench.messages import Job

_MARKER = re.compile(r'"<(SPARKBENCH_SECRET_\d+) as a number>"|<(SPARKBENCH_SECRET_\d+)>')


def with_secrets(job: Job) -> Job:
    def value(marker: re.Match[str]) -> str:
        number, text = marker.groups()
        return os.environ[number] if number else json.dumps(os.environ.get(text, marker[0]))[1:-1]

    filled: Job = json.loads(_MARKER.sub(value, json.dumps(job)))
    return filled
