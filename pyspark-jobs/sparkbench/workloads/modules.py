"""Loads a user's Python file afresh, in such a way that the executors need no copy of it."""

import ast
import copyreg
import functools
import hashlib
import importlib
import linecache
import os
import sys
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any

from pyspark import SparkContext, SparkFiles, cloudpickle

from sparkbench import outcome
from sparkbench.jvm.status import temporary_folder
from sparkbench.messages import Workload
from sparkbench.problem import BenchProblem, is_users_file

_MODULE_NAME = "sparkbench_variant"
_pickler: Any = cloudpickle
# The modules that were loaded before any variant was.
_at_start: set[str] = set()


def _places_of(module: ModuleType) -> list[str]:
    """Its file or, for a package with no __init__.py, a file that would be in each of its folders."""
    facts = getattr(module, "__dict__", {})
    if facts.get("__file__"):
        return [str(facts["__file__"])]
    # Not through __path__, which looks for the package's parent and for its folders again.
    return [f"{folder}/__init__.py" for folder in getattr(facts.get("__path__"), "_path", [])]


def _users_modules(folders: list[str], known: set[str]) -> dict[str, ModuleType]:
    fresh = {name: sys.modules[name] for name in sys.modules.keys() - known}
    return {
        name: one for name, one in fresh.items() if any(is_users_file(at, folders) for at in _places_of(one))
    }


def moved_paths(workload: Workload) -> list[str]:
    """Under --against, the older side finds in its own tree what PYTHONPATH finds in today's."""
    trees = workload["trees"]
    if not trees:
        return []
    inside = [
        Path(entry).resolve()
        for entry in sys.path
        if entry and is_users_file(f"{entry}/_.py", [trees["today"]])
    ]
    # The job's own folder may be in the tree too.
    job = outcome.path_of(".").resolve()
    return [
        str(Path(trees["own"]) / entry.relative_to(trees["today"]))
        for entry in inside
        if entry.is_relative_to(trees["today"]) and entry != job
    ]


def imported_files(workload: Workload) -> dict[str, str]:
    """The digest of each file that the variant has imported, other than those of installed packages."""
    if workload["kind"] not in ("dataframe", "rdd"):
        return {}
    modules = _users_modules(["/"], _at_start).values()
    files = [Path(place) for module in modules for place in _places_of(module) if place != workload["file"]]
    return {str(file): hashlib.sha256(file.read_bytes()).hexdigest()[:16] for file in files if file.is_file()}


@functools.cache
def _filled_by_pip(folder: str) -> bool:
    return any(Path(folder).glob("*.dist-info"))


def _may_be_edited(file: str) -> bool:
    installed = [entry for entry in sys.path if _filled_by_pip(entry)]
    return is_users_file(file, ["/"]) and not is_users_file(file, installed)


def ignore_bytecode() -> None:
    """Python trusts a .pyc file whose source has kept its size and its second, as after a quick edit."""
    stats_of = SourceFileLoader.path_stats

    def path_stats(loader: SourceFileLoader, path: str) -> Any:
        if _may_be_edited(path):
            raise OSError  # the loader then reads the source
        return stats_of(loader, path)

    SourceFileLoader.path_stats = path_stats  # type: ignore[method-assign, assignment]


def forget_imports() -> None:
    """With those of the user's modules that outlive an execution, since PYTHONPATH found them."""
    for name, module in _users_modules(["/"], _at_start or set(sys.modules)).items():
        if any(map(_may_be_edited, _places_of(module))):
            del sys.modules[name]
    importlib.invalidate_caches()
    linecache.clearcache()


def _refuse_todays_code(workload: Workload, known: set[str]) -> None:
    trees = workload["trees"]
    if not trees or trees["own"] == trees["today"]:
        return
    for module in _users_modules([trees["today"]], known).values():
        file = _places_of(module)[0]
        if not is_users_file(file, [trees["own"]]) and Path(file).is_file():
            raise BenchProblem(
                f"at the older commit it imports {file}, which is today's code",
                "Commit that file, and reach it through the suite's `imports`, not by an absolute path.",
            )


