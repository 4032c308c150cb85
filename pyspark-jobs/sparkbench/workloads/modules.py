"""Loads a user's Python file afresh, in such a way that the executors need no copy of it."""

import ast
import hashlib
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType
from typing import Any

from pyspark import SparkContext, cloudpickle

from sparkbench.jvm.status import temporary_folder
from sparkbench.messages import Workload
from sparkbench.problem import BenchProblem, is_users_file

_MODULE_NAME = "sparkbench_variant"
_pickler: Any = cloudpickle
_shipped: dict[str, str] = {}


def _users_modules(folders: list[str], known: set[str]) -> list[ModuleType]:
    fresh = [sys.modules[name] for name in sys.modules.keys() - known]
    return [module for module in fresh if is_users_file(getattr(module, "__file__", None) or "", folders)]


def _late_imports(source: str | bytes) -> Iterator[str]:
    """Imports inside functions, which may first run on an executor."""
    for function in ast.walk(ast.parse(source)):
        for node in ast.walk(function) if isinstance(function, ast.FunctionDef) else ():
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module:
                yield node.module.split(".")[0]


def _files_of(name: str, folders: list[str]) -> dict[str, bytes]:
    for folder in map(Path, folders):
        if files := [*folder.glob(f"{name}.py"), *sorted(folder.glob(f"{name}/**/*.py"))]:
            return {str(file.relative_to(folder)): file.read_bytes() for file in files}
    return {}


def _ship(context: SparkContext, name: str, folders: list[str]) -> None:
    files = _files_of(name, folders)
    if not files:
        return
    content = hashlib.sha256(repr(files).encode()).hexdigest()
    if name in _shipped:
        if _shipped[name] == content:
            return
        raise BenchProblem(
            f"two different modules named {name} are imported inside functions",
            f"Import {name} at the top of the file.",
        )
    _shipped[name] = content
    archive = Path(tempfile.mkdtemp(dir=temporary_folder(context))) / f"{name}.zip"
    with zipfile.ZipFile(archive, "w") as target:
        for path, source in files.items():
            target.writestr(path, source)
    context.addPyFile(str(archive))
    for source in files.values():
        # Its own imports run on the executor too, wherever they stand.
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for inner in _late_imports(f"def _(): {ast.unparse(node)}"):
                    _ship(context, inner, folders)


@contextmanager
def loaded(context: SparkContext, workload: Workload) -> Iterator[ModuleType]:
    """The variant's module. Nothing that it or its helpers keep outlives the block."""
    folders: list[str] = workload["imports"]
    known = set(sys.modules)
    module = ModuleType(_MODULE_NAME)
    module.__file__ = workload["file"]
    sys.modules[_MODULE_NAME] = module
    sys.path[:0] = folders
    by_value: list[ModuleType] = []
    try:
        exec(compile(workload["source"], workload["file"], "exec"), module.__dict__)
        by_value = _users_modules(folders, known)
        for each in by_value:
            _pickler.register_pickle_by_value(each)
        for each in by_value:
            source = workload["source"] if each is module else Path(each.__file__ or "").read_bytes()
            for name in _late_imports(source):
                _ship(context, name, folders)
        yield module
    finally:
        for each in by_value:
            _pickler.unregister_pickle_by_value(each)
        for each in _users_modules(folders, known):
            sys.modules.pop(each.__name__, None)
        for folder in folders:
            sys.path.remove(folder)
