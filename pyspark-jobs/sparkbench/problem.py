"""Turns an exception from Python or the JVM into its cause and its place in the user's file."""

import linecache
import re
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import py4j
import pyspark

from sparkbench.messages import Code, Problem, Statement

LONGEST_MESSAGE = 600

_LIBRARIES = [Path(file).parent for file in (__file__, traceback.__file__, pyspark.__file__, py4j.__file__)]

_BLAME = "sparkbench_blame"

_INSTALLED = {"site-packages", "dist-packages"}

_FRAME = re.compile(r'File "(.+?)", line (\d+)|was called from\s+(.+?):(\d+)')
_SQL_LINE = re.compile(r"[;(] ?line (\d+),? pos")
# Spark may indent a worker's whole trace, and a trace can hold blank lines.
_WORKER_ERROR = re.compile(r'^( *)  File ".*", line \d+.*\n(?:\1 .*\n| *\n)*\1([A-Za-z_].*)', re.MULTILINE)
_JAVA_ERROR = re.compile(r"(?:^: |^Caused by: )(?:\w+\.)+(\w+(?:: .*)?)$", re.MULTILINE)


class BenchProblem(Exception):
    """A fault that bench has already put into words."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message, remedy)
        self.message = message
        self.remedy = remedy


class Unfit(Exception):
    """A cell has failed in a way that leaves its application unfit to measure in."""

    def __init__(self, cause: BaseException) -> None:
        super().__init__(cause)
        self.cause = cause


@contextmanager
def blamed_on(code: Code, statement: Statement | None = None) -> Iterator[None]:
    """Marks an error with the file and the statement that were running. The innermost mark stands."""
    try:
        yield
    except Exception as error:
        vars(error).setdefault(_BLAME, (code, statement))
        raise


def _text_of(error: BaseException) -> str:
    try:
        return str(error)
    except Exception:
        # The text of a JVM error is fetched from the JVM, which may have gone.
        return type(error).__name__


def _cause(error: BaseException, text: str) -> str:
    if in_worker := _WORKER_ERROR.findall(text):
        return str(in_worker[-1][1])
    if type(error).__name__ == "Py4JJavaError" and (in_jvm := _JAVA_ERROR.findall(text)):
        return str(in_jvm[-1])
    if isinstance(error, SyntaxError):
        return f"{type(error).__name__}: {error.msg}"
    first = text.strip().split("\n")[0]
    if type(error).__module__.startswith("pyspark"):
        return re.sub(r"\s*(SQLSTATE: \w+|[;(] ?line \d+,? pos).*", "", first)
    return f"{type(error).__name__}: {first}" if first else type(error).__name__


def _python_place(error: BaseException, text: str, folders: Sequence[str]) -> tuple[str, int] | None:
    places = [(frame.filename, frame.lineno or 0) for frame in traceback.extract_tb(error.__traceback__)]
    if isinstance(error, SyntaxError) and error.filename:
        places.append((error.filename, error.lineno or 0))
    places += [(a or b, int(line_a or line_b)) for a, line_a, b, line_b in _FRAME.findall(text)]
    return next((place for place in reversed(places) if is_users_file(place[0], folders)), None)


def is_users_file(file: str, folders: Sequence[str]) -> bool:
    """Whether `file` is in one of the folders, and not part of a Python or Spark installed there."""
    path = Path(file)
    if path.suffix != ".py" or any(library in path.parents for library in _LIBRARIES):
        return False
    return any(
        Path(folder) in path.parents and _INSTALLED.isdisjoint(path.relative_to(folder).parts)
        for folder in folders
    )


def _sql_line(text: str, code: Code, statement: Statement | None) -> int | None:
    """A failure outside every statement is that of the last, whose rows were being taken."""
    statement = statement or code["statements"][-1]
    found = _SQL_LINE.search(text)
    # Spark counts the lines of a view from the view's own start.
    if found and "== SQL of " not in text and int(found[1]) >= statement["line"]:
        return int(found[1])
    return statement["line"] if len(code["statements"]) > 1 else None


def describe(error: BaseException, variant: Code | None = None) -> Problem:
    code, statement = vars(error).get(_BLAME, (variant, None)) if variant else (None, None)
    if isinstance(error, BenchProblem):
        problem: Problem = {"message": error.message, "remedy": error.remedy}
        if code and statement and len(code["statements"]) > 1:
            problem["line"] = statement["line"]
        return {**problem, "file": code["file"]} if code else problem
    text = _text_of(error)
    problem = {"message": _cause(error, text)[:LONGEST_MESSAGE]}
    if code is None:
        return problem
    if code["kind"] == "sql":
        line = _sql_line(text, code, statement)
        place = (code["file"], line) if line else None
    else:
        place = _python_place(error, text, code["imports"])
    if place is None:
        return {**problem, "file": code["file"]}
    file, line = place
    lines = code["source"].split("\n") if file == code["file"] else linecache.getlines(file)
    return {**problem, "file": file, "line": line, "text": "".join(lines[line - 1 : line]).strip()}