def _late_imports(source: str | bytes, package: str | None = None) -> Iterator[str]:
    """Imports inside functions, which may first run on an executor."""
    for function in ast.walk(ast.parse(source)):
        for node in ast.walk(function) if isinstance(function, ast.FunctionDef) else ():
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and (name := package if node.level else node.module):
                yield name.split(".")[0]


def _files_of(name: str, folders: list[str]) -> dict[str, bytes]:
    for folder in map(Path, folders):
        # With --changed, listing the folder would count as a use of all its files.
        found = [folder / f"{name}.py", *sorted((folder / name).glob("**/*.py"))]
        if files := [file for file in found if file.is_file()]:
            return {str(file.relative_to(folder)): file.read_bytes() for file in files}
    return {}


def _ship(context: Any, name: str, folders: list[str]) -> None:
    files = _files_of(name, folders)
    if not files:
        return
    # Named for its content, so that each cell can have its own module of this name on its workers' path.
    prefix = f"sparkbench-{name}-"
    archive = (
        temporary_folder(context) / f"{prefix}{hashlib.sha256(repr(files).encode()).hexdigest()[:16]}.zip"
    )
    if archive.name in context._python_includes:
        return
    if any(other.startswith(prefix) for other in context._python_includes):
        raise BenchProblem(
            f"two different modules named {name} are imported inside functions",
            f"Import {name} at the top of the file.",
        )
    if not archive.exists():
        with zipfile.ZipFile(archive, "w") as target:
            for path, source in files.items():
                target.writestr(path, source)
        context.addFile(str(archive))
    # Workers search the later ones first, and so what the variant adds itself.
    context._python_includes.insert(0, archive.name)
    for source in files.values():
        # Its own imports run on the executor too, wherever they stand.
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for inner in _late_imports(f"def _(): {ast.unparse(node)}"):
                    _ship(context, inner, folders)


def _cached_again(function: Any, parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def _reduce_cached(cached: Any) -> Any:
    """Python pickles what `lru_cache` returns by its name, and a worker cannot import the user's module."""
    if cached.__module__ not in _pickler.list_registry_pickle_by_value():
        return cached.__reduce__()
    return _cached_again, (cached.__wrapped__, cached.cache_parameters())


copyreg.pickle(type(functools.lru_cache(len)), _reduce_cached)


@contextmanager
def loaded(context: SparkContext, workload: Workload) -> Iterator[ModuleType]:
    """The variant's module. Nothing that it or its helpers keep outlives the block."""
    if not _at_start:
        _at_start.update(sys.modules)
    search = workload["imports"] + moved_paths(workload)
    known, known_path = set(sys.modules), set(sys.path)
    module = ModuleType(_MODULE_NAME)
    module.__file__ = workload["file"]
    module.__package__ = workload["package"]
    sys.modules[_MODULE_NAME] = module
    sys.path[:0] = search

    def folders() -> list[str]:
        """With any that the variant has added itself."""
        added = [os.path.abspath(entry) for entry in sys.path if entry not in known_path]
        return [*search, *added, *(workload["trees"] or {}).values()]  # type: ignore[list-item]

    # What addPyFile adds. Workers have these modules too.
    sent = SparkFiles.getRootDirectory()
    by_value: list[ModuleType] = []
    try:
        exec(compile(workload["source"], workload["file"], "exec"), module.__dict__)
        own = _users_modules(folders(), known).values()
        by_value = [one for one in own if not (getattr(one, "__file__", None) or sent).startswith(sent)]
        for each in by_value:
            _pickler.register_pickle_by_value(each)
        for each in by_value:
            source = workload["source"] if each is module else Path(each.__file__ or "").read_bytes()
            for name in _late_imports(source, each.__package__):
                _ship(context, name, search)
        yield module
        _refuse_todays_code(workload, known)
    finally:
        for each in {one.__name__: one for one in by_value}.values():
            _pickler.unregister_pickle_by_value(each)
        added = _users_modules([sent], known).keys() & {file.stem for file in Path(sent).glob("*.py")}
        for name in [*_users_modules(folders(), known), *added, _MODULE_NAME]:
            sys.modules.pop(name, None)
