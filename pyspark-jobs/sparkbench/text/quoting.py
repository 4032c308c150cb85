"""How names and values are written in SQL."""

import re

NAME_PART = r"(?:`(?:[^`]|``)*`|\w+)"
DOTTED_NAME = rf"{NAME_PART}(?:\s*\.\s*{NAME_PART})*"


def name_parts(name: str) -> list[str]:
    """Empty for a name that is computed."""
    if re.match(r"identifier\s*\(", name, re.IGNORECASE):
        return []
    return [part[1:-1].replace("``", "`") if part[0] == "`" else part for part in re.findall(NAME_PART, name)]


def sql_text(value: str) -> str:
    return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"
